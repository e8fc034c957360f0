"""A buyer's contributors. Their totals are kept as pages are decided, so no list reads a page."""

from collections.abc import Sequence
from uuid import UUID

from sqlalchemy import literal, select, text, update

from domain.accounts.blocks import Known
from domain.collection.changes import CollectionChanges
from domain.collection.contributors import contributors as rules
from domain.collection.contributors.contributors import Contributor, Who
from domain.collection.jobs import Visibility
from domain.collection.notices import invited
from domain.collection.projects.projects import Project, ProjectStatus
from domain.errors import ContributorNotFound, SubmissionNotFound
from store.accounts import blocks
from store.accounts.tables import accounts
from store.collection.contributors.tables import contributions
from store.collection.projects.tables import project_people, projects
from store.collection.tables import submissions
from store.columns import JSON
from store.database import Connection, is_among
from store.notices import notices
from store.writes import Write, as_json, records

_ADD = f"""
    INSERT INTO contributions AS c
    SELECT project_id, account_id, j.buyer_id, p.pseudonym,
           sum(new.answers_paid), sum(new.answers_rejected), sum(new.earned_micros)
    FROM {records(contributions)} new
    JOIN project_people p USING (project_id, account_id) JOIN jobs j ON j.id = project_id
    GROUP BY 1, 2, 3, 4
    ON CONFLICT (project_id, account_id) DO UPDATE SET
        answers_paid = c.answers_paid + excluded.answers_paid,
        answers_rejected = c.answers_rejected + excluded.answers_rejected,
        earned_micros = c.earned_micros + excluded.earned_micros
"""
# Rows come from an index in the order of their pseudonyms, so it stops once it has a page.
_LIST = """
    SELECT *, EXISTS (SELECT FROM blocks WHERE buyer_id = :buyer_id AND id = page.id) AS is_blocked
    FROM (
        SELECT c.pseudonym AS id, sum(answers_paid) AS answers_paid,
               sum(answers_rejected) AS answers_rejected, sum(earned_micros) AS earned_micros,
               sum(gold.answered) AS gold_answered, sum(gold.were_right) AS gold_right,
               bool_or(barred_at IS NOT NULL) AS is_barred
        FROM contributions c JOIN project_people USING (project_id, account_id), LATERAL (
            -- A checker is graded by other checkers, which is no gold.
            SELECT CASE WHEN checked_id IS NULL THEN gold_answered ELSE 0 END AS answered,
                   CASE WHEN checked_id IS NULL THEN gold_right ELSE 0 END AS were_right
            FROM projects WHERE id = project_id OFFSET 0
        ) gold
        WHERE {whose} AND c.pseudonym > :after
        GROUP BY 1
        HAVING CAST(:least AS float) IS NULL
            OR CAST(sum(gold.were_right) AS float) / nullif(sum(gold.answered), 0) >= :least
        ORDER BY 1 LIMIT :limit
    ) page, LATERAL (
        SELECT count(*) AS bonus_count, coalesce(sum(gross_micros - fee_micros), 0) AS bonus_micros
        FROM bonuses WHERE known_as = page.id
    ) given ORDER BY id
"""
_OF_BUYER = text(_LIST.format(whose="c.buyer_id = :buyer_id"))
_OF_PROJECT = text(_LIST.format(whose="c.project_id = :project_id"))


def counting(changes: CollectionChanges) -> Write | None:
    added = [one.model_dump() for one in rules.contributions_in(changes)]
    return Write(_ADD, (as_json(added),)) if added else None


async def list_for(
    conn: Connection,
    buyer_id: UUID,
    project: Project | None,
    *,
    min_accuracy: float | None,
    after: UUID | None,
    limit: int,
) -> list[Contributor]:
    """With one of the buyer's projects, only those who worked on it, and only that work."""
    result = await conn.execute(
        _OF_PROJECT if project else _OF_BUYER,
        {
            "buyer_id": buyer_id,
            "project_id": project and project.id,
            "least": min_accuracy,
            "after": after or UUID(int=0),
            "limit": limit,
        },
    )
    return [Contributor.model_validate(row) for row in result.mappings()]


async def find(conn: Connection, buyer_id: UUID, who: Who) -> Known:
    """Of a pseudonym's accounts, it is the one that is not deleted and has the newest project."""
    pseudonym = who.contributor_id
    if who.submission_id is not None:
        is_theirs = (project_people.c.project_id == submissions.c.job_id) & (
            project_people.c.account_id == submissions.c.contributor_id
        )
        sender = select(submissions.c.contributor_id, project_people.c.pseudonym)
        sender = sender.outerjoin(project_people, is_theirs).where(
            submissions.c.id == who.submission_id, submissions.c.buyer_id == buyer_id
        )
        if (found := (await conn.execute(sender)).first()) is None:
            raise SubmissionNotFound
        account_id, pseudonym = found
        known_as = pseudonym or who.submission_id
        return Known(account_id=account_id, known_as=known_as, is_pseudonym=bool(pseudonym))
    theirs = (
        select(contributions.c.account_id)
        .filter_by(buyer_id=buyer_id, pseudonym=pseudonym)
        .join(accounts, accounts.c.id == contributions.c.account_id)
        .order_by(accounts.c.deleted_at.desc(), contributions.c.project_id.desc(), accounts.c.id)
    )
    if (account_id := await conn.scalar(theirs.limit(1))) is None:
        raise ContributorNotFound
    return Known(account_id=account_id, known_as=pseudonym, is_pseudonym=True)


async def invite(tx: Connection, locked: Project, wanted: Sequence[UUID]) -> tuple[UUID, ...]:
    """All of them or none, to its checks too. Returns everyone who is then invited."""
    locked.check_is_its_own()
    known = select(contributions.c.pseudonym).distinct().filter_by(buyer_id=locked.job.buyer_id)
    found = await tx.scalars(known.where(is_among(contributions.c.pseudonym)), {"ids": wanted})
    everyone = rules.invited(locked, wanted, set(found))
    listed = literal({"invite": [str(one) for one in everyone]}, JSON)
    terms = projects.c.terms.concat(listed)
    with_its_checks = projects.c.id.in_(list(filter(None, (locked.id, locked.checks_id))))
    await tx.execute(update(projects).where(with_its_checks).values(terms=terms))
    await tell_invited(tx, locked, wanted)
    return everyone


async def tell_invited(tx: Connection, project: Project, pseudonyms: Sequence[UUID]) -> None:
    """Once it runs. A private project's link is for its buyer to give."""
    job, person = project.job, contributions.c.account_id
    is_open = project.status is ProjectStatus.RUNNING and job.visibility is Visibility.PUBLIC
    if not (is_open and pseudonyms):
        return
    theirs = (
        select(contributions.c.pseudonym, person)
        .where(contributions.c.buyer_id == job.buyer_id, is_among(contributions.c.pseudonym))
        .where(person.not_in(blocks.blocked_by(job.buyer_id)))
        .order_by(contributions.c.project_id)  # of aliases, the one with the newest project
    )
    people = {
        row.pseudonym: row.account_id for row in await tx.execute(theirs, {"ids": list(pseudonyms)})
    }
    await notices.add(tx, *(invited(job, person_id) for person_id in people.values()))
