"""Making, starting, stopping and deleting a project."""

from uuid import UUID

from api.gateway import Gateway
from api.operations.approvals import execute_or_ask
from api.operations.commands import execute
from api.operations.moderation import screen
from domain.accounts.accounts import Caller
from domain.collection.projects.orders import (
    CreateProject,
    DeleteProject,
    StartProject,
    StopProject,
)
from domain.collection.projects.projects import Project, ProjectTerms
from domain.commands.approvals import Asker
from store.collection.projects import projects


async def create(gateway: Gateway, caller: Caller, terms: ProjectTerms, key: str | None) -> Project:
    await screen(gateway, caller, terms.wording, key)
    order = CreateProject(terms=terms, is_by_agent=caller.is_key)
    return await owned(gateway, caller, (await execute(gateway, caller, order, key)).id)


async def start(gateway: Gateway, caller: Caller, project_id: UUID, key: str | None) -> Project:
    await owned(gateway, caller, project_id)
    order = StartProject(asker=Asker.of(caller), project_id=project_id)
    await execute_or_ask(gateway, caller, order, key)
    return await owned(gateway, caller, project_id)


async def stop(gateway: Gateway, caller: Caller, project_id: UUID) -> Project:
    await owned(gateway, caller, project_id)
    order = StopProject(project_id=project_id, is_by_owner=caller.allowance_id is None)
    await execute(gateway, caller, order)
    return await owned(gateway, caller, project_id)


async def delete(gateway: Gateway, caller: Caller, project_id: UUID) -> None:
    await owned(gateway, caller, project_id)
    await execute(gateway, caller, DeleteProject(project_id=project_id))


async def owned(gateway: Gateway, caller: Caller, project_id: UUID) -> Project:
    async with gateway.db.connection() as conn:
        return await projects.get_owned(conn, project_id, caller.account.id)
