"""How many requests one key may make in any 60 seconds."""

from typing import NamedTuple

from domain.errors import Throttled


class RateLimit(NamedTuple):
    bucket: str
    per_minute: int


class Usage(NamedTuple):
    """How a limit stands after a request."""

    limit: RateLimit
    remaining: int
    seconds_to_reset: int  # until the oldest request leaves the window
    is_over: bool

    def check(self) -> None:
        if self.is_over:
            raise Throttled(
                f"Rate limit exceeded: {self.limit.per_minute} a minute. "
                f"Try again in {self.seconds_to_reset} s.",
                retry_after_seconds=self.seconds_to_reset,
            )


POSTING = RateLimit("posting", 10)
DOWNLOADING = RateLimit("downloading", 5)
BUYING = RateLimit("buying", 60)
LOOKING = RateLimit("looking", 600)  # at thumbnails
UPLOADING = RateLimit("uploading", 600)  # a project's files and items
RESUMING = RateLimit("resuming", 1200)  # a file that goes by tus takes three requests or more
SEARCHING = RateLimit("searching", 20)
WORKING = RateLimit("working", 120)
AGENT = RateLimit("agent", 120)
PARTNER = RateLimit("partner", 120)  # for each install
MESSAGING = RateLimit("messaging", 30)
PREPARING = RateLimit("preparing", 30)  # whatever needs a model, or reads or makes a document
# These are counted for each network, since their callers have no key.
REGISTERING = RateLimit("registering", 10)
CLAIMING = RateLimit("claiming", 10)
READING = RateLimit("reading", 120)
POLLING = RateLimit("polling", 300)
# In place of BUYING and WORKING, for a person: reviewing by keyboard is faster than either.
BROWSING = RateLimit("browsing", 600)
