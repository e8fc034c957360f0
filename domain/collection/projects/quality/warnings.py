"""What a buyer should know about how well a project is guarded, and pays."""

from collections.abc import Sequence

from domain.collection.projects.aggregation.overlap import LEAST_TARGET
from domain.collection.projects.estimates import estimated_pay
from domain.collection.projects.items import Item
from domain.collection.projects.projects import Project
from domain.collection.projects.quality.checks import LEAST_TO_GRADE
from domain.collection.projects.quality.gold import answers_tested
from domain.collection.projects.quality.terms import Adaptive
from domain.settings import Settings
from domain.work.pay import floor_warnings

_TIMER_PAYS = "wait for you, and the timer pays for what you leave"


def warnings_of(project: Project, settings: Settings, samples: Sequence[Item] = ()) -> list[str]:
    terms = project.terms
    gold, check, overlap = terms.gold, terms.check, terms.overlap
    is_running_out = (
        project.started_at is not None and project.answers_taken < project.answers_wanted
    )
    found = floor_warnings(estimated_pay(project, settings, samples), settings)
    if terms.is_auto and not (gold or check or project.checked_id):
        found.append(f"review is auto, but there is no gold and no check. Pages {_TIMER_PAYS}.")
    if gold and project.gold_count < gold.min_answers:
        found.append(
            f"Nobody is judged before {gold.min_answers} answers to gold items, and there are only "
            f"{project.gold_count} such items. Add items that have a gold value."
        )
    elif gold and answers_tested(project) < _most_from_one(project):
        found.append(
            f"Someone who gives over {answers_tested(project):,} answers has had every gold item, "
            "and is no longer tested. Add more gold items, or set max_per_person."
        )
    if project.answers_lost:
        found.append(
            f"{project.answers_lost:,} answers of barred people were beyond the reserve for asking "
            "again. Add the items that have too few answers once more, under other keys."
        )
    if project.flagged_count:
        found.append(
            f"Good people keep failing {project.flagged_count} of the gold items, which now count "
            "against nobody. The results list them with flagged=true."
        )
    if gold and is_running_out and not project.spare_left:
        found.append(f"No more gold answers can be paid for. Newcomers' pages {_TIMER_PAYS}.")
    if check and is_running_out and project.most_votes - project.votes_wanted < check.votes:
        found.append(f"No more checks can be paid for. Further pages {_TIMER_PAYS}.")
    if check and check.votes < LEAST_TO_GRADE:
        found.append(f"With fewer than {LEAST_TO_GRADE} votes on an answer, no checker is tested.")
    if check and check.model and settings.language_model is None:
        found.append("This server has no language model, so people cast every vote.")
    if isinstance(overlap, Adaptive) and overlap.min == 1 and overlap.confidence < LEAST_TARGET:
        found.append(
            f"A lone answer can meet a confidence under {LEAST_TARGET}, and then nobody's accuracy "
            "is learnt."
        )
    return found


def _most_from_one(project: Project) -> int:
    terms, work = project.terms, project.items_total - project.gold_count - project.practice_count
    most = min(work * terms.per_person, project.answers_planned)
    return min(most, terms.max_per_person or most)
