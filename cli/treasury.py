"""`gleanery treasury` and `gleanery sanctions`."""

from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

from cli.errors import CommandError
from cli.installation import Installation
from domain import money, solana
from domain.errors import InsufficientBalance
from domain.transfers import Transfer
from store import operators, sanctions, transfers
from store.chain import Chain
from store.database import Database
from store.reserves import Reserves, read_reserves


def show_treasury(installation: Installation) -> None:
    async def read(db: Database, chain: Chain | None) -> tuple[Reserves | None, list[Transfer]]:
        async with db.connection() as conn:
            under_way = await transfers.list_open(conn)
        return await read_reserves(db, chain) if chain else None, under_way

    reserves, under_way = installation.run_with_chain(read)
    if reserves is None:
        raise CommandError("There is no treasury until a worker has started with a chain")
    print(f"Treasury   {reserves.treasury}")
    print(f"USDC       {money.dollars(reserves.treasury_micros)}")
    print(f"SOL        {Decimal(reserves.treasury_lamports).scaleb(-9):f}")
    print(f"Unswept    {money.dollars(reserves.unswept_micros)}")
    print(f"Under way  {len(under_way)} transfers")
    if stuck := [one for one in under_way if one.needs_operator(datetime.now(UTC))]:
        lines = (f"\n  {one.name}: {one.trouble}" for one in stuck)
        raise CommandError(f"These need you:{''.join(lines)}")


def take_fees(installation: Installation, cents: int) -> None:
    async def book(db: Database) -> None:
        async with db.transaction() as tx:
            await operators.take_fees(tx, money.from_cents(cents), datetime.now(UTC))

    try:
        installation.run(book)
    except InsufficientBalance as refusal:
        raise CommandError(refusal.detail) from None
    print(f"Booked. Now move {money.dollars(money.from_cents(cents))} out of the treasury.")


def load_sanctions(installation: Installation, file: Path) -> None:
    addresses = solana.addresses_in(_text_of(file.read_bytes()))
    if not addresses:
        raise CommandError(f"{file} holds no Solana address, so the list was left as it is")

    async def replace(db: Database) -> None:
        async with db.transaction() as tx:
            await sanctions.replace(tx, addresses)
            await operators.log(
                tx, None, "Replaced the sanctions list", None, f"{len(addresses)} addresses"
            )

    installation.run(replace)
    print(f"The sanctions list now has {len(addresses)} addresses.")


def _text_of(content: bytes) -> str:
    """Addresses are ASCII, so any code page will do, and dropping NULs reads UTF-16 and UTF-32."""
    return content.replace(b"\0", b"").decode("latin-1")
