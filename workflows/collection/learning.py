"""Learning who can be relied on in a project, and which items are unsure. No page waits for it."""

from temporalio import workflow

from activities.collection.projects.quality import QualityActivities
from domain.commands.messages import WAKE, Ref
from workflows.steps import follow_up, moment


@workflow.defn(name="Learning")
class LearningWorkflow:
    def __init__(self) -> None:
        self._has_news = False

    @workflow.run
    async def run(self, project: Ref) -> str:
        self._has_news = False
        await follow_up(QualityActivities.learn, moment(project.id))
        if self._has_news:  # however many pages came meanwhile, one more lesson covers them
            workflow.continue_as_new(project)
        return "learnt"

    @workflow.signal(name=WAKE)
    def wake(self) -> None:
        self._has_news = True
