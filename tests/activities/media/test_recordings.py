import subprocess

import av
import imageio_ffmpeg
import numpy as np
import pytest

from activities.media.protocol import FRAME_SIDE
from benchmarks.samples import synthesize
from domain.errors import BlankMedia, TooLong, UnreadableMedia, WrongMediaKind, WrongOrientation
from tests.support.web import running_site

CLIP = "testsrc2=s=320x180:r=10:d=2"
WITH_SOUND = f"{CLIP}[out0];sine=440:d=2[out1]"
TAGS = ("-metadata", "location=+48.85+002.29/", "-metadata", "title=Secret phone")


@pytest.fixture
def make(tmp_path):
    return lambda name, *recipe: synthesize(tmp_path / name, *recipe)


def remuxed(source, *input_options):
    target = source.with_stem("remuxed")
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *input_options, "-i", source]
    subprocess.run([*command, "-c", "copy", target], check=True)
    return target


def first_frame(path):
    with av.open(str(path)) as container:
        assert [stream.codec_context.name for stream in container.streams] == ["h264"]
        return next(container.decode(video=0))


def test_a_video_becomes_a_muted_faststart_mp4_with_no_metadata(convert, make):
    odd = make("a.mkv", "testsrc=s=1365x767:r=5:d=1[out0];sine=d=1[out1]", "-c:v", "mjpeg", *TAGS)

    measured, conversion = convert(odd)

    assert (measured.width, measured.height, measured.duration_ms) == (1364, 766, 1000)
    assert first_frame(conversion.preview).width == 1280
    for file in (conversion.clean, conversion.preview):
        content = file.read_bytes()
        assert content.index(b"moov") < content.index(b"mdat")
        assert not any(word in content for word in (b"Secret", b"48.85", b"loci"))


def test_a_rotated_video_is_judged_and_stored_as_it_is_displayed(convert, make):
    sideways = remuxed(make("a.mp4", CLIP), "-display_rotation", "90")

    with pytest.raises(WrongOrientation, match="180x320"):
        convert(sideways, orientation="horizontal")
    frame = first_frame(convert(sideways, orientation="vertical")[1].clean)

    assert (frame.width, frame.height, frame.rotation) == (180, 320, 0)


@pytest.mark.parametrize("transfer", ["arib-std-b67", "smpte2084"])
def test_hdr_is_tone_mapped_to_bt709(convert, make, transfer):
    to_hdr = f"zscale=tin=709:pin=709:min=709:rin=tv:t={transfer}:p=2020:m=2020_ncl:npl=203"
    sdr = "smptehdbars=s=320x180:d=0.2"
    hdr = make("a.mp4", f"{sdr},{to_hdr},format=yuv420p10le", "-c:v", "libx264")

    frame, expected = first_frame(convert(hdr)[1].clean), first_frame(make("b.mp4", sdr))

    assert (frame.format.name, frame.color_trc, frame.color_primaries) == ("yuv420p", 1, 1)
    assert np.abs(frame.to_ndarray().astype(int) - expected.to_ndarray()).mean() < 8


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.webm", ("-live", "1", "-c:v", "libvpx")), ("a.mp4", ("-movflags", "empty_moov"))],
)
@pytest.mark.parametrize("modality", ["audio", "video"])
def test_length_is_measured_when_the_header_has_none(convert, make, name, options, modality):
    headless = make(name, WITH_SOUND, *options)

    with pytest.raises(TooLong, match="the limit is 1 s"):
        convert(headless, modality=modality, max_seconds=1)
    measured, _ = convert(headless, modality=modality, max_seconds=2)

    assert measured.duration_ms == pytest.approx(2000, abs=250)


