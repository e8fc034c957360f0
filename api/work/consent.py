"""Agreeing to the terms, seeing what a piece of work was sent under, and withdrawing it."""

from typing import Annotated, Any, Self
from uuid import UUID

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from api.access import Bearer, authenticate
from api.gateway import Gateway, TheGateway
from api.operations import rights
from api.operations.rights import Rights
from domain.accounts import rate_limits
from domain.accounts.accounts import Caller, Scope
from domain.accounts.consent import Consent, Subject
from domain.errors import Forbidden
from domain.wire import Instant
from store.accounts import consents, terms

router = APIRouter(tags=["consent"])


def _person_with(*scopes: Scope) -> Any:
    async def dependency(request: Request, gateway: TheGateway, bearer: Bearer) -> Caller:
        caller = await authenticate(request, gateway, bearer, rate_limits.WORKING)
        caller.require(*scopes)
        if caller.account.id != caller.person.id:
            raise Forbidden("Consent is a person's own. Use a key of your own account.")
        return caller

    return Depends(dependency)


# Agents enter drops with the keys that they buy with.
_Reader = Annotated[Caller, _person_with(Scope.WORK_READ, Scope.JOBS_READ)]
_Writer = Annotated[Caller, _person_with(Scope.WORK_WRITE, Scope.JOBS_WRITE)]


class Agreement(BaseModel):
    version: int = Field(description="Of the terms that you have read")
    to: list[Subject] = Field([Subject.TERMS], min_length=1, max_length=len(Subject))


class OwnConsent(BaseModel):
    version: int = Field(description="The current one, of both texts")
    terms_url: str = Field(description="It also says what `voice` and `face` allow")
    privacy_url: str
    contact: str
    agreed: list[Subject]
    missing: list[Subject]


class WorkRights(BaseModel):
    id: UUID
    job_id: UUID
    consent: Consent | None = Field(description="Null if it was begun before any was recorded")
    can_withdraw: bool
    withdrawn_at: Instant | None

    @classmethod
    def of(cls, found: Rights) -> Self:
        return cls(
            id=found.work.id,
            job_id=found.work.job_id,
            consent=found.consent,
            can_withdraw=found.can_withdraw,
            withdrawn_at=found.withdrawn_at,
        )


@router.get("/consent")
async def get_consent(gateway: TheGateway, caller: _Reader) -> OwnConsent:
    return await _own_consent(gateway, caller)


@router.post("/consent")
async def give_consent(gateway: TheGateway, caller: _Writer, body: Agreement) -> OwnConsent:
    """Send this only when the account's owner has read the texts, and agrees."""
    caller.require_claimed("agree to the terms")
    async with gateway.db.transaction() as tx:
        await consents.agree(
            tx, caller.person.id, body.version, body.to, gateway.now(), is_by_key=caller.is_key
        )
    return await _own_consent(gateway, caller)


@router.get("/submissions/{submission_id}/consent")
async def get_work_consent(gateway: TheGateway, caller: _Reader, submission_id: UUID) -> WorkRights:
    """Of a submission, a project's page, a scored file, a drop's entry or a proposal."""
    return WorkRights.of(await rights.rights_in(gateway, caller, submission_id))


@router.post("/submissions/{submission_id}/withdraw")
async def withdraw_work(gateway: TheGateway, caller: _Writer, submission_id: UUID) -> WorkRights:
    """Delete a submission, a page, a scored file or an entry that was paid for. You keep the pay.

    Its buyer is told. You cannot send that work again, or do more of its job.
    """
    return WorkRights.of(await rights.withdraw(gateway, caller, submission_id))


async def _own_consent(gateway: Gateway, caller: Caller) -> OwnConsent:
    async with gateway.db.connection() as conn:
        standing = await consents.standing(conn, caller.person.id)
        contact = await terms.contact(conn, gateway.settings)
    missing, version = standing.lacks(list(Subject)), standing.current_version
    return OwnConsent(
        version=version,
        terms_url=f"{gateway.settings.base_url}/terms?version={version}",
        privacy_url=f"{gateway.settings.base_url}/privacy?version={version}",
        contact=contact,
        agreed=[subject for subject in Subject if subject not in missing],
        missing=missing,
    )
