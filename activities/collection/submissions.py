"""Accepting, reviewing and timing out submissions. Each is one transaction."""

from collections.abc import Collection
from uuid import UUID

from temporalio import activity

from activities.commands.commands import carry_out
from activities.kind import NewRivals
from domain.collection import admission as rules
from domain.collection import reminders, reviews
from domain.collection.changes import CollectionChanges
from domain.collection.jobs import Job, JobStage
from domain.collection.lifecycles import SUBMISSION
from domain.collection.messages import Reviewed, SubmissionStanding
from domain.collection.orders import ReviewSubmissions, Submit
from domain.collection.projects.pages import PageStatus, WorkPage
from domain.collection.reviews import ReviewOutcome
from domain.collection.submissions import PAID, UNPAID, Status, Submission
from domain.commands.commands import Command
from domain.commands.messages import Admission, Admitted, Moment
from domain.deadlines import is_due
from domain.errors import (
    AccountSuspended,
    Duplicate,
    InsufficientBalance,
    JobUnfunded,
    RefusalRecord,
    Unavailable,
)
from domain.media import repeats
from domain.media.media import Modality
from domain.money.money import dollars
from domain.settings import Settings
from store.accounts import accounts, complaints, consents, withdrawn_work
from store.collection import admission, changes, jobs, submissions, visits
from store.collection.projects import answers, pages, projects
from store.collection.projects.quality import verdicts
from store.commands import wakeups
from store.database import Connection, Database
from store.media import media


