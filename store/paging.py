"""Pages of a table, newest first."""

from typing import Any, TypeVar

from sqlalchemy import FromClause, Select, literal, tuple_

from domain.paging import Page

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])


def paged(query: Query, table: FromClause, page: Page) -> Query:
    if page.after is not None:
        position = tuple_(literal(page.after.created_at), literal(page.after.id))
        query = query.where(tuple_(table.c.created_at, table.c.id) < position)
    newest_first = query.order_by(table.c.created_at.desc(), table.c.id.desc())
    return newest_first.limit(page.limit).offset(page.offset)
