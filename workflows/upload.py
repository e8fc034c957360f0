"""An example file's way through the gate."""

from temporalio import workflow

from activities.disposal import DisposalActivities
from activities.examples import ExampleActivities
from activities.gate import GateActivities
from domain.messages import Ref
from workflows.steps import follow_up, handle_media, transact


@workflow.defn(name="Upload")
class UploadWorkflow:
    @workflow.run
    async def run(self, command: Ref) -> str:
        verdict = await handle_media(GateActivities.screen, command.id)
        if verdict.passed:
            verdict = await transact(ExampleActivities.keep_upload, command)
        if verdict.passed:
            return "kept"
        await follow_up(DisposalActivities.delete_file, command)
        return f"refused: {verdict.refusal_code}"
