"""Projects: the buyer brings items, and people fill in a form about each."""

import asyncio
import hashlib
import time
from typing import Annotated
from urllib.parse import urlsplit

from gleanery.collection import WithPictures
from gleanery.connection import Connection, new_key, patiently, segment
from gleanery.errors import ApiError, ClientError
from gleanery.operations import (
    Arg,
    Cursor,
    Effect,
    IdempotencyKey,
    Json,
    Limit,
    Progress,
    operation,
)

MAX_WAIT_SECONDS = 600
MAX_PICTURES = 20
_POLL_SECONDS = 2
_STANDING = (
    "id",
    "status",
    "paused_for_funding",
    "answers_total",
    "answers_wanted",
    "pending_count",
)
_RESULTS = "key is_done values confidence"

_FORM = """{title, pay_micros, ask, show?, guidelines? (Markdown), overlap? (answers for each \
item, 1), per_person? (answers to one item, 1), max_per_person?, page_size? (10), about_you?, \
language?, license?, permitted_use? (one line), shows_people? (in photos), visibility?, \
geo_restriction?, invite?, review?, gold?, check?}. It is final.
pay_micros: for one answer, with the fee; 1000000 is $1, and the least is 1000.
show: [{type: text|markdown|chat|image|audio|video, from: a name in each item's data, label?}].
ask: [{name, type, label?, optional?, ...}], and by type: choice {options, multiple?}; compare \
{between: a list of two data names, allow_tie?}; scale, number {min?, max?}; text \
{min_characters?, max_characters?}; spans, boxes {on: a data name, options}; photo {orientation?: \
landscape|portrait, min_side?}; audio {max_seconds?, min_sample_rate?, speech?}; video \
{max_seconds?, orientation?, sound?}.
about_you: like ask (choice, scale, number, text), and asked once of each person.
To need no reviewing, set review: "auto", with gold: {share? (0.2), min_accuracy? (0.7), \
min_answers? (10)} and 20 or more items that have a gold value; or, for photos, recordings and \
texts, with check: {pay_micros, votes? (3), model?}, by which other people vote on each.
overlap may be {min, max, confidence}, to ask again only while a result is unsure.
A form that names no data needs no items: 200 photos is overlap 200, with per_person above 1"""
_ITEMS = """[{data: {name: value}, key?, overlap?, gold?, guess?, practice?}]. Media is a URL, or \
an imported file's name. gold is the right answer and guess your model's, each {question: value}. \
practice: {why} shows an item and its gold as an example"""

ProjectId = Annotated[str, Arg(is_positional=True)]


