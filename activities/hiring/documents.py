"""A JSON or XML document as a flat list of its values, each with its path."""

import html
import json
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from domain.errors import Invalid

MAX_DEPTH = 32
MAX_VALUES = 5000

_TOO_DEEP = f"The source is nested more than {MAX_DEPTH} deep"
_WRAPPERS = ("@graph", "mainEntity", "itemListElement", "item", "job", "jobs")
_SCRIPT = re.compile(r"\A<script[^>]*>|</script>\Z", re.IGNORECASE)
_MARKUP = re.compile(r"p|br|[uo]l|li|[abiu]|strong|em|div|span|h[1-6]|table")


class Leaf(NamedTuple):
    path: str  # names with dots between, and no positions in lists
    value: str


class Document(NamedTuple):
    leaves: list[Leaf]
    job_count: int


def read_json(text: str) -> Document:
    """JSON-LD may come in its script tag, in a list, in a graph, or as the subject of a page."""
    try:
        whole = json.loads(
            _SCRIPT.sub("", _trimmed(text)), parse_float=_in_full, parse_int=str, strict=False
        )
    except RecursionError:
        raise Invalid(_TOO_DEEP) from None
    except ValueError as error:
        raise Invalid(f"The source is not valid JSON: {error}") from None
    if not (jobs := list(_jobs_in(whole))):
        raise Invalid("The source holds no job: it must be an object, such as a JobPosting")
    return Document(_bounded(_walk_json(jobs[0], ())), len(jobs))


def read_xml(text: str, job_tags: tuple[str, ...]) -> Document:
    """No entity is ever expanded, and nothing is fetched."""
    if "<!ATTLIST" in text:  # a default would be copied into every element
        raise Invalid("The XML declares attributes in a DTD, which is not allowed")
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


def _in_full(number: str) -> str:
    """Programs write 0.00005 as 5e-05."""
    is_short = re.fullmatch(r"[-\d.]{1,30}[eE][-+]?\d\d?", number)
    return f"{Decimal(number):f}" if is_short else number


def _jobs_in(node: object, depth: int = 0) -> Iterator[object]:
    _check_depth(depth)
    if isinstance(node, list):
        for one in node:
            yield from _jobs_in(one, depth + 1)
    elif isinstance(node, dict):
        types = [leaf.value for leaf in _walk_json(node.get("@type"), ())]
        inner = [node[key] for key in _WRAPPERS if isinstance(node.get(key), dict | list)]
        if any(name.endswith("JobPosting") for name in types) or not (types or inner):
            yield node
        else:
            yield from _jobs_in(inner, depth + 1)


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
        if value.strip():
            yield Leaf(".".join((*path, _name(name))), value.strip())
    is_prose = bool(path) and any(_MARKUP.fullmatch(_name(child.tag)) for child in element)
    if text := (_as_html(element, len(path)) if is_prose else element.text or "").strip():
        yield Leaf(".".join(path), text)
    for child in [] if is_prose else element:
        yield from _walk_xml(child, (*path, _name(child.tag)))


def _as_html(element: Element, depth: int) -> str:
    """What is inside an element whose HTML was not escaped."""
    _check_depth(depth)
    parts = [html.escape(element.text or "")]
    for child in element:
        tag = _name(child.tag)
        inside = "<br>" if tag == "br" else f"<{tag}>{_as_html(child, depth + 1)}</{tag}>"
        parts += [inside, html.escape(child.tail or "")]
    return "".join(parts)


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _trimmed(text: str) -> str:
    return text.strip().lstrip("\ufeff").lstrip()


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise Invalid(_TOO_DEEP)


def _bounded(leaves: Iterator[Leaf]) -> list[Leaf]:
    if len(found := list(islice(leaves, MAX_VALUES + 1))) > MAX_VALUES:
        raise Invalid(f"The job has more than {MAX_VALUES} values")
    return found
