import base64

import pytest
from PIL import Image, PngImagePlugin

from activities.media import video
from benchmarks import samples
from domain.errors import AiGenerated
from tests.support.credentials import IPTC, signed
from tests.support.pictures import exif, saved, scene

SMALL = scene().reduce(8)
RECORDINGS = {"audio/wav": ("a.wav", "sine=d=0.3"), "video/mp4": ("a.mp4", "testsrc2=d=0.2")}


def xmp(description):
    return (
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:x="urn:x">'
        f"<rdf:Description {description}</rdf:Description></rdf:RDF>"
    )


def png_with(name, value):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_itxt(name, value, zip=True)
    return saved(Image.new("RGB", (1, 1)), "PNG", pnginfo=chunks)


@pytest.mark.parametrize("mime_type", ["image/jpeg", *RECORDINGS])
def test_content_credentials_are_read_in_every_modality(convert, tmp_path, mime_type):
    content = saved(SMALL)
    if mime_type in RECORDINGS:
        name, source = RECORDINGS[mime_type]
        content = samples.synthesize(tmp_path / name, source).read_bytes()

    convert(signed(content, mime_type, "digitalCapture"))
    with pytest.raises(AiGenerated):
        convert(signed(content, mime_type, "trainedAlgorithmicMedia"))


@pytest.mark.parametrize(
    "file",
    [
        saved(SMALL, xmp=xmp(f'x:DigitalSourceType="{IPTC}trainedAlgorithmicMedia">').encode()),
        png_with(
            "XML:com.adobe.xmp",
            xmp(
                f'><x:DigitalSourceType rdf:resource="{IPTC}compositeWithTrainedAlgorithmicMedia"/>'
            ),
        ),
        png_with("XML:com.adobe.xmp", xmp('><x:AIGC>{"Label": "1"}</x:AIGC>')),
        png_with("parameters", "a duck\nSteps: 20, Sampler: Euler, Seed: 1"),
        png_with("prompt", '{"3": {"class_type": "KSampler"}}'),
        saved(SMALL, "WEBP", exif=exif({0x0131: "Midjourney v7"})),
        saved(SMALL, exif=exif({0x9286: "Steps: 9, Sampler: DDIM".encode("utf-16")})),
    ],
    ids=range(7),
)
def test_a_generators_label_is_found_before_anything_else(convert, file):
    with pytest.raises(AiGenerated):
        convert(file)


@pytest.mark.parametrize("tag", ["comment=made with suno", 'AIGC={"Label":"1"}'])
def test_a_recordings_tags_are_read(convert, tmp_path, tag):
    with pytest.raises(AiGenerated):
        convert(samples.synthesize(tmp_path / "a.mp3", "sine=d=0.3", "-metadata", tag))


def test_a_buyers_own_recording_may_be_labelled_as_ai(convert, tmp_path):
    song = samples.synthesize(tmp_path / "a.mp3", "sine=d=0.3", "-metadata", "encoded_by=Suno")

    assert convert(song, purpose="items")[0].duration_ms == 300


def test_groks_signature_counts_together_with_its_id(convert):
    signature = {0x010E: "Signature: " + base64.b64encode(bytes(range(240))).decode()}
    artist = {0x013B: "3f2b8c1e-7a4d-4e9b-8c55-0d1e2f3a4b5c"}

    with pytest.raises(AiGenerated):
        convert(saved(SMALL, exif=exif(signature | artist)))
    for tags in (signature, artist | {0x010E: "Signature: Jo Smith"}):
        assert convert(saved(SMALL, exif=exif(tags)))[0].width == SMALL.width


def test_words_about_ai_are_not_a_label(convert):
    caption = "A firefly on a runway. Not Midjourney, nor trainedAlgorithmicMedia"
    tags = exif({0x010E: caption, 0x0131: "Corel PaintShop Studio"})
    procedural = xmp(f'x:DigitalSourceType="{IPTC}algorithmicMedia">').encode()

    assert convert(saved(SMALL, exif=tags, xmp=procedural))[0].width == SMALL.width


@pytest.mark.skipif(samples.FOLDER is None, reason=samples.MISSING)
@pytest.mark.parametrize("sample", samples.listed_samples(), ids=lambda sample: sample.path.name)
def test_a_real_file_gets_its_expected_result(convert, sample, monkeypatch):
    monkeypatch.setitem(video._H264, "preset", "ultrafast")  # no byte count is checked here
    try:
        measured, _ = convert(sample.path, modality=sample.modality)
    except AiGenerated as refusal:
        assert sample.is_answered_by(400, {"code": refusal.code})  # noqa: PT017
        return
    size = {"media_width": measured.width, "media_height": measured.height}
    assert sample.is_answered_by(
        201, size | {"media_duration_seconds": (measured.duration_ms or 0) / 1000}
    )
