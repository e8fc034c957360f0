"""The steps that judge a project's pages, and that learn from its answers."""

from pydantic import BaseModel, Field
from temporalio import activity

from activities.heartbeat import heartbeating
from activities.language import LanguageModel
from domain.collection.projects.items import Item
from domain.collection.projects.projects import Project, ProjectTerms
from domain.collection.projects.quality.checks import NO, YES
from domain.commands.messages import Moment
from domain.media.media import MEGABYTE
from domain.settings import Settings
from store.collection import submissions
from store.collection.projects import items, projects
from store.collection.projects.quality import checks, overlap, records, verdicts
from store.database import Database
from store.media.blobs import Blobs

_TASK = (
    "A buyer has set a task, with guidelines, and a contributor has answered it. You are given the "
    "task, the item that they were shown, and their answer. Pictures come in the order in which "
    "they are listed; the contributor's are reduced and watermarked, which is no fault of theirs. "
    "Say whether the answer is what the task and its guidelines ask for."
)
_MAX_CHARACTERS = 20_000  # of each text
_MAX_PICTURE_BYTES = 3 * MEGABYTE  # in base64, it is then within what the providers take


class _Vote(BaseModel):
    follows: bool = Field(description="Whether the answer is what was asked for")


class QualityActivities:
    def __init__(self, db: Database, blobs: Blobs, settings: Settings) -> None:
        self._db = db
        self._blobs = blobs
        self._settings = settings
        self._model = LanguageModel(settings)

    @activity.defn(name="judge_page")
    async def judge(self, step: Moment) -> bool:
        """True if gold and checks have decided it."""
        async with self._db.transaction() as tx:
            page = (await submissions.find_all(tx, [step.id]))[step.id]
            return await verdicts.decide(
                tx, page.job_id, page.id, self._settings, step.now, is_final=False
            )

    @activity.defn(name="ask_model_to_check")
    async def ask_model(self, step: Moment) -> None:
        """Where it gives no vote, a person does, and it is not asked about the rest."""
        async with heartbeating():
            async with self._db.connection() as conn:
                page = (await submissions.find_all(conn, [step.id]))[step.id]
                project = await projects.get(conn, page.job_id)
                assert project.checks_id is not None
                form = await projects.terms_of(conn, project.checks_id)
                numbers = await checks.list_for_model(conn, page.id)
                to_check = await items.numbered(conn, project.checks_id, numbers)
            for item in to_check:
                if (vote := await self._vote_on(project, form, item)) is None:
                    return
                async with self._db.transaction() as tx:
                    await checks.add_models_vote(
                        tx, project.checks_id, page.id, item.number, vote, step.now
                    )

    @activity.defn(name="learn_from_answers")
    async def learn(self, step: Moment) -> None:
        """Items that may need another answer come first, since people are waiting for them."""
        async with heartbeating():
            await overlap.weigh_marked(self._db, step.id, step.now)
            async with self._db.connection() as conn:
                project = await projects.get(conn, step.id)
            if project.needs_learning:
                learnt = await records.learn(self._db, project)
                async with self._db.transaction() as tx:
                    await records.save(tx, project, learnt)

    async def _vote_on(self, project: Project, form: ProjectTerms, item: Item) -> str | None:
        parts, pictures = [], []
        for shown in form.show:
            if (file := item.files.get(shown.source)) is not None:
                pictures.append(await self._blobs.read(file.key))
            said = f"picture {len(pictures)}" if file else str(item.data[shown.source])
            parts.append({"label": shown.label or shown.source, "content": said[:_MAX_CHARACTERS]})
        if any(len(picture) > _MAX_PICTURE_BYTES for picture in pictures):
            return None
        material = {"title": project.terms.title, "guidelines": form.guidelines, "parts": parts}
        vote = await self._model.ask(_TASK, material, _Vote, pictures)
        return None if vote is None else YES if vote.follows else NO
