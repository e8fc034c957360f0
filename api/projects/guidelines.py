"""A project's guidelines, for a page."""

import asyncio
from collections.abc import Mapping

from markupsafe import Markup

from domain.collection.projects import markdown
from domain.collection.projects.projects import Project
from domain.media.media import Modality
from store.collection.projects import files, projects
from store.database import Connection


def as_html(
    text: str, pictures: Mapping[str, str] | None = None, longest: int = markdown.MAX_CHARACTERS
) -> Markup:
    return Markup(markdown.to_html(text, pictures or {}, longest))


async def guidelines_of(conn: Connection, project: Project) -> Markup:
    text = project.terms.guidelines
    if project.checked_id is not None:
        project = await projects.get(conn, project.checked_id)
    found = await files.by_name(conn, project, await asyncio.to_thread(markdown.pictures_in, text))
    pictures = {name: file for name, file in found.items() if file.modality is Modality.IMAGE}
    return await asyncio.to_thread(
        as_html, text, {name: f"/media/{file.key}" for name, file in pictures.items()}
    )