def test_a_recording_that_stops_in_mid_block_is_accepted(convert, make):
    whole = make("a.webm", "sine=440:d=4", "-live", "1").read_bytes()

    assert 2000 < convert(whole[: len(whole) * 3 // 4])[0].duration_ms < 4000


@pytest.mark.parametrize(
    ("name", "source"), [("a.mp4", "testsrc2=r=30:d=0.03"), ("a.wav", "sine=d=0.05")]
)
def test_a_very_short_clip_is_accepted(convert, make, name, source):
    assert 0 < convert(make(name, source), purpose="examples")[0].duration_ms < 150


def test_sound_becomes_an_mp3_with_no_tags(convert, make):
    surround = make("a.flac", "sine=440:r=96000:d=1", "-ac", "6", *TAGS)

    measured, conversion = convert(surround)

    with av.open(str(conversion.clean)) as mp3:
        assert (mp3.format.name, mp3.metadata, mp3.streams[0].channels) == ("mp3", {}, 2)
    assert (measured.modality, measured.duration_ms) == ("audio", 1000)


def test_a_quiet_room_is_accepted_and_silence_is_not(convert, make):
    convert(make("a.wav", "aevalsrc='eq(n,9000)*0.0028':d=1"))

    with pytest.raises(BlankMedia, match="silent"):
        convert(make("b.wav", "anullsrc=d=1"))


def test_the_first_track_that_can_be_decoded_is_used(convert, make):
    two = make(
        "a.mkv", "sine=d=1[out0];sine=d=2[out1]", "-map", "0", "-c:a:0", "flac", "-c:a:1", "ac3"
    )

    measured, _ = convert(two.read_bytes().replace(b"A_FLAC", b"A_WHAT"))

    assert measured.duration_ms == pytest.approx(2000, abs=50)


def test_a_useless_recording_is_refused_with_its_cause(convert, make):
    wav = make("a.wav", "sine=d=1", "-fflags", "+bitexact").read_bytes()
    mp4 = make("a.mp4", CLIP).read_bytes()
    cases = [
        (wav[:44], "audio", UnreadableMedia, "empty"),
        (mp4[: mp4.rindex(b"moov") - 4], "video", UnreadableMedia, "no index"),
        (mp4, "audio", WrongMediaKind, "has video"),
        (mp4, "image", WrongMediaKind, "image is needed"),
    ]
    for file, modality, refusal, cause in cases:
        with pytest.raises(refusal, match=cause):
            convert(file, modality=modality)


def test_a_playlist_reads_nothing(convert, make):
    neighbour = make("a.mp4", CLIP)
    with running_site("127.0.0.1") as site:
        url = site.serve("/a.ts", neighbour.read_bytes())
        for playlist in (
            f"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{url}\n#EXT-X-ENDLIST\n",
            f"ffconcat version 1.0\nfile {neighbour}\n",
        ):
            with pytest.raises(UnreadableMedia, match="in a format that we can read"):
                convert(playlist.encode())

    assert site.requests == []


def test_an_example_is_sampled_twice_a_second(convert, make):
    _, conversion = convert(make("a.mp4", CLIP), purpose="examples")

    assert conversion.frames.stat().st_size == 4 * FRAME_SIDE * FRAME_SIDE * 3


def test_a_timecode_track_may_come_first(convert, make, tmp_path):
    sideways = remuxed(
        make("a.mov", WITH_SOUND, "-timecode", "01:00:00:00"), "-display_rotation", "90"
    )
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-i", sideways, "-c", "copy"]
    subprocess.run(
        [*command, "-map", "0:d", "-map", "0:v", "-map", "0:a", tmp_path / "b.mov"], check=True
    )

    measured, conversion = convert(tmp_path / "b.mov")

    assert (measured.duration_ms, first_frame(conversion.clean).height) == (2000, 320)
    assert first_frame(conversion.clean).to_ndarray() == pytest.approx(
        first_frame(convert(sideways)[1].clean).to_ndarray()
    )
    assert convert(tmp_path / "b.mov", modality="audio")[0].duration_ms > 1900


def test_a_change_of_resolution_loses_no_footage(convert, make, tmp_path):
    parts = [
        make(f"{n}.h264", f"testsrc2=s={size}:d=1") for n, size in enumerate(["320x240", "160x120"])
    ]
    (tmp_path / "joined.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", "-i", tmp_path / "joined.h264"]
    subprocess.run([*command, "-c", "copy", tmp_path / "joined.mp4"], check=True)

    assert convert(tmp_path / "joined.mp4")[0].duration_ms == pytest.approx(2000, abs=130)


@pytest.mark.parametrize("tags", ["color_primaries=smpte432", "color_trc=arib-std-b67"])
def test_colours_that_are_not_bt709_are_converted(convert, make, tags):
    brick = "color=0xB05030:s=64x64:d=0.1,drawbox=w=8:h=8,setparams="
    tagged, plain = (
        first_frame(convert(make("a.mp4", brick + t))[1].clean) for t in (tags, "range=tv")
    )

    assert np.abs(tagged.to_ndarray().astype(int) - plain.to_ndarray()).max() > 2


def test_sound_that_starts_before_the_picture_stays_in_step_with_it(convert, make):
    """The camera starts a second late, and a beep comes half a second after that."""
    source = f"{CLIP},setpts=PTS+1/TB[out0];sine=440:d=0.5,adelay=1500[out1]"
    late = make("a.mkv", source, "-fps_mode", "passthrough", "-c:a", "pcm_s16le")

    _, conversion = convert(late, purpose="scored", formats=["video/mp4"])

    with av.open(str(conversion.clean)) as container:
        beep = next(one for one in container.decode(audio=0) if one.to_ndarray().max() > 0.05)
    assert beep.time == pytest.approx(0.5, abs=0.05)
