"""Compares what the books say that we hold with what the chain holds."""

from sqlalchemy import text

from domain import solana
from domain.model import Model
from store import installation
from store.chain import Chain
from store.database import Database

_OWED = text("SELECT -coalesce(sum(amount_micros), 0) FROM entries WHERE book = 'custody'")
_DEPOSIT_ACCOUNTS = text("SELECT token_account FROM deposit_addresses WHERE account_id IS NOT NULL")
_PAYOUTS = "SELECT coalesce(sum(amount_micros), 0) FROM transfers WHERE kind = 'payout'"
_PAID = text(f"{_PAYOUTS} AND status = 'confirmed'")
_PAID_OR_SIGNED = text(
    f"{_PAYOUTS} AND id IN (SELECT transfer_id FROM attempts WHERE fate IN ('unknown', 'landed'))"
)


class Reserves(Model):
    treasury: str
    treasury_micros: int
    treasury_lamports: int
    unswept_micros: int
    owed_micros: int  # to users, and the platform's own fees
    in_flight_micros: int  # payouts that may have left while the books still count them

    @property
    def held_micros(self) -> int:
        return self.treasury_micros + self.unswept_micros

    @property
    def shortfall_micros(self) -> int:
        return max(0, self.owed_micros - self.in_flight_micros - self.held_micros)


async def read_reserves(db: Database, chain: Chain) -> Reserves | None:
    """None if no treasury has been set up.

    Money keeps moving meanwhile. So the books are read first, then the deposit addresses, then the
    treasury, then the payouts: the way that money flows, so that none slips between two reads.
    """
    async with db.snapshot() as tx:
        wallet = await installation.treasury(tx)
        owed, paid = await tx.scalar(_OWED), await tx.scalar(_PAID)
        deposit_accounts = list(await tx.scalars(_DEPOSIT_ACCOUNTS))
    if wallet is None:
        return None
    unswept = sum(map(solana.amount_in, await chain.accounts(deposit_accounts)))
    sol, usdc = await chain.accounts([wallet.address, wallet.token_account])
    async with db.connection() as conn:
        in_flight = await conn.scalar(_PAID_OR_SIGNED) - paid
    return Reserves(
        treasury=wallet.address,
        treasury_micros=solana.amount_in(usdc),
        treasury_lamports=sol.lamports if sol else 0,
        unswept_micros=unswept,
        owed_micros=owed,
        in_flight_micros=in_flight,
    )
