"""Reads what a file says about itself. `domain.provenance` decides what that means."""

import json
import mmap
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from xml.etree import ElementTree

import c2pa
from PIL import ExifTags, Image

from activities.media import jpeg_xl
from domain.media.media import HEAD_BYTES, is_jpeg_xl
from domain.media.provenance import Label

# Nothing is fetched, and nothing is verified: a label counts whoever signed it, and whenever.
_C2PA = c2pa.Context.from_dict(
    {"verify": {"remote_manifest_fetch": False, "ocsp_fetch": False, "verify_after_reading": False}}
)
_XMP_ROOTS = (b"x:xmpmeta", b"rdf:RDF")  # the outer one is optional, but may hold the namespaces
_MAX_XMP_BYTES = 4 * 1024 * 1024
_MAX_XMP_PACKETS = 64


def in_any_file(path: Path) -> Iterator[Label]:
    """C2PA and XMP, which every kind of container can carry."""
    yield from _in_c2pa(path)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        yield from _in_xmp(content)
        if is_jpeg_xl(content[:HEAD_BYTES]):
            for packet in jpeg_xl.packed_xmp(content, _MAX_XMP_BYTES):
                yield from _in_xmp(packet)


def in_picture(picture: Image.Image) -> Iterator[Label]:
    """Text chunks, comments and EXIF. A PNG shows all of its chunks only once it is loaded."""
    for name, value in picture.info.items():
        if name in ("xmp", "XML:com.adobe.xmp"):  # which a PNG may have compressed
            yield from _in_xmp(value.encode() if isinstance(value, str) else value or b"")
        elif isinstance(value, str) or name == "comment":
            yield Label(str(name), _text(value))
    with suppress(Exception):  # damaged EXIF is common, and Pillow fails on it in many ways
        exif = picture.getexif()
        for tag, value in {**exif, **exif.get_ifd(ExifTags.IFD.Exif)}.items():
            if isinstance(value, str | bytes):
                yield Label(ExifTags.TAGS.get(tag, ""), _text(value))


def _in_c2pa(path: Path) -> Iterator[Label]:
    """Every manifest in the store: some generators mark only an ingredient's."""
    try:
        with path.open("rb") as file, c2pa.Reader(None, file, context=_C2PA) as reader:
            manifests = json.loads(reader.json()).get("manifests", {})
    except c2pa.C2paError:  # none, only a link to one, or a format that cannot have one
        return
    yield from _in_json("", manifests)


def _in_json(name: str, node: object) -> Iterator[Label]:
    if isinstance(node, str):
        yield Label(name, node)
    elif isinstance(node, list):
        for item in node:
            yield from _in_json(name, item)
    elif isinstance(node, dict):
        for key, item in node.items():
            # These two keys mean something only together with the one above them.
            inner = {"name": name, "description": f"{name}_description"}.get(key, key)
            yield from _in_json(str(inner), item)


def _in_xmp(content: bytes | mmap.mmap) -> Iterator[Label]:
    packets = (islice(_xmp_packets(content, root), _MAX_XMP_PACKETS) for root in _XMP_ROOTS)
    for packet in chain.from_iterable(packets):
        # The packet starts at its root element, so it cannot declare an entity.
        with suppress(ElementTree.ParseError):
            for element in ElementTree.fromstring(packet).iter():
                for name, value in element.attrib.items():
                    is_reference = name.endswith("}resource")
                    yield Label(_local(element.tag if is_reference else name), value)
                nested = (item.text or "" for item in element.findall("{*}*/{*}li"))
                yield Label(_local(element.tag), " ".join([element.text or "", *nested]).strip())


def _xmp_packets(content: bytes | mmap.mmap, root: bytes) -> Iterator[bytes]:
    """XMP is made to be found by scanning, without knowing the format around it."""
    opening, closing = b"<" + root, b"</" + root + b">"
    start = content.find(opening, 0)
    while start >= 0:
        end = content.find(closing, start, start + _MAX_XMP_BYTES)
        yield content[start : end + len(closing)] if end >= 0 else b""
        start = content.find(opening, max(end, start + 1))


def _local(qualified_name: str) -> str:
    return qualified_name.rpartition("}")[2]


def _text(value: str | bytes) -> str:
    """EXIF comments come in UTF-8 and in both kinds of UTF-16. Every mark we seek is ASCII."""
    text = value if isinstance(value, str) else value.decode(errors="replace")
    return text.replace("\0", "")
