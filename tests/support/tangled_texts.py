"""Texts made from the rules' own words, and the readers that must get through them.

Run as a module, it reads repetitive ones under a limit on processor time.
"""

import random
import re
import resource
from pathlib import Path

from domain.hiring.brief_rules import read_brief
from domain.hiring.contact_details import Mask
from domain.hiring.policy import doubts_in_listing, offence_in_message
from domain.hiring.reading import Reading
from domain.hiring.resumes import read_resume
from domain.text import gist, normalize

DOMAIN = Path(__file__).parents[2] / "domain"
MARKS = [*",.:;-/()+$%@#'\"\n\t", "1", "0", "12", "000", "2019", "1,2,3", "07911", "٣", "²", "½"]
CPU_SECONDS = 30  # it takes about two, and a pattern that backtracks takes years

# Each reader, the files that hold its words, and things that it looks for.
READERS = {
    "brief": (
        lambda text: read_brief(Reading(), text),
        ["hiring/*_rules.py", "hiring/pay_offers.py", "hiring/plain.py", "hiring/numbers.py"],
        ["$5/hr", "5 people in", "Kenya", "French", "senior", "Headcount:", "team of"],
    ),
    "resume": (
        lambda text: read_resume(f"Ana Li\nExperience\n{text}", 2026),
        ["hiring/resume*.py"],
        ["Clerk at", "2019 - 2021", "University of", "Education\n"],
    ),
    "scrubber": (
        lambda text: Mask("Archer", "+14155550123", "Sam").text(text),
        ["hiring/contact_details.py", "hiring/phones.py", "hiring/surnames.py"],
        ["archer", "07911 123456", "sam@", "telegram"],
    ),
    "moderator": (
        lambda text: (doubts_in_listing([text]), offence_in_message(text)),
        ["moderation/*.py"],
        ["passport", "send your password", "fake reviews", "nudity", "pay by paypal"],
    ),
}
ONCE_ENDLESS = [
    ("moderator", "passport , and " * 1333),
    ("moderator", "passport" + "," * 60),
    ("brief", "task " * 38 + "x $5/hr"),
    ("brief", "only " * 38 + "x 5 people"),
    ("brief", "5 people in " + "The " * 45 + "x"),
]


def words_of(reader):
    _, files, _ = READERS[reader]
    source = "".join(path.read_text("utf-8") for one in files for path in DOMAIN.glob(one))
    return sorted(set(re.findall(r"(?<=[|:])[a-z' ]{1,20}(?=[|)])", source)))


def jumbled(reader, count):
    chance = random.Random(reader)
    kinds = (words_of(reader), MARKS, MARKS, READERS[reader][2])
    for _ in range(count):
        parts = (chance.choice(chance.choice(kinds)) for _ in range(chance.randint(1, 12)))
        yield "".join(part + chance.choice(("", " ", " ")) for part in parts)


def repetitive(reader, count):
    """A word or two many times over, on either side of a thing that the reader looks for."""
    chance = random.Random(reader)
    words = words_of(reader)
    for _ in range(count):
        unit = " ".join(
            chance.choices(chance.choice((words, words, MARKS)), k=chance.randint(1, 2))
        )
        run = f"{unit} " * (190 // (len(unit) + 1))
        yield f"{run}x {chance.choice(READERS[reader][2])} {run}x"


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    for name, text in ONCE_ENDLESS + [(one, t) for one in READERS for t in repetitive(one, 60)]:
        print(name, ascii(text[:250]), flush=True)
        READERS[name][0](text)
    print("a pile of marks", flush=True)
    gist(normalize("\u0301" * 150_000 + "\u0323" * 150_000))
