"""Drops, with the same routes and answers as an entrant has under /api."""

from fastapi import APIRouter

from api.drops import board, entering
from api.drops.views import PublicDrop
from api.gateway import TheGateway
from api.paging import RequestedPage
from api.work.access import Browser
from store.drops import drops

router = APIRouter()


@router.get("/drops", tags=["entering"])
async def list_open_drops(gateway: TheGateway, caller: Browser, page: RequestedPage) -> board.Board:
    async with gateway.db.snapshot() as tx:
        found = await drops.list_open(tx, page, gateway.now(), caller.person.id)
    return board.Board(jobs=[PublicDrop.of(drop, gateway.now()) for drop in found])


for routes in (entering.status, entering.uploads, entering.router):
    router.include_router(routes, prefix="/drops")
