"""Who is looking at a page, and the forms that they send."""

from collections.abc import AsyncIterator
from typing import Annotated
from uuid import UUID

from fastapi import Depends, Request

from api import cookies
from api.access import identify
from api.forms import Form, read_form
from api.gateway import TheGateway
from domain.accounts.accounts import Caller, Scope
from domain.accounts.rate_limits import BROWSING
from domain.commands.commands import MAX_KEY_CHARACTERS
from domain.errors import (
    AccountSuspended,
    ForgedRequest,
    Invalid,
    NotFound,
    OwnerRequired,
    SeatNotAccepted,
    Unauthenticated,
)
from domain.media.media import Modality
from domain.text import normalize
from store.accounts import seats
from store.database import Connection

NOBODY = UUID(int=0)  # in place of the account of a visitor who is not signed in


async def _visitor(request: Request, gateway: TheGateway) -> Caller | None:
    return await identify(request, gateway, None, BROWSING)


Visitor = Annotated[Caller | None, Depends(_visitor)]


async def _signed_in(visitor: Visitor) -> Caller:
    if visitor is None:
        raise Unauthenticated
    return visitor


SignedIn = Annotated[Caller, Depends(_signed_in)]


async def _person(caller: SignedIn) -> Caller:
    if not caller.account.is_active:
        raise AccountSuspended
    return caller


Person = Annotated[Caller, Depends(_person)]


async def _buyer(caller: Person) -> Caller:
    """For the team that this browser has chosen, if any."""
    caller = caller.seated(caller.seat)
    caller.require(Scope.JOBS_WRITE)
    return caller


async def _operator(caller: Person) -> Caller:
    if not caller.account.is_operator:
        raise NotFound
    return caller


Buyer = Annotated[Caller, Depends(_buyer)]
Operator = Annotated[Caller, Depends(_operator)]


async def acting_for(conn: Connection, visitor: Caller, account_id: UUID) -> Caller | None:
    """For a link, which names its account whatever the browser has chosen. None for a stranger."""
    if account_id == visitor.person.id:
        return visitor
    if (seat := await seats.find(conn, account_id, visitor.person.id)) is None:
        if await seats.find_offer(conn, account_id, visitor.person.id):
            raise SeatNotAccepted(
                "You have not joined this team yet. You can join it under Account.",
                team_id=str(account_id),
            )
        return None
    if not seat.opens_desk:
        raise OwnerRequired("An owner of that team must first give you access, on its team page")
    caller = visitor.seated(seat)
    caller.require()
    return caller


class Fields(dict[str, str]):
    """A field that is missing is empty, as browsers leave out unticked boxes."""

    def __missing__(self, name: str) -> str:
        return ""

    def at_most(self, name: str, characters: int) -> str:
        if len(self[name]) > characters:
            raise Invalid(f"The {name} can be up to {characters} characters")
        return self[name]

    @property
    def stars(self) -> int:
        if self["rating"] not in ("1", "2", "3", "4", "5"):
            raise Invalid("Choose from one to five stars")
        return int(self["rating"])

    @property
    def idempotency_key(self) -> str:
        """Each showing of a form has its own, so that a second tap does nothing more."""
        if not self["key"]:
            raise ForgedRequest
        return self.at_most("key", MAX_KEY_CHARACTERS)


async def _form(request: Request) -> AsyncIterator[Form]:
    async with read_form(request, Modality.IMAGE) as form:  # which has the smallest limit
        cookies.check_csrf(request, form.fields.get("csrf", ""))
        yield form


SentForm = Annotated[Form, Depends(_form)]


async def _fields(form: SentForm) -> Fields:
    return Fields({name: normalize(value).strip() for name, value in form.fields.items()})


Sent = Annotated[Fields, Depends(_fields)]
