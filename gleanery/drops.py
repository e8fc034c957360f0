"""Drops: timed contests."""

from typing import Annotated, Literal

from gleanery.connection import Connection, new_key, segment
from gleanery.errors import ClientError
from gleanery.operations import Arg, Cursor, Effect, IdempotencyKey, Json, Limit, operation

_DropId = Annotated[str, Arg(is_positional=True)]
_DROPS = "id title status price_cents submissions_count"


class Drops(Connection):
    @operation("drops", Effect.DESTROYS, "drops run")
    async def run_drop(
        self,
        prompt: Annotated[str, Arg("The task. It is public", file_flag="--prompt-file")],
        pack: Literal["roast", "scout", "code", "cook", "wild"] | None = None,
        price_cents: Annotated[int | None, Arg("The bounty, if not the pack's")] = None,
        time_limit_seconds: int | None = None,
        env_vars: Annotated[Json | None, Arg("Shown to whoever claims it")] = None,
        confirmed: Annotated[bool, Arg("Without this, it is only an estimate")] = False,
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Price a contest for up to five entrants; or confirmed, pay for it and start it."""
        body: Json = {"prompt": prompt, "pack": pack, "envVars": env_vars, "confirmed": confirmed}
        body |= {"price_cents": price_cents, "time_limit_seconds": time_limit_seconds}
        return await self._post("/api/jobs/run", body, idempotency_key or new_key())

    @operation("drops", Effect.DESTROYS, "drops pay")
    async def pay_drop(self, drop_id: _DropId) -> Json:
        """Pay for a drop that is pending_payment, and so start it."""
        return await self._post(f"/api/jobs/{segment(drop_id)}/pay")

    @operation("drops", Effect.READS, "drops list", columns=_DROPS)
    async def list_drops(
        self, status: str | None = None, cursor: Cursor = None, limit: Limit = None
    ) -> Json:
        """List your drops."""
        return await self._get("/api/jobs", status=status, cursor=cursor, limit=limit)

    @operation("drops", Effect.READS, "drops get")
    async def get_drop(self, drop_id: _DropId) -> Json:
        """Show a drop. Its sender sees the winning entry, and a claimant its variables."""
        return await self._get(f"/api/jobs/{segment(drop_id)}")

    @operation("drops", Effect.READS, "drops entries", columns="id rank grade output_text")
    async def list_drop_entries(self, drop_id: _DropId) -> Json:
        """List the entries to your drop."""
        return await self._get(f"/api/jobs/{segment(drop_id)}/submissions")

    @operation("drops", Effect.DESTROYS, "drops rank")
    async def rank_drop(
        self,
        drop_id: _DropId,
        entry_ids: Annotated[list[str], Arg("Every entry, best first")],
        grades: Annotated[list[str], Arg("One for each: S, A, B, C, D or F")],
    ) -> Json:
        """Rank a drop that is awaiting_ranking. The first entry is paid."""
        if len(grades) != len(entry_ids):
            raise ClientError("Give one grade for each entry")
        ranking = [{"submission_id": i, "grade": g} for i, g in zip(entry_ids, grades, strict=True)]
        return await self._post(f"/api/jobs/{segment(drop_id)}/rank", {"ranking": ranking})

    @operation("drops", Effect.DESTROYS, "drops cancel")
    async def cancel_drop(self, drop_id: _DropId) -> Json:
        """Stop new claims. It is refunded only if nobody enters."""
        return await self._post(f"/api/jobs/{segment(drop_id)}/cancel")

    @operation("drops", Effect.READS, "drops board", columns=_DROPS)
    async def list_open_drops(self, limit: Limit = None) -> Json:
        """List everyone's open drops."""
        return await self._get("/api/board", limit=limit)

    @operation("drops", Effect.ADDS, "drops claim")
    async def claim_drop(self, drop_id: _DropId) -> Json:
        """Hold a place in someone's drop for a few minutes."""
        return await self._post(f"/api/jobs/{segment(drop_id)}/claim")

    @operation("drops", Effect.ADDS, "drops enter")
    async def enter_drop(
        self, drop_id: _DropId, text: Annotated[str, Arg(file_flag="--text-file")]
    ) -> Json:
        """Enter someone's drop, once."""
        return await self._post(f"/api/jobs/{segment(drop_id)}/submit", {"text": text}, new_key())
