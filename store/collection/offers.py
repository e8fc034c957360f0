"""Collection jobs and projects, as the feed has them."""

from dataclasses import replace

from domain.collection import pace
from domain.collection.feed import FeedQuery
from domain.collection.jobs import Job, JobStage
from domain.collection.projects import estimates
from domain.collection.projects.forms import Writing, modality_of
from domain.collection.projects.projects import Project
from domain.paging import Page
from domain.settings import Settings
from domain.work.offers import SKILL_FOR, Offer, Seeker, Skill, language_of
from store.collection import feed, jobs
from store.collection.projects import projects
from store.database import Connection

# Its conditions are spelled as in the index. Answers that were rejected out of a page have no
# start: their time stays with that page, which pays less.
FINISHED_WORK = """
    SELECT job_id, contributor_id AS person_id, created_at AS sent_at,
           coalesce(opened_at, (SELECT created_at FROM pages WHERE id = s.id)) AS started_at,
           gross_micros - fee_micros AS net_micros,
           status IN ('approved', 'auto_approved') AS is_paid
    FROM submissions s
    WHERE reviewed_at IS NOT NULL AND (opened_at IS NOT NULL OR answer_count IS NOT NULL)
"""


async def public_jobs(
    conn: Connection, seeker: Seeker, page: Page, settings: Settings
) -> list[Offer]:
    only = next((one for one, skill in SKILL_FOR.items() if seeker.skills == {skill}), None)
    query = FeedQuery(country=seeker.country, modality=only, words=seeker.words)
    found = await feed.newest(conn, seeker.person_id, query, page)
    return [offer_of(job, settings) for job in found]


async def joined_jobs(
    conn: Connection, seeker: Seeker, page: Page, settings: Settings
) -> list[Offer]:
    found = await jobs.list_joined(conn, seeker.person_id, page)
    offers = []
    for job in found:
        offer = replace(offer_of(job, settings), text=job.title, is_joined=True)
        is_here = job.countries is None or seeker.country in job.countries
        offers.append(offer if is_here else replace(offer, is_open=False))
    return offers


async def open_projects(
    conn: Connection, seeker: Seeker, page: Page, settings: Settings
) -> list[Offer]:
    return [
        Offer(
            sort="project",
            job=project,
            id=project.id,
            buyer_id=project.job.buyer_id,
            created_at=project.created_at,
            skills=_skills_for(project),
            languages=language_of(project.terms.language),
            text=project.terms.title,
            hourly=estimates.estimated_pay(project, settings),
        )
        for project in await projects.list_offered(conn, seeker.person_id, seeker.country, page)
    ]


def offer_of(job: Job, settings: Settings) -> Offer:
    return Offer(
        sort="task",
        job=job,
        id=job.id,
        buyer_id=job.buyer_id,
        created_at=job.created_at,
        skills=frozenset({SKILL_FOR[job.modality]}),
        languages=language_of(job.language),
        text=None,
        hourly=pace.estimated_pay(job, settings),
        least_seconds=pace.Pace.of(job, settings).least_seconds,
        is_open=job.stage is JobStage.OPEN and not job.paused_for_funding,
    )


def _skills_for(project: Project) -> frozenset[Skill]:
    terms = project.terms
    skills = {
        Skill.WRITE if isinstance(question, Writing) else SKILL_FOR[modality_of(question)]
        for question in terms.contents
    }
    if len(terms.contents) < len(terms.ask) and not terms.captures:
        skills.add(Skill.LABEL)
    return frozenset(skills)
