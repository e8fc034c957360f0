"""`gleanery audit`."""

import asyncio

from sqlalchemy.exc import ArgumentError, DBAPIError

from cli.errors import CommandError
from cli.stack.folder import DataFolder, FolderInUse
from cli.stack.postgres import start_postgres
from cli.stack.sandbox import supervised
from domain import money
from domain.settings import Settings
from store.audit import Report, audit
from store.database import Database


def audit_installation(settings: Settings) -> None:
    """An explicit data folder wins over a database URL. A stopped sandbox is opened briefly."""
    folder = DataFolder(settings.data_dir)
    names_a_sandbox = "data_dir" in settings.model_fields_set and folder.postgres.exists()
    if settings.database_url is not None and not names_a_sandbox:
        return audit_database(settings.database_url.get_secret_value())
    if not folder.postgres.exists():
        raise CommandError(f"{folder.path} holds no Gleanery database")
    try:
        with supervised(folder) as supervisor:
            audit_database(start_postgres(folder, supervisor))
    except FolderInUse:
        if (url := folder.read_run_state().database_url) is None:
            raise CommandError("The sandbox is still starting. Try again in a moment.") from None
        audit_database(url)


def audit_database(url: str) -> None:
    try:
        report = asyncio.run(_read(url))
    except (ArgumentError, DBAPIError) as error:
        raise CommandError(f"Cannot read the database: {getattr(error, 'orig', error)}") from None
    for check in report.checks:
        print(f"{'FAILED' if check.findings else 'ok':>8}  {check.name}")
        for finding in check.findings:
            print(f"{'':>10}{finding}")
    totals = (f"{book} {money.dollars(total)}" for book, total in report.book_totals_micros.items())
    print(f"{'totals':>8}  {', '.join(totals) or 'no entries'}")
    if report.findings:
        raise CommandError("The books are wrong. Amounts above are in millionths of a USDC.")
    print("The books are right.")


async def _read(url: str) -> Report:
    db = Database(url, pool_size=1)
    try:
        return await audit(db)
    finally:
        await db.close()
