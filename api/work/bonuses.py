"""The bonuses that a contributor has been paid."""

from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel

from api.gateway import TheGateway
from api.opendojo.views import Timestamp
from api.paging import RequestedPage
from api.work.access import Browser
from store.collection.contributors import bonuses

router = APIRouter(tags=["account"])


class OwnBonus(BaseModel):
    id: UUID
    net_micros: int
    reason: str
    created_at: Timestamp


class OwnBonuses(BaseModel):
    bonuses: list[OwnBonus]
    next_cursor: str | None


@router.get("/bonuses")
async def list_own_bonuses(gateway: TheGateway, caller: Browser, page: RequestedPage) -> OwnBonuses:
    """Newest first. Each is in your balance already."""
    async with gateway.db.connection() as conn:
        found = await bonuses.list_received(conn, caller.account.id, page)
    views = [OwnBonus.model_validate(one, from_attributes=True) for one in found]
    return OwnBonuses(bonuses=views, next_cursor=page.next_cursor(found))
