"""The people who have worked for a buyer: their records, bonuses, invitations and blocks."""

from typing import Annotated, Self
from uuid import UUID

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from api.access import IdempotencyKey
from api.co_signing import MAY_NEED_APPROVAL
from api.gateway import TheGateway
from api.opendojo.access import Reader, Writer
from api.opendojo.views import Timestamp
from api.operations.collection import contributors as operations
from api.paging import RequestedPage
from domain.accounts.blocks import Block
from domain.collection.contributors.bonuses import Bonus, BonusTerms
from domain.collection.contributors.contributors import Contributor, Who
from domain.collection.projects.projects import MAX_INVITED
from domain.paging import DEFAULT_LIMIT, MAX_LIMIT
from store.accounts import blocks
from store.collection.contributors import bonuses

router = APIRouter(tags=["contributors"])


class ContributorResponse(BaseModel):
    contributor_id: UUID
    answers_paid: int
    answers_rejected: int
    earned_micros: int = Field(description="What those paid answers gave them, after the fee")
    gold_answered: int
    accuracy: float | None = Field(description="The share of their gold answers that were right")
    is_barred: bool = Field(description="From a project, for failing its gold items")
    is_blocked: bool
    bonus_count: int = Field(description="Bonuses belong to no project, so these are all of them")
    bonus_micros: int = Field(description="After the fee")

    @classmethod
    def of(cls, one: Contributor) -> Self:
        return cls(**dict(one), contributor_id=one.id, accuracy=one.accuracy)


class ContributorList(BaseModel):
    contributors: list[ContributorResponse]
    next_cursor: str | None


class _Named(BaseModel):
    id: UUID
    contributor_id: UUID | None
    submission_id: UUID | None = Field(description="Of a collection job, in place of that")
    created_at: Timestamp


class BonusResponse(_Named):
    amount_micros: int
    fee_micros: int
    net_micros: int
    reason: str

    @classmethod
    def of(cls, bonus: Bonus) -> Self:
        return cls(
            **dict(bonus),
            contributor_id=bonus.contributor_id,
            submission_id=bonus.submission_id,
            amount_micros=bonus.gross_micros,
            net_micros=bonus.net_micros,
        )


class BonusList(BaseModel):
    bonuses: list[BonusResponse]
    next_cursor: str | None


class BlockResponse(_Named):
    """Its id is its contributor_id or its submission_id."""

    @classmethod
    def of(cls, block: Block) -> Self:
        return cls.model_validate(block, from_attributes=True)


class BlockList(BaseModel):
    blocks: list[BlockResponse]
    next_cursor: str | None


class Invited(BaseModel):
    contributor_ids: list[UUID] = Field(min_length=1, max_length=MAX_INVITED)


@router.get("/contributors")
async def list_contributors(
    gateway: TheGateway,
    caller: Reader,
    project_id: Annotated[UUID | None, Query(description="Count only this project")] = None,
    min_accuracy: Annotated[float | None, Query(ge=0, le=1)] = None,
    limit: Annotated[int, Query(ge=1, le=MAX_LIMIT)] = DEFAULT_LIMIT,
    cursor: Annotated[UUID | None, Query(description="The last page's next_cursor")] = None,
) -> ContributorList:
    """Everyone who has handed in a page of your projects, in the order of their ids."""
    found, next_cursor = await operations.listed(
        gateway, caller, project_id, min_accuracy=min_accuracy, cursor=cursor, limit=limit
    )
    views = [ContributorResponse.of(one) for one in found]
    return ContributorList(contributors=views, next_cursor=next_cursor)


@router.post("/bonuses", status_code=201, responses=MAY_NEED_APPROVAL)
async def pay_bonus(
    gateway: TheGateway, caller: Writer, key: IdempotencyKey, body: BonusTerms
) -> BonusResponse:
    """Pay someone who has worked for you, once for each key. It counts against your allowance."""
    return BonusResponse.of(await operations.pay_bonus(gateway, caller, body, key))


@router.get("/bonuses")
async def list_bonuses(gateway: TheGateway, caller: Reader, page: RequestedPage) -> BonusList:
    """Those that you have paid, newest first."""
    async with gateway.db.connection() as conn:
        found = await bonuses.list_paid(conn, caller.account.id, page)
    views = [BonusResponse.of(one) for one in found]
    return BonusList(bonuses=views, next_cursor=page.next_cursor(found))


@router.post("/projects/{project_id}/invitations")
async def invite_contributors(
    gateway: TheGateway, caller: Writer, project_id: UUID, body: Invited
) -> Invited:
    """Add people to a project that is by invitation. The answer has everyone who is invited."""
    everyone = await operations.invite(gateway, caller, project_id, body.contributor_ids)
    return Invited(contributor_ids=list(everyone))


@router.post("/blocks", status_code=201)
async def block_contributor(gateway: TheGateway, caller: Writer, body: Who) -> BlockResponse:
    """Keep someone from all your new work. What they have taken is still reviewed and paid."""
    return BlockResponse.of(await operations.block(gateway, caller, body))


@router.get("/blocks")
async def list_blocks(gateway: TheGateway, caller: Reader, page: RequestedPage) -> BlockList:
    """Newest first."""
    async with gateway.db.connection() as conn:
        found = await blocks.list_for(conn, caller.account.id, page)
    views = [BlockResponse.of(one) for one in found]
    return BlockList(blocks=views, next_cursor=page.next_cursor(found))


@router.delete("/blocks/{block_id}", status_code=204)
async def unblock_contributor(gateway: TheGateway, caller: Writer, block_id: UUID) -> None:
    await operations.unblock(gateway, caller, block_id)
