"""`gleanery resume`."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from uuid import UUID

from cli.errors import CommandError
from cli.installation import Installation
from domain import money
from domain.settings import variable
from store import installation as facts
from store import operators, recovery
from store.chain import Chain
from store.database import Database
from worker.strays import Stray, StrayFinder

# A transaction that was signed just before the restore can land for about 90 s.
QUIET_AFTER = timedelta(minutes=3)


def read_charges(typed: Iterable[str]) -> dict[str, UUID]:
    try:
        return {signature: UUID(account) for signature, account in (t.split("=") for t in typed)}
    except ValueError:
        raise CommandError("--charge takes SIGNATURE=ACCOUNT_ID") from None


def resume_transfers(
    installation: Installation,
    charges: Mapping[str, UUID],
    *,
    write_off: bool,
    is_chain_still: bool = False,
) -> None:
    async def resume(db: Database, chain: Chain | None) -> None:
        async with db.connection() as conn:
            restored_at = await facts.recall(conn, facts.RESTORED_AT)
            treasury = await facts.treasury(conn)
        if restored_at is None:
            raise CommandError("Payouts are not held")
        left: list[Stray] = []
        if treasury is not None:
            if chain is None:
                raise CommandError(
                    f"Set {variable('solana_rpc_url')}, so that the chain can be read"
                )
            quiet_at = datetime.fromisoformat(restored_at) + QUIET_AFTER
            if datetime.now(UTC) < quiet_at and not is_chain_still:
                raise CommandError(f"A transaction may still land. Try after {quiet_at:%T} UTC.")
            left = await _book(StrayFinder(db, chain, treasury), charges)
        if left and not write_off:
            raise CommandError(await _explain(db, left))
        async with db.transaction() as tx:
            await facts.forget(tx, facts.RESTORED_AT)
            note = f"Wrote off {' '.join(stray.signature for stray in left)}" if left else ""
            await operators.log(tx, None, "Resumed payouts after a restore", None, note)

    installation.run_with_chain(resume)
    print("The database has caught up with the chain. Payouts go on.")


async def _book(finder: StrayFinder, charges: Mapping[str, UUID]) -> list[Stray]:
    """Returns those that could not be booked."""
    left = []
    for stray in await finder.find():
        if await finder.book(stray, charges.get(stray.signature)):
            print(f"Booked the {_describe(stray)}")
        else:
            left.append(stray)
    return left


async def _explain(db: Database, left: list[Stray]) -> str:
    lines = ["These were made after the backup, and no account's balance is known to cover them:"]
    async with db.connection() as conn:
        for stray in left:
            lines.append(f"  {_describe(stray)}")
            earlier = await recovery.accounts_that_paid(conn, stray.address)
            lines += (f"    account {one} has withdrawn to it before" for one in earlier)
    lines.append("Give each payout a --charge SIGNATURE=ACCOUNT_ID, or --write-off the rest.")
    return "\n".join(lines)


def _describe(stray: Stray) -> str:
    amount = money.dollars(stray.amount_micros)
    return f"{stray.kind} of {amount}, wallet {stray.address}, signature {stray.signature}"
