"""A recording is stored at its full length and level, or refused with the cause."""

import av
import numpy as np
import pytest

from benchmarks.samples import synthesize
from domain.errors import BlankMedia, TooLong, UnreadableMedia
from tests.support.sounds import wav
from tests.support.speech import spoken

FILM = "testsrc2=s=96x64:r=30:d=2"
TONE = 0.3 * np.sin(np.arange(2400))
AMR = ("-ar", "8000", "-c:a", "libopencore_amrnb", "-b:a", "12.2k", "-dtx", "1")


@pytest.fixture
def make(tmp_path):
    return lambda name, *recipe: synthesize(tmp_path / name, *recipe)


def samples_in(path):
    """By channel, at 8 kHz."""
    with av.open(str(path)) as container:
        resampler = av.AudioResampler("fltp", rate=8000)
        frames = (one for frame in container.decode(audio=0) for one in resampler.resample(frame))
        return np.hstack([frame.to_ndarray() for frame in frames])


def test_a_last_packets_duration_is_not_believed(convert, make):
    for samples in range(4900, 5200, 100):
        clip = make("a.ogg", f"sine=r=8000,atrim=end_sample={samples},afade=out:ss=3000:ns=500")

        assert convert(clip, max_seconds=1)[0].duration_ms == pytest.approx(samples / 8, abs=2)


@pytest.mark.parametrize(
    ("name", "pause", "options"),
    [
        ("a.amr", "volume=0:enable='between(t,0.5,2.5)'", AMR),
        ("a.3gp", "volume=0:enable='between(t,0.5,2.5)'", AMR),
        ("a.webm", "aselect='not(between(t,0.5,2.5))'", ()),
    ],
)
def test_a_pause_for_which_nothing_was_sent_is_kept(convert, make, name, pause, options):
    measured, conversion = convert(make(name, f"sine=d=3,{pause}", *options))

    levels = np.abs(samples_in(conversion.clean)[0])
    assert measured.duration_ms == pytest.approx(3000, abs=50)
    assert levels[8000:16000].max() < 0.01 < levels[21600:].max()


@pytest.mark.parametrize(("channels", "live"), [(3, 2), (6, 3), (8, 3), (11, 10)])
def test_sound_on_any_one_channel_is_kept_at_its_level(convert, channels, live):
    _, conversion = convert(wav(*(TONE * (n == live) for n in range(channels))))

    assert samples_in(conversion.clean).max() == pytest.approx(0.3, abs=0.05)


def test_sound_on_a_bass_channel_of_two_is_kept(convert, make):
    _, conversion = convert(make("a.wav", "sine=d=0.3,pan=FC+LFE|c1=c0"))

    assert samples_in(conversion.clean).max() > 0.1


@pytest.mark.parametrize("layout", ["5.1", "hexadecagonal"])
def test_a_videos_sound_is_kept_whatever_channel_it_is_on(convert, make, layout):
    source = f"{FILM},trim=0:0.3[out0];sine=900:d=0.3,pan={layout}|c3=c0[out1]"

    _, conversion = convert(make("a.mov", source, "-c:a", "pcm_s16le"), needs_sound=True)

    assert samples_in(conversion.clean).max() > 0.1


def test_speech_in_channels_that_cancel_is_heard_and_previewed(convert, make, tmp_path):
    (said := tmp_path / "said.wav").write_bytes(spoken("Good morning"))
    opposed = make("a.wav", f"amovie={said},pan=stereo|c0=c0|c1=-1*c0")

    _, conversion = convert(opposed, purpose="answers", needs_speech=True)

    assert samples_in(conversion.preview).max() > 0.2
    assert np.array_equal(samples_in(conversion.clean), samples_in(opposed))


def test_ultrasound_is_kept_as_flac_and_refused_where_it_would_be_lost(convert, make):
    bat = make("a.wav", "sine=45000:r=192000:d=0.2")

    with pytest.raises(UnreadableMedia, match="too high"):
        convert(bat)
    with av.open(str(convert(bat, purpose="items")[1].clean)) as flac:
        assert next(flac.decode()).to_ndarray().max() > 4000


