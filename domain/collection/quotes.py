"""What a co-signer is shown of a collection job, and what the job commits."""

from domain.collection.jobs import Job, fee_on
from domain.collection.submissions import Submission
from domain.commands.approvals import Charge, Fact, Quote
from domain.money import escrow, money
from domain.settings import Settings

_NOTE = (
    "This is the most that it can cost, and you pay only for approved work. Within it, the asker "
    "reviews, and can reword the job and choose who works on it. Pausing it takes the rest back."
)


def charges_for(
    pay_micros: int, target: int, operators_fee_bps: int | None, settings: Settings
) -> tuple[Charge, ...]:
    fee_micros = fee_on(pay_micros, operators_fee_bps, settings)
    return escrow.charges("To contributors", target * pay_micros, target * fee_micros)


def for_posting(job: Job, allowed_emails: tuple[str, ...], settings: Settings) -> Quote:
    facts = _terms_of(job) | {"Open only to": ", ".join(allowed_emails)}
    return Quote(
        title="Post a job",
        facts=Fact.each_of(facts),
        charges=charges_for(job.pay_micros, job.target, job.operators_fee_bps, settings),
        note=_NOTE,
        needs_micros=job.pay_micros,
    )


def for_edit(before: Job, after: Job, settings: Settings) -> Quote:
    old, new = _terms_of(before), _terms_of(after)
    changes = {
        label: text if text == old[label] else f"{text or 'None'} (was: {old[label] or 'none'})"
        for label, text in new.items()
    }
    # An owner's pause takes back the rest of the budget, so resuming adds that again. And what an
    # edit adds during the pause is priced now, since the owner may resume without looking.
    added_micros = max(
        0, after.budget_micros - before.budget_micros, after.allowed_micros - before.allowed_micros
    )
    fee_micros = added_micros * after.fee_micros(settings) // after.pay_micros
    return Quote(
        title="Add to a job's budget",
        facts=Fact.each_of(changes),
        charges=escrow.charges("To contributors", added_micros, fee_micros),
        note=_NOTE.replace("cost", "add"),
        needs_micros=after.pay_micros,
    )


def for_overturn(job: Job, rejected: Submission) -> Quote:
    """It adds nothing to a budget that has room for it, unless the owner has taken that back."""
    charges = escrow.charges("To the contributor", rejected.gross_micros, rejected.fee_micros)
    return Quote(
        title="Pay for rejected work",
        facts=Fact.each_of({"Task": job.title, "Rejected because": rejected.reason or ""}),
        charges=charges if job.is_paused_by_owner else (),
        note="An owner paused this job, which took back the rest of its budget.",
        needs_micros=rejected.gross_micros,
    )


def _terms_of(job: Job) -> dict[str, str]:
    lengths = f"{job.min_characters or 1} to {job.max_characters or 'any'} characters"
    return {
        "Task": job.title,
        "Kind": " ".join(filter(None, (job.modality, job.audio_category))),
        "Example": job.example_text or "",
        "Submissions": f"{job.target:,}",
        "Price of each": money.dollars(job.pay_micros),
        "Length": lengths if job.min_characters or job.max_characters else "",
        "Longest recording": f"{job.max_seconds} s" if job.max_seconds else "",
        "Orientation": job.orientation or "",
        "Language": job.language or "",
        "Countries": ", ".join(job.countries or ()) or "anywhere",
        "Visibility": job.visibility,
        "Licence": job.license,
        "Used for": job.permitted_use or "",
        "Most members": str(job.max_members or ""),
        "Most from one person in an hour": str(job.hourly_cap or ""),
        "Most from one person in a day": str(job.daily_cap or ""),
        "State": "paused" if job.is_paused else "open",
    }
