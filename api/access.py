"""Who is calling, whether their key allows it, and whether they are calling too often."""

from typing import Annotated, Any

from fastapi import Depends, Header, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api import cookies
from api.gateway import Gateway, TheGateway
from api.places import place_of
from domain.accounts import Caller, Scope
from domain.commands import MAX_KEY_CHARACTERS
from domain.errors import Invalid, Unauthenticated
from domain.rate_limits import BROWSING, BUYING, WORKING, RateLimit
from store import accounts, rate_limits, sessions

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def caller_with(scope: Scope, limit: RateLimit) -> Any:
    async def dependency(request: Request, gateway: TheGateway, bearer: _Bearer) -> Caller:
        # Our own pages call the API with their cookie, and prove with a header that they are ours.
        if bearer is None and cookies.CSRF_HEADER in request.headers:
            cookies.check_csrf(request, request.headers[cookies.CSRF_HEADER])
        elif bearer is None:
            raise Unauthenticated
        caller = await identify(request, gateway, bearer.credentials if bearer else None, limit)
        if caller is None:
            raise Unauthenticated
        caller.require(scope)
        return caller

    return Depends(dependency)


async def identify(
    request: Request, gateway: Gateway, key: str | None, limit: RateLimit
) -> Caller | None:
    """The holder of the key, or without one, whoever is signed in. The request is counted."""
    place_of(request, gateway.settings).check_not_sanctioned()
    async with gateway.db.connection() as conn:
        if key is not None:
            caller = await accounts.find_caller(conn, key)
        else:
            caller = await sessions.find_caller(conn, cookies.read(request, cookies.SESSION))
            limit = BROWSING if limit in (BUYING, WORKING) else limit
        if caller is not None and gateway.settings.rate_limits:
            await rate_limits.spend(conn, caller.token_id, limit)
    return caller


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
