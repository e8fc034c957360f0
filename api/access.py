"""Who is calling, whether their key allows it, and whether they are calling too often."""

import time
from typing import Annotated, Any
from uuid import NAMESPACE_OID, UUID, uuid5

from fastapi import Depends, Header, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api import cookies
from api.gateway import Gateway, TheGateway
from api.observing import note_account
from api.places import network_of, place_of
from domain.accounts.accounts import PERSONAL_SCOPES, Caller, Scope
from domain.accounts.rate_limits import BROWSING, BUYING, WORKING, RateLimit
from domain.commands.commands import MAX_KEY_CHARACTERS
from domain.errors import Invalid, Unauthenticated
from store.accounts import rate_limits, sessions, tokens
from store.database import Connection

Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def caller_with(scope: Scope | None, limit: RateLimit) -> Any:
    async def dependency(request: Request, gateway: TheGateway, bearer: Bearer) -> Caller:
        caller = await authenticate(request, gateway, bearer, limit)
        if scope not in PERSONAL_SCOPES:
            caller = caller.seated(caller.seat)
        caller.require(*filter(None, [scope]))
        return caller

    return Depends(dependency)


def counted_by_network(limit: RateLimit) -> Any:
    """For a route that needs no key."""

    async def dependency(request: Request, gateway: TheGateway) -> None:
        place_of(request, gateway.settings).check_not_sanctioned()
        async with gateway.db.connection() as conn:
            network_id = uuid5(NAMESPACE_OID, network_of(request, gateway.settings))
            await count(request, conn, network_id, limit)

    return Depends(dependency)


async def authenticate(
    request: Request, gateway: Gateway, bearer: Bearer, limit: RateLimit
) -> Caller:
    # Our own pages call the API with their cookie, and prove with a header that they are ours.
    if bearer is None and cookies.CSRF_HEADER in request.headers:
        cookies.check_csrf(request, request.headers[cookies.CSRF_HEADER])
    elif bearer is None:
        raise Unauthenticated
    caller = await identify(request, gateway, bearer.credentials if bearer else None, limit)
    if caller is None:
        raise Unauthenticated
    return caller


async def identify(
    request: Request, gateway: Gateway, key: str | None, limit: RateLimit
) -> Caller | None:
    """The holder of the key, or without one, whoever is signed in. The request is counted."""
    place_of(request, gateway.settings).check_not_sanctioned()
    async with gateway.db.connection() as conn:
        if key is not None:
            caller = await tokens.find_caller(conn, key, gateway.now())
        else:
            caller = await sessions.find_caller(conn, cookies.read(request, cookies.SESSION))
            limit = BROWSING if limit in (BUYING, WORKING) else limit
        if caller is not None:
            note_account(caller.account.id)
            await count(request, conn, caller.sharer_id, limit)
    request.state.caller = caller
    return caller


async def count(request: Request, conn: Connection, subject_id: UUID, limit: RateLimit) -> None:
    """Count the request against a limit, and say in the answer how that stands."""
    if not request.app.state.gateway.settings.rate_limits:
        return
    usage = await rate_limits.spend(conn, subject_id, limit)
    request.state.answer_headers.update(
        {
            "x-ratelimit-limit": limit.per_minute,
            "x-ratelimit-remaining": usage.remaining,
            "x-ratelimit-reset": int(time.time()) + usage.seconds_to_reset,
        }
    )
    usage.check()


async def _optional_key(
    key: Annotated[str | None, Header(alias="Idempotency-Key")] = None,
) -> str | None:
    if key and len(key) > MAX_KEY_CHARACTERS:
        raise Invalid(f"Idempotency-Key must be at most {MAX_KEY_CHARACTERS} characters")
    return key or None


OptionalIdempotencyKey = Annotated[str | None, Depends(_optional_key)]


async def _required_key(key: Annotated[str, Header(alias="Idempotency-Key", min_length=1)]) -> str:
    return await _optional_key(key) or key


IdempotencyKey = Annotated[str, Depends(_required_key)]
