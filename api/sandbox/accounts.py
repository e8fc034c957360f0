"""Accounts that need no sign-up."""

from collections.abc import Iterable
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.gateway import Gateway, TheGateway
from api.sandbox.chain import MAX_GRANT_CENTS, grant
from domain.accounts.accounts import CONTRIBUTOR_SCOPES, MAX_NAME_CHARACTERS, Account, Scope
from domain.accounts.tokens import DESK_PREFIX, Grant
from domain.ids import new_id
from domain.money import money
from domain.notices.boxes import Channel
from domain.notices.notices import Topic
from domain.text import Email, Text
from store import installation
from store.accounts import accounts, allowances, consents, tokens
from store.money import deposits
from store.notices import boxes

router = APIRouter(tags=["sandbox"])

_KEY_NAME = "Sandbox key"


class NewContributor(BaseModel):
    email: Email | None = None
    name: Annotated[Text, Field(max_length=MAX_NAME_CHARACTERS)] | None = None
    demo: bool = Field(False, description="The front page then offers to enter as this account")


class NewBuyer(NewContributor):
    balance_cents: int = Field(0, ge=0, le=MAX_GRANT_CENTS)


class NewAccount(BaseModel):
    id: UUID
    email: str
    api_key: str = Field(description="Shown this once")


@router.post("/buyers", status_code=201)
async def create_buyer(gateway: TheGateway, body: NewBuyer | None = None) -> NewAccount:
    """An account with play money, and a key with every scope."""
    body = body or NewBuyer()
    return await create_account(gateway, "buyer", body, Scope, money.from_cents(body.balance_cents))


@router.post("/contributors", status_code=201)
async def create_contributor(gateway: TheGateway, body: NewContributor | None = None) -> NewAccount:
    return await create_account(
        gateway, "contributor", body or NewContributor(), CONTRIBUTOR_SCOPES, 0
    )


async def create_account(
    gateway: Gateway, role: str, body: NewContributor, scopes: Iterable[Scope], grant_micros: int
) -> NewAccount:
    account_id = new_id()
    email = body.email or f"{role}-{account_id.hex[-12:]}@example.com"
    account = Account(
        id=account_id,
        email=email,
        name=body.name or f"Sandbox {role}",
        terms_accepted_at=gateway.now() if role == "buyer" else None,
    )
    deposit = await grant(gateway, account.id, grant_micros) if grant_micros else None
    async with gateway.db.transaction() as tx:
        await accounts.add(tx, account)
        await consents.agree_in_advance(tx, account.id)
        if body.email is None and gateway.settings.smtp_url is not None:  # it would bounce
            await boxes.mute(tx, account.id, Channel.MAIL, list(Topic))
        terms = Grant(
            account_id=account.id,
            holder_id=account.id,
            allowance_id=await allowances.add(tx, account.id, _KEY_NAME, None),
            name=_KEY_NAME,
            scopes=sorted(scopes),
        )
        key, _ = await tokens.mint(tx, terms, DESK_PREFIX, gateway.now())
        if body.demo:
            await installation.remember(tx, f"demo_{role}", str(account.id))
        if deposit is not None:
            await deposits.credit(tx, deposit, gateway.now())
    return NewAccount(id=account.id, email=email, api_key=key)
