"""The mark with which a text file can name its encoding."""

import codecs

_ENCODINGS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",  # before UTF-16's, with which it starts
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def split_mark(content: bytes) -> tuple[str | None, bytes]:
    """The encoding that its mark names, if it has one, and what follows the mark."""
    for mark, encoding in _ENCODINGS.items():
        if content.startswith(mark):
            return encoding, content.removeprefix(mark)
    return None, content
