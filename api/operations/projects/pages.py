"""Opening a project to work on it, and sending the files of a page's answers."""

from datetime import datetime
from uuid import UUID

from api.forms import ReceivedFile
from api.gateway import Gateway
from api.operations.commands import checking_first, execute
from domain.accounts.accounts import Caller
from domain.accounts.places import Place
from domain.collection.admission import Applicant
from domain.collection.projects import hand_ins
from domain.collection.projects import pages as rules
from domain.collection.projects.forms import modality_of
from domain.collection.projects.orders import SendAnswerFile
from domain.collection.projects.pages import WorkPage
from domain.collection.projects.projects import Project
from domain.media.devices import Device
from domain.media.media import check_size
from store.collection.projects import answer_files, items, pages, projects
from store.database import Connection


async def visible_project(
    conn: Connection, person_id: UUID, place: Place, project_id: UUID, now: datetime
) -> tuple[Project, Applicant]:
    project = await projects.get(conn, project_id)
    applicant, person = await pages.standing_of(conn, project, person_id, now)
    if applicant.is_blocked_by_buyer and await pages.leased_to(conn, person):
        applicant = applicant.but(is_blocked_by_buyer=False)  # until that page is handed in
    rules.check_visible(project, applicant, person)
    place.check_among(project.job.countries)
    return project, applicant


async def page_to_send_to(
    gateway: Gateway, caller: Caller, page_id: UUID, key: str | None
) -> WorkPage:
    """Refuses before the file is uploaded, when it could not be kept."""
    async with gateway.db.connection() as conn:
        page = await pages.get_own(conn, page_id, caller.account.id)
        async with checking_first(conn, caller, key):
            page.check_leased()
    return page


async def send_file(
    gateway: Gateway,
    caller: Caller,
    page: WorkPage,
    item_id: UUID,
    field: str,
    file: ReceivedFile,
    device: Device,
    key: str | None,
) -> UUID:
    async with gateway.db.connection() as conn:
        project = await projects.get(conn, page.project_id)
        on_page = await items.numbered(conn, project.id, page.item_numbers)
        question = hand_ins.capture_called(project.terms, field)
        number = hand_ins.item_among(on_page, item_id).number
        async with checking_first(conn, caller, key):
            hand_ins.check_may_send(await answer_files.slots_on(conn, page.id), (number, field))
    check_size(modality_of(question), file.path.stat().st_size)
    if gateway.settings.needs_phone:
        device.check_can_capture(modality_of(question))
    order = SendAnswerFile(
        screening=hand_ins.screening_for(question),
        page_id=page.id,
        item_number=number,
        field=field,
        sha256=file.sha256,
    )
    return (await execute(gateway, caller, order, key, file)).id
