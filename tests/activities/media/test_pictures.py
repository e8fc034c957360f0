import io
import re
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps

from domain.errors import BlankMedia, TooLarge, UnreadableMedia, WrongMediaKind
from tests.support.pictures import exif, saved, scene

SMALL = scene().reduce(4)


def difference(conversion, expected):
    stored = Image.open(conversion.clean)
    assert (stored.format, stored.mode, stored.size) == ("WEBP", "RGB", expected.size)
    return np.abs(np.asarray(stored, int) - np.asarray(expected.convert("RGB"))).mean()


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "AVIF", "HEIF", "TIFF"])
@pytest.mark.parametrize("orientation", [1, 3, 5, 6, 8])
def test_a_picture_is_turned_upright_exactly_once(convert, format, orientation):
    tags = exif({0x0112: orientation})
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(saved(SMALL, "PNG", exif=tags))))

    measured, conversion = convert(saved(SMALL, format, exif=tags))

    assert (measured.width, measured.height) == upright.size
    assert difference(conversion, upright) < 6


@pytest.mark.parametrize("format", ["GIF", "WEBP", "MPO", "PNG"])
def test_of_several_pictures_the_first_is_kept(convert, format):
    several = saved(SMALL, format, save_all=True, append_images=[scene(2).reduce(4)])

    assert difference(convert(several)[1], SMALL) < 6


def test_every_colour_mode_looks_as_in_a_viewer(convert):
    grey = SMALL.convert("L")
    cut_out = Image.merge("LA", [Image.new("L", grey.size), grey])
    cases = [
        (saved(Image.fromarray(np.asarray(grey, np.uint16) * 257), "PNG"), grey),
        (saved(SMALL.convert("CMYK")), SMALL),
        (saved(SMALL.quantize(), "PNG"), SMALL),
        (saved(cut_out, "PNG"), ImageOps.invert(grey)),
    ]

    assert all(difference(convert(file)[1], expected) < 6 for file, expected in cases)


def test_a_colour_profile_is_applied_before_it_is_dropped(convert):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    renamed = srgb.replace("sRGB".encode("utf-16-be"), "sBGR".encode("utf-16-be"))
    other = {b"rXYZ": b"bXYZ", b"bXYZ": b"rXYZ"}
    red_for_blue = re.sub(b"[rb]XYZ", lambda tag: other[tag[0]], renamed)

    _, conversion = convert(saved(SMALL, "PNG", icc_profile=red_for_blue))

    assert difference(conversion, Image.merge("RGB", SMALL.split()[::-1])) < 6
    assert "icc_profile" not in Image.open(conversion.clean).info


def test_display_p3_that_is_only_named_is_converted(convert):
    p3 = Image.new("RGB", (64, 64), (200, 100, 50))
    p3.paste("white", (0, 0, 8, 8))
    nclx = {"color_primaries": 12, "transfer_characteristics": 13, "matrix_coefficients": 6}

    _, conversion = convert(saved(p3, "HEIF", quality=95, **nclx))

    assert Image.open(conversion.clean).getpixel((40, 40)) == pytest.approx((215, 93, 31), abs=5)


@pytest.mark.filterwarnings("ignore:Corrupt EXIF")
def test_no_metadata_survives_and_broken_metadata_is_no_obstacle(convert):
    secret = {"exif": exif({0x010F: "Secret"}), "xmp": b"<a>Secret</a>", "comment": "Secret"}
    broken = {"exif": b"Exif\0\0II*\0\xff\xff\xff\xff", "icc_profile": b"Secret"}

    for metadata in (secret, broken):
        stored = convert(saved(SMALL, **metadata))[1].clean.read_bytes()

        assert (stored[12:16], b"Secret" in stored) == (b"VP8 ", False)  # a WebP of one chunk


def test_a_picture_too_wide_for_webp_is_scaled_to_fit(convert):
    measured, _ = convert(saved(SMALL.resize((20_000, 100))))

    assert (measured.width, measured.height) == (16383, 82)


def claiming(width, height):
    png = bytearray(saved(SMALL, "PNG"))
    png[16:24] = struct.pack(">II", width, height)
    png[29:33] = struct.pack(">I", zlib.crc32(png[12:29]))
    return bytes(png)


@pytest.mark.parametrize(
    ("file", "refusal", "cause"),
    [
        (b"", UnreadableMedia, "empty"),
        (saved(scene())[:9000], UnreadableMedia, "cut off"),
        (saved(SMALL, "HEIF")[:900], UnreadableMedia, "cut off"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", UnreadableMedia, "not a picture"),
        (saved(Image.new("RGB", (300, 200), "teal")), BlankMedia, "one colour"),
        (claiming(60_000, 60_000), TooLarge, "210 megapixels"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_useless_picture_is_refused_with_its_cause(convert, file, refusal, cause):
    with pytest.raises(refusal, match=cause):
        convert(file, modality="image")


def test_a_picture_is_not_a_video_unless_it_is_an_animated_example(convert):
    gif = saved(SMALL, "GIF", save_all=True, append_images=[scene(2).reduce(4)], duration=500)

    with pytest.raises(WrongMediaKind):
        convert(gif, modality="video")
    assert convert(gif, modality="video", purpose="examples")[0].duration_ms == 1000
