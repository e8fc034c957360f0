import psutil
import pytest
from PIL import Image

from activities.media.pool import DecoderPool
from domain.errors import Refusal, UnreadableMedia
from tests.support.market import photo
from tests.support.pictures import saved


async def test_a_crash_or_a_greedy_file_costs_only_itself(conversion_of):
    pool = DecoderPool(size=1, max_seconds=60, max_megabytes=400)
    before = set(psutil.Process().children())
    greedy = Image.new("1", (14_000, 14_000))
    greedy.putpixel((0, 0), 1)

    def crash():
        (decoder,) = set(psutil.Process().children()) - before
        decoder.kill()

    with pytest.raises(UnreadableMedia, match="crashed"):
        await pool.convert(conversion_of(saved(Image.effect_noise((2000, 2000), 60))), crash)
    with pytest.raises(Refusal, match="memory"):
        await pool.convert(conversion_of(saved(greedy, "PNG")))

    assert (await pool.convert(conversion_of(photo(1)))).width == 960
    await pool.close()
    assert set(psutil.Process().children()) == before


async def test_a_slow_file_is_stopped(conversion_of):
    pool = DecoderPool(size=1, max_seconds=0.001, max_megabytes=4096)

    with pytest.raises(UnreadableMedia, match="too long"):
        await pool.convert(conversion_of(photo(1)))