class SubmissionActivities:
    def __init__(self, db: Database, settings: Settings) -> None:
        self._db = db
        self._settings = settings

    @activity.defn(name="admit_submission")
    async def admit(self, step: Admission) -> Admitted:
        """Apply the caps, earmark the price, and put the work in the buyer's queue."""

        async def work(tx: Connection, command: Command) -> SubmissionStanding:
            order = Submit.model_validate(command.payload)
            # Under the job's lock, two submissions sent together see each other: neither can slip
            # past a cap or a repeat check, or land in a job that has just filled.
            job = await jobs.get(tx, order.job_id, lock=True)
            await self._check(tx, job, command, order, step)
            await consents.record(tx, command.id, command.account_id, job.id, job.consent_request)
            if order.text is None:
                await withdrawn_work.check_file_is_new(tx, command.id)
            else:
                await withdrawn_work.check_text_is_new(tx, order.text, command.account_id)

            intake = CollectionChanges([job], self._settings, step.now)
            submission = intake.accept(command.id, job.id, command.account_id, order.text)
            try:
                await changes.save(tx, intake)
            except InsufficientBalance:  # another of the buyer's jobs took the last of the money
                raise JobUnfunded from None
            await visits.end(tx, job.id, command.account_id, submission.id)
            return _standing(submission)

        try:
            result = await carry_out(self._db, step.id, SubmissionStanding, work)
        except NewRivals:
            return Admitted(has_new_rivals=True)
        if isinstance(result, RefusalRecord):
            return Admitted(refusal_code=result.code)
        return Admitted(standing=result)

    @activity.defn(name="review_submissions")
    async def review(self, step: Moment) -> Reviewed:
        """Settle one submission or a whole batch, with the same few statements."""

        async def work(tx: Connection, command: Command) -> ReviewOutcome:
            review = ReviewSubmissions.model_validate(command.payload).review
            buyer_id, ids = command.account_id, review.submission_ids
            # The jobs' locks keep out timers and other reviews, so the rows read next stay true.
            locked = await jobs.lock_for_submissions(tx, ids, buyer_id)
            found = await submissions.find_all(tx, ids)
            inactive = await accounts.inactive_among(tx, {s.contributor_id for s in found.values()})

            part = None
            if review.item_ids:
                page = reviews.check_reviewable(
                    found.get(ids[0]), buyer_id, review.decision, step.now
                )
                part = await answers.set_apart(tx, page, review.item_ids, command.id)
                await wakeups.add(tx, SUBMISSION, [part.id] if part else [])

            decisions = CollectionChanges(locked, self._settings, step.now)
            outcome = reviews.decide(review, buyer_id, found, inactive, decisions, part)
            await changes.save(tx, decisions)
            return outcome

        result = await carry_out(self._db, step.id, ReviewOutcome, work)
        if isinstance(result, RefusalRecord):
            return Reviewed()
        return Reviewed(
            decided_ids=result.decided_ids,
            status=result.status,
            filled_job_ids=result.filled_job_ids,
        )

    @activity.defn(name="read_submission")
    async def read(self, step: Moment) -> SubmissionStanding:
        async with self._db.connection() as conn:
            if (submission := await submissions.find(conn, step.id)) is None:
                page = await pages.find(conn, step.id)
                assert page is not None, "a run is started only for a submission or a page"
                if page.status is not PageStatus.HANDED_IN:
                    return _standing_of_page(page)
                submission = await _get(conn, step.id)  # it was handed in since the first read
            if submission.answer_count is None or submission.deadline is None:
                return _standing(submission)
            terms = await projects.terms_of(conn, submission.job_id)
        has_model = self._settings.language_model is not None
        return _standing(submission).but(
            may_be_judged=terms.is_auto,
            awaits_model=terms.asks_model and has_model and submission.status is Status.PENDING,
        )

    @activity.defn(name="auto_approve_submission")
    async def auto_approve(self, step: Moment) -> Reviewed:
        return await self._time_out(step, [Status.PENDING])

    @activity.defn(name="expire_submission")
    async def expire(self, step: Moment) -> None:
        await self._time_out(step, [Status.HELD])

    @activity.defn(name="discard_submission")
    async def discard(self, step: Moment) -> None:
        await self._time_out(step, UNPAID)

    async def _time_out(self, step: Moment, expected: Collection[Status]) -> Reviewed:
        """While it waits for an operator, its deadline is only put off."""
        async with self._db.transaction() as tx:
            # A review may be racing this timer. Whichever gets the job's lock first decides.
            job = await jobs.get(tx, (await _get(tx, step.id)).job_id, lock=True)
            submission = await _get(tx, step.id)
            is_up = submission.status in expected and is_due(submission.deadline, step.now)
            if is_up and job.is_project and submission.status is Status.PENDING:
                is_up = not await verdicts.decide(
                    tx, job.id, step.id, self._settings, step.now, is_final=True
                )
            if is_up:
                timeout = CollectionChanges([job], self._settings, step.now)
                submission = timeout.time_out(
                    submission,
                    is_under_appeal=await complaints.is_open(tx, step.id),
                    is_stalled=await accounts.stall(tx, job.buyer_id, submission.contributor_id),
                )
                await changes.save(tx, timeout)
                job = timeout.jobs[job.id]
        has_filled = submission.status in PAID and job.stage is JobStage.FULL
        return Reviewed(status=submission.status, filled_job_ids=(job.id,) if has_filled else ())

    async def _check(
        self, tx: Connection, job: Job, command: Command, order: Submit, step: Admission
    ) -> None:
        person_id, now = command.account_id, step.now
        applicant = await admission.applicant(tx, job, person_id, now)
        rules.check_may_submit(job, applicant, self._settings, now)
        if order.text is not None:
            rules.check_text(job, order.text)
            is_first = not applicant.submitted_at
            earlier = [] if is_first else await admission.recent_texts(tx, job, person_id, now)
            repeats.check_text_is_new(order.text, job.example_text, earlier)
        elif await accounts.inactive_among(tx, [person_id]):  # since its upload began
            raise AccountSuspended
        elif await media.find(tx, command.id) is None:
            raise Unavailable
        elif await admission.is_anothers_file(tx, command.id, job.id):
            raise Duplicate(repeats.OF_OTHERS_WORK)
        elif set(await admission.rival_file_ids(tx, job, person_id, now)) - set(step.compared_ids):
            raise NewRivals


async def _get(tx: Connection, submission_id: UUID) -> Submission:
    return (await submissions.find_all(tx, [submission_id]))[submission_id]


def _standing(submission: Submission) -> SubmissionStanding:
    return SubmissionStanding(
        status=submission.status,
        deadline=submission.deadline,
        account_id=submission.contributor_id,
        job_id=submission.job_id,
        facts=f"priced at {dollars(submission.gross_micros)}, "
        f"of which {dollars(submission.fee_micros)} is the fee",
        has_file_to_delete=submission.is_discarded and submission.modality is not Modality.TEXT,
        notice_period=reminders.notice_period(submission),
    )


def _standing_of_page(page: WorkPage) -> SubmissionStanding:
    return SubmissionStanding(
        status=page.status,
        deadline=page.deadline,
        account_id=page.contributor_id,
        job_id=page.project_id,
        facts=f"a page of {len(page.item_numbers)} items, priced at {dollars(page.gross_micros)}",
    )
