"""The life of a hiring job's listing.

    draft --> open --> archived      moderation stands before each publishing and each live edit
      ^-------/                      an edit that it refuses

A run lasts while the listing is open. An order for a draft or a closed one starts another.
"""

import asyncio

from temporalio import workflow

from activities.hiring.milestones import StandingActivities
from domain.hiring.listings import ListingStatus
from domain.messages import WAKE, Ref, Task
from workflows.alarm import Alarm
from workflows.steps import perform, show, transact


@workflow.defn(name="Listing")
class ListingWorkflow:
    def __init__(self) -> None:
        self._alarm = Alarm()
        self._turn = asyncio.Lock()  # orders take effect in the order in which they came

    @workflow.run
    async def run(self, listing: Ref) -> str:
        while True:
            standing = show(await transact(StandingActivities.read_listing, listing))
            # An order may be under way. It rings before it finishes.
            await workflow.wait_condition(workflow.all_handlers_finished)
            if not self._alarm.is_ringing:
                if standing.status != ListingStatus.OPEN:
                    return standing.status
                if workflow.info().is_continue_as_new_suggested():
                    workflow.continue_as_new(listing)
            await self._alarm.wait(None)

    @workflow.update(name="perform")
    async def perform(self, task: Task) -> None:
        """Draft, publish, edit or close it, or ask to hire on it."""
        async with self._turn:
            await perform(task)
        self._alarm.ring()

    @workflow.signal(name=WAKE)
    def wake(self) -> None:
        self._alarm.ring()
