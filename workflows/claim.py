"""The life of a claim on an agent's account.

    open --> attempted --> claimed --> delivered     the agent has fetched its new token
      ^---------/             |                      an attempt lasts 30 minutes
      \\--> expired <----------/                      the window lasts 24 hours

The agent and the human act through the gateway, which records each step and wakes this workflow.
"""

from temporalio import workflow

from activities.claims import ClaimActivities
from domain.messages import WAKE, Ref
from workflows.alarm import Alarm
from workflows.steps import moment, show, transact


@workflow.defn(name="Claim")
class ClaimWorkflow:
    def __init__(self) -> None:
        self._alarm = Alarm()

    @workflow.run
    async def run(self, claim: Ref) -> str:
        while True:
            standing = show(await transact(ClaimActivities.advance, moment(claim.id)))
            if standing.deadline is None and not self._alarm.is_ringing:
                return standing.status
            await self._alarm.wait(standing.deadline)

    @workflow.signal(name=WAKE)
    def wake(self) -> None:
        self._alarm.ring()
