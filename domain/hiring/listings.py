"""A listing, and the rules for publishing one."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import StrEnum
from uuid import UUID

from pydantic.alias_generators import to_camel

from domain.accounts.consent import ConsentRequest
from domain.accounts.records import TAKEN_DOWN
from domain.errors import Conflict, Invalid, Throttled
from domain.hiring import gaps
from domain.hiring.fields import PaymentType
from domain.hiring.job_details import JobDetails
from domain.hiring.reading import ImportReport
from domain.model import Model

WINDOW = timedelta(hours=24)
SHOWN_AS_VALID_FOR = timedelta(days=45)
MAX_INSTRUCTIONS_CHARACTERS = 100_000
MAX_CHANGES = 5000
WITHHELD_TITLE = "A job that is no longer shown"

CONSENT_REQUEST = ConsentRequest(
    permitted_use="Training and testing the employer's AI models, unless you two agree otherwise."
)


class Quota(Model):
    """How many of something an account may do in any 24 hours."""

    what: str
    claimed: int
    unclaimed: int | None = None

    def check(
        self, oldest_first: Sequence[datetime], now: datetime, *, is_claimed: bool = True
    ) -> None:
        limit = self.claimed if is_claimed or self.unclaimed is None else self.unclaimed
        if len(oldest_first) >= limit:
            raise Throttled(
                f"Daily {self.what} limit reached ({limit} per 24 hours)",
                retry_after_seconds=math.ceil(
                    (oldest_first[-limit] + WINDOW - now).total_seconds()
                ),
                limit=limit,
                window_hours=24,
            )


PUBLISHING = Quota(what="publish", claimed=20, unclaimed=3)
DRAFTING = Quota(what="draft", claimed=200, unclaimed=30)  # each may cost a model's call


class ListingStatus(StrEnum):
    DRAFT = "DRAFT"
    OPEN = "OPEN"
    ARCHIVED = "ARCHIVED"


class Change(StrEnum):
    PUBLISHED = "PUBLISHED"
    UPDATED = "UPDATED"
    CLOSED = "CLOSED"


class Listing(Model):
    id: UUID
    account_id: UUID
    status: ListingStatus = ListingStatus.DRAFT
    details: JobDetails
    report: ImportReport
    has_passed_moderation: bool = False  # as it now reads
    is_blocked: bool = False  # taken down: it stays closed, and only its employer sees it
    instructions: str = ""  # for those who are hired
    created_at: datetime
    updated_at: datetime
    published_at: datetime | None = None
    # As they were when it was read. They are not part of its row.
    organization: str = ""
    is_employer_active: bool = True

    @property
    def title(self) -> str:
        return self.details.job_title or "Untitled job"

    @property
    def company(self) -> str | None:
        return self.details.company_name or self.organization or None

    @property
    def payment_type(self) -> PaymentType:
        assert self.details.payment_type is not None, "a listing cannot be published without"
        return self.details.payment_type

    @property
    def slug(self) -> str:
        return slug_of(self.title) or "job"

    @property
    def is_open(self) -> bool:
        return self.status is ListingStatus.OPEN and self.is_employer_active

    @property
    def is_listed(self) -> bool:
        return self.is_open and self.details.visibility == "PUBLIC"

    @property
    def title_for_trainers(self) -> str:
        return self.title if self.has_passed_moderation else WITHHELD_TITLE

    def patched(self, patch: JobDetails) -> "Listing":
        """What the employer has set is no longer in doubt, and has not been moderated."""
        named = set(map(to_camel, patch.model_fields_set))
        doubts = tuple(doubt for doubt in self.report.doubts if doubt.path not in named)
        return self.but(
            details=self.details.patched(patch),
            report=self.report.but(doubts=doubts),
            has_passed_moderation=False,
        )

    def taken_down(self) -> "Listing":
        return self.but(status=ListingStatus.ARCHIVED, is_blocked=True, has_passed_moderation=False)

    def check_not_taken_down(self) -> None:
        if self.is_blocked:
            raise Conflict(TAKEN_DOWN)

    def change_from(self, before: "Listing") -> Change | None:
        """As the public sees it."""
        if self.is_listed:
            is_same = self.details == before.details
            return Change.PUBLISHED if not before.is_listed else None if is_same else Change.UPDATED
        return Change.CLOSED if before.is_listed else None

    def require(self, status: ListingStatus) -> None:
        if self.status is not status:
            route = "job-drafts" if self.status is ListingStatus.DRAFT else "jobs"
            raise Conflict(
                f"This job is {self.status}"
                + (
                    f". Change it with PATCH /{route}/{self.id}."
                    if self.status != "ARCHIVED"
                    else ""
                ),
                job_id=str(self.id),
                status=self.status,
                required_status=status,
            )


def check_ready(details: JobDetails) -> None:
    if not (validation := gaps.validate(details)).publish_ready:
        lacking = [gap.message for gap in validation.missing_fields] + validation.issues
        report = validation.model_dump(mode="json")
        raise Invalid(" ".join(lacking), validation=report, missing_fields=report["missingFields"])


def slug_of(text: str) -> str:
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall("[a-z0-9]+", plain))[:60].rstrip("-")
