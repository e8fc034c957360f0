"""One push's way to one browser."""

from temporalio import workflow

from activities.notices.pushing import PushActivities
from domain.commands.messages import Ref
from domain.notices.push import PAUSES
from workflows.steps import send_out


@workflow.defn(name="Push")
class PushWorkflow:
    @workflow.run
    async def run(self, push: Ref) -> str:
        pushed = await send_out(PushActivities.send, push)
        for pause in PAUSES:
            if not pushed.is_worth_repeating:
                break
            await workflow.sleep(pause, summary="Try again")
            pushed = await send_out(PushActivities.send, push)
        return pushed.summary
