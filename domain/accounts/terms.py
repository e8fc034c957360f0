"""The contributors' terms and the privacy notice. They share a version, which never changes."""

from datetime import datetime
from functools import cache
from importlib.resources import files
from typing import Self

from domain.errors import Invalid
from domain.model import Model
from domain.text import is_blank

FIRST_VERSION = 1
MAX_CHARACTERS = 50_000


class Texts(Model):
    """Both are Markdown."""

    version: int
    terms: str
    privacy: str
    published_at: datetime | None = None  # the first version has none: it comes with Gleanery

    def followed_by(self, terms: str, privacy: str, now: datetime) -> Self | None:
        """None if nothing has changed, so that nobody is asked again for nothing."""
        for text in (terms, privacy):
            if is_blank(text) or len(text) > MAX_CHARACTERS:
                raise Invalid(f"Each text is needed, and can have {MAX_CHARACTERS:,} characters")
        if (terms.split(), privacy.split()) == (self.terms.split(), self.privacy.split()):
            return None
        return self.but(version=self.version + 1, terms=terms, privacy=privacy, published_at=now)


@cache
def first_texts() -> Texts:
    terms, privacy = (
        files("domain.accounts").joinpath("texts", f"{name}.md").read_text("utf-8")
        for name in ("terms", "privacy")
    )
    return Texts(version=FIRST_VERSION, terms=terms, privacy=privacy)
