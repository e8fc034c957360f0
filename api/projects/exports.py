"""A project's paid answers, as a dataset in a tar file."""

import asyncio
import importlib
from contextlib import aclosing
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Depends, Query
from fastapi.responses import StreamingResponse

from api.gateway import Gateway, TheGateway
from api.opendojo.access import Downloader
from api.projects.layouts.coco import coco
from api.projects.layouts.shards import Batches, sharded
from api.projects.layouts.sheets import sheets
from api.projects.layouts.webdataset import TarShard
from api.sounds import sounds_of
from api.tars import AS_TAR, Members, SkipQuery, SplitsQuery, Tar, UntilQuery, in_memory
from domain.accounts.accounts import Caller
from domain.collection.projects import dataset_cards
from domain.collection.projects.dataset_tables import Table, Tables
from domain.collection.projects.datasets import ProjectDataset, ProjectLayout, read_split_by
from domain.errors import NotFound
from domain.media.datasets import Splits
from store.collection.projects import exports, projects
from store.collection.projects.exports import Extent
from store.collection.projects.quality import records
from store.media.blobs import Blobs

router = APIRouter(tags=["projects"])


@dataclass(frozen=True)
class Wanted:
    layout: ProjectLayout
    splits: Splits
    split_by: str | None
    until: datetime
    skip: int


async def _wanted(
    gateway: TheGateway,
    layout: Annotated[ProjectLayout, Query(alias="format")] = ProjectLayout.HUGGING_FACE,
    splits: SplitsQuery = "",
    split_by: Annotated[
        str | None, Query(description="What stays on one side: item, contributor or data.NAME")
    ] = None,
    until: UntilQuery = None,
    skip: SkipQuery = 0,
) -> Wanted:
    return Wanted(layout, Splits.read(splits), split_by, until or gateway.now(), skip)


WantedProjectExport = Annotated[Wanted, Depends(_wanted)]


@router.get("/projects/{project_id}/export", response_class=StreamingResponse, responses=AS_TAR)
async def export_project(
    gateway: TheGateway, caller: Downloader, wanted: WantedProjectExport, project_id: UUID
) -> StreamingResponse:
    """Each item's result and every paid answer, with their files, a card and checksums."""
    return await export_of(gateway, caller, project_id, wanted)


async def export_of(
    gateway: Gateway, caller: Caller, project_id: UUID, wanted: Wanted
) -> StreamingResponse:
    async with gateway.db.connection() as conn:
        project = await projects.get_owned(conn, project_id, caller.account.id)
        project.check_is_its_own()
        terms = project.terms
        wanted.layout.check_fits(terms)
        if (extent := await exports.measure(conn, project_id, wanted.until)) is None:
            raise NotFound("This project has no paid answers to export yet. Approve some first.")
        seen = await exports.data_types(conn, project_id, extent.last_number)
    split_by = read_split_by(wanted.split_by, terms, seen)
    learnt = await records.learn(gateway.db, project, wanted.until)
    crowds = {name: lesson.crowd for name, lesson in learnt.items() if lesson.crowd}
    tables = Tables(terms, seen, terms.language)
    site = gateway.settings.base_url
    dataset = ProjectDataset(
        terms, tables, wanted.layout, wanted.splits, split_by, wanted.until, site, crowds
    )
    members = _members(gateway, project_id, dataset, extent)
    return Tar(wanted.until).response(
        project_id, members, wanted.skip, extent.item_count, extent.size_bytes
    )


async def _members(
    gateway: Gateway, project_id: UUID, dataset: ProjectDataset, extent: Extent
) -> Members:
    sizes = {split: dict.fromkeys(Table, 0) for split in dataset.splits.percentages}

    async def batches() -> Batches:
        async for batch in exports.batches(gateway.db, project_id, dataset.until, extent):
            files = [one.item.files for one in batch]
            files += (answer.files for one in batch for answer in one.answers)
            keys = (file.key for some in files for file in some.values())
            sounds = await sounds_of(gateway.blobs, keys)
            parts = await asyncio.to_thread(dataset.parts_of, batch, sounds)
            for part in parts:
                sizes[part.split][Table.RESULTS] += 1
                sizes[part.split][Table.ANSWERS] += len(part.answers)
            yield parts

    async with aclosing(await _laid_out(dataset, batches(), gateway.blobs)) as members:
        async for member in members:
            yield member
    yield in_memory("README.md", dataset_cards.card(dataset, sizes))
    yield in_memory("summary.json", dataset_cards.summary(dataset, sizes))


async def _laid_out(dataset: ProjectDataset, batches: Batches, blobs: Blobs) -> Members:
    match dataset.layout:
        case ProjectLayout.COCO:
            return coco(dataset, batches, blobs)
        case ProjectLayout.CSV:
            return sheets(dataset, batches, blobs)
        case ProjectLayout.WEBDATASET:
            return sharded(TarShard, dataset, batches, blobs)
    # pyarrow is large and slow to load, and most gateways never need it.
    await asyncio.to_thread(importlib.import_module, "api.projects.layouts.parquet")
    from api.projects.layouts.parquet import ParquetShard

    return sharded(ParquetShard, dataset, batches, blobs)
