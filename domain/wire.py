"""The JSON of the agents' API and of its webhooks: camel case, and times to the millisecond."""

import re
from datetime import UTC, datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer
from pydantic.alias_generators import to_camel


def instant(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def read_instant(value: object) -> datetime:
    """One with no offset is taken as UTC. In a URL, the plus of an offset may be a space."""
    try:
        text = (
            re.sub(r"(?<=:\d\d) (?=\d\d:?\d\d$)|(?<=\.\d{3}) ", "+", value)
            if isinstance(value, str)
            else ""
        )
        moment = datetime.fromisoformat(text)
        if not 1970 <= moment.year < 9999:
            raise ValueError
    except ValueError:
        raise ValueError("This must be an ISO 8601 time, from 1970 on") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)


Instant = Annotated[datetime, PlainSerializer(instant)]
GivenInstant = Annotated[datetime, BeforeValidator(read_instant)]


class Wire(BaseModel):
    model_config = ConfigDict(
        alias_generator=to_camel, validate_by_name=True, serialize_by_alias=True
    )
