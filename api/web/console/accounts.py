"""An account in the operator's console: its books, and what can be stopped on it."""

from uuid import UUID

from fastapi import APIRouter, Response

from api.signing import TheSigner
from api.web.console.kinds import KINDS
from api.web.console.remedies import reason_in
from api.web.pages import ThePages
from api.web.visitors import Operator, Sent
from domain.accounts.complaints import MAX_CHARACTERS
from domain.accounts.letters import Letter
from store.accounts import accounts, holds, letters, sharing
from store.accounts.lookup import records_of
from store.money import chargebacks, ledger, statements
from store.money.funds import funds_of

router = APIRouter(prefix="/console/accounts/{account_id}")

_POSTINGS_SHOWN = 50


@router.get("")
async def show_account(
    pages: ThePages, _: Operator, signer: TheSigner, account_id: UUID, before: UUID | None = None
) -> Response:
    async with pages.gateway.db.snapshot() as tx:
        entries = await statements.entries(tx, account_id, before, _POSTINGS_SHOWN)
        has_more = len({entry.id for entry in entries}) == _POSTINGS_SHOWN
        return pages.show(
            "console/account",
            account=await accounts.find(tx, account_id),
            balances=await ledger.balances_of(tx, account_id),
            funds=await funds_of(tx, account_id, pages.gateway.now()),
            kinds=KINDS,
            stats=[
                await k.account_stats(tx, account_id) for k in KINDS.values() if k.account_stats
            ],
            cards=await chargebacks.list_paid_by(tx, account_id),
            unspent=await chargebacks.unspent_by_card(tx, account_id),
            entries=entries,
            older=entries[-1].id if has_more else None,
            matches=await records_of(tx, account_id),
            groups=await sharing.groups(tx, account_id),
            letters=await letters.list_to(tx, account_id),
            signer=signer,
        )


@router.post("")
async def suspend(pages: ThePages, caller: Operator, sent: Sent, account_id: UUID) -> Response:
    is_suspended, note = not sent["restore"], sent.at_most("note", MAX_CHARACTERS)
    async with pages.gateway.db.transaction() as tx:
        await holds.set_suspended(
            tx, caller.account.id, account_id, note, is_suspended=is_suspended
        )
    return pages.back("The account is suspended." if is_suspended else "The account is restored.")


@router.post("/letters")
async def write_to(pages: ThePages, caller: Operator, sent: Sent, account_id: UUID) -> Response:
    letter = Letter.read(sent["text"], caller.account.email if sent["answerable"] else None)
    async with pages.gateway.db.transaction() as tx:
        await letters.send(tx, caller.account.id, sent.idempotency_key, account_id, letter)
    return pages.back("Your message is on its way.")


@router.post("/withdrawals")
async def hold_withdrawals(
    pages: ThePages, caller: Operator, sent: Sent, account_id: UUID
) -> Response:
    are_held, reason = not sent["release"], reason_in(sent)
    async with pages.gateway.db.transaction() as tx:
        await holds.hold_withdrawals(tx, caller.account.id, account_id, reason, are_held=are_held)
    return pages.back("Its withdrawals are held." if are_held else "Its withdrawals are released.")


@router.post("/lockdown")
async def lock_down(pages: ThePages, caller: Operator, sent: Sent, account_id: UUID) -> Response:
    operator_id, reason = caller.account.id, reason_in(sent)
    async with pages.gateway.db.transaction() as tx:
        if sent["end"]:
            await holds.end_lockdown(tx, operator_id, account_id, reason)
        else:
            await holds.lock_down(tx, operator_id, account_id, reason, pages.gateway.now())
    return pages.back("The lockdown has ended." if sent["end"] else "The account is locked down.")
