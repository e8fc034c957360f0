"""The rules for taking money out."""

from domain import money, solana
from domain.errors import BadDestination, BelowMinimum, DepositsStay, InsufficientBalance
from domain.model import Model
from domain.settings import Settings
from domain.solana import ChainAccount


class Route(Model):
    """The token account that a payout is paid into."""

    token_account: str
    owner: str
    must_be_created: bool = False


class Funds(Model):
    """An account's balance, and where it came from."""

    available_micros: int
    committed_micros: int  # set aside for work, which card money is taken to pay for first
    unpaid_earnings_micros: int
    unspent_card_micros: int

    def withdrawable_micros(self, *, is_by_key: bool) -> int:
        """A key takes only earnings. Nobody takes card money, whose payment can be reversed."""
        most = self.available_micros - max(0, self.unspent_card_micros - self.committed_micros)
        return max(0, min(most, self.unpaid_earnings_micros) if is_by_key else most)


def check_request(address: str, amount_micros: int, settings: Settings) -> None:
    if not solana.is_address(address):
        raise BadDestination("This is not a Solana address")
    # The treasury may have to pay for a new token account, whose rent its owner can take back.
    minimum = money.from_cents(settings.min_withdrawal_cents)
    if amount_micros < minimum:
        raise BelowMinimum(f"The smallest withdrawal is {money.dollars(minimum)}")


def check_funds(amount_micros: int, funds: Funds, *, is_by_key: bool) -> None:
    if amount_micros > funds.available_micros:
        raise InsufficientBalance(
            f"Insufficient balance: you have {money.dollars(funds.available_micros)}"
        )
    if amount_micros > (most := funds.withdrawable_micros(is_by_key=is_by_key)):
        rule = "An API key can withdraw only earnings" if is_by_key else "Money paid by card stays"
        raise DepositsStay(f"{rule}, so you can withdraw {money.dollars(most)}")


def route_to(
    address: str, account: ChainAccount | None, its_token_account: ChainAccount | None, mint: str
) -> Route:
    """Where to pay, given what the chain holds at the address and at its associated account."""
    if account is not None and (holding := account.holding) is not None:
        _check_holding(holding, mint)
        return Route(token_account=address, owner=holding.owner)
    if account is not None and (account.program != solana.SYSTEM_PROGRAM or account.data):
        raise BadDestination("This address is a mint, a program or its data, and not a wallet")
    if not solana.can_sign(address):  # a token account that has been closed looks like this
        raise BadDestination(
            "No key controls this address. Give a wallet, or a USDC token account."
        )

    holding = its_token_account.holding if its_token_account else None
    if holding is not None:
        _check_holding(holding, mint)
        if holding.owner != address:
            raise BadDestination("This wallet's USDC account has been handed to someone else")
    token_account = solana.token_account_of(address, mint)
    return Route(token_account=token_account, owner=address, must_be_created=holding is None)


def _check_holding(holding: solana.Holding, mint: str) -> None:
    if holding.mint != mint:
        raise BadDestination("This is an account for another token, not for USDC")
    if holding.is_frozen:
        raise BadDestination("This USDC account is frozen")
