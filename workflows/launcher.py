"""Starts workflows and hands them commands.

Every call starts its workflow if none is running, even when one with that id has ended. That is
safe because rows, not runs, decide what happens, and it is what lets Gleanery outlive the loss of
Temporal's data.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar
from uuid import UUID

from temporalio.client import (
    Client,
    WithStartWorkflowOperation,
    WorkflowExecutionStatus,
    WorkflowHandle,
)
from temporalio.common import WorkflowIDConflictPolicy, WorkflowIDReusePolicy
from temporalio.service import RPCError, RPCStatusCode

from domain.commands import messages
from domain.commands.commands import Command, Decide, Routed
from domain.commands.lifecycles import APPROVAL, ERRAND, MAIL, PUSH, Lifecycle
from domain.commands.messages import Ref, Task
from workflows.attributes import SearchAttributes
from workflows.commands.errand import ErrandWorkflow
from workflows.connection import is_reachable
from workflows.engine import DEPOSIT_WATCHER, ENGINE
from workflows.kind import Handover, Run
from workflows.kinds import KINDS
from workflows.visibility import GENERATION, NEEDS_OPERATOR, first_attributes

Result = TypeVar("Result")

_DECISION_SECONDS = 2
_RUNS = {name: run for kind in (ENGINE, *KINDS) for name, run in kind.runs.items()}
_HANDOVERS = {name: way for kind in (ENGINE, *KINDS) for name, way in kind.handovers.items()}
_REPLACING: dict[str, Any] = {"id_conflict_policy": WorkflowIDConflictPolicy.TERMINATE_EXISTING}


def workflow_id_of(lifecycle: Lifecycle, row_id: UUID) -> str:
    """Two lifecycles may share a workflow, as a page and its submission do."""
    return _RUNS[lifecycle](row_id).id


class Launcher:
    def __init__(self, client: Client) -> None:
        self._client = client
        self.search_attributes = SearchAttributes(client)

    async def is_reachable(self) -> bool:
        return await is_reachable(self._client)

    async def dispatch(self, command: Command) -> None:
        """Hand an open command to its workflow, and wait until that has dealt with it."""
        if command.kind == Decide.kind:
            await self._decide(command)
            return
        handover = _HANDOVERS.get(command.kind, _route)(command)
        if handover.update is None:
            await (await self._start(handover.run, command.account_id)).result()
        else:
            await self._update(handover, handover.update, command)

    async def wake(self, lifecycle: Lifecycle, row_id: UUID) -> None:
        """Have a row's workflow read it again."""
        signal = None if lifecycle in (MAIL, PUSH) else messages.WAKE
        await self._start(_RUNS[lifecycle](row_id), start_signal=signal)

    async def resume_command(self, command: Command) -> None:
        """Only a command that can be polled for outlasts its request. Gateways resend the rest."""
        if command.order.can_be_polled:
            await self._renew(_HANDOVERS[command.kind](command).run)

    async def renew(self, lifecycle: Lifecycle, row_id: UUID) -> bool:
        """Start a row's run, in place of one that is an older release's or cannot be found."""
        return await self._renew(_RUNS[lifecycle](row_id))

    async def watch_deposits(self, *, afresh: bool = False) -> None:
        if afresh:
            await self._start(DEPOSIT_WATCHER, **_REPLACING)
        else:
            await self._renew(DEPOSIT_WATCHER)

    async def _decide(self, command: Command) -> None:
        """A signal has no answer. But a decision nearly always ends the run, so wait for that."""
        run = _RUNS[APPROVAL](Decide.model_validate(command.payload).approval_id)
        handle = await self._start(
            run, start_signal=messages.DECIDE, start_signal_args=[Ref(id=command.id)]
        )
        with suppress(TimeoutError):
            await asyncio.wait_for(handle.result(), _DECISION_SECONDS)

    async def _renew(self, run: Run) -> bool:
        is_outdated = await self._is_outdated(run)
        await self._start(run, **(_REPLACING if is_outdated else {}))
        return is_outdated

    async def _is_outdated(self, run: Run) -> bool:
        try:
            running = await self._client.get_workflow_handle(run.id).describe()
        except RPCError as error:
            if error.status is not RPCStatusCode.NOT_FOUND:
                raise
            return False
        if running.status is not WorkflowExecutionStatus.RUNNING:
            return False
        if not GENERATION.items() <= (await running.memo()).items():
            return True
        is_searchable = running.typed_search_attributes.get(NEEDS_OPERATOR) is not None
        return not is_searchable and await self.search_attributes.exist()

    async def _start(
        self, run: Run, account_id: UUID | None = None, **others: Any
    ) -> WorkflowHandle[Any, Any]:
        async def start(options: dict[str, Any]) -> WorkflowHandle[Any, Any]:
            return await self._client.start_workflow(
                run.workflow.run, run.argument, **options | others
            )

        return await self._starting(run, start, account_id)

    async def _update(self, handover: Handover, update: str, command: Command) -> None:
        run, arguments = handover.run, [handover.argument] if handover.argument else []
        update_id = str(command.id)  # retries of one request share one update
        if handover.is_mostly_running:
            try:
                handle = self._client.get_workflow_handle(run.id)
                await handle.execute_update(update, args=arguments, id=update_id)
            except RPCError as error:
                if error.status is not RPCStatusCode.NOT_FOUND:
                    raise
            else:
                return

        async def update_with_start(options: dict[str, Any]) -> None:
            start = WithStartWorkflowOperation(run.workflow.run, run.argument, **options)
            await self._client.execute_update_with_start_workflow(
                update, args=arguments, id=update_id, start_workflow_operation=start
            )

        await self._starting(run, update_with_start, command.account_id, handover.job_id)

    async def _starting(
        self,
        run: Run,
        call: Callable[[dict[str, Any]], Awaitable[Result]],
        account_id: UUID | None,
        job_id: UUID | None = None,
    ) -> Result:
        options: dict[str, Any] = {
            "id": run.id,
            "task_queue": messages.MAIN_QUEUE,
            "static_summary": run.summary,
            "memo": GENERATION,
            "id_conflict_policy": WorkflowIDConflictPolicy.USE_EXISTING,
            "id_reuse_policy": WorkflowIDReusePolicy.ALLOW_DUPLICATE,
        }
        if await self.search_attributes.exist():
            try:
                return await call(
                    options | {"search_attributes": first_attributes(account_id, job_id)}
                )
            except RPCError as error:
                if "search attribute" not in error.message.lower():
                    raise
                self.search_attributes.note_missing()  # the namespace is a new one
        return await call(options)


def _route(command: Command) -> Handover:
    order = command.order
    assert isinstance(order, Routed), f"no workflow takes a {command.kind} command"
    lifecycle, row_id = order.home(command.id)
    task = Task(id=command.id, kind=order.kind, is_slow=order.is_slow)
    if lifecycle == ERRAND:
        return Handover(Run(ErrandWorkflow, task, ERRAND.workflow_id(row_id), order.kind))
    return Handover(_RUNS[lifecycle](row_id), messages.PERFORM, task)
