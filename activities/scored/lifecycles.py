"""Admitting a file, and letting the deadlines of slots and files act."""

from temporalio import activity

from activities.commands.commands import carry_out, verdict_of
from activities.kind import NewRivals
from domain.commands.commands import Command, Done
from domain.commands.messages import NOT_MADE, Admission, Admitted, Moment, Standing
from domain.deadlines import is_due
from domain.errors import AccountSuspended, Duplicate
from domain.media import repeats
from domain.money.money import dollars
from domain.scored.changes import ScoredChanges
from domain.scored.files import FileStatus
from domain.scored.messages import ENDED, HELD
from domain.scored.orders import SendFile
from domain.settings import Settings
from store.accounts import accounts, consents, withdrawn_work
from store.database import Connection, Database
from store.scored import files, jobs, slots


class ScoredActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings

    @activity.defn(name="read_scored_job")
    async def read_job(self, step: Moment) -> Standing:
        async with self._db.connection() as conn:
            job = (await jobs.by_id(conn, {step.id})).get(step.id)
        if job is None:
            return NOT_MADE
        facts = f"wants {job.terms.files_needed} at {dollars(job.terms.price_micros)} each"
        return Standing(status=job.status, account_id=job.account_id, job_id=job.id, facts=facts)

    @activity.defn(name="read_slot")
    async def read_slot(self, step: Moment) -> Standing:
        async with self._db.connection() as conn:
            if (slot := await slots.find(conn, step.id)) is None:
                return NOT_MADE
        return Standing(
            status=HELD if slot.places else ENDED,
            deadline=slot.deadline,
            account_id=slot.contributor_id,
            job_id=slot.job_id,
            facts=f"places: {slot.places}" if slot.places else "",
        )

    @activity.defn(name="time_out_slot")
    async def time_out_slot(self, step: Moment) -> None:
        async with self._db.transaction() as tx:
            job = await jobs.get(tx, (await slots.get(tx, step.id)).job_id, lock=True)
            if is_due((slot := await slots.get(tx, step.id)).deadline, step.now):
                changes = ScoredChanges(job, self._settings, step.now)
                changes.release(slot)
                await jobs.save(tx, changes, by=step.id)

    @activity.defn(name="admit_scored_file")
    async def admit_file(self, step: Admission) -> Admitted:
        async def work(tx: Connection, command: Command) -> Done:
            order = SendFile.model_validate(command.payload)
            if await accounts.inactive_among(tx, [command.account_id]):  # since its upload began
                raise AccountSuspended
            changes = ScoredChanges(
                await jobs.get(tx, order.job_id, lock=True), self._settings, step.now
            )
            details = await files.details_of(tx, command.id, order.screening)
            if await files.has_had(tx, order.job_id, details):
                raise Duplicate(repeats.OF_THE_SAME_FILE)
            await withdrawn_work.check_file_is_new(tx, command.id)
            rivals = await files.rival_ids(tx, order.job_id, command.account_id, details.modality)
            if set(rivals) - set(step.compared_ids):
                raise NewRivals
            replaced = await files.get(tx, order.replaces_id) if order.replaces_id else None
            slot = await slots.get(tx, order.slot_id)
            sent_count = await slots.sent_count(tx, slot, is_retry=replaced is not None)
            changes.admit(command.id, slot, replaced, details, order.origin, sent_count)
            request = changes.job.terms.consent_request
            await consents.record(tx, command.id, command.account_id, order.job_id, request)
            await jobs.save(tx, changes, by=command.id)
            return Done()

        try:
            verdict = verdict_of(await carry_out(self._db, step.id, Done, work))
        except NewRivals:
            return Admitted(has_new_rivals=True)
        return Admitted(refusal_code=verdict.refusal_code)

    @activity.defn(name="read_scored_file")
    async def read_file(self, step: Moment) -> Standing:
        async with self._db.connection() as conn:
            if (file := await files.find(conn, step.id)) is None:
                return NOT_MADE
        stars = "" if file.stars is None else f"stars: {file.stars}; "
        return Standing(
            status=file.status,
            deadline=file.deadline,
            account_id=file.contributor_id,
            job_id=file.job_id,
            facts=f"{stars}priced at {dollars(file.gross_micros)}, "
            f"of which {dollars(file.fee_micros)} is the fee",
        )

    @activity.defn(name="auto_approve_scored_file")
    async def auto_approve_file(self, step: Moment) -> None:
        await self._time_out_file(step, FileStatus.PENDING_REVIEW)

    @activity.defn(name="reject_unretried_file")
    async def reject_unretried_file(self, step: Moment) -> None:
        await self._time_out_file(step, FileStatus.RETRY_PENDING)

    @activity.defn(name="discard_scored_file")
    async def discard_file(self, step: Moment) -> None:
        await self._time_out_file(step, FileStatus.REJECTED)

    async def _time_out_file(self, step: Moment, expected: FileStatus) -> None:
        async with self._db.transaction() as tx:
            job = await jobs.get(tx, (await files.get(tx, step.id)).job_id, lock=True)
            if (file := await files.get(tx, step.id)).status is expected:
                changes = ScoredChanges(job, self._settings, step.now)
                changes.time_out(file)
                if changes.files:
                    await jobs.save(tx, changes, by=step.id)
