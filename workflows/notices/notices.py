"""One person's notices: the first goes at once, and those of the next hour go together."""

from temporalio import workflow

from activities.notices.notices import NoticeActivities
from domain.commands.messages import Ref
from domain.notices.boxes import BoxStatus
from workflows.row import RowWorkflow


@workflow.defn(name="Notices")
class NoticesWorkflow(RowWorkflow):
    @workflow.init
    def __init__(self, person: Ref) -> None:
        super().__init__(person.id, person)

    @workflow.run
    async def run(self, person: Ref) -> str:
        while True:
            box = await self.read(NoticeActivities.read)
            match box.status:
                case BoxStatus.DUE:
                    await self.step(NoticeActivities.send)
                case BoxStatus.JOINING:
                    if await self.deadline_comes("Send what has come in the hour"):
                        await self.step(NoticeActivities.send)
                case _:  # an hour has passed with nothing to tell
                    return box.summary
