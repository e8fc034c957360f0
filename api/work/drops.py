"""Drops, with the same routes and answers as an entrant has under /api."""

from fastapi import APIRouter

from api.drops import board, entering
from api.gateway import TheGateway
from api.paging import RequestedPage
from api.work.access import Browser

router = APIRouter()


@router.get("/drops", tags=["entering"])
async def list_open_drops(gateway: TheGateway, _: Browser, page: RequestedPage) -> board.Board:
    return await board.get_board(gateway, page)


for routes in (entering.status, entering.uploads, entering.router):
    router.include_router(routes, prefix="/drops")
