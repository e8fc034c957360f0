"""Projects and their pages, as the console shows them."""

import json

from domain.accounts.records import Record
from domain.collection.lifecycles import PROJECT
from domain.collection.projects.answers import Answered
from domain.collection.projects.projects import Project

_SHOWN_CHARACTERS = 20_000


def of_project(job: Record, project: Project) -> Record:
    questions = "\n".join(question.title for question in project.terms.ask)
    return job.but(
        noun="project",
        status="needs_funds" if project.paused_for_funding else project.status,
        amount_micros=project.max_cost_micros,
        workflow_id=PROJECT.workflow_id(project.id),
        text=f"{project.terms.guidelines}\n\n{questions}".strip(),
        remark=f"{project.answers_paid} of {project.answers_wanted} answers paid for",
    )


def of_page(submission: Record, answered: list[Answered]) -> Record:
    """An operator who rules on it needs each item beside its answer."""
    lines = [
        f"{json.dumps(one.item.data, ensure_ascii=False)}\n"
        f"→ {json.dumps(one.answers[0].values, ensure_ascii=False)}"
        for one in answered
    ]
    files = [
        file
        for one in answered
        for file in (*one.item.files.values(), *one.answers[0].files.values())
    ]
    share = _SHOWN_CHARACTERS // max(1, len(lines))
    return submission.but(
        noun="page",
        is_vote=any(one.item.answer_id for one in answered),
        desk_path=f"/desk/projects/{submission.job_id}/review",
        text="\n\n".join(line[:share] for line in lines),
        other_files=tuple((file.id, file.modality) for file in files),
    )
