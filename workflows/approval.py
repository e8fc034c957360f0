"""The life of an approval: it waits 72 hours for a human owner's answer.

    pending --> confirmed     and its order is carried out, in the same transaction
        |-----> declined
        |-----> superseded    by a request on the same subject with other terms
        \\-----> expired

A confirmation that cannot be paid moves nothing, and leaves the approval pending.
"""

from temporalio import workflow

from activities.approvals import ApprovalActivities
from domain.messages import WAKE, ApprovalRun, Ref, Verdict
from workflows.alarm import Alarm
from workflows.steps import moment, show, transact


@workflow.defn(name="Approval")
class ApprovalWorkflow:
    @workflow.init
    def __init__(self, run: ApprovalRun) -> None:
        self._verdict: Verdict | None = None if run.is_new else Verdict()
        self._decisions: list[Ref] = []
        self._alarm = Alarm()

    @workflow.run
    async def run(self, run: ApprovalRun) -> str:
        if self._verdict is None:
            self._verdict = await transact(ApprovalActivities.ask, moment(run.id))
        while True:
            while self._decisions:
                await transact(ApprovalActivities.decide, moment(self._decisions.pop(0).id))
            standing = show(await transact(ApprovalActivities.advance, moment(run.id)))
            await workflow.wait_condition(workflow.all_handlers_finished)
            if standing.deadline is None and not self._alarm.is_ringing:
                return standing.status
            await self._alarm.wait(standing.deadline)

    @workflow.update(name="verdict")
    async def verdict(self) -> None:
        """Returns when the approval has been asked for, or its order refused."""
        await workflow.wait_condition(lambda: self._verdict is not None)

    @workflow.signal(name="decide")
    def decide(self, command: Ref) -> None:
        """An owner's answer, which the gateway has authenticated and stored as a command."""
        self._decisions.append(command)
        self._alarm.ring()

    @workflow.signal(name=WAKE)
    def wake(self) -> None:
        self._alarm.ring()
