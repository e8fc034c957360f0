"""What a job asks of its contributors, what a person has agreed to, and what their work records."""

import json
from collections.abc import Collection
from enum import StrEnum
from typing import Annotated, Self

from pydantic import AfterValidator, Field

from domain.errors import ConsentRequired, TermsChanged, WithdrewFromJob
from domain.media.licenses import License
from domain.media.media import Modality
from domain.model import Model
from domain.settings import Settings
from domain.text import Text, is_blank, one_line

MAX_USE_CHARACTERS = 200
NOT_RECORDED = "not recorded"
_USES = {
    License.PROPRIETARY: "Training and testing the buyer's AI models. It is not published.",
    License.CC_BY_NC: "Training and testing AI models, and publishing for non-commercial use.",
}
_OPEN_USE = "Training and testing AI models, and publishing for anyone to use."

PermittedUse = Annotated[
    Text,
    Field(max_length=MAX_USE_CHARACTERS),
    AfterValidator(lambda line: None if is_blank(line) else one_line(line)),
]
ShowsPeople = Annotated[bool, AfterValidator(lambda is_so: is_so or None)]  # false is as unsaid
USE_MEANS = "What the work may be used for, in one line. By default it follows from the licence"
PEOPLE_MEANS = "People are in the photos, so contributors are asked for consent to a face"


class Subject(StrEnum):
    """The terms are agreed to once for each version, and the others once."""

    TERMS = "terms"
    VOICE = "voice"
    FACE = "face"


class ConsentRequest(Model):
    """What a job asks of those who work on it."""

    permitted_use: str
    license: License = License.PROPRIETARY
    subjects: tuple[Subject, ...] = (Subject.TERMS,)

    @classmethod
    def of(
        cls,
        license: License = License.PROPRIETARY,
        permitted_use: str | None = None,
        takes: Collection[Modality] = (),
        shows_people: bool | None = None,
    ) -> Self:
        is_filmed = Modality.VIDEO in takes
        is_needed = {
            Subject.TERMS: True,
            Subject.VOICE: is_filmed or Modality.AUDIO in takes,
            Subject.FACE: is_filmed or (Modality.IMAGE in takes and shows_people),
        }
        return cls(
            permitted_use=permitted_use or _USES.get(license, _OPEN_USE),
            license=license,
            subjects=tuple(subject for subject in Subject if is_needed[subject]),
        )


class Consent(ConsentRequest):
    """What one piece of work was sent under. It has no time, by which a person could be traced."""

    terms_version: int


def as_columns(consent: Consent | None) -> dict[str, str]:
    """For a dataset's row. Work from before consent was asked for says so."""
    if consent is None:
        return dict.fromkeys(("terms_version", "consented_to"), NOT_RECORDED)
    return {"terms_version": str(consent.terms_version), "consented_to": ",".join(consent.subjects)}


class Standing(Model):
    """One person's, with the terms and with one job."""

    current_version: int
    agreed: dict[Subject, int]  # the latest version under which they agreed to each
    has_agreed_in_advance: bool = False  # to everything: the sandbox's API made the account
    has_withdrawn: bool = False  # work from this job, by any account of their mailbox

    @property
    def terms_version(self) -> int | None:
        """The latest that they have agreed to."""
        is_current = self.has_agreed_in_advance
        return self.current_version if is_current else self.agreed.get(Subject.TERMS)

    def lacks(self, subjects: Collection[Subject]) -> list[Subject]:
        return [one for one in Subject if one in subjects and not self._has_agreed_to(one)]

    def check_is_current(self, version: int) -> None:
        if version != self.current_version:
            raise TermsChanged(
                f"The terms are now at version {self.current_version}. Read them, and agree again."
            )

    def check_may_start(self, request: ConsentRequest, settings: Settings) -> None:
        self.check_has_not_withdrawn()
        if missing := [subject.value for subject in self.lacks(request.subjects)]:
            url = f"{settings.base_url}/consent?to={','.join(missing)}"
            body = json.dumps({"version": self.current_version, "to": missing})
            raise ConsentRequired(
                f"This work needs your consent first. Give it at {url}, or read "
                f"{settings.base_url}/terms and then POST /work/v1/consent with {body}",
                consent_url=url,
                missing=[*missing],
            )

    def check_has_not_withdrawn(self) -> None:
        """Withdrawn work is deleted, so the gate could not tell a retouched copy from new work."""
        if self.has_withdrawn:
            raise WithdrewFromJob

    def consent_to(self, request: ConsentRequest) -> Consent | None:
        """For work that was rightly begun, perhaps under an older version, or before the first."""
        if (version := self.terms_version) is None:
            return None
        missing = set(self.lacks(request.subjects)) - {Subject.TERMS}
        given = tuple(subject for subject in request.subjects if subject not in missing)
        return Consent(**dict(request.but(subjects=given)), terms_version=version)

    def _has_agreed_to(self, subject: Subject) -> bool:
        if subject is Subject.TERMS:
            return self.terms_version == self.current_version
        return self.has_agreed_in_advance or subject in self.agreed
