"""Registering, and starting the claim."""

from typing import Annotated, Literal
from uuid import UUID

from fastapi import APIRouter, Depends, Response
from pydantic import BaseModel, Field

from api import links
from api.access import counted_by_network
from api.gateway import TheGateway
from domain.accounts import claims as rules
from domain.accounts import rate_limits
from domain.accounts.accounts import MAX_NAME_CHARACTERS, Scope
from domain.errors import RegistrationClosed, UnsupportedIdentityType
from domain.settings import Mode
from domain.text import Email, Text, one_line
from domain.wire import Instant
from store.accounts import branding, claims, consents
from store.events import mail

GRANT_TYPE = "urn:opentrain:agent-auth:grant-type:claim"

_Name = Annotated[Text, Field(max_length=MAX_NAME_CHARACTERS)]


async def keep_from_caches(response: Response) -> None:
    response.headers["Cache-Control"] = "no-store"


async def _is_open(gateway: TheGateway) -> None:
    if not gateway.settings.agent_registration:
        raise RegistrationClosed


router = APIRouter(
    prefix="/identity",
    tags=["identity"],
    dependencies=[Depends(keep_from_caches), Depends(_is_open)],
)


class Register(BaseModel):
    identity_type: object = "anonymous"
    agent_name: _Name | None = Field(None, description="Shown to the human who claims it")
    organization_name: _Name | None = None


class Registration(BaseModel):
    identity_type: Literal["anonymous"] = "anonymous"
    registration_id: UUID
    access_token: str
    token_type: Literal["bearer"] = "bearer"
    scopes: tuple[Scope, ...] = rules.UNCLAIMED_SCOPES
    claim_token: str
    claim_token_expires_at: Instant
    claim_endpoint: str
    token_endpoint: str
    grant_type: str = GRANT_TYPE


class StartClaim(BaseModel):
    claim_token: str
    email: Email


class ClaimStarted(BaseModel):
    user_code: str
    verification_uri: str
    expires_in: int
    interval: int = rules.POLL_INTERVAL.seconds
    email_sent: bool = Field(True, description="It is queued, and is tried for an hour")


@router.post("", dependencies=[counted_by_network(rate_limits.REGISTERING)])
async def register(gateway: TheGateway, body: Register | None = None) -> Registration:
    """Make an account, with a token that can spend nothing until a human allows it."""
    body = body or Register()
    if body.identity_type not in ("anonymous", None):
        raise UnsupportedIdentityType
    name, organization = one_line(body.agent_name or ""), one_line(body.organization_name or "")
    async with gateway.db.transaction() as tx:
        claim, secret, key = await claims.register(
            tx, name or "An unnamed agent", organization, gateway.now()
        )
        if gateway.settings.mode is Mode.SANDBOX:
            await consents.agree_in_advance(tx, claim.id)
    endpoints = links.agent_endpoints(gateway.settings)
    return Registration(
        registration_id=claim.id,
        access_token=key,
        claim_token=secret,
        claim_token_expires_at=claim.closes_at,
        claim_endpoint=endpoints.claim,
        token_endpoint=endpoints.token,
    )


@router.post("/claim", dependencies=[counted_by_network(rate_limits.CLAIMING)])
async def start_claim(gateway: TheGateway, body: StartClaim) -> ClaimStarted:
    """Show your human the link and the code. Calling this again ends the last code."""
    now = gateway.now()
    async with gateway.db.transaction() as tx:
        attempt, secret, code = await claims.attempt(tx, body.claim_token, body.email, now)
        link = f"{links.claim_url(gateway.settings)}?token={secret}"
        await mail.post(tx, rules.mail_with(link, body.email, (await branding.read(tx)).name))
    return ClaimStarted(
        user_code=code,
        verification_uri=link,
        expires_in=int((attempt.expires_at - now).total_seconds()),
    )
