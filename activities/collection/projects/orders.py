"""Making, starting, stopping and deleting a project."""

from typing import Any

from activities.accounts.doubts import queue_if_doubtful
from activities.commands.plans import OrderContext, Plan
from domain.collection.events import CollectionEvent
from domain.collection.jobs import check_affordable
from domain.collection.lifecycles import PROJECT
from domain.collection.projects import projects as rules
from domain.collection.projects import quotes
from domain.collection.projects.markdown import pictures_in
from domain.collection.projects.orders import (
    CreateProject,
    DeleteProject,
    StartProject,
    StopProject,
)
from domain.collection.projects.projects import Project
from domain.commands.approvals import Links
from domain.commands.commands import Done, Made
from domain.errors import ProjectStarted
from store.collection import jobs
from store.collection.contributors import contributors
from store.collection.projects import files, items, projects
from store.collection.projects.quality import checks
from store.commands import approvals
from store.events import events


async def create(context: OrderContext, order: CreateProject) -> Made:
    project = rules.open_project(
        context.id, context.account_id, order.terms, context.now, is_by_agent=order.is_by_agent
    )
    await projects.add(context.tx, project)
    return Made(id=project.id)


async def plan_start(context: OrderContext, order: StartProject) -> Plan:
    tx = context.tx
    before = await projects.get_owned(tx, order.project_id, context.account_id, lock=True)
    project, added_micros = before.becoming(rules.started(before, context.now))
    samples = await items.first(tx, project.id, quotes.SAMPLES)

    async def start() -> dict[str, Any]:
        if before.job.is_paused:
            if added_micros:
                check_affordable(project.job, project.job.buyer_available_micros)
            if project.items_total > before.items_total:
                await items.add_the_only_one(tx, project)
            await files.keep(tx, project, pictures_in(project.terms.guidelines))
            await queue_if_doubtful(context, project.id, project.terms.wording)
            event = CollectionEvent.JOB_EDITED if before.started_at else CollectionEvent.JOB_POSTED
            await _save(context, await checks.start(tx, project, context.now), event)
        return {"job_id": project.id}

    example_key = next((file.key for item in samples for file in item.files.values()), None)
    data = [item.data for item in samples]
    return Plan(
        order=order,
        subject=_subject(project),
        quote=quotes.for_starting(project, added_micros, data, context.settings),
        carry_out=start,
        home=(PROJECT, project.id),
        links=Links(job_id=project.id, example_key=example_key),
    )


async def stop(context: OrderContext, order: StopProject) -> Done:
    """It ends new pages only. What was taken is still handed in, reviewed and paid."""
    project = await _lock_and_withdraw_start(context, order)
    project.check_is_its_own()
    job = project.job
    if project.started_at is not None:
        by_owner = order.is_by_owner or job.is_paused_by_owner
        stopped = job.but(is_paused=True, is_paused_by_owner=by_owner)
        if stopped != job:
            await _save(context, project.but(job=stopped), CollectionEvent.JOB_EDITED)
    return Done()


async def delete(context: OrderContext, order: DeleteProject) -> Done:
    project = await _lock_and_withdraw_start(context, order)
    if project.started_at is not None:
        raise ProjectStarted
    await items.remove_all(context.tx, project.id)
    await files.discard_all(context.tx, project.id)
    emptied = Project(job=project.job.but(deleted_at=context.now), terms=project.terms)
    await _save(context, emptied, CollectionEvent.JOB_DELETED)
    return Done()


async def _lock_and_withdraw_start(
    context: OrderContext, order: StopProject | DeleteProject
) -> Project:
    """The spending lock comes first, since what adding items commits depends on the status."""
    tx, buyer_id = context.tx, context.account_id
    await approvals.lock_spending(tx, buyer_id)
    project = await projects.get_owned(tx, order.project_id, buyer_id, lock=True)
    await approvals.supersede(tx, buyer_id, _subject(project), None, context.now)
    return project


async def _save(context: OrderContext, project: Project, event_type: CollectionEvent) -> None:
    await jobs.save(context.tx, project.job)
    await projects.save(context.tx, project)
    await events.append(context.tx, project.event(event_type), context.now)
    await contributors.tell_invited(context.tx, project, project.terms.invite or ())


def _subject(project: Project) -> str:
    return f"project:{project.id}"
