"""Someone's words as a query for PostgreSQL's text search."""

import re
from typing import Any

from sqlalchemy import ColumnElement, func, text

# PostgreSQL takes each dash as a NOT, and fails on more than 32 in a row.
_DASHES = re.compile(r"-(?:[\s!&|()<]*-)+")


def searching_for(words: str) -> ColumnElement[Any]:
    return func.websearch_to_tsquery(text("'english'"), _DASHES.sub("-", words))
