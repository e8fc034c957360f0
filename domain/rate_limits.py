"""How many requests one key may make in any 60 seconds."""

from typing import NamedTuple


class RateLimit(NamedTuple):
    bucket: str
    per_minute: int


POSTING = RateLimit("posting", 10)
DOWNLOADING = RateLimit("downloading", 5)
BUYING = RateLimit("buying", 60)
SEARCHING = RateLimit("searching", 20)
WORKING = RateLimit("working", 120)
# In place of BUYING and WORKING, for a person: reviewing by keyboard is faster than either.
BROWSING = RateLimit("browsing", 600)
