"""A job's approved work, as a ZIP or as a dataset."""

import json
from collections.abc import AsyncIterator
from itertools import accumulate
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Query
from fastapi.responses import StreamingResponse

from api.archive import ArchiveEntry, stream_zip
from api.exports import WantedExport, respond, with_sounds
from api.gateway import Gateway, TheGateway
from api.opendojo.access import Downloader
from api.signing import signer_of
from api.tars import AS_TAR
from domain.accounts.accounts import Caller
from domain.collection.jobs import Job
from domain.collection.submissions import Work
from domain.errors import NotFound
from domain.media.datasets import Dataset, Layout, Splits
from domain.media.media import MEGABYTE, USUAL_FORMATS
from domain.paging import MAX_OFFSET
from store.collection import exports, jobs, submissions
from store.media.blobs import Blobs

router = APIRouter(tags=["jobs"])

MAX_FILES = 500
MAX_BYTES = 2000 * MEGABYTE


@router.get(
    "/jobs/{job_id}/download",
    response_class=StreamingResponse,
    responses={200: {"content": {"application/zip": {}}}},
)
async def download_job(
    gateway: TheGateway,
    caller: Downloader,
    job_id: UUID,
    offset: Annotated[int, Query(ge=0, le=MAX_OFFSET)] = 0,
) -> StreamingResponse:
    """Up to 500 files or 2 GB, and a manifest. `X-Next-Offset` says where any more start."""
    return await zip_of(gateway, caller, job_id, offset)


@router.get("/jobs/{job_id}/export", response_class=StreamingResponse, responses=AS_TAR)
async def export_job(
    gateway: TheGateway, caller: Downloader, wanted: WantedExport, job_id: UUID
) -> StreamingResponse:
    """All of it, with its metadata, checksums, a dataset card and Croissant."""
    async with gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
    dataset = _dataset_of(job, **wanted.terms)
    return await respond(gateway, dataset, exports.source(gateway.db, dataset), wanted.skip)


async def zip_of(gateway: Gateway, caller: Caller, job_id: UUID, offset: int) -> StreamingResponse:
    async with gateway.db.connection() as conn:
        job = await jobs.get_owned(conn, job_id, caller.account.id)
        paid = await submissions.list_paid(conn, job.id, offset, MAX_FILES + 1)
        total = job.approved_count - await submissions.count_paid_and_taken_down(conn, job.id)
    if not paid:
        raise NotFound("This job has no approved submissions" + (" that far in" if offset else ""))

    count = _how_many_fit(paid)
    headers = {
        "Content-Disposition": f"attachment; filename=job_{job.id}_{job.modality}s.zip",
        "X-Total-Count": str(total),
    }
    if count < len(paid):
        headers["X-Next-Offset"] = str(offset + count)
    extension = USUAL_FORMATS[job.modality].extension if job.modality in USUAL_FORMATS else "txt"
    named = {
        f"{job.modality}_{number}.{extension}": work
        for number, work in enumerate(paid[:count], start=offset + 1)
    }
    entries = [
        ArchiveEntry(name, work.created_at, _content(gateway.blobs, work))
        for name, work in named.items()
    ]
    # Each part has a name of its own, so that all can be unpacked in one folder.
    manifest = f"manifest_{offset + 1}.jsonl" if offset else "manifest.jsonl"
    entries.append(
        ArchiveEntry(manifest, paid[count - 1].created_at, _manifest(gateway, job, named))
    )
    return StreamingResponse(stream_zip(entries), media_type="application/zip", headers=headers)


def _dataset_of(job: Job, **terms: object) -> Dataset:
    about = job.model_dump(include={"title", "license", "modality", "language"})
    use = job.consent_request.permitted_use
    return Dataset(job_id=job.id, description=job.title, permitted_use=use, **about, **terms)


async def _manifest(gateway: Gateway, job: Job, named: dict[str, Work]) -> AsyncIterator[bytes]:
    """A line for each file, with what its row in a dataset has."""
    dataset = _dataset_of(
        job,
        layout=Layout.HUGGING_FACE,
        splits=Splits.read(""),
        until=gateway.now(),
        site=gateway.settings.base_url,
        secret=(await signer_of(gateway)).secret,
    )
    names = {work.id: name for name, work in named.items()}
    found = await exports.items_by_id(gateway.db, dataset, names.keys())
    items = [found[one] for one in names if one in found]  # one may just have been taken down
    for item in await with_sounds(dataset, items, gateway.blobs):
        own = {"file_name": names[item.id], "submission_id": str(item.id), "license": job.license}
        own["permitted_use"] = dataset.permitted_use
        yield f"{json.dumps(dataset.row_of(item) | own)}\n".encode()


def _how_many_fit(paid: list[Work]) -> int:
    totals = accumulate(work.media.size_bytes if work.media else 0 for work in paid)
    return min(MAX_FILES, max(1, sum(total <= MAX_BYTES for total in totals)))


async def _content(blobs: Blobs, work: Work) -> AsyncIterator[bytes]:
    if work.media is None:
        yield (work.text or "").encode()
    else:
        async for chunk in blobs.stream(work.media.key):
            yield chunk
