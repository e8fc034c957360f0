"""Exports read a recording's shape from the start of what the gate wrote."""

import av
import pytest

from api.sounds import sounds_of
from benchmarks import samples
from domain.media.media import Format
from domain.settings import Settings
from store.media.blobs import Blobs


@pytest.mark.parametrize("kept_as", [Format.MP3, Format.WAV, Format.FLAC, Format.M4A])
@pytest.mark.parametrize(("hertz", "channels"), [(8000, 1), (96_000, 2)])
async def test_a_header_says_what_a_decoder_finds(convert, tmp_path, kept_as, hertz, channels):
    noise = f"anoisesrc=r={hertz}:d=2"
    original = samples.synthesize(tmp_path / "a.wav", noise, "-ac", str(channels))
    _, conversion = convert(original, formats=(kept_as,))
    blobs, key = Blobs(Settings(blob_url=str(tmp_path))), f"scored/a.{kept_as.extension}"
    await blobs.put(key, conversion.clean)

    with av.open(str(conversion.clean)) as container:
        frame = next(container.decode(audio=0))
    assert await sounds_of(blobs, [key]) == {key: (frame.sample_rate, channels)}
