"""This surface's routes, and its error envelope."""

from typing import Any

from fastapi import APIRouter, FastAPI, Request
from pydantic import BaseModel

from api.drops import board, entering, sending
from api.errors import Envelope, Problem, in_one_sentence
from api.gateway import Gateway
from api.surface import surface
from domain.errors import Invalid, RefusalRecord


class ErrorBody(BaseModel):
    error: str
    code: str


class DropsEnvelope(Envelope):
    schema = ErrorBody
    has_opaque_ids = True

    def wrap(self, request: Request, status: int, refusal: RefusalRecord) -> dict[str, Any]:
        body = super().wrap(request, status, refusal)
        return {"error": body.pop("detail")} | body

    def malformed(self, request: Request, problems: list[Problem]) -> tuple[int, dict[str, Any]]:
        return 400, self.wrap(request, 400, Invalid(in_one_sentence(problems)).record())


def drops_surface(gateway: Gateway) -> FastAPI:
    entrants = APIRouter()
    entrants.include_router(entering.router, prefix="/jobs")
    entrants.include_router(entering.status, prefix="/users")
    routers = (sending.router, entrants, entering.uploads, board.router)
    return surface(gateway, "Gleanery: drops", "/api", *routers, envelope=DropsEnvelope())
