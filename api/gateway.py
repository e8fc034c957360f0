"""What every route works with."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Annotated

from fastapi import Depends, Request

from domain.settings import Settings
from store.accounts.branding import KeptBrand
from store.database import Database
from store.media.blobs import Blobs
from workflows.launcher import Launcher


def _wall_clock() -> datetime:
    return datetime.now(UTC)


@dataclass(frozen=True)
class Gateway:
    settings: Settings
    db: Database
    blobs: Blobs
    launcher: Launcher
    now: Callable[[], datetime] = _wall_clock
    brand: KeptBrand = field(default_factory=KeptBrand)


async def _gateway(request: Request) -> Gateway:
    gateway: Gateway = request.app.state.gateway
    return gateway


TheGateway = Annotated[Gateway, Depends(_gateway)]
