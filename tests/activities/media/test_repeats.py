"""With no model: hashes and geometry alone must carry these."""

import random
import string

import imagehash
import numpy as np
import pytest
from PIL import Image, ImageDraw

from activities.media.protocol import Specimen
from activities.media.vision.analyst import Analyst
from benchmarks import samples
from benchmarks.edits import EDITS
from domain.ids import new_id
from domain.media.repeats import NO_MODEL, Likeness, Overlay
from tests.support.pictures import saved, scene
from tests.support.sounds import wav


@pytest.fixture
def repeats(convert):
    def compare(*files):
        (measured, new), (_, old) = (
            convert(saved(f) if isinstance(f, Image.Image) else f) for f in files
        )
        new, old = (Specimen(conversion.sketch.read_bytes(), None) for conversion in (new, old))
        return Analyst(NO_MODEL).find_repeat(measured.modality, new, {new_id(): old}) is not None

    return compare


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_picture_is_a_repeat(repeats, edit):
    originals = [scene()]
    if samples.FOLDER is not None:
        originals.append(Image.open(min((samples.FOLDER / "photos").glob("*.jpg"))))

    assert all(repeats(EDITS[edit](original), original) for original in originals)


def test_different_pictures_of_one_kind_are_not(repeats):
    assert not any(repeats(scene(seed), scene(seed + 1)) for seed in range(1, 6))


def plain(low, high, word=""):
    picture = Image.composite(
        Image.new("RGB", (640, 480), high),
        Image.new("RGB", (640, 480), low),
        Image.radial_gradient("L").resize((900, 700)).crop((0, 0, 640, 480)),
    )
    ImageDraw.Draw(picture).text((300, 230), word, "grey", font_size=14)
    return picture


@pytest.mark.parametrize(
    "pair",
    [
        (plain("navy", "skyblue"), plain("maroon", "wheat")),
        (plain("silver", "white", "milk"), plain("silver", "white", "eggs")),
    ],
)
def test_two_plain_pictures_with_one_hash_are_not_repeats(repeats, pair):
    assert imagehash.phash(pair[0]) - imagehash.phash(pair[1]) <= 6

    assert not repeats(*pair)
    assert repeats(pair[0].reduce(2), pair[0])


def test_a_cosine_decides_alone_only_for_a_model_whose_threshold_it_is():
    alike = Likeness(overlay=Overlay(), phash_distance=30, detail=0.9, cosine=0.96)

    assert not alike.is_repeat
    assert alike.but(is_cosine_decisive=True).is_repeat
    assert not alike.but(is_cosine_decisive=True, cosine=0.959).is_repeat
    assert alike.but(overlay=Overlay(correlation=0.6, shared=0.8, changed=0.08)).is_repeat


def test_a_recording_that_is_encoded_again_is_a_repeat(repeats, tmp_path):
    def make(name, *recipe):
        return samples.synthesize(tmp_path / name, *recipe)

    noise, clip = "anoisesrc=c=pink:d=2:seed={}", "life=s=80x60:r=8:seed={},scale=320:240,trim=0:2"
    sound, video = make("a.wav", noise.format(1)), make("a.mp4", clip.format(1))

    assert repeats(make("b.opus", noise.format(1), "-af", "volume=0.5,adelay=60"), sound)
    assert not repeats(make("c.wav", noise.format(2)), sound)
    assert repeats(make("b.mkv", clip.format(1), "-s", "240x180", "-crf", "30"), video)
    assert not repeats(make("c.mp4", clip.format(2)), video)


def test_pages_of_different_text_are_not_repeats(repeats):
    def page(seed):
        sheet, letters = Image.new("RGB", (1240, 1754), "white"), random.Random(seed)
        for line in range(40):
            words = "".join(letters.choices(string.ascii_lowercase + "     ", k=80))
            ImageDraw.Draw(sheet).text((100, 100 + 38 * line), words, "black", font_size=24)
        return sheet

    assert not any(repeats(page(seed), page(0)) for seed in (1, 2, 3))
    assert repeats(page(0).reduce(2), page(0))


def test_high_notes_and_still_clips_of_other_lengths_are_not_repeats(repeats, tmp_path):
    for names, sources in [
        (("a.wav", "b.wav"), ("sine=5000:d=1", "sine=8000:d=1")),
        (("a.mp4", "b.mp4"), ("smptebars=d=1", "smptebars=d=2")),
    ]:
        assert not repeats(*map(samples.synthesize, map(tmp_path.joinpath, names), sources))


def word(take):
    """A vowel on one steady pitch. Its overtones waver, and differently in each take."""
    random, seconds = np.random.default_rng(take), np.arange(4000) / 8000
    voice = np.sin(2 * np.pi * 130 * seconds) + 0.6 * np.sin(2 * np.pi * 260 * seconds)
    for overtone in range(3, 14):
        waver = np.cumsum(random.normal(0, 0.04, len(seconds)))
        voice += 0.08 * np.sin(2 * np.pi * 130 * overtone * seconds + waver)
    return 0.3 * voice * np.hanning(len(seconds))


def test_two_takes_of_a_short_word_are_not_repeats_but_a_copy_of_one_is(repeats, tmp_path):
    (first := tmp_path / "a.wav").write_bytes(wav(word(1)))
    copy = samples.synthesize(tmp_path / "b.opus", f"amovie={first},adelay=90", "-b:a", "24k")
    assert np.corrcoef(word(1), word(2))[0, 1] > 0.93

    assert not repeats(wav(word(2)), first)
    assert repeats(copy, first)


def test_channels_that_cancel_do_not_hide_a_repeat(repeats):
    assert repeats(wav(word(1), -word(1)), wav(word(1)))
