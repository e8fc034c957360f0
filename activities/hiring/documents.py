"""A JSON or XML document as a flat list of its values, each with its path."""

import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from domain.errors import Invalid

MAX_DEPTH = 32
MAX_VALUES = 5000

_SCRIPT = re.compile(r"\A<script[^>]*>|</script>\Z", re.IGNORECASE)
_MARKUP = {
    "p",
    "br",
    "ul",
    "ol",
    "li",
    "b",
    "i",
    "strong",
    "em",
    "div",
    "span",
    "h1",
    "h2",
    "h3",
    "a",
}


class Leaf(NamedTuple):
    path: str  # names with dots between, and no positions in lists
    value: str


class Document(NamedTuple):
    leaves: list[Leaf]
    job_count: int


def read_json(text: str) -> Document:
    """JSON-LD may come in its script tag, in a list, or in a graph."""
    try:
        whole = json.loads(
            _SCRIPT.sub("", _trimmed(text)), parse_float=str, parse_int=str, strict=False
        )
    except (ValueError, RecursionError) as error:
        raise Invalid(f"The source is not valid JSON: {error}") from None
    nodes = whole.get("@graph", whole) if isinstance(whole, dict) else whole
    objects = [
        one for one in (nodes if isinstance(nodes, list) else [nodes]) if isinstance(one, dict)
    ]
    jobs = [one for one in objects if "JobPosting" in str(one.get("@type", "JobPosting"))[:500]]
    if not jobs:
        raise Invalid("The source holds no job: it must be an object, such as a JobPosting")
    return Document(_bounded(_walk_json(jobs[0], ())), len(jobs))


def read_xml(text: str, job_tags: tuple[str, ...]) -> Document:
    """No entity is ever expanded, and nothing is fetched."""
    try:
        root = fromstring(_trimmed(text), forbid_entities=True, forbid_external=True)
    except DefusedXmlException:
        raise Invalid("The XML declares entities, which are not allowed") from None
    except (ParseError, ValueError, LookupError) as error:
        raise Invalid(f"The source is not well-formed XML: {error}") from None
    for tag in job_tags:
        if jobs := [element for element in root.iter() if _name(element.tag).lower() == tag]:
            return Document(_bounded(_walk_xml(jobs[0], ())), len(jobs))
    raise Invalid(f"The XML has no <{job_tags[0]}> element")


def _walk_json(node: object, path: tuple[str, ...], depth: int = 0) -> Iterator[Leaf]:
    _check_depth(depth)
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _walk_json(value, (*path, key), depth + 1)
    elif isinstance(node, list):
        for value in node:
            yield from _walk_json(value, path, depth + 1)
    elif node is not None and str(node).strip():
        yield Leaf(".".join(path), str(node).strip())


def _walk_xml(element: Element, path: tuple[str, ...]) -> Iterator[Leaf]:
    _check_depth(len(path))
    for name, value in element.attrib.items():
        yield Leaf(".".join((*path, _name(name))), value)
    is_prose = any(_name(child.tag) in _MARKUP for child in element)  # HTML that was not escaped
    if text := ("\n".join(element.itertext()) if is_prose else element.text or "").strip():
        yield Leaf(".".join(path), text)
    for child in [] if is_prose else element:
        yield from _walk_xml(child, (*path, _name(child.tag)))


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _trimmed(text: str) -> str:
    return text.strip().removeprefix("\ufeff").lstrip()


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise Invalid(f"The source is nested more than {MAX_DEPTH} deep")


def _bounded(leaves: Iterator[Leaf]) -> list[Leaf]:
    if len(found := list(islice(leaves, MAX_VALUES + 1))) > MAX_VALUES:
        raise Invalid(f"The job has more than {MAX_VALUES} values")
    return found
