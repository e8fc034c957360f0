"""What a co-signer is shown of a project."""

import json
from collections.abc import Sequence

from domain.collection.projects.forms import Choice, Question
from domain.collection.projects.items import Data
from domain.collection.projects.projects import Project
from domain.collection.projects.quality.warnings import warnings_of
from domain.collection.submissions import Submission
from domain.commands.approvals import Charge, Fact, Quote
from domain.money import escrow, money
from domain.settings import Settings

SAMPLES = 3
_SAMPLE_CHARACTERS = 300
_NOTE = (
    "This is the most that it can {}. You pay for each answer that is approved, or that nobody "
    "reviews in time. Stopping the project at your desk takes the rest back."
)


def for_starting(
    project: Project, added_micros: int, samples: Sequence[Data], settings: Settings
) -> Quote:
    terms, check, most = project.terms, project.terms.check, project.most_answers
    facts = {
        "Items": f"{project.items_total:,}",
        "Answers": f"{most:,}" if most == project.answers_wanted else f"up to {most:,}",
        "Checked by": f"{check.votes} votes on each, at {money.dollars(check.pay_micros)} a vote"
        if check
        else "",
        "Paid or rejected": "automatically, by gold items and checks" if terms.is_auto else "",
        "Warning": "\n".join(warnings_of(project, settings)),
        "Asked": "\n".join(map(_in_words, terms.ask)),
        "Asked of each person": "\n".join(map(_in_words, terms.about_you)),
        "Guidelines": terms.guidelines,
        "Language": terms.language or "",
        "Countries": ", ".join(terms.geo_restriction or ()) or "anywhere",
        "Visibility": terms.visibility,
        "Open only to": f"{len(terms.invite)} invited" if terms.invite else "",
        "Licence": terms.license,
        "Used for": terms.permitted_use or "",
    }
    return Quote(
        title="Start a project",
        facts=Fact.each_of(_about(project) | facts | _sampled(project, samples)),
        charges=_charges(project, added_micros, settings),
        note=_NOTE.format("cost"),
        needs_micros=terms.pay_micros,
    )


def for_adding(
    project: Project,
    added_micros: int,
    item_count: int,
    samples: Sequence[Data],
    settings: Settings,
) -> Quote:
    facts = _about(project) | {"New items": f"{item_count:,}"} | _sampled(project, samples)
    return Quote(
        title="Add items to a project",
        facts=Fact.each_of(facts),
        charges=_charges(project, added_micros, settings),
        note=_NOTE.format("add"),
    )


def for_overturn(project: Project, rejected: Submission, added_micros: int) -> Quote:
    fee_micros = added_micros * rejected.fee_micros // rejected.gross_micros
    return Quote(
        title="Pay for rejected answers",
        facts=Fact.each_of(_about(project) | {"Rejected because": rejected.reason or ""}),
        charges=escrow.charges("To the contributor", added_micros, fee_micros),
        note="This is beyond what the project was allowed, since it was stopped or asked again.",
        needs_micros=rejected.gross_micros,
    )


def _about(project: Project) -> dict[str, str]:
    terms = project.terms
    return {"Project": terms.title, "Price of an answer": money.dollars(terms.pay_micros)}


def _charges(project: Project, added_micros: int, settings: Settings) -> tuple[Charge, ...]:
    fee_micros = added_micros * project.job.fee_micros(settings) // project.terms.pay_micros
    return escrow.charges("To contributors", added_micros, fee_micros)


def _in_words(question: Question) -> str:
    options = f": {_short(', '.join(question.options))}" if isinstance(question, Choice) else ""
    return f"{question.title} ({question.type}{options})"


def _sampled(project: Project, samples: Sequence[Data]) -> dict[str, str]:
    names = project.terms.data_types
    return {
        f"Sample {number}": "\n".join(f"{name}: {_short(data.get(name))}" for name in names)
        for number, data in enumerate(samples[:SAMPLES], 1)
    }


def _short(value: object) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    is_long = len(text) > _SAMPLE_CHARACTERS
    return " ".join(text[:_SAMPLE_CHARACTERS].split()) + "…" * is_long
