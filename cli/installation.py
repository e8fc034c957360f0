"""Reaches an installation's database and chain, for the commands that work beside it."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, aclosing, contextmanager
from typing import NamedTuple, TypeVar

from sqlalchemy.exc import ArgumentError, DBAPIError

from cli.errors import CommandError
from cli.stack.chain import start_chain
from cli.stack.folder import DataFolder, FolderInUse
from cli.stack.postgres import start_postgres
from cli.stack.sandbox import supervised
from domain.settings import Settings
from store import installation
from store.chain import Chain, ChainUnavailable
from store.database import Database

Result = TypeVar("Result")


class Installation(NamedTuple):
    database_url: str
    rpc_url: str | None = None  # a running sandbox's is in its database

    def run(self, work: Callable[[Database, Chain | None], Awaitable[Result]]) -> Result:
        try:
            return asyncio.run(self._run(work))
        except (ArgumentError, DBAPIError) as error:
            raise CommandError(
                f"Cannot use the database: {getattr(error, 'orig', error)}"
            ) from None
        except ChainUnavailable as error:
            raise CommandError(f"Cannot read the chain: {error}") from None

    async def _run(self, work: Callable[[Database, Chain | None], Awaitable[Result]]) -> Result:
        async with AsyncExitStack() as stack:
            db = Database(self.database_url, pool_size=1)
            stack.push_async_callback(db.close)
            async with db.connection() as conn:
                url = self.rpc_url or await installation.recall(conn, installation.SANDBOX_RPC_URL)
            chain = await stack.enter_async_context(aclosing(Chain(url))) if url else None
            return await work(db, chain)


@contextmanager
def reached(settings: Settings) -> Iterator[Installation]:
    """An explicit data folder wins over a database URL. A stopped sandbox is opened briefly."""
    folder = DataFolder(settings.data_dir)
    rpc_url = settings.solana_rpc_url.get_secret_value() if settings.solana_rpc_url else None
    names_a_sandbox = "data_dir" in settings.model_fields_set and folder.postgres.exists()
    if settings.database_url is not None and not names_a_sandbox:
        yield Installation(settings.database_url.get_secret_value(), rpc_url)
        return
    if not folder.postgres.exists():
        raise CommandError(f"{folder.path} holds no Gleanery database")
    try:
        with supervised(folder) as supervisor:
            if rpc_url is None and folder.chain.exists():
                rpc_url = start_chain(folder, supervisor, wait=True)
            yield Installation(start_postgres(folder, supervisor), rpc_url)
    except FolderInUse:
        if (url := folder.read_run_state().database_url) is None:
            raise CommandError("The sandbox is still starting. Try again in a moment.") from None
        yield Installation(url, rpc_url)
