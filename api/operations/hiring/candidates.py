"""What an employer does with candidates: invite, sort and hire them."""

from uuid import UUID

from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from domain.accounts.accounts import Caller
from domain.commands.approvals import Asker
from domain.errors import FreelancerUnavailable, NotAFreelancer, NotPublished
from domain.hiring.milestones import Piece
from domain.hiring.notices import invited
from domain.hiring.orders import Hire
from domain.hiring.proposals import INVITING, ProposalStatus
from store.accounts import accounts
from store.hiring import listings, proposals, trainers
from store.notices import notices


async def invite(
    gateway: Gateway, caller: Caller, listing_id: UUID, trainer_id: UUID
) -> tuple[UUID, bool]:
    """Returns the proposal's id, and whether the invitation is new."""
    now = gateway.now()
    async with gateway.db.transaction() as tx:
        listing = await listings.get_for(tx, caller, listing_id, lock=True)
        await accounts.find(tx, trainer_id)
        if not listing.is_open:
            raise NotPublished
        if (trainer := await trainers.find(tx, trainer_id)) is None:
            raise NotAFreelancer
        earlier = await proposals.find_own(tx, trainer_id, listing_id)
        if earlier is not None and earlier.status is not ProposalStatus.STARTED:
            return earlier.id, False
        if not trainer.is_open_to_invitations or trainer_id == caller.account.id:
            raise FreelancerUnavailable
        INVITING.check(await proposals.invitation_times(tx, caller.account.id, now), now)
        proposal = await proposals.start(tx, trainer_id, listing_id, now)
        await proposals.save(
            tx, listing, proposal, proposal.but(status=ProposalStatus.INVITED, invited_at=now), now
        )
        await notices.add(tx, invited(listing, trainer_id))
    return proposal.id, True


async def mark(gateway: Gateway, caller: Caller, proposal_id: UUID, status: ProposalStatus) -> None:
    async with gateway.db.transaction() as tx:
        found = await proposals.get_for(tx, caller, proposal_id, lock=True)
        await proposals.save(
            tx, found.listing, found.proposal, found.proposal.marked(status), gateway.now()
        )


async def ask_to_hire(
    gateway: Gateway, caller: Caller, proposal_id: UUID, piece: Piece, *, despite_not_a_fit: bool
) -> None:
    """Raises WaitsForApproval, or a refusal."""
    async with gateway.db.connection() as conn:
        listing = (await proposals.get_for(conn, caller, proposal_id)).listing
    order = Hire(
        asker=Asker.of(caller),
        listing_id=listing.id,
        proposal_id=proposal_id,
        piece=piece,
        despite_not_a_fit=despite_not_a_fit,
    )
    await execute_or_ask(gateway, caller, order)
