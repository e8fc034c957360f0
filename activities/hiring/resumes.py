"""Reading a resume. The file is not kept."""

import asyncio
import sys
import unicodedata
from asyncio.subprocess import DEVNULL, PIPE
from contextlib import suppress

from activities.commands.plans import OrderContext, Preparation, Work
from activities.hiring import resume_text
from domain.errors import Unavailable, UnreadableResume
from domain.hiring.orders import ReadResume
from domain.hiring.profiles import Profile
from domain.hiring.resumes import ModelReading, read_resume
from domain.media.media import quarantine_key
from domain.text import normalize

_TASK = (
    "Read the resume. Give its owner's name, headline and city, and an entry for each job and "
    "course of study. `place` is the employer or the school, never a town. Copy words exactly, "
    "with at most the first sentence of a description. Leave empty what is not stated, and "
    "`to_year` for what still goes on."
)
_SECONDS = 20
_readers = asyncio.Semaphore(2)


async def read(means: Preparation, _: ReadResume) -> Work:
    try:
        content = await means.blobs.read(quarantine_key(means.id))
    except FileNotFoundError:
        raise Unavailable from None
    await means.blobs.delete([quarantine_key(means.id)])
    async with _readers:
        text = await text_in(content)
    proposed = await means.model.ask(_TASK, {"resume": text}, ModelReading)
    profile = await asyncio.to_thread(read_resume, text, means.now.year, proposed)

    async def suggest(_: OrderContext) -> Profile:
        return profile

    return suggest


async def text_in(content: bytes) -> str:
    reader = await asyncio.create_subprocess_exec(
        sys.executable, "-P", resume_text.__file__, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env={}
    )
    try:
        output, _ = await asyncio.wait_for(reader.communicate(content), _SECONDS)
    except TimeoutError:
        raise UnreadableResume("This file took too long to read") from None
    finally:
        with suppress(ProcessLookupError):
            reader.kill()
        await reader.wait()
    if reader.returncode:
        raise UnreadableResume(output.decode() if reader.returncode == resume_text.REFUSED else "")
    return normalize(unicodedata.normalize("NFKC", output.decode().replace("\x00", "")))
