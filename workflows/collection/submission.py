"""The life of a submission. That of a project's page begins earlier, when it is taken."""

from datetime import datetime, timedelta

from temporalio import workflow

from activities.collection.projects.lifecycles import ProjectActivities
from activities.collection.projects.quality import QualityActivities
from activities.collection.reminders import ReminderActivities
from activities.collection.submissions import SubmissionActivities
from activities.media.disposal import DisposalActivities
from domain.collection.messages import REVIEW, SCREEN, SubmissionRun
from domain.collection.projects.pages import PageStatus
from domain.collection.submissions import UNPAID, Status
from domain.commands.messages import Ref, Standing, UploadRun
from domain.deadlines import is_due
from workflows.collection.job import wake_jobs
from workflows.media.gate import gate_and_admit
from workflows.row import RowWorkflow
from workflows.steps import follow_up, moment, transact


@workflow.defn(name="Submission")
class SubmissionWorkflow(RowWorkflow):
    @workflow.init
    def __init__(self, run: SubmissionRun) -> None:
        super().__init__(run.submission_id, SubmissionRun(submission_id=run.submission_id))
        self._is_approved = False
        self._has_file_to_delete = False
        self._has_asked_model = False
        self._reminded_of: datetime | None = None  # a deadline

    @workflow.run
    async def run(self, run: SubmissionRun) -> str:
        work = await (self._admit(run.gate_queue) if run.is_new else self._read())

        while work.deadline is not None:
            if work.status == PageStatus.LEASED:
                # Its person has an hour to hand it in, and it is then pending.
                if await self.deadline_comes("End the lease"):
                    await self.step(ProjectActivities.end_lease)
            elif notice_period := self._notice_owed(work):
                # It is pending. If it still is after 36 hours, its buyer hears that 12 are left.
                if await self.deadline_comes("Remind the buyer", ahead=notice_period):
                    await self.step(ReminderActivities.remind)
                    self._reminded_of = work.deadline
                    continue
            elif work.status == Status.PENDING:
                # The buyer has 48 hours to approve or reject it. It is held if its job fills
                # first, and cancelled if its job is deleted.
                if await self.deadline_comes("Auto-approve"):
                    paid = await self.step(SubmissionActivities.auto_approve)
                    await wake_jobs(paid.filled_job_ids)
            elif work.status == Status.HELD:
                # If its job's target is raised within 48 hours, it is pending again.
                if await self.deadline_comes("Expire"):
                    await self.step(SubmissionActivities.expire)
            else:
                # It is rejected, expired or cancelled. For 7 days it can still be approved: on
                # appeal, or because the buyer overturns a rejection.
                assert work.status in UNPAID
                if await self.deadline_comes("Discard the unpaid work"):
                    await self.step(SubmissionActivities.discard)
            work = await self._read(work)

        # It is paid for, or it never will be.
        if self._has_file_to_delete:
            await follow_up(DisposalActivities.delete_file, Ref(id=self.id))
        return await self.end(work)

    @workflow.update(name=REVIEW)
    async def review(self, command: Ref) -> None:
        """The buyer's decision. The timer may have come first, and then nothing is decided."""
        reviewed = await transact(SubmissionActivities.review, moment(command.id))
        self._is_approved |= reviewed.status is Status.APPROVED and self.id in reviewed.decided_ids
        self.wake()
        await wake_jobs(reviewed.filled_job_ids)

    @workflow.update(name=SCREEN)
    async def screen(self, file: UploadRun) -> None:
        """A photo, a recording or a video for one of a page's answers."""
        kept = await gate_and_admit(file.upload_id, file.gate_queue, ProjectActivities.keep_file)
        if not kept.passed:
            await follow_up(DisposalActivities.delete_file, Ref(id=file.upload_id))
        if workflow.info().is_continue_as_new_suggested():
            self.wake()

    def _notice_owed(self, work: Standing) -> timedelta | None:
        """None once it has been given, or if an outage has made it too late."""
        if work.deadline == self._reminded_of or is_due(work.deadline, workflow.now()):
            return None
        return work.notice_period

    async def _admit(self, gate_queue: str | None) -> Standing:
        admitted = await gate_and_admit(self.id, gate_queue, SubmissionActivities.admit)
        if admitted.standing is None:
            self._has_file_to_delete = gate_queue is not None
            return self.refuse(admitted)
        return self.note(admitted.standing)

    async def _read(self, before: Standing | None = None) -> Standing:
        if self._is_approved and before is not None:  # that is final, so a read is spared
            return self.note(before.but(status=Status.APPROVED, deadline=None))
        work = await self.read(SubmissionActivities.read)
        if work.awaits_model and not self._has_asked_model:
            self._has_asked_model = True
            await follow_up(QualityActivities.ask_model, moment(self.id))
        # Under `review: auto`, whatever woke it may be the gold answer or the vote that decides it.
        if work.may_be_judged and await self.step(QualityActivities.judge):
            work = await self.read(SubmissionActivities.read)
        self._has_file_to_delete = work.has_file_to_delete
        return work
