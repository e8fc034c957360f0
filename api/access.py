"""Who is calling, whether their key allows it, and whether they are calling too often."""

from typing import Annotated, Any

from fastapi import Depends, Header, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api.gateway import TheGateway
from api.places import place_of
from domain.accounts import Caller, Scope
from domain.commands import MAX_KEY_CHARACTERS
from domain.errors import Invalid, Unauthenticated
from domain.rate_limits import RateLimit
from store import accounts, rate_limits

_Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def caller_with(scope: Scope, limit: RateLimit) -> Any:
    async def authorize(request: Request, gateway: TheGateway, bearer: _Bearer) -> Caller:
        place_of(request, gateway.settings).check_not_sanctioned()
        if bearer is None:
            raise Unauthenticated
        async with gateway.db.connection() as conn:
            caller = await accounts.find_caller(conn, bearer.credentials)
            if caller is None:
                raise Unauthenticated
            if gateway.settings.rate_limits:
                await rate_limits.spend(conn, caller.token_id, limit)
        caller.require(scope)
        return caller

    return Depends(authorize)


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
