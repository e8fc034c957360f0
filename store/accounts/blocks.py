"""The people whom a buyer has blocked. A block covers every account of their mailbox."""

from datetime import datetime
from uuid import UUID

from sqlalchemy import ColumnElement, Select, delete, exists, select

from domain.accounts.blocks import Block, Known
from domain.errors import NotFound
from domain.paging import Page
from store.accounts import mailboxes
from store.accounts.mailboxes import Id
from store.accounts.tables import accounts, blocks
from store.database import Connection, lock_name
from store.paging import paged

_BLOCKS = select(blocks, blocks.c.id.label("known_as"))


def is_blocked_column(buyer_id: Id, person_id: Id) -> ColumnElement[bool]:
    is_theirs = mailboxes.is_theirs(blocks.c.account_id, person_id)
    return exists().where(blocks.c.buyer_id == buyer_id, is_theirs)


def blocked_by(buyer_id: UUID) -> Select[UUID]:
    """The ids of the accounts that it has blocked, and of their aliases."""
    own, any_one = accounts.alias(), accounts.alias()
    is_theirs = (any_one.c.id == own.c.id) | (any_one.c.mailbox == own.c.mailbox)
    blocked = blocks.join(own, own.c.id == blocks.c.account_id).join(any_one, is_theirs)
    return select(any_one.c.id).select_from(blocked).where(blocks.c.buyer_id == buyer_id)


async def is_blocked(conn: Connection, buyer_id: UUID, person_id: UUID) -> bool:
    return bool(await conn.scalar(select(is_blocked_column(buyer_id, person_id))))


def is_open_to(buyer_id: ColumnElement[UUID], person_id: UUID) -> ColumnElement[bool]:
    """For a list of jobs. Those who have blocked this person are read once, not for each job."""
    is_theirs = mailboxes.is_theirs(blocks.c.account_id, person_id)
    return buyer_id.not_in(select(blocks.c.buyer_id).where(is_theirs))


async def add(tx: Connection, buyer_id: UUID, person: Known, now: datetime) -> Block:
    """Blocking them again gives the block that they have."""
    await lock_name(tx, f"blocks:{buyer_id}")
    is_theirs = blocks.c.id == person.known_as
    if not person.is_pseudonym:
        is_theirs |= ~blocks.c.is_pseudonym & mailboxes.is_theirs(
            blocks.c.account_id, person.account_id
        )
    result = await tx.execute(_BLOCKS.where(blocks.c.buyer_id == buyer_id, is_theirs))
    if earlier := result.mappings().first():
        return Block.model_validate(earlier)
    block = Block(**dict(person), created_at=now)
    row = block.model_dump(exclude={"known_as"})
    await tx.execute(blocks.insert().values(**row, id=block.id, buyer_id=buyer_id))
    return block


async def remove(conn: Connection, buyer_id: UUID, block_id: UUID) -> None:
    if not (await conn.execute(delete(blocks).filter_by(buyer_id=buyer_id, id=block_id))).rowcount:
        raise NotFound("You have no such block")


async def list_for(conn: Connection, buyer_id: UUID, page: Page) -> list[Block]:
    result = await conn.execute(paged(_BLOCKS.filter_by(buyer_id=buyer_id), blocks, page))
    return [Block.model_validate(row) for row in result.mappings()]
