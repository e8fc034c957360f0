"""Taking a page, handing it in, and its lease running out. Each is the caller's one transaction.

None of them pays anybody, so the first two need not wait for a workflow: they ask for the page's
to be woken. Work therefore goes at the database's pace, and goes on while Temporal is down.
"""

from datetime import datetime, timedelta
from random import SystemRandom
from typing import NamedTuple
from uuid import UUID

from domain.accounts.places import Place
from domain.collection import postings
from domain.collection.changes import CollectionChanges
from domain.collection.lifecycles import PAGE
from domain.collection.notices import of_funds
from domain.collection.projects import hand_ins
from domain.collection.projects import pages as rules
from domain.collection.projects.hand_ins import HandIn
from domain.collection.projects.items import Values
from domain.collection.projects.pages import PageStatus, Participant, WorkPage
from domain.collection.projects.projects import Project
from domain.collection.projects.tally import Count, Tally
from domain.collection.projects.values import read_about_you
from domain.deadlines import is_due
from domain.errors import InsufficientBalance, JobUnfunded, NothingLeft
from domain.ids import new_id
from domain.settings import Settings
from store.accounts import consents
from store.collection import changes
from store.collection.projects import answer_files, answers, items, pages, projects, tallies
from store.collection.projects.quality import checks, gold, overlap
from store.commands import wakeups
from store.database import Connection
from store.money import ledger
from store.notices import notices
from store.writes import Write


class Lease(NamedTuple):
    project: Project
    page: WorkPage
    person: Participant


async def take(
    tx: Connection,
    project_id: UUID,
    person_id: UUID,
    place: Place,
    settings: Settings,
    now: datetime,
) -> Lease:
    """A person has one page of a project at a time, so nobody can hoard its items."""
    # Under this lock, people who ask together cannot be given the same place, or the same money.
    project = await projects.get(tx, project_id, lock=True)
    applicant, person = await pages.standing_of(tx, project, person_id, now)
    if (page := rules.own_among(await pages.leased_to(tx, person), person)) is not None:
        return Lease(project, page, person)

    wanted, job = rules.items_wanted(project, applicant, person, settings), project.job
    place.check_among(job.countries)
    await consents.check_may_start(tx, person_id, job.id, project.terms.consent_request, settings)
    await checks.check_may_go_on(tx, project, person)
    # The balance that came with the job may be from before the wait for its lock.
    affordable = (await ledger.balances_of(tx, job.buyer_id)).available_micros // job.pay_micros
    wanted = max(1, min(wanted, affordable))
    counts, person = await _choose(tx, project, person, wanted)
    if not counts:
        raise NothingLeft
    if not affordable:
        raise JobUnfunded

    page = WorkPage(
        id=new_id(),
        project_id=project_id,
        buyer_id=job.buyer_id,
        contributor_id=person_id,
        item_numbers=tuple(count.number for count in counts),
        pay_micros=job.pay_micros,
        fee_micros=job.fee_micros(settings),
        created_at=now,
        deadline=now + timedelta(seconds=settings.page_seconds),
    )
    tally = Tally(project, counts)
    tally.lease(page.item_numbers)
    writes = (pages.adding(page), wakeups.adding(PAGE, [page.id]))
    left_micros = affordable * job.pay_micros - page.gross_micros
    unassigned = tally.project.answers_wanted - tally.project.answers_taken
    warning = notices.adding(of_funds(job, left_micros, unassigned, len(counts), now))
    await tallies.save(tx, tally, now, pages.saving_participant(person), *writes, *warning)
    try:
        await ledger.post(tx, [postings.earmark(page)], now)
    except InsufficientBalance:  # another of the buyer's jobs took the last of the money
        raise JobUnfunded from None
    return Lease(tally.project, page, person)


