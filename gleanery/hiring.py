"""Hiring people on contracts."""

from dataclasses import dataclass
from typing import Annotated, Literal

from gleanery.connection import AGENTS, Connection, new_key, present, segment
from gleanery.errors import ClientError
from gleanery.operations import Arg, Cursor, Effect, IdempotencyKey, Json, Limit, operation

_Patch = Annotated[Json, Arg('Fields by name, such as {"pricePerHour": 18}. A null clears one')]
_DueDate = Annotated[str | None, Arg("ISO 8601")]
_Filter = Literal["all", "job", "proposal"] | None
_THREADS = "id bucket unreadCount lastMessage.content"


@dataclass(frozen=True)
class Milestone:
    """It needs a name or a description."""

    amount: Annotated[float, Arg("In dollars")]
    name: Annotated[str | None, Arg(flags=("--milestone-name",))] = None
    description: Annotated[str | None, Arg(flags=("--milestone-description",))] = None
    due_date: _DueDate = None


class Hiring(Connection):
    @operation("hiring", Effect.ADDS, "jobs draft create", "jobs create", columns="field prompt")
    async def create_job_draft(
        self,
        job_description: Annotated[
            str | None, Arg("The job, in plain words", ("--description",), "--description-file")
        ] = None,
        title: str | None = None,
        external_id: str | None = None,
        idempotency_key: IdempotencyKey = None,
        canonical_job: Annotated[
            Json | None, Arg("Its fields", file_flag="--canonical-file")
        ] = None,
        import_payload: Annotated[
            Json | None, Arg("A JobPosting in JSON-LD, or an import", file_flag="--payload-file")
        ] = None,
    ) -> Json:
        """Draft a hiring job. Put each of its missingFields to your human, and update it."""
        if (
            sum(given is not None for given in (job_description, canonical_job, import_payload))
            != 1
        ):
            raise ClientError("Give one of a description, a canonical job and an import payload")
        source = import_payload or {"text": job_description, "job": canonical_job}
        if source.keys() & {"@type", "@graph"}:
            source = {"jsonLd": source}
        about = {"title": title, "externalId": external_id, "idempotencyKey": idempotency_key}
        return await self._post(f"{AGENTS}/job-drafts", source | present(about))

    @operation("hiring", Effect.ADDS, "jobs draft update", "jobs update", columns="field prompt")
    async def update_job_draft_fields(self, job_id: str, patch: _Patch) -> Json:
        """Set fields of a draft, by the updateKeys of its missingFields."""
        return await self._call("PATCH", f"{AGENTS}/job-drafts/{segment(job_id)}", json=patch)

    @operation("hiring", Effect.ADDS, "jobs publish")
    async def publish_job(self, job_id: str) -> Json:
        """Publish a draft that is ready. This costs nothing."""
        return await self._post(f"{AGENTS}/jobs/{segment(job_id)}/publish")

    @operation("hiring", Effect.DESTROYS, "jobs update-published")
    async def update_published_job(self, job_id: str, patch: _Patch) -> Json:
        """Change a live hiring job. If moderation refuses that, it becomes a draft again."""
        return await self._call("PATCH", f"{AGENTS}/jobs/{segment(job_id)}", json=patch)

    @operation("hiring", Effect.DESTROYS, "jobs close")
    async def close_job(self, job_id: str) -> Json:
        """Take no more proposals for a hiring job. Its contracts go on."""
        return await self._post(f"{AGENTS}/jobs/{segment(job_id)}/close")

    @operation("hiring", Effect.READS, "jobs list", columns="id title status proposalCounts.total")
    async def list_jobs(
        self,
        status: Annotated[str | None, Arg("DRAFT, OPEN or ARCHIVED")] = None,
        cursor: Cursor = None,
        limit: Limit = None,
    ) -> Json:
        """List your hiring jobs."""
        return await self._get(f"{AGENTS}/jobs/mine", status=status, cursor=cursor, limit=limit)

    @operation("hiring", Effect.READS, "jobs search", columns="id title category pay.paymentType")
    async def search_jobs(
        self,
        q: Annotated[str | None, Arg("Words to look for")] = None,
        category: str | None = None,
        language: str | None = None,
        country: str | None = None,
        pay_type: Literal["PAY_PER_HOUR", "PAY_PER_LABEL", "FIXED_PRICE"] | None = None,
        cursor: Cursor = None,
        limit: Limit = None,
    ) -> Json:
        """Search everyone's hiring jobs, to see what such work pays. This needs no token."""
        where = {"language": language, "country": country, "cursor": cursor, "limit": limit}
        return await self._get(f"{AGENTS}/jobs", q=q, category=category, payType=pay_type, **where)

    @operation("hiring", Effect.ADDS, "jobs invite")
    async def invite_freelancer(self, job_id: str, freelancer_id: str) -> Json:
        """Invite a trainer to apply for a published job."""
        body = {"freelancerId": freelancer_id}
        return await self._post(f"{AGENTS}/jobs/{segment(job_id)}/invites", body)

    @operation(
        "hiring",
        Effect.READS,
        "proposals list",
        columns="id candidate.displayName status.label bid.amountUsd "
        "metrics.interviewScore metrics.matchScore",
    )
    async def list_proposals(
        self,
        job_id: str,
        status: Annotated[str | None, Arg("Such as UNREVIEWED or SHORTLISTED")] = None,
        cursor: Cursor = None,
        limit: Limit = None,
    ) -> Json:
        """List a job's candidates, with their bids and scores."""
        path = f"{AGENTS}/jobs/{segment(job_id)}/proposals"
        return await self._get(path, status=status, cursor=cursor, limit=limit)

    @operation("hiring", Effect.READS, "proposals get", "proposal get")
    async def get_proposal(
        self,
        proposal_id: str,
        include_interview: Annotated[bool, Arg("With its transcript", ("--interview",))] = False,
    ) -> Json:
        """Show one candidate's proposal."""
        found = await self._get(path := f"{AGENTS}/proposals/{segment(proposal_id)}")
        if include_interview:
            has_one = found["proposal"]["aiInterview"] is not None
            found |= await self._get(f"{path}/interview") if has_one else {"interview": None}
        return found

    @operation("hiring", Effect.READS, "freelancers get", "freelancer get")
    async def get_freelancer_profile(
        self, id_or_slug: Annotated[str, Arg(flags=("--id",))]
    ) -> Json:
        """Show a trainer's profile."""
        return await self._get(f"{AGENTS}/freelancers/{segment(id_or_slug)}")

    @operation("hiring", Effect.ADDS, "proposals hire", "proposal hire")
    async def hire_proposal(
        self,
        proposal_id: str,
        milestone: Milestone,
        confirm_not_fit_override: Annotated[bool, Arg("Even one that was passed over")] = False,
    ) -> Json:
        """Ask your human to hire a candidate and fund a first milestone."""
        first = {
            "amount": milestone.amount,
            "name": milestone.name,
            "description": milestone.description,
            "dueDate": milestone.due_date,
        }
        body = {"milestone": first, "confirmNotFitOverride": confirm_not_fit_override}
        return await self._post(f"{AGENTS}/proposals/{segment(proposal_id)}/hire", body)

    @operation(
        "messages",
        Effect.READS,
        "messages list",
        "messages read",
        columns=f"{_THREADS} createdAt isFromViewer content",
    )
    async def read_messages(
        self,
        conversation_id: str | None = None,
        direction: Literal["older", "newer"] | None = None,
        filter: _Filter = None,
        unread_only: bool = False,
        cursor: Cursor = None,
        limit: Limit = None,
    ) -> Json:
        """List your conversations; or given one's id, its messages."""
        which = {"conversationId": conversation_id, "filter": filter, "unreadOnly": unread_only}
        path = f"{AGENTS}/messages"
        return await self._get(path, direction=direction, cursor=cursor, limit=limit, **which)

    @operation("messages", Effect.READS, "messages unread", columns=_THREADS, is_tool=False)
    async def list_unread(
        self, filter: _Filter = None, cursor: Cursor = None, limit: Limit = None
    ) -> Json:
        """List the conversations that have unread messages."""
        return await self.read_messages(filter=filter, unread_only=True, cursor=cursor, limit=limit)

    @operation("messages", Effect.ADDS, "messages send")
    async def send_message(
        self, conversation_id: str, content: Annotated[str, Arg(file_flag="--content-file")]
    ) -> Json:
        """Write in a conversation. Contact details are removed."""
        body = {"conversationId": conversation_id, "content": content}
        return await self._post(f"{AGENTS}/messages", body)

    @operation("messages", Effect.ADDS, "messages start-proposal-thread")
    async def start_proposal_conversation(self, proposal_id: str) -> Json:
        """Open the conversation with a candidate, or find the one that there is."""
        return await self._post(f"{AGENTS}/proposals/{segment(proposal_id)}/conversation")

    @operation(
        "contracts",
        Effect.READS,
        "contracts list",
        columns="id title status freelancer.displayName rateUsd",
    )
    async def list_contracts(
        self,
        job_id: str | None = None,
        status: Literal["active", "ended"] | None = None,
        cursor: Cursor = None,
    ) -> Json:
        """List your contracts."""
        return await self._get(f"{AGENTS}/contracts", jobId=job_id, status=status, cursor=cursor)

    @operation(
        "contracts",
        Effect.READS,
        "contracts get",
        "contract get",
        columns="id name amountUsd status pendingApproval",
    )
    async def get_contract(self, contract_id: str) -> Json:
        """Show a contract, with its milestones, its budget and its conversation's id."""
        return await self._get(f"{AGENTS}/contracts/{segment(contract_id)}")

    @operation("contracts", Effect.DESTROYS, "contracts end")
    async def end_contract(self, contract_id: str) -> Json:
        """End a contract. If money is in escrow, your human must co-sign."""
        return await self._post(f"{AGENTS}/contracts/{segment(contract_id)}/end")

    @operation("contracts", Effect.ADDS, "milestones create")
    async def create_milestone(
        self,
        contract_id: str,
        description: str,
        name: str | None = None,
        amount_usd: Annotated[float | None, Arg("At a fixed price", ("--amount",))] = None,
        volume: Annotated[float | None, Arg("Hours or labels, at a rate")] = None,
        due_date: _DueDate = None,
    ) -> Json:
        """Add a milestone to a contract. No money moves until it is funded."""
        body = {"description": description, "name": name, "volume": volume, "dueDate": due_date}
        path = f"{AGENTS}/contracts/{segment(contract_id)}/milestones"
        return await self._post(path, body | {"amountUsd": amount_usd}, new_key())

    @operation("contracts", Effect.ADDS, "milestones fund")
    async def request_milestone_funding(self, milestone_id: str) -> Json:
        """Ask your human to put a milestone's money in escrow."""
        return await self._post(f"{AGENTS}/milestones/{segment(milestone_id)}/fund")

    @operation("contracts", Effect.ADDS, "milestones approve")
    async def request_milestone_approval(self, milestone_id: str) -> Json:
        """Ask your human to pay the trainer for a funded milestone."""
        return await self._post(f"{AGENTS}/milestones/{segment(milestone_id)}/approve")

    @operation(
        "contracts", Effect.READS, "payments pending", columns="id status amountUsd job.title"
    )
    async def list_pending_payments(self) -> Json:
        """List the invoices that wait for an answer."""
        return await self._get(f"{AGENTS}/payments/pending")