class Projects(Connection):
    @operation("projects", Effect.DESTROYS, "projects create", columns=_RESULTS)
    async def create_project(
        self,
        form: Annotated[Json, Arg(_FORM)],
        items: Annotated[list[Json] | None, Arg(_ITEMS)] = None,
        start: Annotated[bool, Arg("Otherwise it stays a draft")] = False,
        wait_seconds: Annotated[int, Arg("With start: wait for answers, up to 600")] = 0,
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Pay people to label, compare, transcribe, record, photograph, or answer a question.

        You pay for the answers that you approve, or leave unreviewed for 48 hours.
        """
        _check_wait(wait_seconds)
        if wait_seconds and not start:
            raise ClientError("Nobody can answer a draft. To wait for answers, start it too.")
        key = idempotency_key or new_key()
        project = await self._post("/v1/projects", form, key)
        try:
            if items:
                await self.add_items(project["id"], items, derived_key(key, "items"))
            if start:
                project |= await self.start_project(project["id"], derived_key(key, "start"))
        except ApiError as error:
            message = f"{error.message.rstrip('.')}. The draft {project['id']} is kept"
            raise ApiError(error.status, error.code, message, {"id": project["id"]}) from None
        if wait_seconds and "approval" not in project:
            return await self.wait_for_answers(project["id"], wait_seconds)
        return project | await self.get_project(project["id"])

    @operation("projects", Effect.DESTROYS, "projects add")
    async def add_items(
        self,
        project_id: ProjectId,
        items: Annotated[list[Json], Arg(_ITEMS)],
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Add items, all or none. A running project offers them at once."""
        path, key = project_path(project_id, "/items"), idempotency_key or new_key()
        return await self._bring(path, key, json={"items": items})

    @operation("projects", Effect.DESTROYS, "projects start")
    async def start_project(
        self, project_id: ProjectId, idempotency_key: IdempotencyKey = None
    ) -> Json:
        """Start a draft or a stopped project. It can spend up to its max_cost_micros."""
        path = project_path(project_id, "/start")
        return await self._post(path, key=idempotency_key or new_key())

    @operation("projects", Effect.ADDS, "projects stop")
    async def stop_project(self, project_id: ProjectId) -> Json:
        """Give out no more items. What people have taken is still reviewed and paid for."""
        return await self._post(project_path(project_id, "/stop"))

    @operation("projects", Effect.READS, "projects get", columns="name type from label options")
    async def get_project(self, project_id: ProjectId) -> Json:
        """Show a project's form, progress and spend."""
        return await self._get(project_path(project_id))

    @operation(
        "projects",
        Effect.READS,
        "projects list",
        columns="id title status items_done items_total pending_count",
    )
    async def list_projects(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List your projects."""
        return await self._get("/v1/projects", cursor=cursor, limit=limit)

    @operation("projects", Effect.DESTROYS, "projects delete")
    async def delete_project(self, project_id: ProjectId) -> Json:
        """Delete a draft, with its items."""
        return await self._call("DELETE", project_path(project_id))

    @operation("projects", Effect.READS, "projects results", columns=_RESULTS)
    async def list_results(
        self,
        project_id: ProjectId,
        cursor: Cursor = None,
        limit: Limit = 20,
        flagged: Annotated[bool, Arg("Only gold that good people keep failing")] = False,
    ) -> Json:
        """List items, with their answers, what those add up to, and the confidence in that."""
        path = project_path(project_id, "/results")
        return await self._get(path, cursor=cursor, limit=limit, flagged=flagged or None)

    @operation("projects", Effect.READS, "projects wait", columns=_RESULTS)
    async def wait_for_answers(
        self,
        project_id: ProjectId,
        seconds: Annotated[int, Arg("Up to 600")] = 50,
        count: Annotated[int | None, Arg("Of answers in all. By default, every one")] = None,
        on_progress: Progress | None = None,
    ) -> Json:
        """Wait for answers, and give the first results so far. Unless is_complete, call again."""
        _check_wait(seconds)
        deadline = time.monotonic() + seconds
        while True:
            project = await self.get_project(project_id)
            wanted = min(count or project["answers_wanted"], project["answers_wanted"])
            if on_progress is not None:
                on_progress(project["answers_total"], wanted)
            is_complete, left = 0 < wanted <= project["answers_total"], deadline - time.monotonic()
            if is_complete or left <= 0 or project["status"] != "running":
                standing = {name: project[name] for name in _STANDING}
                return standing | {"is_complete": is_complete} | await self.list_results(project_id)
            await asyncio.sleep(min(left, _POLL_SECONDS))

    @operation("projects", Effect.READS, "projects review", columns="id status answers")
    async def review_pages(
        self,
        project_id: ProjectId,
        status: Annotated[str, Arg("Or such as approved or rejected")] = "pending",
        cursor: Cursor = None,
        limit: Limit = 2,
    ) -> Json:
        """List pages of answers. A page is a submission: approve or reject it by its id.

        The first 20 unpaid photos come as pictures. Every unpaid file has a preview_url.
        """
        ask = (await self.get_project(project_id))["ask"]
        path = project_path(project_id, "/submissions")
        pages = WithPictures(await self._get(path, status=status, cursor=cursor, limit=limit))
        previews = [
            (f"{page['id']}, item {answer['item_id']}, {name}", urlsplit(file["preview_url"]).path)
            for page in pages["submissions"]
            for answer in page["answers"]
            for name in (one["name"] for one in ask if one["type"] == "photo")
            if isinstance(file := answer["values"].get(name), dict) and "preview_url" in file
        ]
        pages.pictures = {
            caption: (await self._send("GET", path)).content
            for caption, path in previews[:MAX_PICTURES]
        }
        return pages

    @operation("projects", Effect.DESTROYS, "projects reject-answers")
    async def reject_answers(
        self,
        submission_id: Annotated[str, Arg("The page", is_positional=True)],
        item_ids: list[str],
        reason: Annotated[str, Arg("The contributor sees this")],
    ) -> Json:
        """Reject some of a page's answers, whose items go to others, and pay for the rest."""
        if not item_ids:
            raise ClientError("Name the items whose answers you reject.")
        path = f"/v1/submissions/{segment(submission_id)}/reject"
        body = {"item_ids": item_ids, "reason": reason}
        return await self._call("PATCH", path, new_key(), json=body)

    async def _bring(self, path: str, key: str, **request: object) -> Json:
        """Send items or files, and see their import through."""
        answer = await patiently(lambda: self._call("POST", path, key, **request))
        poll_path = f"/v1/imports/{segment(answer.get('id', '-'))}"
        while answer.get("status") == "processing":
            await asyncio.sleep(_POLL_SECONDS)
            answer = await patiently(lambda: self._get(poll_path))
        return answer


def project_path(project_id: str, part: str = "") -> str:
    return f"/v1/projects/{segment(project_id)}{part}"


def derived_key(*parts: str) -> str:
    """The same step of the same work always has the same idempotency key."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _check_wait(seconds: int) -> None:
    if not 0 <= seconds <= MAX_WAIT_SECONDS:
        raise ClientError(f"A wait is from 0 to {MAX_WAIT_SECONDS} seconds. It can be repeated.")
