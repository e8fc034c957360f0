"""The people who have worked for you: their records, bonuses, invitations and blocks."""

from typing import Annotated, Literal

from gleanery.connection import Connection, new_key, segment
from gleanery.errors import ClientError
from gleanery.operations import Arg, Cursor, Effect, IdempotencyKey, Json, Limit, operation
from gleanery.projects import ProjectId, project_path

_TOOLSET = "contributors"
_RECORD = "contributor_id answers_paid answers_rejected gold_answered accuracy is_barred is_blocked"
_BONUS = "contributor_id submission_id amount_micros reason created_at"
_BLOCK = "id contributor_id created_at"

ContributorId = Annotated[str | None, Arg("From results, or the list of contributors")]
SubmissionId = Annotated[str | None, Arg("Or else whoever sent this")]
_AMOUNT, _REASON = Arg("With the fee; 1000000 is $1"), Arg("The contributor reads this")


class Contributors(Connection):
    @operation(_TOOLSET, Effect.READS, "contributors list", columns=_RECORD)
    async def list_contributors(
        self,
        project_id: Annotated[str | None, Arg("Count only this project")] = None,
        min_accuracy: Annotated[float | None, Arg("From 0 to 1, on gold items")] = None,
        cursor: Cursor = None,
        limit: Limit = 20,
    ) -> Json:
        """List the people who have worked on your projects, with their accuracy."""
        query = {"project_id": project_id, "min_accuracy": min_accuracy}
        return await self._get("/v1/contributors", **query, cursor=cursor, limit=limit)

    @operation(_TOOLSET, Effect.DESTROYS, "contributors bonus", is_tool=False)
    async def pay_bonus(
        self,
        amount_micros: Annotated[int, _AMOUNT],
        reason: Annotated[str, _REASON],
        contributor_id: ContributorId = None,
        submission_id: SubmissionId = None,
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Pay a bonus to someone who has worked for you."""
        who = {"contributor_id": contributor_id, "submission_id": submission_id}
        body = who | {"amount_micros": amount_micros, "reason": reason}
        return await self._post("/v1/bonuses", body, idempotency_key or new_key())

    @operation(_TOOLSET, Effect.READS, "contributors bonuses", columns=_BONUS, is_tool=False)
    async def list_bonuses(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List the bonuses that you have paid."""
        return await self._get("/v1/bonuses", cursor=cursor, limit=limit)

    @operation(_TOOLSET, Effect.ADDS, "contributors invite", is_tool=False)
    async def invite_contributors(self, project_id: ProjectId, contributor_ids: list[str]) -> Json:
        """Add people to a project that is by invitation."""
        body = {"contributor_ids": contributor_ids}
        return await self._post(project_path(project_id, "/invitations"), body, new_key())

    @operation(_TOOLSET, Effect.ADDS, "contributors block", is_tool=False)
    async def block_contributor(
        self, contributor_id: ContributorId = None, submission_id: SubmissionId = None
    ) -> Json:
        """Keep someone from all your new work. What they have taken is still paid for."""
        who = {"contributor_id": contributor_id, "submission_id": submission_id}
        return await self._post("/v1/blocks", who, new_key())

    @operation(_TOOLSET, Effect.ADDS, "contributors unblock", is_tool=False)
    async def unblock_contributor(self, block_id: Annotated[str, Arg(is_positional=True)]) -> Json:
        """Lift a block. Its id is the contributor's, or the submission's that it was made from."""
        return await self._call("DELETE", f"/v1/blocks/{segment(block_id)}")

    @operation(_TOOLSET, Effect.READS, "contributors blocks", columns=_BLOCK, is_tool=False)
    async def list_blocks(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List your blocks."""
        return await self._get("/v1/blocks", cursor=cursor, limit=limit)

    @operation(_TOOLSET, Effect.DESTROYS)
    async def manage_contributors(
        self,
        action: Literal["bonus", "invite", "block", "unblock", "list_blocks", "list_bonuses"],
        contributor_ids: Annotated[list[str] | None, Arg("Only invite takes several")] = None,
        submission_id: SubmissionId = None,
        amount_micros: Annotated[int | None, _AMOUNT] = None,
        reason: Annotated[str | None, _REASON] = None,
        project_id: Annotated[str | None, Arg("One that was made with invite")] = None,
        cursor: Cursor = None,
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Pay a bonus (amountMicros, reason), invite to a project, or block from all your jobs."""
        if action == "list_blocks":
            return await self.list_blocks(cursor)
        if action == "list_bonuses":
            return await self.list_bonuses(cursor)
        ids = contributor_ids or []
        if action == "invite":
            if not (project_id and ids):
                raise ClientError("To invite, give projectId and contributorIds.")
            return await self.invite_contributors(project_id, ids)
        if len(ids) + bool(submission_id) != 1:
            raise ClientError("Name one person, in contributorIds or by submissionId.")
        person_id = ids[0] if ids else None
        if action == "block":
            return await self.block_contributor(person_id, submission_id)
        if action == "unblock":
            return await self.unblock_contributor(submission_id or ids[0])
        if amount_micros is None or not reason:
            raise ClientError("A bonus needs amountMicros and a reason.")
        return await self.pay_bonus(
            amount_micros, reason, person_id, submission_id, idempotency_key
        )
