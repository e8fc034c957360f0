import pytest

from domain.errors import AiGenerated
from domain.media.provenance import Label, check_not_generated


@pytest.mark.parametrize(
    "software",
    [
        "Gemini",
        "Google Gemini 2.5 Flash Image",
        "gemini-2.0-flash-exp",
        "Imagen 4",
        "Sora 2",
        "Grok (xAI)",
        "Runway Gen-3 Alpha",
        "Ideogram AI",
        "Suno v4.5",
        "Draw Things",
        "Photo editor 3; Recraft V3",
        "Adobe Photoshop 26 with Adobe Firefly",
        "Image Creator from Designer",
    ],
)
def test_a_generator_is_known_by_its_name(software):
    with pytest.raises(AiGenerated):
        check_not_generated([Label("Software", software)])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Software", "gemini-user 8.0.0 OPR1.170623.032 release-keys"),
        ("Software", "lineage_gemini-userdebug 11 RQ3A"),
        ("Software", "Gemini Photos: Gallery Cleaner"),
        ("Software", "Gemini PDA"),
        ("Software", "sora-eng 9 PPR1"),
        ("Software", "Runway Camera 2.1"),
        ("Software", "Editor de imagen 3"),
        ("Software", "Passport Image Creator"),
        ("Make", "Gemini Astronomy"),
        ("encoded_by", "Suno Radio Lahore"),
        ("Credit", "Created by Sora Tanaka"),
    ],
)
def test_a_word_in_another_name_is_no_label(name, value):
    check_not_generated([Label(name, value)])
