import pytest

from domain.collection.briefs import write_brief
from domain.errors import InvalidInstructions
from domain.media.media import Modality


@pytest.mark.parametrize(
    ("modality", "instructions", "title"),
    [
        ("image", "a red sedan", "Take a picture of a red sedan"),
        ("image", "  take a picture of a red   sedan\n", "Take a picture of a red sedan"),
        ("image", "A red sedan", "Take a picture of a red sedan"),
        ("image", "Photos of Paris", "Take a picture of Paris"),
        ("image", "record players", "Take a picture of record players"),
        ("image", "Please take a picture of a cat", "Take a picture of a cat"),
        ("image", "Front-facing photos of vans", "Front-facing photos of vans"),
        ("video", "a dog running", "Take a video of a dog running"),
        ("audio", "Record your doorbell", "Record your doorbell"),
        ("audio", "say the word hello", "Say the word hello"),
        ("text", "a haiku about rain", "Write a haiku about rain"),
        ("text", "Describe your commute", "Describe your commute"),
        ("audio", "count backwards from twenty", "Count backwards from twenty"),
        ("audio", "snap your fingers", "Snap your fingers"),
        ("audio", "Make farm noises", "Make farm noises"),
        ("audio", "slowly spell your street", "Slowly spell your street"),
        ("audio", "rain on a roof", "Record rain on a roof"),
        ("audio", "Rain sounds", "Record Rain sounds"),
        ("audio", "Baby laughter", "Record Baby laughter"),
        ("audio", "Discuss climate change", "Discuss climate change"),
        ("image", "tuk-tuk", "Take a picture of tuk-tuk"),
        ("video", "Walk through a doorway", "Walk through a doorway"),
        ("text", "What did you cook today?", "What did you cook today?"),
        ("text", "In ten words, review a film", "In ten words, review a film"),
    ],
)
def test_the_title_gets_a_verb_that_fits(modality, instructions, title):
    assert write_brief(instructions, Modality(modality)).title == title


@pytest.mark.parametrize(
    "instructions",
    [
        "a piano and a notebook in the snow",
        "a knot, a nostril and an exceptional avocado",
        'a sign that says "Stop. Look. Listen."',
        "St. Mary's church at 5 p.m. on U.S. Route 66",
        "a 1.5 litre bottle.",
        "Take a picture of " + "x" * 200,
        'a door marked "No entry (staff only)"',
        "a sign with the word 出口",
        "a selfie",
        "grey harbour colours",
        "a llama",
        "things your dog chews",
        "name tags",
    ],
)
def test_ordinary_wording_passes(instructions):
    assert write_brief(instructions, Modality.IMAGE).title.startswith("Take a picture of ")


@pytest.mark.parametrize(
    ("instructions", "cause"),
    [
        ("", "empty"),
        (" \u200b", "empty"),
        ("Take a picture of", "empty"),
        ("a sedan, no logos", '"no"'),
        ("a sedan WITHOUT logos", '"WITHOUT"'),
        ("dogs that don’t bark", "positive"),
        ("a portrait of a cat", "media_orientation"),
        ("a sedan (red)", "brackets"),
        ("<b>a sedan", "brackets"),
        ("a sedan\nin red", "line break"),
        ("a sedan\u2028in red", "line break"),
        ("a red sedan. It is parked", "single sentence"),
        ('a 5" nail, no 6" nail', '"no"'),
        ("dogs' bowls, not cats' bowls", '"not"'),
        ('a sign that says "open", never blurry', '"never"'),
        ("\u3164", "empty"),
        ("x" * 201, "201 characters"),
    ],
)
def test_a_refusal_names_its_cause(instructions, cause):
    with pytest.raises(InvalidInstructions, match=cause):
        write_brief(instructions, Modality.IMAGE)


def test_tags_are_the_words_that_matter():
    brief = write_brief("Take a picture of the Red sedan with a red roof", Modality.IMAGE)

    assert brief.tags == ("red", "sedan", "roof")


@pytest.mark.parametrize(
    ("modality", "language", "instructions"),
    [
        ("text", "pt", "Conte o que aconteceu no fim de semana"),
        ("text", "tr", "Komşunuza bir not bırakın"),
        ("text", "en", "Erzähle von deiner Not"),  # the language was left at its default
        ("image", None, "um gato no sofá"),
        ("image", None, "un portrait de votre chat"),
        ("image", None, "una señal vertical"),
        ("audio", None, "Nenne Obst bzw. Gemüse"),
        ("audio", None, "Прочитайте вслух своё имя"),
        ("image", None, "赤い車"),
        ("video", None, "iPhoneで撮った猫"),
    ],
)
def test_another_language_gets_no_english_rule_or_verb(modality, language, instructions):
    assert write_brief(instructions, Modality(modality), language).title == instructions


def test_english_that_asks_for_another_language_is_still_english():
    assert write_brief("a proverb", Modality.TEXT, "sw").title == "Write a proverb"
    with pytest.raises(InvalidInstructions, match="positive"):
        write_brief("a proverb with no names", Modality.TEXT, "sw")


@pytest.mark.parametrize(
    "marks", ['""', "''", "“”", "‘’", "„“", "””", "‚‘", "«»", "»«", "‹›", "「」", "『』"]
)
def test_words_in_quotation_marks_are_exempt(marks):
    instructions = f"Say {marks[0]}I don't want a portrait. Never again{marks[1]} twice"

    assert write_brief(instructions, Modality.AUDIO).title == instructions


@pytest.mark.parametrize(
    ("instructions", "tags"),
    [
        ("किताबें और कुर्सियाँ", ("किताबें", "कुर्सियाँ")),
        ("தமிழ் புத்தகம்", ("தமிழ்", "புத்தகம்")),
        ("น้ำดื่ม ผลไม้", ("น้ำดื่ม", "ผลไม้")),
        ("猫、コーヒー", ("猫", "コーヒー")),
        ("고양이 사진", ("고양이", "사진")),
        ("کتاب\u200cها", ("کتاب\u200cها",)),
        ("Große Straße", ("große", "straße")),
        ("İzmir sokakları", ("izmir", "sokakları")),
        ("ọ̀rẹ́ ng'ombe", ("ọ̀rẹ́", "ng'ombe")),
        ("a baker’s oven", ("baker", "oven")),
    ],
)
def test_tags_are_whole_words_in_every_script(instructions, tags):
    assert write_brief(instructions, Modality.IMAGE).tags == tags
