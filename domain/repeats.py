"""When a submission repeats an earlier one."""

from collections.abc import Iterable
from datetime import timedelta

from domain.errors import Duplicate
from domain.media import Media

WINDOW = timedelta(hours=24)
MAX_PHASH_DISTANCE = 6


def check_not_repeated(media: Media, earlier: Iterable[Media]) -> None:
    for other in earlier:
        if media.phash and other.phash:
            distance = (int(media.phash, 16) ^ int(other.phash, 16)).bit_count()
            if distance <= MAX_PHASH_DISTANCE:
                raise Duplicate("You have already sent this picture to this job")
