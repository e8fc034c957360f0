"""A trainer's way to a proposal: the resume, the listing, the interview and the bid."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from uuid import UUID

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.commands import execute
from domain.accounts.accounts import Caller
from domain.errors import Conflict, Invalid, JobNotFound, NotFound, TooLarge
from domain.hiring import interviews
from domain.hiring.interviews import MAX_ANSWER_CHARACTERS, Interview
from domain.hiring.listings import CONSENT_REQUEST, Listing
from domain.hiring.orders import AnswerInterview, ReadResume
from domain.hiring.profiles import MAX_RESUME_BYTES, Profile, check_complete
from domain.hiring.proposals import MAX_LETTER_CHARACTERS, Proposal, check_may_apply
from domain.media.media import MEGABYTE
from domain.text import is_blank
from store.accounts import consents, mailboxes
from store.database import Connection
from store.hiring import listings, marketplace, proposals, trainers


async def suggest_profile(gateway: Gateway, caller: Caller, resume: ReceivedFile | None) -> Profile:
    """The caller's profile with its empty fields filled from the resume. Nothing is saved."""
    if resume is None:
        raise Invalid("Send the resume in the multipart field `file`")
    if resume.path.stat().st_size > MAX_RESUME_BYTES:
        raise TooLarge(f"A resume can be up to {MAX_RESUME_BYTES // MEGABYTE} MB")
    command = await execute(gateway, caller, ReadResume(), file=resume)
    async with gateway.db.connection() as conn:
        trainer = await trainers.find(conn, caller.person.id)
    return (trainer.own if trainer else Profile()).filled_from(
        Profile.model_validate(command.outcome)
    )


async def visible_listing(
    conn: Connection, person_id: UUID | None, listing_id: UUID
) -> tuple[Listing, Proposal | None]:
    """One that is not listed is shown only to those who have a proposal for it."""
    listing = await listings.get(conn, listing_id)
    proposal = await proposals.find_own(conn, person_id, listing_id) if person_id else None
    if not listing.is_listed and (proposal is None or not listing.has_passed_moderation):
        raise JobNotFound
    return listing, proposal


async def set_saved(gateway: Gateway, caller: Caller, listing_id: UUID, *, is_saved: bool) -> None:
    async with gateway.db.connection() as conn:
        await visible_listing(conn, caller.person.id, listing_id)
        await marketplace.set_saved(conn, caller.person.id, listing_id, is_saved=is_saved)


async def begin_interview(
    gateway: Gateway, caller: Caller, listing_id: UUID
) -> tuple[UUID, Interview]:
    """Or resume it. Returns its proposal's id too."""
    async with _applying(gateway, caller, listing_id) as (tx, listing, proposal):
        if proposal.interview is not None:
            return proposal.id, proposal.interview
        if not listing.details.is_screened:
            raise Conflict("This job has no interview")
        interview = interviews.begin(listing.details, gateway.now())
        await proposals.save(
            tx, listing, proposal, proposal.but(interview=interview), gateway.now()
        )
    return proposal.id, interview


async def answer(
    gateway: Gateway, caller: Caller, listing_id: UUID, text: str, idempotency_key: str | None
) -> Interview:
    if is_blank(text) or len(text) > MAX_ANSWER_CHARACTERS:
        raise Invalid(f"An answer has from 1 to {MAX_ANSWER_CHARACTERS} characters")
    proposal_id, _ = await begin_interview(gateway, caller, listing_id)
    await execute(
        gateway, caller, AnswerInterview(proposal_id=proposal_id, text=text), idempotency_key
    )
    async with gateway.db.connection() as conn:
        return Interview.model_validate((await proposals.get(conn, proposal_id)).proposal.interview)


async def propose(
    gateway: Gateway, caller: Caller, listing_id: UUID, bid_micros: int, letter: str
) -> UUID:
    if len(letter) > MAX_LETTER_CHARACTERS:
        raise Invalid(f"A letter can be up to {MAX_LETTER_CHARACTERS} characters")
    async with _applying(gateway, caller, listing_id) as (tx, listing, proposal):
        now = gateway.now()
        await proposals.save(
            tx, listing, proposal, proposal.sent(listing, bid_micros, letter, now), now
        )
        await consents.record(tx, proposal.id, caller.person.id, listing_id, CONSENT_REQUEST)
    return proposal.id


async def withdraw(gateway: Gateway, caller: Caller, proposal_id: UUID) -> None:
    async with gateway.db.transaction() as tx:
        own = await proposals.get(tx, proposal_id, lock=True)
        if own.trainer.id != caller.person.id:
            raise NotFound("There is no such proposal")
        await proposals.save(tx, own.listing, own.proposal, own.proposal.withdrawn(), gateway.now())


@asynccontextmanager
async def _applying(
    gateway: Gateway, caller: Caller, listing_id: UUID
) -> AsyncIterator[tuple[Connection, Listing, Proposal]]:
    person_id = caller.person.id
    async with gateway.db.transaction() as tx:
        await listings.get(tx, listing_id, lock=True)  # so that it cannot close meanwhile
        listing, _ = await visible_listing(tx, person_id, listing_id)
        trainer = check_complete(await trainers.find(tx, person_id))
        is_own_job = await mailboxes.is_own_job(tx, listing.account_id, person_id)
        check_may_apply(listing, trainer, is_own_job=is_own_job)
        proposal = await proposals.start(tx, person_id, listing_id, gateway.now())
        if proposal.is_blocked:
            raise Conflict("An operator has taken your proposal down")
        if proposal.interview is None:  # one that is under way can be finished
            await consents.check_may_start(
                tx, person_id, listing_id, CONSENT_REQUEST, gateway.settings
            )
        yield tx, listing, proposal
