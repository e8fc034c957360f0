"""What a co-signer is shown of a collection job, and what the job commits."""

from domain import bounties, money
from domain.approvals import Fact, Quote
from domain.jobs import Job
from domain.settings import Settings

_NOTE = (
    "This is the most that it can cost, and you pay only for approved work. Within it, the asker "
    "reviews, and can reword the job and choose who works on it. Pausing it takes the rest back."
)


def for_posting(job: Job, allowed_emails: tuple[str, ...], settings: Settings) -> Quote:
    facts = _terms_of(job) | {"Open only to": ", ".join(allowed_emails)}
    return Quote(
        title="Post a job",
        facts=Fact.each_of(facts),
        charges=bounties.charges("To contributors", job.budget_micros, _fees_of(job, settings)),
        note=_NOTE,
        needs_micros=job.pay_micros,
    )


def for_edit(before: Job, after: Job, settings: Settings) -> Quote:
    old, new = _terms_of(before), _terms_of(after)
    changes = {
        label: text if text == old[label] else f"{text or 'None'} (was: {old[label] or 'none'})"
        for label, text in new.items()
    }
    added_micros = max(
        0, after.allowed_count * after.pay_micros - before.allowed_count * before.pay_micros
    )
    added_fees = max(0, _fees_of(after, settings) - _fees_of(before, settings))
    return Quote(
        title="Add to a job's budget",
        facts=Fact.each_of(changes),
        charges=bounties.charges("To contributors", added_micros, min(added_fees, added_micros)),
        note=_NOTE.replace("cost", "add"),
        needs_micros=after.pay_micros,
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
        "Most members": str(job.max_members or ""),
        "State": "paused" if job.is_paused else "open",
    }


def _fees_of(job: Job, settings: Settings) -> int:
    return job.allowed_count * job.fee_micros(settings)
