"""An account's statement as CSV: every line of its books between two dates."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from datetime import date
from tempfile import TemporaryFile
from typing import IO

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse

from api.access import count
from api.web.pages import ThePages
from api.web.visitors import Buyer
from domain.accounts.accounts import Caller, Scope
from domain.accounts.rate_limits import DOWNLOADING
from domain.errors import Invalid
from domain.money import money
from domain.text import is_like_formula
from store.accounts import purchases
from store.database import Connection
from store.money import statements

router = APIRouter(prefix="/desk")

_COLUMNS = (
    *("time_utc", "kind", "book", "amount_usd", "amount_micros", "balance_usd"),
    *("job_title", "job_id", "subject_id", "posting_id"),
)
_CHUNK_BYTES = 2**16


@router.get("/statement.csv")
async def download(pages: ThePages, caller: Buyer, first: str = "", last: str = "") -> Response:
    """It is read at one instant and waits on disk, so a slow reader holds no connection."""
    caller.require(Scope.PAYMENTS_READ)
    until = _day(last, pages.gateway.now().date())
    if (since := _day(first, until.replace(day=1))) > until:
        raise Invalid("The first day cannot be after the last")
    async with pages.gateway.db.connection() as conn:
        await count(pages.request, conn, caller.sharer_id, DOWNLOADING)
    with ExitStack() as unless_sent:
        sheet = unless_sent.enter_context(TemporaryFile())
        async with pages.gateway.db.snapshot() as tx:
            await _write(tx, caller, since, until, sheet)
        unless_sent.pop_all()
    headers = {
        "Content-Disposition": f"attachment; filename=statement_{since}_{until}.csv",
        "Content-Length": str(sheet.tell()),
        "Cache-Control": "no-store",
    }
    return StreamingResponse(_chunks(sheet), media_type="text/csv", headers=headers)


async def _write(
    tx: Connection, caller: Caller, since: date, until: date, sheet: IO[bytes]
) -> None:
    sheet.write(codecs.BOM_UTF8 + _lines([_COLUMNS]))  # for Excel
    balance_micros = await statements.balance_before(tx, caller.account.id, since)
    async for batch in statements.between(tx, caller.account.id, since, until):
        jobs, rows = await purchases.behind(tx, caller, {one.subject_id for one in batch}), []
        for one in batch:
            balance_micros += one.amount_micros
            job_id, title = jobs.get(one.subject_id, ("", ""))
            title = f"'{title}" if is_like_formula(title) else title
            when = f"{one.created_at:%Y-%m-%d %H:%M:%S}"
            amounts = _exact(one.amount_micros), one.amount_micros, _exact(balance_micros)
            rows.append((when, one.kind, one.book, *amounts, title, job_id, one.subject_id, one.id))
        sheet.write(_lines(rows))


def _day(typed: str, otherwise: date) -> date:
    try:
        return date.fromisoformat(typed) if typed else otherwise
    except ValueError:
        raise Invalid("Write each date as year, month and day, such as 2026-01-31") from None


def _exact(amount_micros: int) -> object:
    """A number, which is left unquoted, with all six decimals."""
    return round(money.to_dollars(amount_micros), 6)


def _lines(rows: Iterable[Iterable[object]]) -> bytes:
    lines = io.StringIO()
    csv.writer(lines, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return lines.getvalue().encode()


def _chunks(sheet: IO[bytes]) -> Iterator[bytes]:
    with sheet:
        sheet.seek(0)
        while chunk := sheet.read(_CHUNK_BYTES):
            yield chunk
