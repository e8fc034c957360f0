"""Collection jobs: the buyer reviews each submission."""

import asyncio
from pathlib import Path
from typing import Annotated, Any, Literal

from gleanery.connection import Connection, local, new_key, segment
from gleanery.errors import ClientError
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

MAX_REVIEWED_AT_ONCE = 20
_IN_THE_API = {"target": "pictures_desired", "pay_cents": "pay_rate"}
_CHANGEABLE = (
    *_IN_THE_API.values(),
    "instructions",
    "example_text",
    "is_active",
    "max_members",
    "hourly_cap",
    "daily_cap",
    "geo_restriction",
)
_POLL_SECONDS = 2
_WORK = "id status text_content image_url"
_RANKED_WORK = "id likeness text_content image_url"

JobId = Annotated[str, Arg(is_positional=True)]
License = Annotated[str | None, Arg("Of the dataset, such as cc-by-4.0. Contributors are told")]
_Sort = Literal["newest", "likeness"]
_Ids = Annotated[list[str], Arg("Up to 200", is_positional=True)]


class WithPictures(dict[str, Any]):
    """JSON, and a JPEG or a WebP for some of the submissions in it."""

    pictures: dict[str, bytes]


class Collection(Connection):
    @operation("collection", Effect.ADDS, "collect upload", is_local=True)
    async def upload_example(self, file: Annotated[Path, Arg(is_positional=True)]) -> Json:
        """Upload a picture, a sound or a video. Its `path` can be a job's example."""
        with local(file).open("rb") as content:
            upload = await self._call("POST", "/v1/uploads", new_key(), files={"file": content})
        while upload.get("status") == "processing":
            await asyncio.sleep(_POLL_SECONDS)
            upload = await self._get(f"/v1/uploads/{upload['id']}")
        return upload

    @operation("collection", Effect.DESTROYS, "collect post")
    async def create_collection_job(
        self,
        instructions: Annotated[str, Arg('What to include, such as "a red car in daylight"')],
        pay_cents: Annotated[int, Arg("For each approved submission, with the fee")],
        target: Annotated[int, Arg("How many are wanted: 10 or more")],
        modality: Literal["image", "video", "audio", "text"] = "image",
        example: Annotated[
            str | None, Arg("For text, an answer. Else a URL, or an upload's path")
        ] = None,
        license: License = None,
        options: Annotated[
            Json | None,
            Arg(
                "Other fields of POST /v1/jobs. Audio needs audio_category and "
                "audio_length_max_seconds, and video needs video_length_max_seconds"
            ),
        ] = None,
        idempotency_key: IdempotencyKey = None,
    ) -> Json:
        """Post a job for photos, videos, sounds or text. You pay for what you approve.

        Work that you leave unreviewed for 48 hours is paid for too.
        """
        terms = {
            "instructions": instructions,
            "pay_rate": pay_cents,
            "pictures_desired": target,
            "modality": modality,
            "example_text" if modality == "text" else "example_image_url": example,
            "license": license,
        }
        return await self._post("/v1/jobs", terms | (options or {}), idempotency_key or new_key())

    @operation(
        "collection",
        Effect.READS,
        "collect list",
        columns="id title pictures_approved pictures_desired pending_count",
    )
    async def list_collection_jobs(self, cursor: Cursor = None, limit: Limit = None) -> Json:
        """List your collection jobs."""
        return await self._get("/v1/jobs", cursor=cursor, limit=limit)

    @operation("collection", Effect.READS, "collect get")
    async def get_collection_job(self, job_id: JobId) -> Json:
        """Show a collection job and its counts."""
        return await self._get(f"/v1/jobs/{segment(job_id)}")

    @operation("collection", Effect.READS, "collect watch", is_tool=False)
    async def watch_collection_job(
        self, job_id: JobId, on_progress: Progress | None = None
    ) -> Json:
        """Follow a job until enough has come in to fill it, or it is paused."""
        while True:
            job = await self.get_collection_job(job_id)
            received, target = (
                job["pictures_approved"] + job["pending_count"],
                job["pictures_desired"],
            )
            if on_progress is not None:
                on_progress(received, target)
            if received >= target or not job["is_active"]:
                return job
            await asyncio.sleep(_POLL_SECONDS)

    @operation("collection", Effect.DESTROYS, "collect update")
    async def update_collection_job(
        self,
        job_id: JobId,
        patch: Annotated[
            Json, Arg("Such as target, pay_cents, instructions, or is_active to pause it")
        ],
    ) -> Json:
        """Change a collection job."""
        body = {_IN_THE_API.get(name, name): value for name, value in patch.items()}
        if unknown := body.keys() - _CHANGEABLE:  # which the API would ignore
            raise ClientError(f"{min(unknown)} cannot be changed. Try {', '.join(_CHANGEABLE)}.")
        return await self._call("PATCH", f"/v1/jobs/{segment(job_id)}", json=body)

    @operation("collection", Effect.DESTROYS, "collect delete")
    async def delete_collection_job(self, job_id: JobId) -> Json:
        """Delete a job that has paid nobody, with its unreviewed work."""
        return await self._call("DELETE", f"/v1/jobs/{segment(job_id)}")

    @operation("collection", Effect.READS, "collect submissions", columns=_WORK)
    async def list_submissions(
        self,
        job_id: JobId,
        status: Annotated[str | None, Arg("Such as pending, approved or rejected")] = None,
        cursor: Cursor = None,
        limit: Limit = None,
        sort: _Sort | None = None,
    ) -> Json:
        """List a collection job's submissions."""
        path = f"/v1/jobs/{segment(job_id)}/submissions"
        return await self._get(path, status=status, cursor=cursor, limit=limit, sort=sort)

    @operation("collection", Effect.READS, "collect review", columns=_RANKED_WORK)
    async def review_submissions(
        self,
        job_id: JobId,
        cursor: Cursor = None,
        limit: Annotated[int, Arg("Up to 20")] = 8,
        sort: _Sort = "likeness",
    ) -> Json:
        """Look at pending work before you approve or reject it. A video is shown as six frames.

        What is most like the example and your own approvals comes first.
        """
        await self.get_collection_job(job_id)  # since another's would just seem empty
        limit = min(limit, MAX_REVIEWED_AT_ONCE)
        pending = WithPictures(await self.list_submissions(job_id, "pending", cursor, limit, sort))
        pending.pictures = {
            one["id"]: (await self._send("GET", f"/v1/submissions/{one['id']}/thumbnail")).content
            for one in pending["submissions"]
            if one["media_kind"] in ("image", "video")
        }
        return pending

    @operation(
        "collection projects",
        Effect.DESTROYS,
        "collect approve",
        "projects approve",
        columns="id status user_pay detail",
    )
    async def approve_submissions(
        self,
        ids: _Ids,
        down_to: Annotated[
            str | None, Arg("Approve this id and all above it, and leave the rest of ids")
        ] = None,
    ) -> Json:
        """Pay for submissions, or a project's pages. This cannot be undone."""
        if down_to is not None:
            if down_to not in ids:
                raise ClientError(f"{down_to} is not among the ids. Give them as they were shown.")
            ids = ids[: ids.index(down_to) + 1]
        return await self._post("/v1/submissions/approve", {"ids": ids}, new_key())

    @operation(
        "collection projects",
        Effect.DESTROYS,
        "collect reject",
        "projects reject",
        columns="id status detail",
    )
    async def reject_submissions(
        self, ids: _Ids, reason: Annotated[str | None, Arg("The contributors see this")] = None
    ) -> Json:
        """Decline submissions, at no cost. A project's pages need a reason."""
        return await self._post("/v1/submissions/reject", {"ids": ids, "reason": reason}, new_key())
