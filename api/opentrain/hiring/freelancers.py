"""A trainer's masked profile."""

import asyncio
from typing import Self
from uuid import NAMESPACE_OID, UUID, uuid5

from fastapi import APIRouter

from api import links
from api.gateway import TheGateway
from api.opentrain.hiring.access import ProposalsReader
from domain.hiring.profiles import Entry, Spoken, Trainer
from domain.hiring.vocabulary import DATA_TYPES, LABEL_TYPES, TOOLS, country_name
from domain.hiring.wire import Usd
from domain.money import money
from domain.wire import Instant, Wire
from store.hiring import trainers

router = APIRouter(tags=["freelancers"])


class Skills(Wire):
    subject_matter: tuple[str, ...]
    tags: list[str]
    software: tuple[str, ...]
    data_types: list[str]
    label_types: list[str]


class Stats(Wire):
    total_earned_usd: Usd
    billed_hours: float
    job_success_score: int | None
    review_count: int
    average_rating: float | None


class Stretch(Wire):
    id: UUID
    description: str
    from_year: int | None
    to_year: int | None


class LabelExperience(Stretch):
    title: str
    ongoing: bool
    software: str | None
    data_type: str | None
    label_types: list[str]


class WorkExperience(Stretch):
    title: str
    company: str
    current: bool
    city: None = None
    country: None = None


class Education(Stretch):
    school: str
    degree: str
    area_of_study: None = None


class ReviewView(Wire):
    id: UUID
    rating: int
    comment: str
    created_at: Instant


class Freelancer(Wire):
    id: UUID
    profile_slug: str
    profile_path: str
    display_name: str
    first_name: str
    last_name_initial: str | None
    talent_type: str = "Individual"
    title: str | None
    bio: str | None
    city: str | None
    country_code: str | None
    country: str | None
    profile_photo_url: None = None
    hourly_rate_usd: Usd | None
    availability: str | None
    expertise_level: str | None
    english_level: str | None
    member_since: Instant
    identity_verified: bool = False
    skills: Skills
    languages: tuple[Spoken, ...]
    stats: Stats
    agency: None = None
    label_experience: list[LabelExperience]
    work_experience: list[WorkExperience]
    education: list[Education]
    reviews: list[ReviewView]

    @classmethod
    def of(cls, trainer: Trainer) -> Self:
        shown, record = trainer.shown, trainer.record
        entries = [
            (entry, _stretch(trainer, number, entry)) for number, entry in enumerate(shown.entries)
        ]
        return cls(
            id=trainer.id,
            profile_slug=trainer.slug,
            profile_path=links.profile_path(trainer),
            display_name=trainer.display_name,
            first_name=shown.first_name,
            last_name_initial=shown.last_name or None,
            title=shown.title or None,
            bio=shown.bio or None,
            city=shown.city or None,
            country_code=shown.country or None,
            country=country_name(shown.country),
            hourly_rate_usd=shown.hourly_rate_cents and money.from_cents(shown.hourly_rate_cents),
            availability=shown.availability,
            expertise_level=shown.level,
            english_level=next(
                (one.proficiency for one in shown.languages if one.language == "English"), None
            ),
            member_since=trainer.member_since,
            skills=Skills(
                subject_matter=shown.subjects,
                tags=_as_tags(shown.label_types),
                software=shown.software,
                data_types=_as_tags(shown.data_types),
                label_types=_as_tags(shown.label_types),
            ),
            languages=shown.languages,
            stats=Stats(
                total_earned_usd=record.earned_micros,
                billed_hours=round(record.billed_hours, 2),
                job_success_score=record.success_score,
                review_count=len(record.reviews),
                average_rating=record.average_rating,
            ),
            label_experience=[_labeling(e, base) for e, base in entries if e.kind == "labeling"],
            work_experience=[
                WorkExperience(**dict(base), title=e.title, company=e.place, current=e.is_ongoing)
                for e, base in entries
                if e.kind == "work"
            ],
            education=[
                Education(**dict(base), school=e.place, degree=e.title)
                for e, base in entries
                if e.kind == "education"
            ],
            reviews=[ReviewView(**dict(review)) for review in trainer.reviews],
        )


class OneFreelancer(Wire):
    freelancer: Freelancer


@router.get("/freelancers/{id_or_slug}")
async def get_freelancer(
    gateway: TheGateway, caller: ProposalsReader, id_or_slug: str
) -> OneFreelancer:
    async with gateway.db.connection() as conn:
        trainer = await trainers.get_visible(conn, id_or_slug, caller)
    return OneFreelancer(freelancer=await asyncio.to_thread(Freelancer.of, trainer))


def _stretch(trainer: Trainer, number: int, entry: Entry) -> Stretch:
    return Stretch(**dict(entry), id=uuid5(NAMESPACE_OID, f"{trainer.id}:{number}"))


def _labeling(entry: Entry, base: Stretch) -> LabelExperience:
    words = f"{entry.title} {entry.place} {entry.description}"
    return LabelExperience(
        **dict(base),
        title=entry.title,
        ongoing=entry.is_ongoing,
        software=next(iter(TOOLS.found_in(words)), None),
        data_type=next(iter(_as_tags(DATA_TYPES.found_in(words))), None),
        label_types=_as_tags(LABEL_TYPES.found_in(words)),
    )


def _as_tags(names: tuple[str, ...]) -> list[str]:
    return [name.upper().replace(" ", "_") for name in names]
