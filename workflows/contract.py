"""The life of a contract: from the co-signed hire, until it has ended and holds no money.

Its milestones are added, handed in and disputed through here. Funding, releasing and ending are
asked for here too, and then wait in approvals, which wake this workflow when they are confirmed.
Its timer takes work that the employer has not answered to an operator.
"""

from temporalio import workflow

from activities.hiring.milestones import StandingActivities
from domain.messages import WAKE, Ref, Task
from workflows.alarm import Alarm
from workflows.steps import moment, perform, show, transact


@workflow.defn(name="Contract")
class ContractWorkflow:
    def __init__(self) -> None:
        self._alarm = Alarm()

    @workflow.run
    async def run(self, contract: Ref) -> str:
        while True:
            standing = show(
                await transact(StandingActivities.advance_contract, moment(contract.id))
            )
            # An order may be under way. It rings before it finishes.
            await workflow.wait_condition(workflow.all_handlers_finished)
            if not self._alarm.is_ringing:
                if standing.status == "finished":
                    return standing.status
                if workflow.info().is_continue_as_new_suggested():
                    workflow.continue_as_new(contract)
            await self._alarm.wait(standing.deadline)

    @workflow.update(name="perform")
    async def perform(self, task: Task) -> None:
        """The contract's row lock decides between orders that come together."""
        await perform(task)
        self._alarm.ring()

    @workflow.signal(name=WAKE)
    def wake(self) -> None:
        self._alarm.ring()
