"""A picture is stored as it looks, or refused with the cause."""

import struct

import numpy as np
import pillow_heif
import pyarrow
import pytest
from PIL import Image

from activities.media import jpeg
from benchmarks.samples import synthesize
from domain.errors import AiGenerated, BlankMedia, Refusal, UnreadableMedia
from tests.support.pictures import exif, saved, scene

SMALL = scene().reduce(4)
END = b"\xff\xd9"
VIDEO = b"\0\0\0\x18ftypmp42" + np.random.default_rng(1).bytes(5000)
JPEGS = [{}, {"progressive": True}, {"restart_marker_blocks": 1}, {"optimize": True}]
# sRGB's white, red and middle grey in BT.2020, with white at 203 nits.
PATCHES = {
    16: [(0.5807,) * 3, (0.5325, 0.3270, 0.2201), (0.4278,) * 3],
    18: [(0.75,) * 3, (0.7085, 0.2665, 0.1298), (0.4707,) * 3],
}


def stored(conversion):
    return np.asarray(Image.open(conversion.clean), int)


def in_hdr(folder, extension, transfer, colours):
    row = np.repeat(np.array(colours) * 65535, 256 // len(colours), axis=0)
    samples = np.tile(row.round().astype("<u2"), (64, 1, 1))
    size, target = samples.shape[1::-1], folder / f"a.{extension}"
    if extension == "heic":
        codes = {"color_primaries": 9, "matrix_coefficients": 9, "full_range_flag": 1}
        heif = pillow_heif.from_bytes("RGB;16", size, samples.tobytes())
        heif.save(target, quality=100, transfer_characteristics=transfer, **codes)
        return target
    samples.tofile(raw := folder / "raw")
    source = f"movie={raw}:f=rawvideo:format_opts='video_size={size[0]}x64\\:pixel_format=rgb48le'"
    coded = "scale=out_color_matrix=bt2020,format=yuv444p10le," if extension == "avif" else ""
    options = {"avif": ("-cpu-used", "8", "-crf", "0"), "jxl": ("-distance", "0"), "png": ()}
    named = f"setparams=color_primaries=9:color_trc={transfer}"
    return synthesize(target, f"{source},{coded}{named}", *options[extension])


@pytest.mark.parametrize("extension", ["heic", "avif", "jxl", "png"])
@pytest.mark.parametrize("transfer", PATCHES, ids=["PQ", "HLG"])
def test_an_hdr_picture_keeps_its_white_and_its_colours(convert, tmp_path, extension, transfer):
    _, conversion = convert(in_hdr(tmp_path, extension, transfer, PATCHES[transfer]))

    expected = [(255, 255, 255), (255, 0, 0), (128, 128, 128)]
    assert stored(conversion)[32, 42::85] == pytest.approx(np.array(expected), abs=10)


@pytest.mark.parametrize("extension", ["heic", "avif", "jxl"])
def test_an_hdr_picture_keeps_its_highlights_and_is_not_banded(convert, tmp_path, extension):
    ramp = [(level,) * 3 for level in (*np.linspace(0.45, 0.5, 224), *[0.58] * 16, *[0.75] * 16)]

    row = stored(convert(in_hdr(tmp_path, extension, 16, ramp), purpose="items")[1])[32, :, 1]

    assert len(set(row[:224])) > 25  # of which 8 bits would leave 14
    assert 240 < row[232] < row[248] - 5


def tiff_with(beneath, first=()):
    """A thumbnail, and under it a directory with these tags."""

    def directory(tags):
        entries = (struct.pack("<HHII", tag, 4, 1, tags[tag]) for tag in sorted(tags))
        return struct.pack("<H", len(tags)) + b"".join(entries) + bytes(4)

    thumbnail = {254: 1, 256: 16, 257: 16, 258: 8, 262: 1, 273: 512, 279: 256, 330: 256}
    head = b"II*\0\x08\0\0\0" + directory(thumbnail | dict(first))
    return head.ljust(256, b"\0") + directory(beneath).ljust(256, b"\0") + bytes(range(256))


RAW_FILES = {
    "DNG": tiff_with({}, first={50706: 0x0401}),
    "NEF": tiff_with({256: 6000, 259: 34713, 262: 32803}),
    "ARW": tiff_with({256: 6000, 259: 32767}, first={256: 0, 259: 6}),
    "PEF": tiff_with({}, first={262: 32803}),
    "unknown": tiff_with({256: 6000}),
    "CR2": b"II*\0\x10\0\0\0CR\x02\0" + bytes(99),
    "CR3": b"\0\0\0\x18ftypcrx \0\0\0\x01crx isom" + bytes(99),
    "ORF": b"IIRO\x08\0\0\0" + bytes(99),
    "RW2": b"IIU\0\x18\0\0\0" + bytes(99),
    "RAF": b"FUJIFILMCCD-RAW 0201" + saved(SMALL),
}


@pytest.mark.parametrize("kind", RAW_FILES)
@pytest.mark.parametrize("modality", ["image", None])
def test_a_raw_photo_is_refused_as_raw(convert, kind, modality):
    with pytest.raises(UnreadableMedia, match="raw file"):
        convert(RAW_FILES[kind], modality=modality, purpose="items")


def test_a_tiff_with_a_thumbnail_is_kept_at_its_full_size(convert):
    reduced_first = saved(
        SMALL.reduce(4), "TIFF", save_all=True, append_images=[SMALL.copy()], tiffinfo={254: 1}
    )

    assert convert(reduced_first)[0].width == SMALL.width
    assert convert(tiff_with({256: 8}))[0].width == 16


def test_a_tiff_of_several_pages_is_refused_unless_the_others_are_thumbnails(convert):
    def pages(*later):
        return saved(SMALL.copy(), "TIFF", save_all=True, append_images=later)

    assert convert(pages(SMALL.reduce(4)))[0].width == SMALL.width
    for later in ([SMALL.rotate(180)], [SMALL.reduce(4), SMALL.rotate(180)]):
        with pytest.raises(UnreadableMedia, match="several pages"):
            convert(pages(*later))


@pytest.mark.parametrize(
    ("kind", "black", "white"),
    [
        *(("uint16", 0, 2**bits - 1) for bits in (10, 12, 14, 16)),
        *(("float32", 0, white) for white in (0.01, 1, 8, 255, 4000)),
        ("int32", -1000, 3000),
        ("int32", 0, 10**6),
    ],
)
def test_deep_grey_is_scaled_by_the_range_that_it_uses(convert, kind, black, white):
    ramp = np.tile(np.linspace(0, 1, 64), (16, 1))
    deep = Image.fromarray((black + ramp * (white - black)).astype(kind))

    _, conversion = convert(saved(deep, "PNG" if kind == "uint16" else "TIFF"), purpose="items")

    assert stored(conversion)[..., 0] == pytest.approx(ramp * 255, abs=1)


@pytest.mark.parametrize("options", JPEGS, ids=str)
@pytest.mark.parametrize("ending", [b"", VIDEO, END + VIDEO, bytes(999)], ids=len)
def test_a_whole_jpeg_is_accepted_however_it_ends(convert, options, ending):
    whole = saved(SMALL, **options)

    assert np.array_equal(stored(convert(whole[:-2] + ending)[1]), stored(convert(whole)[1]))


@pytest.mark.parametrize("options", JPEGS, ids=str)
@pytest.mark.parametrize("mode", ["RGB", "L", "CMYK"])
def test_a_jpeg_that_was_cut_off_is_refused_however_it_ends(convert, options, mode):
    whole = saved(SMALL.convert(mode), **options)
    cuts = np.random.default_rng(1).integers(100, len(whole) * 0.97, 8)

    for cut in (*cuts, whole.rindex(b"\xff\xda"), max(100, whole.rfind(b"\xff\xd3", 0, -200))):
        for ending in (END, b"", bytes(len(whole))):
            with pytest.raises(UnreadableMedia, match="cut off"):
                convert(whole[:cut] + ending)


@pytest.mark.parametrize("options", JPEGS, ids=str)
def test_a_jpeg_whose_lower_half_really_is_grey_is_accepted(convert, options):
    half = Image.new("RGB", (240, 360), (128, 128, 128))
    half.paste(SMALL)

    assert convert(saved(half, **options))[0].height == 360


def test_an_ordinary_jpeg_is_decoded_once(convert, monkeypatch):
    decoded, load = [], jpeg._loaded
    monkeypatch.setattr(jpeg, "_loaded", lambda content: decoded.append(1) or load(content))

    convert(saved(SMALL))

    assert len(decoded) == 1


def jpeg_xl(folder, tags=None):
    SMALL.save(png := folder / "a.png", **({"exif": exif(tags)} if tags else {}))
    return synthesize(folder / "a.jxl", f"movie={png}", "-effort", "1").read_bytes()


def boxed(codestream, *boxes):
    every = (b"JXL \r\n\x87\n", b"ftypjxl \0\0\0\0jxl ", *boxes, b"jxlc" + codestream)
    return b"".join(struct.pack(">I", len(box) + 4) + box for box in every)


def test_jpeg_xl_is_read_bare_or_in_its_container(convert, tmp_path):
    bare = jpeg_xl(tmp_path)

    for file in (bare, boxed(bare)):
        assert np.abs(stored(convert(file, modality="image")[1]) - SMALL).mean() < 6
        with pytest.raises(UnreadableMedia, match="cut off"):
            convert(file[: len(file) // 2])


def test_a_jpeg_xl_is_turned_upright_exactly_once(convert, tmp_path):
    _, conversion = convert(jpeg_xl(tmp_path, {0x0112: 6}))

    assert np.abs(stored(conversion) - SMALL.rotate(-90, expand=True)).mean() < 6


def test_a_jpeg_xls_labels_are_read_though_they_are_compressed(convert, tmp_path):
    xmp = b'<x:xmpmeta xmlns:x="x" DigitalSourceType="trainedAlgorithmicMedia">%s</x:xmpmeta>'
    packed = pyarrow.compress(xmp % (b" " * 999), "brotli", asbytes=True)
    assert b"trained" not in packed

    for box in (b"brobxml " + packed, b"Exif\0\0\0\0" + exif({0x0131: "Midjourney"})[6:]):
        with pytest.raises(AiGenerated):
            convert(boxed(jpeg_xl(tmp_path), box))


def test_a_white_shape_on_nothing_and_a_picture_of_floats_stay_visible(convert):
    grey = SMALL.convert("L")
    white_shape = Image.merge("LA", [Image.new("L", grey.size, 255), grey])
    floats = Image.fromarray(np.asarray(grey, np.float32) / 255)

    for file in (saved(white_shape, "PNG"), saved(floats, "TIFF")):
        assert np.abs(stored(convert(file)[1])[..., 0] - grey).mean() < 6


def test_a_buyers_picture_may_be_blank_but_may_not_become_so(convert):
    depths = saved(Image.fromarray(np.asarray(SMALL.convert("L"), np.uint16)), "PNG")
    hidden = SMALL.copy()
    hidden.putalpha(0)

    with pytest.raises(UnreadableMedia, match="would be blank"):
        convert(depths, purpose="items")
    with pytest.raises(BlankMedia):
        convert(saved(hidden, "PNG"))
    assert convert(saved(hidden, "PNG"), purpose="items")[0].width == SMALL.width


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("whole", [saved(SMALL, progressive=True), RAW_FILES["NEF"]], ids=len)
def test_a_damaged_header_is_accepted_or_refused_and_never_crashes(convert, whole):
    random, outcomes = np.random.default_rng(1), set()
    for _ in range(60):
        damaged = np.frombuffer(whole, np.uint8).copy()
        damaged[random.integers(4, 300, 4)] = random.integers(0, 256, 4)
        try:
            outcomes.add(convert(damaged.tobytes(), modality="image")[0].modality)
        except Refusal as refusal:
            outcomes.add(refusal.code)

    assert "unreadable_media" in outcomes
