"""Posting, editing and deleting a job. Each is one transaction."""

from temporalio import activity

from activities.commands import carry_out, verdict_of
from domain import jobs as rules
from domain.changes import Changes
from domain.commands import Command, DeleteJob, Done, EditJob, PostJob
from domain.jobs import Job
from domain.messages import JobEdited, JobStanding, Moment, Ref, Verdict
from domain.settings import Settings
from domain.submissions import OPEN, Status
from store import changes, examples, installation, jobs, ledger, media, members, submissions
from store.database import Connection, Database


class JobActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings

    @activity.defn(name="post_job")
    async def post(self, step: Moment) -> Verdict:
        async def work(tx: Connection, command: Command) -> Job:
            order = PostJob.model_validate(command.payload)
            buyer_id = command.account_id
            example = await examples.take_for(tx, order, buyer_id, command.id)
            available_micros = (await ledger.balances_of(tx, buyer_id)).available_micros
            fee_bps = await installation.operators_fee_bps(tx)
            job = rules.open_job(
                command.id, buyer_id, order.draft, example, available_micros, fee_bps, step.now
            )
            await jobs.add(tx, job)
            await members.allow(tx, job, order.draft.allowed_emails)
            await changes.save(tx, self._changes(job, "job.posted", step))
            return job

        return verdict_of(await carry_out(self._db, step.id, Job, work))

    @activity.defn(name="edit_job")
    async def edit(self, step: Moment) -> JobEdited:
        async def work(tx: Connection, command: Command) -> JobEdited:
            order = EditJob.model_validate(command.payload)
            before = await jobs.get_owned(tx, order.job_id, command.account_id, lock=True)
            job = rules.edited(before, order.edit)
            await jobs.save(tx, job)
            edit = self._changes(job, "job.edited", step)
            if job.target > before.target:
                edit.revive(await submissions.list_in_status(tx, job.id, Status.HELD))
            await changes.save(tx, edit)
            return JobEdited(revived_count=len(edit.moved))

        result = await carry_out(self._db, step.id, JobEdited, work)
        return result if isinstance(result, JobEdited) else JobEdited(refusal_code=result.code)

    @activity.defn(name="delete_job")
    async def delete(self, step: Moment) -> Verdict:
        async def work(tx: Connection, command: Command) -> Done:
            order = DeleteJob.model_validate(command.payload)
            job = await jobs.get_owned(tx, order.job_id, command.account_id, lock=True)
            job = rules.deleted(job, step.now)
            await jobs.save(tx, job)
            if job.example is not None:
                await media.release_example(tx, job.example.id)
            deletion = self._changes(job, "job.deleted", step)
            for status in OPEN:
                for submission in await submissions.list_in_status(tx, job.id, status):
                    deletion.move(submission, Status.CANCELLED)
            await changes.save(tx, deletion)
            return Done()

        return verdict_of(await carry_out(self._db, step.id, Done, work))

    @activity.defn(name="read_job")
    async def read(self, ref: Ref) -> JobStanding:
        async with self._db.connection() as conn:
            job = await jobs.get(conn, ref.id)
        return JobStanding(stage=job.stage, target=job.target)

    def _changes(self, job: Job, event_type: str, step: Moment) -> Changes:
        job_changes = Changes([job], self._settings, step.now)
        job_changes.announce(job, event_type, job.id)
        return job_changes
