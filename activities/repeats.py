"""Compares a submission's file with the files that it must not repeat.

Comparing takes too long to do under the job's lock. So it reports which files it has seen, and
admission, under the lock, sends the submission back here if there is one more.
"""

import asyncio
from contextlib import suppress
from datetime import datetime
from typing import TYPE_CHECKING
from uuid import UUID

from activities.media.protocol import Specimen
from domain import repeats
from domain.commands import Command, Submit
from domain.errors import Duplicate
from domain.media import Embedding, sketch_key
from store import admission, fingerprints, jobs
from store.blobs import Blobs
from store.database import Database

if TYPE_CHECKING:  # the gateway imports this module, and must not load what that one does
    from activities.vision.analyst import Analyst


class RepeatFinder:
    def __init__(self, db: Database, blobs: Blobs, analyst: "Analyst") -> None:
        self._db = db
        self._blobs = blobs
        self.analyst = analyst

    async def check(
        self, command: Command, sketch: bytes, embedding: Embedding | None, now: datetime
    ) -> list[UUID]:
        """Refuse a repeat. Otherwise, return the ids of the files that it was compared with."""
        if command.kind != Submit.kind:
            return []
        async with self._db.connection() as conn:
            job = await jobs.get(conn, Submit.model_validate(command.payload).job_id)
            rival_ids = await admission.rival_file_ids(conn, job, command.account_id, now)
            embeddings = await fingerprints.find_embeddings(conn, rival_ids)

        rivals: dict[UUID, Specimen] = {}
        for rival_id, its_embedding in embeddings.items():
            with suppress(FileNotFoundError):  # it has just been deleted
                rivals[rival_id] = Specimen(
                    await self._blobs.read(sketch_key(rival_id)), its_embedding
                )
        repeated_id = await asyncio.to_thread(
            self.analyst.find_repeat, job.modality, Specimen(sketch, embedding), rivals
        )
        if repeated_id is not None:
            is_example = job.example is not None and repeated_id == job.example.id
            raise Duplicate(repeats.OF_EXAMPLE if is_example else repeats.OF_OWN_WORK)
        return rival_ids
