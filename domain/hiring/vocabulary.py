"""The trade's words: each thing's one name, and the ways in which people write it."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

import pycountry

# In the singular: who does the work, and what it is done on.
PERSON = (
    r"annotator|labell?er|tagger|trainer|reviewer|rater|evaluator|transcri(?:ber|ptionist)|translator"
    r"|speaker|freelancer|contractor|contributor|participant|worker|expert|specialist|linguist|writer"
    r"|editor|moderator|tester|teamer|candidate|applicant|developer|programmer|engineer|nurse|doctor"
    r"|physician|clinician|[a-z]{2,12}ologist|lawyer|attorney|paralegal|accountant|analyst|scientist"
    r"|mathematician|teacher|tutor|student|professional|native|opening|position|person"
)
ITEM = (
    r"image|img|photo|photograph|pic|picture|frame|tile|slide|screenshot|scan|x-ray|point cloud|video"
    r"|clip|recording|voice note|voicemail|episode|interview|call|post|tweet|sentence|paragraph|review"
    r"|comment|headline|article|abstract|essay|e-?mail|prompt|response|answer|output|conversation"
    r"|dialog(?:ue)?|chat|ticket|message|document|doc|pdf|page|contract|report|note|invoice|receipt"
    r"|form|file|item|piece|row|record|sample|example|label|annotation|box|mask|polygon|object|task"
    r"|pair|comparison|utterance|snippet|listing|product|question|problem|query|transcript|scene|word"
)


def rule(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


class Vocabulary:
    def __init__(self, spellings: Mapping[str, str]) -> None:
        self._patterns = {name: rule(rf"\b(?:{words})(?!\w)") for name, words in spellings.items()}

    @property
    def names(self) -> list[str]:
        return list(self._patterns)

    def found_in(self, text: str) -> tuple[str, ...]:
        """The most often mentioned first, and then by where."""
        hits = {name: list(pattern.finditer(text)) for name, pattern in self._patterns.items()}
        found = [name for name in hits if hits[name]]
        return tuple(sorted(found, key=lambda name: (-len(hits[name]), hits[name][0].start())))

    def name_for(self, typed: str) -> str:
        """What is not known stays as it was typed."""
        words = typed.replace("_", " ")
        for name, pattern in self._patterns.items():
            if words.casefold() == name.casefold() or pattern.fullmatch(words):
                return name
        return typed


DATA_TYPES = Vocabulary(
    {
        "Image": r"images?|photos?|photographs?|pic(?:ture)?s?|screenshots?|x-?rays?|imagery|(?:mri|ct) scans?",
        "Video": r"videos?|footage|video clips?",
        "Audio": r"audio|speech|recordings?|voice|voicemails?|podcasts?|(?:phone|support|sales) calls|call[- ]cent(?:er|re)",
        "Text": r"texts?|posts|tweets?|sentences?|reviews|comments|articles?|e-?mails|prompts?"
        r"|responses|answers|conversations?|chats?|tickets|queries|paragraphs?|headlines|essays|abstracts|dialogu?e?s|words|messages",
        "Document": r"documents?|pdfs?|invoices|receipts|forms|contracts",
        "Code": r"source code|(?<!zip )(?<!qr )code(?! of conduct)|pull requests",
        "3D Sensor": r"lidar|point clouds?|3d sensor|radar",
        "Geospatial": r"geospatial|satellite|aerial",
    }
)
LABEL_TYPES = Vocabulary(
    {
        "Bounding Box": r"bounding[- ]box(?:es)?|bbox(?:es)?|draw(?:ing)? (?:\w+ )?boxes|boxes around|cuboids?|object detection",
        "Polygon": r"polygons?",
        "Segmentation": r"segment(?:ation|ing)?|masks",
        "Keypoints": r"key ?points?|landmarks|pose estimation",
        "Tracking": r"object tracking|track(?:ing)? (?:the |each )?(?:objects?|ball|players?|vehicles?|cars|people|pedestrians)",
        "Sentiment Analysis": r"sentiment(?: analysis)?",
        "Classification": r"classif\w+|categori[sz]\w+|categories|by category|classes|(?<!entity )(?<!sentiment )(?<!ner )tag(?:ging)?(?! (?:the )?(?:named|entit|sentiment))|intents?",
        "Entity Recognition": r"ner|(?:named[- ])?entit(?:y|ies)(?: recognition)?",
        "Transcription": r"transcri\w+|ocr|subtitl\w+",
        "Translation": r"translat\w+|locali[sz]ation",
        "Summarization": r"summari[sz]\w+|summaries",
        "Captioning": r"caption\w*",
        "RLHF": r"rlhf|preferences? (?:ranking|data|pairs)|pairwise|(?:rank(?:ing)?|compar(?:e|ing)) (?:[\w,]+ ){0,3}(?:responses|answers|outputs)",
        "Fine-tuning": r"sft|fine[- ]?tuning|writ(?:e|ing) (?:\w+ ){0,3}(?:prompts|responses)",
        "Red Teaming": r"red[- ]?team\w*|jailbreak\w*",
        "Evaluation": r"evaluat\w+|(?<!star )rating|(?<=to )rate|rate(?= the )|(?<!th )grad(?:e|ing)|fact[- ]check\w*",
        "Moderation": r"moderat(?:ion|ing)|moderate(?! (?:experience|level|difficulty|pace))",
        "Data Collection": r"data collection|collect(?:ing)?|(?<=to )record|record (?:yourself|themselves)",
    }
)
TOOLS = Vocabulary(
    {
        "Label Studio": r"label ?studio",
        "CVAT": r"cvat",
        "Labelbox": r"labelbox",
        "Scale AI": r"scale ai|remotasks",
        "Roboflow": r"roboflow",
        "Encord": r"encord",
        "SuperAnnotate": r"superannotate",
        "SageMaker Ground Truth": r"(?:aws )?sagemaker(?: ground truth)?",
        "Prodigy": r"prodigy",
        "Doccano": r"doccano",
        "Argilla": r"argilla",
        "V7": r"v7(?: darwin)?",
        "Appen": r"appen",
        "Toloka": r"toloka",
    }
)
# The kind of data that a kind of label is nearly always made on.
DATA_FOR_LABEL = {
    **dict.fromkeys(("Bounding Box", "Polygon", "Segmentation", "Keypoints"), "Image"),
    **dict.fromkeys(("Sentiment Analysis", "Entity Recognition", "Translation", "RLHF"), "Text"),
    **dict.fromkeys(("Summarization", "Fine-tuning", "Red Teaming"), "Text"),
    "Tracking": "Video",
    "Transcription": "Audio",
}

# Names in common use, and the name that ISO 639 has for each.
SAME_LANGUAGE = {
    **{"Mandarin": "Chinese", "Farsi": "Persian", "Filipino": "Tagalog", "Punjabi": "Panjabi"},
    **{"Pashto": "Pushto", "Bangla": "Bengali", "Odia": "Oriya", "Kyrgyz": "Kirghiz"},
}
_MORE_LANGUAGES = (*SAME_LANGUAGE, "Cantonese", "Cebuano", "Greek")
_MORE_COUNTRIES = {
    **dict.fromkeys(
        ("US", "USA", "U.S.", "U.S.A.", "the States", "United States of America"), "US"
    ),
    **dict.fromkeys(
        ("UK", "U.K.", "Britain", "Northern Ireland", "England", "Scotland", "Wales"), "GB"
    ),
    **{"UAE": "AE", "Russia": "RU", "Turkey": "TR", "Korea": "KR", "Czech Republic": "CZ"},
    **{"Ivory Coast": "CI", "Holland": "NL", "Palestine": "PS", "Brunei": "BN"},
}


@cache
def language_names() -> dict[str, str]:
    """By name and by two-letter code, in lower case."""
    names = {name.lower(): name for name in _MORE_LANGUAGES}
    for language in pycountry.languages:
        if code := getattr(language, "alpha_2", None):
            name = language.name.partition(" (")[0].removeprefix("Modern ")
            names |= {name.lower(): name, code: name}
    return names


@cache
def country_codes() -> dict[str, str]:
    """By each name, as it is capitalised."""
    codes = dict(_MORE_COUNTRIES)
    for country in pycountry.countries:
        for form in ("name", "common_name"):
            codes[getattr(country, form, country.name)] = country.alpha_2
    return codes


def _any_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


@cache
def country_pattern() -> str:
    """With its capitals, which tell the US from us."""
    return rf"(?<!New )\b(?:{_any_of(country_codes())})(?![\w$])(?! [Dd]ollar| ?\$| (?:English|time|business hours|hours))"


@cache
def language_pattern() -> str:
    """Names that are also words, or are short, count only with their capital."""
    names = set(language_names().values())
    long = {name for name in names if len(name) > 4} - {"Polish"}
    return rf"\b(?:(?i:{_any_of(long)})|{_any_of(names - long)})\b"


def languages_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(language_name, re.findall(language_pattern(), text))))


def language_name(typed: str) -> str:
    tag = re.fullmatch(r"([A-Za-z]{2})[-_][A-Za-z]{2,4}", typed)
    return language_names().get((tag[1] if tag else typed).lower(), typed)


def country_code(typed: str) -> str:
    for name, code in country_codes().items():
        if name.casefold() == typed.casefold():
            return code
    try:
        return str(pycountry.countries.lookup(typed).alpha_2)
    except LookupError:
        raise ValueError("This is not a country's name or ISO code") from None


def country_name(code: str | None) -> str | None:
    country = pycountry.countries.get(alpha_2=code) if code else None
    return str(getattr(country, "common_name", country.name)) if country else None
