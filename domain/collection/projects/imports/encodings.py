"""The encodings that a buyer can name for a table."""

import codecs

from domain.collection.projects.imports.imports import quoted
from domain.errors import Invalid

# Python has codecs that are not character sets, and some that cannot read a stream.
_FAMILIES = ("utf-8", "utf-16", "utf-32", "ascii", "cp", "iso8859", "iso2022", "mac-", "koi8")
_FAMILIES_OF_ASIA = ("shift_jis", "euc_", "gb", "big5", "johab", "tis-620")


def known_encoding(name: str) -> str:
    try:
        known = codecs.lookup(name.strip()).name
    except (LookupError, ValueError):
        known = ""
    if not known.startswith(_FAMILIES + _FAMILIES_OF_ASIA):
        raise Invalid(f"There is no encoding {quoted(name)}. Give one such as cp1252 or shift_jis.")
    return known
