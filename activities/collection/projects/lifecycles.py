"""The steps of a project's workflow, and of a page's before it is handed in."""

from uuid import UUID

from temporalio import activity

from activities.commands.commands import carry_out
from activities.kind import Arrival, NewRivals, Rivals
from domain.collection.projects import hand_ins
from domain.collection.projects.hand_ins import Slot
from domain.collection.projects.orders import SendAnswerFile
from domain.collection.projects.pages import WorkPage
from domain.commands.commands import Command, Made
from domain.commands.messages import DELETED, Admission, Admitted, Moment, Standing
from domain.errors import Duplicate, ProjectNotFound, RefusalRecord, Unavailable
from domain.media import repeats
from domain.money.money import dollars
from store.accounts import withdrawn_work
from store.collection.projects import answer_files, leases, pages, projects
from store.database import Connection, Database
from store.media import media


class ProjectActivities:
    def __init__(self, db: Database) -> None:
        self._db = db

    @activity.defn(name="read_project")
    async def read(self, step: Moment) -> Standing:
        try:
            async with self._db.connection() as conn:
                project = await projects.get(conn, step.id)
        except ProjectNotFound:
            return DELETED
        return Standing(
            status=project.status,
            account_id=project.job.buyer_id,
            job_id=project.id,
            facts=f"wants {project.answers_wanted} answers to {project.items_total} items, "
            f"for at most {dollars(project.max_cost_micros)}",
        )

    @activity.defn(name="end_lease")
    async def end_lease(self, step: Moment) -> None:
        async with self._db.transaction() as tx:
            await leases.lapse(tx, step.id, step.now)

    @activity.defn(name="keep_answer_file")
    async def keep_file(self, step: Admission) -> Admitted:
        async def work(tx: Connection, command: Command) -> Made:
            order = SendAnswerFile.model_validate(command.payload)
            page, slot = await _place_of(tx, order, command.account_id, lock=True)
            page.check_leased()
            if (file := await media.find(tx, command.id)) is None:
                raise Unavailable
            hand_ins.check_may_send(await answer_files.slots_on(tx, page.id), slot)
            if await answer_files.is_known(tx, file.id, page, slot):
                raise Duplicate(repeats.OF_THE_SAME_FILE)
            await withdrawn_work.check_file_is_new(tx, file.id)
            rival_ids = await answer_files.rival_ids(
                tx, file.id, file.modality, file.duration_ms, page, slot
            )
            if set(rival_ids) - set(step.compared_ids):
                raise NewRivals
            await answer_files.add(tx, file, page, slot)
            return Made(id=file.id)

        try:
            result = await carry_out(self._db, step.id, Made, work)
        except NewRivals:
            return Admitted(has_new_rivals=True)
        return Admitted(refusal_code=result.code if isinstance(result, RefusalRecord) else None)


async def rivals(conn: Connection, command: Command, file: Arrival) -> Rivals:
    order = SendAnswerFile.model_validate(command.payload)
    page, slot = await _place_of(conn, order, command.account_id)
    return Rivals(
        await answer_files.rival_ids(conn, command.id, file.modality, file.duration_ms, page, slot)
    )


async def _place_of(
    conn: Connection, order: SendAnswerFile, person_id: UUID, *, lock: bool = False
) -> tuple[WorkPage, Slot]:
    page = await pages.get_own(conn, order.page_id, person_id)
    if lock:  # two files that are sent together then see each other, and none outlasts its page
        await projects.get(conn, page.project_id, lock=True)
        page = await pages.get_own(conn, order.page_id, person_id)
    return page, (order.item_number, order.field)
