import pytest

from domain.errors import UnreadableMedia
from domain.media.media import Modality, Screening
from domain.media.wholeness import SILENCE, Extent, check_kept

SENT = Extent(size=(641, 481), duration_ms=5000, level_db=-20, contrast=200)
OWN = Screening(purpose="items")


@pytest.mark.parametrize(
    ("loss", "cause"),
    [
        ({"size": (160, 120)}, "641x481, and only 160x120"),
        ({"duration_ms": 4000}, "only 4.0 s of its 5.0 s"),
        ({"level_db": -45}, "its sound"),
        ({"level_db": SILENCE}, "its sound"),
        ({"contrast": 0}, "blank"),
    ],
)
def test_a_loss_is_refused_with_its_cause_whoever_sent_the_file(loss, cause):
    with pytest.raises(UnreadableMedia, match=cause):
        check_kept(OWN, Modality.VIDEO, SENT, SENT._replace(**loss))


def test_rounding_is_no_loss_and_nor_is_what_was_never_there():
    check_kept(OWN, Modality.VIDEO, SENT, Extent((640, 480), 4900, -26, 4))
    check_kept(OWN, Modality.VIDEO, Extent(level_db=-85), Extent())
