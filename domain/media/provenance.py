"""Which labels say that a file came from a generative model.

Only labels are read, so this finds only output that says what it is. A signer's name proves
nothing, since the same companies sign cameras' photos. Nor does an opt-out from training.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from domain.errors import AiGenerated


class Label(NamedTuple):
    """One named value, from a C2PA manifest, XMP, EXIF, a PNG chunk or a container's tags."""

    name: str
    value: str


# These mean nothing else, wherever they stand.
_BRANDS = (
    r"dall.?e|chatgpt|gpt-?(?:4o|image)|openai|midjourney|stable.?(?:diffusion|audio)|sdxl"
    r"|stable.?video.?diffusion|stability.?ai|novelai|comfyui|invoke.?ai|fooocus|automatic1111"
    r"|flux\.\d|black.forest.labs|adobe.firefly|bing.image.creator|image.creator.from.\w+"
    r"|microsoft.responsible.ai|google.(?:ai|imagen|gemini)|leonardo.?ai|runwayml|eleven.?labs"
    r"|musicgen|meta.ai|grok.imagine"
)
# These are also people, phones and ordinary words: "gemini-user 7.0" is a Xiaomi's firmware. One
# counts only as a product's whole name, with no more than its maker, its version and its edition.
_WORDS = (
    r"gemini|sora|grok|suno|udio|runway|imagen(?=.\d)|ideogram|recraft|draw things|image creator"
    r"|stable video"
)
_EDITIONS = (
    r"(?:v|gen-?|version )?\d[\w.]*|ai|app|com|inc|api|pro|flash|ultra|turbo|alpha|beta|preview"
    r"|exp|lite|fast|image|video|music|generation|generator|aurora|aleph|nano.banana"
)
_PRODUCT = (
    rf"(?:(?:google|xai|microsoft)[ _-])?(?:{_WORDS})(?:[ _./-]?(?>{_EDITIONS})){{0,8}}"
    r"\.?\s{0,8}(?:$|[,;:(|)]|by (?:google|xai))"
)
_GENERATOR = rf"(?:(?:{_BRANDS})(?![a-z])|{_PRODUCT})"

# Grok names itself nowhere. It writes a signature as the caption, and the picture's id as artist.
_SIGNATURE = re.compile(r"Signature: ?[A-Za-z0-9+/=_-]{32}")
_GROKS_MARKS = {
    "imagedescription": _SIGNATURE,
    "usercomment": _SIGNATURE,
    "artist": re.compile(r"^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$", re.IGNORECASE),
}

# The label's name, less any namespace and punctuation, and what its value must contain.
_MARKS = [
    (re.compile(name), re.compile(value, re.IGNORECASE))
    for name, value in (
        # IPTC's vocabulary. "algorithmicMedia" and "algorithmicallyEnhanced" need no model.
        (r"digitalsource(?:file)?type", r"trainedAlgorithmic"),
        (r"aisystemused", r"\S"),
        # What made the file. A caption is not searched: a real photo can be of a firefly.
        (
            r"claimgenerator(?:info)?|softwareagent|creatortool|software|encoder|encodedby|make",
            rf"(?<![a-z])(?:{_BRANDS})(?![a-z])|(?:^|[,;(|]|\b(?:with|by) )\s{{0,8}}{_PRODUCT}",
        ),
        (r"source", r"^(?:stable diffusion|novelai)"),
        (r"credit|comment", rf"^(?:made|\w+ated|edited) (?:with|by) {_GENERATOR}"),
        (r"actionsdescription", r"^AI.generated"),
        # China's TC260 label.
        (r"aigc", r"label"),
        (r".*", r"\"AIGC\"\s*:\s*\"?\{"),
        # The settings that local generators leave behind.
        (r".*", r"Steps: \d+, Sampler: |\"class_type\"\s*:|\"last_node_id\"|\"sui_image_params\""),
        (r"invokeai(?:metadata|graph)?|sdmetadata|fooocusscheme|dream", r"\S"),
    )
]  # fmt: skip


def check_not_generated(labels: Iterable[Label]) -> None:
    of_grok = set()
    for label in labels:
        name = re.sub(r"[^a-z0-9]", "", label.name.lower().rpartition(":")[2])
        if any(names.fullmatch(name) and value.search(label.value) for names, value in _MARKS):
            raise AiGenerated
        if (mark := _GROKS_MARKS.get(name)) and mark.search(label.value):
            of_grok.add(mark)
    if of_grok == set(_GROKS_MARKS.values()):
        raise AiGenerated
