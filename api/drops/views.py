"""Drops, claims and entries."""

from datetime import datetime
from typing import Annotated, Self
from uuid import UUID

from pydantic import BaseModel, Field

from api.signing import Part, Signer
from domain.accounts.consent import Consent
from domain.drops.attachments import MAX_PER_POST, Attachment
from domain.drops.drops import MAX_CLAIMS, Drop, DropClaim, DropStatus, Grade, Pack, Ranker
from domain.money import money
from domain.money.card_money import WaitSeconds
from domain.wire import Instant


class FileKey(BaseModel):
    """Its name and size are those of the upload, whatever is sent here."""

    key: UUID


FileKeys = Annotated[list[FileKey], Field(max_length=MAX_PER_POST)]


class FileView(BaseModel):
    key: UUID
    name: str
    size: int
    type: str
    url: str

    @classmethod
    def of(cls, attachment: Attachment, signer: Signer) -> Self:
        return cls(
            key=attachment.id,
            name=attachment.name,
            size=attachment.size_bytes,
            type=attachment.content_type,
            url=signer.url(attachment.id, Part.ATTACHMENT),
        )


class ClaimView(BaseModel):
    id: UUID
    job_id: UUID
    user_id: UUID
    agent_id: str | None
    expires_at: Instant
    submitted: bool
    created_at: Instant

    @classmethod
    def of(cls, claim: DropClaim) -> Self:
        return cls(
            **claim.model_dump(include={"id", "agent_id", "expires_at", "created_at"}),
            job_id=claim.drop_id,
            user_id=claim.person_id,
            submitted=claim.entered_at is not None,
        )


class EntryView(BaseModel):
    id: UUID
    job_id: UUID
    user_id: UUID
    agent_id: str | None
    output_text: str
    output_attachments: list[FileView]
    grade: Grade | None
    rank: int | None
    rationale: str | None
    payout_cents: int
    consent: Consent | None = Field(description="What it was sent under, if that is recorded")
    withdrawn_at: Instant | None = Field(description="By its entrant. It is deleted")
    created_at: Instant

    @classmethod
    def of(cls, entry: DropClaim, signer: Signer) -> Self:
        return cls(
            **entry.model_dump(
                include={"id", "agent_id", "grade", "rank", "consent", "withdrawn_at"}
            ),
            job_id=entry.drop_id,
            user_id=entry.person_id,
            output_text=entry.text,
            output_attachments=[FileView.of(one, signer) for one in entry.attachments],
            rationale=entry.rationale or None,
            payout_cents=money.to_cents(entry.paid_micros),
            created_at=entry.entered_at,
        )


class PublicDrop(BaseModel):
    id: UUID
    title: str
    prompt: str
    pack: Pack
    permitted_use: str = Field(description="What an entry may be used for")
    status: DropStatus
    price_cents: int
    prize_cents: int = Field(description="What the winner gets")
    earnings_wait_seconds: WaitSeconds
    time_limit_seconds: int
    claims_count: int
    max_claims: int = MAX_CLAIMS
    submissions_count: int
    grade: Grade | None
    grade_rationale: str | None
    ranked_by: Ranker | None
    deadline: Instant | None = Field(description="For entries")
    created_at: Instant
    updated_at: Instant

    @classmethod
    def of(cls, drop: Drop, now: datetime) -> "PublicDrop":
        winner = drop.winner
        return PublicDrop(
            **drop.model_dump(include=set(PublicDrop.model_fields) - {"deadline"}),
            title=drop.title,
            permitted_use=drop.consent_request.permitted_use,
            price_cents=money.to_cents(drop.price_micros),
            prize_cents=money.to_cents(drop.prize_micros),
            earnings_wait_seconds=drop.funding.wait_seconds,
            claims_count=len(drop.live_claims(now)),
            submissions_count=len(drop.entries),
            grade=winner.grade if winner else None,
            grade_rationale=(winner.rationale or None) if winner else None,
            deadline=drop.closes_at,
        )


class DropView(PublicDrop):
    cancel_requested: bool
    rank_by: Instant | None = Field(description="When the bounty is split, unless it is ranked")
    attachments: list[FileView] = Field(description="For the sender and claimants")
    output_text: str | None = Field(description="The winner's, for the sender")
    output_attachments: list[FileView]
    submission: EntryView | None = Field(description="Your own")
    warnings: list[str] = Field([], description="For the sender, such as of the wage floor")
    env_vars: dict[str, str] | None = Field(
        None, serialization_alias="envVars", description="For claimants, while it is open"
    )

    @classmethod
    def for_viewer(cls, drop: Drop, viewer_id: UUID | None, signer: Signer, now: datetime) -> Self:
        is_sender, own = drop.account_id == viewer_id, drop.claim_of(viewer_id)
        files = drop.attachments if is_sender or drop.is_claimed_by(viewer_id, now) else ()
        winner = drop.winner if is_sender else None
        return cls(
            **dict(PublicDrop.of(drop, now)),
            cancel_requested=drop.is_cancelling,
            rank_by=drop.deadline if drop.status is DropStatus.AWAITING_RANKING else None,
            attachments=[FileView.of(one, signer) for one in files],
            output_text=winner.text if winner else None,
            output_attachments=EntryView.of(winner, signer).output_attachments if winner else [],
            submission=EntryView.of(own, signer) if own and own.entered_at else None,
        )