@pytest.mark.parametrize(("name", "source"), [("a.mp4", FILM), ("a.m4a", "anoisesrc=d=2")])
def test_an_mp4_that_holds_less_than_its_index_lists_is_refused(convert, make, name, source):
    whole = make(name, source, "-movflags", "+faststart").read_bytes()

    with pytest.raises(UnreadableMedia, match=r"cut off: it holds 0\.\d s of the 2\.0 s"):
        convert(whole[: len(whole) // 3])
    with pytest.raises(UnreadableMedia, match=r"only 1\.\d s of its 2\.0 s"):
        convert(whole[: len(whole) * 8 // 10].ljust(len(whole), b"\0"))


@pytest.mark.parametrize("colour", ["black", "green"])
def test_a_video_of_one_colour_is_blank_unless_it_is_a_buyers_own(convert, make, colour):
    blank = make("a.mp4", f"color={colour}:s=96x64:d=0.4")

    with pytest.raises(BlankMedia, match="one colour"):
        convert(blank)
    assert convert(blank, purpose="items")[0].duration_ms == 400


@pytest.mark.parametrize("colour", ["black", "0x301008"])
def test_a_covered_lens_is_blank_despite_its_noise_and_one_dim_light_is_not(convert, make, colour):
    dark, noise = f"color={colour}:s=160x120:d=0.2", "noise=c0s=8:c1s=2:c2s=2:allf=t"
    lit = f"{dark},drawbox=40:40:4:4:0x505050:fill,{noise}"

    with pytest.raises(BlankMedia, match="covered"):
        convert(make("a.mp4", f"{dark},{noise}", "-crf", "10"))
    assert convert(make("a.mp4", lit, "-crf", "10"))[0].duration_ms == 200


def test_a_video_is_as_long_as_the_longer_of_the_tracks_that_are_kept(convert, make):
    runs_on = make("a.mp4", f"{FILM},trim=0:0.5[out0];sine=d=2:r=8000[out1]")

    assert convert(runs_on, max_seconds=1)[0].duration_ms == 500
    assert convert(runs_on, purpose="items")[0].duration_ms == pytest.approx(2000, abs=50)
    with pytest.raises(TooLong):
        convert(runs_on, purpose="items", max_seconds=1)


@pytest.mark.parametrize("name", ["a.ts", "a.m2ts"])
def test_a_camcorders_transport_stream_is_kept_with_its_sound(convert, make, name):
    options = ("-c:v", "libx264", "-c:a", "ac3", "-output_ts_offset", "5000")
    clip = make(name, f"{FILM},trim=0:0.5[out0];sine=d=0.5[out1]", *options)

    measured, conversion = convert(clip, needs_sound=True)

    assert measured.duration_ms == pytest.approx(500, abs=50)
    assert samples_in(conversion.clean).max() > 0.1


def test_a_video_that_is_black_until_its_last_frame_is_not_blank(convert, make):
    late = make("a.mp4", f"{FILM},drawbox=t=fill:enable='lt(n,59)'")

    assert convert(late)[0].duration_ms == 2000


@pytest.mark.parametrize(("name", "codec"), [("a.mp4", "libx264"), ("a.mkv", "ffv1")])
def test_an_interlaced_video_loses_its_combs(convert, make, name, codec):
    moving = "color=s=96x64:r=50:d=0.4,geq='255*lt(mod(X+6*N,48),24)':128:128,interlace=lowpass=0"
    combed = make(name, moving, "-c:v", codec, "-flags", "+ildct")

    def combing(path):
        with av.open(str(path)) as container:
            frame = list(container.decode(video=0))[5]
        rows = frame.to_ndarray(format="gray").astype(int)
        return np.abs(np.diff(rows, axis=0)).mean(), frame.interlaced_frame

    measured, conversion = convert(combed)

    assert combing(combed)[0] > 40
    assert combing(conversion.clean) == (pytest.approx(0, abs=4), False)
    assert measured.duration_ms == 400


@pytest.mark.parametrize(
    "options",
    [
        ("-vf", "select='lt(n,15)+eq(n,30)+eq(n,45)+eq(n,59)'"),
        ("-vf", "select='gt(n,44)+eq(n,0)+eq(n,20)'"),
        ("-frames:v", "16", "-bsf:v", r"setts=duration=if(eq(N\,15)\,1.5/TB\,DURATION)"),
    ],
    ids=["slow tail", "slow start", "ends on a still"],
)
def test_a_varying_frame_rate_keeps_every_frame_and_the_length(convert, make, options):
    uneven = make("a.mp4", FILM, "-fps_mode", "vfr", "-bf", "0", *options)

    def timeline(path):
        with av.open(str(path)) as container:
            return [frame.time for frame in container.decode(video=0)], container.duration / 1e6

    measured, conversion = convert(uneven)

    times, seconds = timeline(conversion.clean)
    assert times == pytest.approx(timeline(uneven)[0], abs=0.002)
    assert (seconds, measured.duration_ms / 1000) == pytest.approx((2, 2), abs=0.01)
