"""The events of contributors' rights. They are the same for every kind of job."""

from domain.accounts.accounts import Scope
from domain.events.types import EventType


class RightsEvent(EventType):
    SUBMISSION_WITHDRAWN = "submission.withdrawn"

    @property
    def scope(self) -> Scope:
        return Scope.JOBS_READ
