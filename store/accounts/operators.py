"""What operators do. Each action is logged in the transaction that takes it."""

from datetime import datetime
from uuid import UUID, uuid5

from sqlalchemy import ColumnElement, exists, func, select, update

from domain.accounts.complaints import RULED_ALREADY, Ruling
from domain.accounts.mailboxes import RefusedDomains
from domain.accounts.terms import Texts
from domain.errors import Conflict, Forbidden, InsufficientBalance
from domain.ids import new_id
from domain.model import Model
from domain.money import money
from domain.money.ledger import Book, fees_taken
from domain.paging import Page
from store import installation
from store.accounts import complaints, doubts, mailboxes, terms
from store.accounts.tables import accounts, operator_actions
from store.database import Connection, is_among, lock_name
from store.money import ledger
from store.money.tables import entries
from store.paging import paged

RAN_THE_AUDIT = "Ran the audit"


class Action(Model):
    id: UUID
    operator_email: str | None
    action: str
    subject_id: UUID | None
    note: str
    created_at: datetime


async def log(
    tx: Connection,
    operator_id: UUID | None,
    action: str,
    subject_id: UUID | None,
    note: str = "",
    *,
    action_id: UUID | None = None,
) -> None:
    await tx.execute(
        operator_actions.insert().values(
            id=action_id or new_id(),
            operator_id=operator_id,
            action=action,
            subject_id=subject_id,
            note=note,
        )
    )


async def log_once(
    tx: Connection, operator_id: UUID, key: str, action: str, subject_id: UUID | None, note: str
) -> bool:
    """False if the form with this key was sent before, and so nothing more is to be done."""
    action_id = uuid5(operator_id, key)
    await lock_name(tx, str(action_id))
    if is_new := not await tx.scalar(select(exists().where(operator_actions.c.id == action_id))):
        await log(tx, operator_id, action, subject_id, note, action_id=action_id)
    return is_new


async def list_actions(conn: Connection, page: Page, *which: ColumnElement[bool]) -> list[Action]:
    query = select(operator_actions, accounts.c.email.label("operator_email")).outerjoin(
        accounts, accounts.c.id == operator_actions.c.operator_id
    )
    return [
        Action.model_validate(row._asdict())
        for row in await conn.execute(paged(query.where(*which), operator_actions, page))
    ]


async def set_role(tx: Connection, account_id: UUID, *, is_operator: bool) -> None:
    await tx.execute(
        update(accounts).where(accounts.c.id == account_id).values(is_operator=is_operator)
    )
    await log(
        tx,
        None,
        "Granted the operator role" if is_operator else "Revoked the operator role",
        account_id,
    )


async def set_fee(tx: Connection, operator_id: UUID, fee_bps: int) -> None:
    await installation.remember(tx, installation.COLLECTION_FEE_BPS, str(fee_bps))
    await log(tx, operator_id, "Changed the fee", None, f"to {fee_bps} basis points")


async def refuse_domains(tx: Connection, operator_id: UUID, refused: RefusedDomains) -> None:
    await installation.remember(tx, installation.REFUSED_DOMAINS, refused.model_dump_json())
    named = ", ".join(("throwaway domains", *refused.own) if refused.throwaway else refused.own)
    await log(tx, operator_id, "Changed the refused domains", None, f"to {named or 'none'}")


async def publish_terms(
    tx: Connection, operator_id: UUID, new_terms: str, privacy: str, now: datetime
) -> Texts | None:
    if texts := await terms.publish(tx, new_terms, privacy, now):
        await log(tx, operator_id, "Published new terms", None, f"as version {texts.version}")
    return texts


async def set_contact(tx: Connection, operator_id: UUID, email: str) -> None:
    await installation.remember(tx, installation.CONTACT, email)
    await log(tx, operator_id, "Changed the contact", None, f"to {email}")


async def take_fees(tx: Connection, amount_micros: int, now: datetime) -> None:
    """The operator moves the USDC. This tells the books, which keep no balance of fees to lock."""
    await lock_name(tx, Book.FEES)
    earned = select(func.sum(entries.c.amount_micros)).where(
        entries.c.book.in_((Book.FEES, Book.LOSSES))
    )
    if amount_micros > (left := max(0, int(await tx.scalar(earned) or 0))):
        raise InsufficientBalance(f"Only {money.dollars(left)} of fees is left to take")
    await ledger.post(tx, [fees_taken(taking_id := new_id(), amount_micros)], now)
    await log(tx, None, f"Took {money.dollars(amount_micros)} of fees", taking_id)


async def rule_on_appeal(
    tx: Connection, operator_id: UUID, appeal_id: UUID, ruling: Ruling, note: str
) -> None:
    appeal = await complaints.rule_on_appeal(tx, appeal_id, ruling)
    await check_impartial(tx, operator_id, appeal.author_id, appeal.buyer_id)
    await log(tx, operator_id, f"{ruling.capitalize()} an appeal", appeal_id, note)


async def dismiss_reports(
    tx: Connection, operator_id: UUID, subject_id: UUID, parties: tuple[UUID, ...], note: str
) -> None:
    await check_impartial(tx, operator_id, *parties)
    await complaints.rule_on_reports(tx, subject_id, Ruling.DISMISSED)
    await log(tx, operator_id, "Dismissed a report", subject_id, note)


async def dismiss_doubt(tx: Connection, operator_id: UUID, job_id: UUID, note: str) -> None:
    if (buyer_id := await doubts.close(tx, job_id, Ruling.DISMISSED)) is None:
        raise Conflict(RULED_ALREADY)
    await check_impartial(tx, operator_id, buyer_id)
    await log(tx, operator_id, "Dismissed a doubt", job_id, note)


async def check_impartial(conn: Connection, operator_id: UUID, *parties: UUID) -> None:
    """Their own are every account of their mailbox, and every team that one of those has joined."""
    is_own = mailboxes.is_own_job_column(accounts.c.id, operator_id)
    query = select(accounts.c.id).where(is_among(accounts.c.id), is_own).limit(1)
    if await conn.scalar(query, {"ids": list(parties)}):
        raise Forbidden("Another operator must rule on a case of your own")