async def hand_in(
    tx: Connection, page_id: UUID, person_id: UUID, given: HandIn, settings: Settings, now: datetime
) -> WorkPage:
    """Whatever has become of its project since, a page that was taken can be handed in."""
    project, page, person = await _lock(tx, await pages.get_own(tx, page_id, person_id))
    form = project.terms
    if page.status is PageStatus.LAPSED:
        page.check_leased()
    slots = await answer_files.slots_on(tx, page.id) if form.captures else {}
    on_page = await items.numbered(tx, project.id, page.item_numbers)
    answered = hand_ins.read_answers(form, on_page, given.answers, slots)
    if page.status is not PageStatus.LEASED and await answers.agree(tx, page, answered):
        return page  # the request is a repeat

    page = page.ended(PageStatus.HANDED_IN if answered else PageStatus.SKIPPED)
    if given.about_you is not None and person.about_you is None:
        person = person.but(about_you=read_about_you(form.about_you, given.about_you))
    spent = None if person.has_lapsed else now - page.created_at
    new = hand_ins.graded(form, on_page, answered, spent)
    writes = (answers.adding(page, new), wakeups.adding(PAGE, [page.id]))
    project = await _end(tx, Lease(project, page, person), answered, now, *writes)
    if not answered:
        await ledger.post(tx, [postings.release(page)], now)
        return page

    await consents.record(tx, page.id, person_id, project.id, form.consent_request)
    # Its checks are locked before any balance is.
    await checks.open_for(tx, project, page, list(new.values()), now)
    intake = CollectionChanges([project.job], settings, now)
    intake.accept_page(page, len(answered))
    await changes.save(tx, intake)
    project = await gold.follow(tx, project, person, list(new.values()), now)
    project = await overlap.follow(tx, project, list(new), now)
    await checks.close_full(tx, project, list(new), now)
    return page


async def lapse(tx: Connection, page_id: UUID, now: datetime) -> None:
    """Its person may be handing it in just now. Whichever gets the project's lock first decides."""
    if (page := await pages.find(tx, page_id)) is None:
        return
    project, page, person = await _lock(tx, page)
    if is_due(page.deadline, now):
        # One lapse is forgiven. A second in a row skips its items, or they could be held for ever.
        skips = answers.adding(page, {}) if person.has_lapsed else None
        await _end(tx, Lease(project, page.ended(PageStatus.LAPSED), person), {}, now, skips)
        await ledger.post(tx, [postings.release(page)], now)


async def _choose(
    tx: Connection, project: Project, person: Participant, size: int
) -> tuple[list[Count], Participant]:
    """A page's items, and the person who has taken them."""
    work = await items.next_for(tx, project, person, size)
    mixed_in = await gold.to_mix_in(tx, project, person, size, len(work))
    work = work[: size - len(mixed_in)]
    person = person.having_taken(project, [one.turn for one in work], size - len(mixed_in))
    counts = work + mixed_in
    if project.terms.gold:
        SystemRandom().shuffle(counts)
    return counts, person.but(taken=person.taken + len(counts))


async def _lock(tx: Connection, seen: WorkPage) -> Lease:
    project = await projects.get(tx, seen.project_id, lock=True)
    page = await pages.get_own(tx, seen.id, seen.contributor_id)
    return Lease(project, page, await pages.participant(tx, project, page.contributor_id))


async def _end(
    tx: Connection, lease: Lease, answered: dict[int, Values], now: datetime, *writes: Write | None
) -> Project:
    """What has no answer goes back into the queue, and files that no answer uses are deleted."""
    project, page, person = lease
    freed = [number for number in page.item_numbers if number not in answered]
    tally = await tallies.of(tx, project, page.item_numbers)
    tally.free(freed)
    tally.answer(answered)
    person = person.but(
        taken=person.taken - len(freed), has_lapsed=page.status is PageStatus.LAPSED
    )
    project = await tallies.save(
        tx, tally, now, pages.saving_participant(person), pages.ending(page), *writes
    )
    if names := project.terms.captures:
        used = [
            UUID(values[name]) for values in answered.values() for name in names.keys() & values
        ]
        await answer_files.discard_unused(tx, page.id, used)
    return project
