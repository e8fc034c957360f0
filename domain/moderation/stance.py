"""What a sentence does with a forbidden thing that it names."""

import re
from enum import Enum, auto

from domain.moderation import grammar
from domain.moderation.asking import Setting, is_asked_for, is_banned, is_sent_later
from domain.moderation.mentions import Mention
from domain.moderation.subjects import PRIVATE, UNCLEAR


class Stance(Enum):
    HARMLESS = auto()
    DOUBTFUL = auto()
    REQUEST = auto()


def stance_of(mention: Mention, setting: Setting) -> Stance:
    """A request or a warning has to be plain. Everything between the two is doubtful."""
    if _is_quoted(mention):
        return Stance.DOUBTFUL
    clause, may_be_forbidden = _clause_of(mention)
    if (negated := _negated(clause)) is not None:
        return negated
    if may_be_forbidden or clause.subject is UNCLEAR or grammar.NEGATIVE.search(clause.words):
        return Stance.DOUBTFUL
    if is_asked_for(clause, setting) or is_sent_later(mention):
        return Stance.REQUEST
    if is_banned(clause):
        return Stance.HARMLESS
    is_everyday = setting.is_sample or grammar.EVERYDAY.search(clause.before + clause.words)
    return Stance.HARMLESS if clause.subject is PRIVATE and is_everyday else Stance.DOUBTFUL


def _is_quoted(mention: Mention) -> bool:
    """Marks round the name of the reader's own thing quote nobody: send your "password"."""
    is_inside = mention.before.count('"') % 2 and '"' in mention.words + mention.after
    is_theirs = re.search(r'(?:your|send|send us|upload) " $', mention.before)
    return bool(is_inside and not is_theirs)


def _clause_of(mention: Mention) -> tuple[Mention, bool]:
    """Also whether it follows "do not ... and", which may or may not reach it."""
    before = grammar.ASIDE.sub("", mention.before)
    before = grammar.INSISTS.sub(", include ", grammar.EMPTY_NEGATIVE.sub("", before))
    after = grammar.NOT_HIDDEN.sub("be visible ", mention.after.replace('" ', ""))
    start, may_be_forbidden = 0, False
    for joint in grammar.NEW_CLAUSE.finditer(before + mention.words.partition(" ")[0] + " "):
        earlier = before[start : joint.start()]
        is_forbidding = bool(grammar.FORBIDS_AN_ACT.search(earlier))
        if joint.end() > len(before) or (
            joint["joint"] and _lists_verbs(earlier, before[joint.end() :])
        ):
            continue
        start = joint.end()
        may_be_forbidden = is_forbidding and joint["joint"] == "and" and not earlier.endswith(", ")
    end = grammar.NEW_CLAUSE.search(after)
    clause = mention._replace(before=before[start:], after=after[: end.start()] if end else after)
    return clause, may_be_forbidden


def _lists_verbs(earlier: str, later: str) -> bool:
    """As in "never copy and paste", and "do not type, send or upload"."""
    last = earlier.rstrip(", ").rpartition(" ")[2] + " "
    return bool(grammar.LISTS_VERBS.search(earlier) and grammar.IS_A_VERB.match(last)) or (
        " or " in later and bool(grammar.FORBIDS_AN_ACT.search(earlier))
    )


def _negated(clause: Mention) -> Stance | None:
    negatives = list(grammar.NEGATIVE.finditer(clause.before))
    if not negatives:
        return Stance.HARMLESS if grammar.IS_HIDDEN.match(clause.after) else None
    last = negatives[-1]
    between = clause.before[last.end() :]
    if last["of_a_noun"] == "without" and is_banned(clause):
        return Stance.DOUBTFUL  # "photos without it are rejected"
    # In "a selfie with no hat, holding your passport", the negative is spent on the hat.
    is_spent = (
        last["of_a_noun"]
        and last.start()
        and between
        and grammar.OWNED.search(between + clause.words)
    )
    return Stance.DOUBTFUL if is_spent or grammar.LATER_VERB.search(between) else Stance.HARMLESS
