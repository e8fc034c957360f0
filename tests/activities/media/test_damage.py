"""A recording that has lost a part is refused, and one with an everyday flaw is not."""

import struct

import av
import pytest

from benchmarks.samples import synthesize
from domain.errors import UnreadableMedia

FILM = "testsrc2=s=96x64:r=30:d=2"
NOISE = "anoisesrc=d=2:r=16000:seed=1"


@pytest.fixture
def make(tmp_path):
    return lambda name, *recipe: synthesize(tmp_path / name, *recipe)


def without(path, track, first, count):
    """With zeros in place of some packets."""
    content = bytearray(path.read_bytes())
    with av.open(str(path)) as container:
        for packet in list(container.demux(container.streams[track]))[first : first + count]:
            content[packet.pos : packet.pos + packet.size] = bytes(packet.size)
    return bytes(content)


@pytest.mark.parametrize(
    ("name", "source", "track", "count"),
    [
        ("a.mp4", FILM, 0, 12),
        ("a.m4a", NOISE, 0, 6),
        ("a.mp4", f"{FILM}[out0];{NOISE}[out1]", 1, 6),
    ],
    ids=["picture", "sound", "a video's sound"],
)
def test_a_hole_in_the_middle_is_refused(convert, make, name, source, track, count):
    holed = without(make(name, source, "-g", "10"), track, 10, count)

    with pytest.raises(UnreadableMedia, match=r"damaged: 0\.\d s of it cannot be played"):
        convert(holed, purpose="items")


@pytest.mark.parametrize(
    ("name", "source"), [("a.mp4", f"{FILM},fps=5"), ("a.m4a", "anoisesrc=d=2:r=7350")]
)
def test_two_stray_bad_packets_pass_however_long_they_last(convert, make, name, source):
    flawed = without(make(name, source, "-bf", "0"), 0, 4, 2)

    with av.open(str(convert(flawed)[1].clean)) as kept:
        assert kept.duration / 1000 == pytest.approx(2000, abs=250)


@pytest.mark.parametrize("name", ["a.flac", "a.mp3", "a.mkv"])
def test_a_file_that_holds_less_than_it_states_is_refused(convert, make, name):
    whole = make(name, NOISE, *(("-c:a", "flac") if name == "a.mkv" else ())).read_bytes()
    half = whole[: len(whole) // 2]

    for file in (half, half.ljust(len(whole), b"\0")):
        with pytest.raises(UnreadableMedia, match=r"cut off: it holds .* of the 2\.\d s"):
            convert(file)


def test_a_length_that_is_only_an_estimate_is_not_held_against_a_file(convert, make):
    quiet_first = make("a.mp3", f"{NOISE},adelay=500", "-q:a", "0", "-write_xing", "0")
    webm = make("a.webm", NOISE).read_bytes()
    at = webm.index(b"\x44\x89\x88") + 3
    timed_by_a_clock = webm[:at] + struct.pack(">d", 3000) + webm[at + 8 :]

    assert convert(quiet_first)[0].duration_ms == pytest.approx(2500, abs=150)
    assert convert(timed_by_a_clock)[0].duration_ms == pytest.approx(2000, abs=50)


def test_a_leap_in_a_videos_sound_is_refused_and_not_filled(convert, make):
    source = f"{FILM}[out0];{NOISE},asetpts='PTS+gt(T,1)*600/TB'[out1]"
    leaping = make("a.mkv", source, "-c:a", "pcm_s16le")

    with pytest.raises(UnreadableMedia, match=r"sound lasts 602\.0 s, and its picture only 2\.0 s"):
        convert(leaping, purpose="items")
