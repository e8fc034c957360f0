"""Every kind of job tells its people, and the pages of notices work in a browser."""

import json

from playwright.sync_api import expect

from tests.api.web.conftest import browser, open_page  # noqa: F401
from tests.support.agents import API, answer, ask, limited
from tests.support.browser import MARKUP, follow, inspect, look, press
from tests.support.chain import new_address
from tests.support.console import Console
from tests.support.contributors import Worker
from tests.support.drops import Drop
from tests.support.hiring import Trainer, hired
from tests.support.market import ok
from tests.support.notices import Phone, news_for
from tests.support.projects import Project
from tests.support.scored import Job, blurred
from tests.support.visitor import Visitor
from tests.support.waiting import eventually
from tests.support.web import running_site

# A real subscription would call the browser's maker.
NO_PUSH_SERVICE = """(subscription) => {
    const { endpoint, ...keys } = subscription;
    const subscribe = async () => ({ toJSON: () => ({ endpoint, keys }) });
    const ready = { pushManager: { getSubscription: async () => null, subscribe } };
    const value = { register: async () => {}, ready };
    Object.defineProperty(navigator, "serviceWorker", { value });
    Notification.requestPermission = async () => "granted";
}"""
AS_A_SERVICE_WORKER = """async (payload) => {
    const handlers = {}, done = [], waits = [];
    self.addEventListener = (name, handler) => (handlers[name] = handler);
    self.registration = { showNotification: (title, options) => done.push({ title, ...options }) };
    self.clients = { matchAll: async () => [], openWindow: (url) => done.push(url) };
    await import("/static/push-worker.js");
    const waitUntil = (promise) => waits.push(promise);
    handlers.push({ data: { json: () => JSON.parse(payload) }, waitUntil });
    handlers.notificationclick({ notification: { ...done[0], close() {} }, waitUntil });
    await Promise.all(waits);
    return done;
}"""


def told(market, person):
    """Their news, each of which leads to a page that they can open."""
    visitor = Visitor(market, person)
    for (path,) in market.sql("SELECT DISTINCT path FROM notices WHERE account_id = %s", person.id):
        visitor.read(path)
        assert visitor.status == 200, path
    return news_for(market, person)


def subjects_to(market, person):
    query = "SELECT subject FROM mail WHERE recipient = %s AND is_sent ORDER BY id"
    return [subject for (subject,) in eventually(lambda: market.sql(query, person.email))]


def appeal(market, person, work):
    Visitor(market, person).post(f"/submissions/{work['id']}/appeal", text="It was good")


def test_rejections_appeals_rulings_and_a_payout(market):
    buyer, person, console = market.buyer(), market.contributor(), Console(market)
    job = buyer.text_job(pay_rate=200)
    rejected = [person.submit(job) for _ in range(3)]

    buyer.bulk("reject", rejected, reason="Off topic")
    assert subjects_to(market, person) == ["3 pieces of your work were rejected"]
    for work, ruling in zip(rejected, ("dismissed", "upheld", "paid"), strict=True):
        appeal(market, person, work)
        console.do(f"appeals/{work['id']}", ruling=ruling)
    person.await_withdrawal(person.withdraw(new_address(), 100))

    assert told(market, person) == [
        "work_rejected",
        "appeal_dismissed",
        "appeal_upheld",
        "work_paid_late",
        "payout_confirmed",
    ]
    assert told(market, buyer) == [*["appeal_made"] * 3, "appeal_charged"]
    assert len(subjects_to(market, person)) == 1


def test_a_buyer_hears_once_that_funds_are_low_and_once_that_they_are_out(market):
    buyer, person = market.buyer(300), market.contributor()
    job = buyer.text_job(pay_rate=100, pictures_desired=10)

    *_, last = (person.submit(job) for _ in range(3))
    ok(buyer.reject(last))
    person.submit(job)

    assert told(market, buyer) == ["funds_low", "funds_out"]


def test_a_collection_job_and_a_scored_job_finish(market):
    buyer, person = market.buyer(), market.contributor()
    job = buyer.text_job(pictures_desired=10)
    buyer.bulk("approve", [person.submit(job) for _ in range(10)])
    scored = Job(market, buyer, files_needed=1)
    scored.slot(person).scored(blurred(1, radius=30))
    scored.slot().scored()

    assert told(market, buyer) == ["job_finished"] * 2
    assert told(market, person) == ["work_rejected"]


def test_a_projects_bonus_invitation_funds_and_end(market):
    worker = Worker(market, items=2, overlap=1)
    buyer, person = worker.buyer, worker.person
    ok(buyer.approve(worker.page))
    ok(worker.bonus(), 201)
    (blocked := Worker(market, buyer)).block()
    project = Project(market, buyer, items=200, start=False, invite=[worker.id, blocked.id])
    assert news_for(market, person) == ["bonus_received"]

    ok(project.start()), ok(project.stop()), ok(project.start())
    ok(buyer.post(f"{project.path}/invitations", {"contributor_ids": [worker.id]}))
    ok(
        worker.bonus(
            amount_micros=(buyer.money()[0] - buyer.money()[1] - 50) * 10_000, reason="More"
        ),
        201,
    )
    buyer.bulk("reject", [page := project.answer(person)], reason="Careless")
    appeal(market, person, page)

    assert told(market, person)[1:] == ["invited_to_project", "bonus_received", "work_rejected"]
    assert told(market, buyer) == ["job_finished", "funds_low", "appeal_made"]
    assert news_for(market, blocked.person) == []


def test_every_owner_hears_of_a_request_until_one_has_answered(market):
    (agent, owner), partner = limited(market), market.buyer(0)
    ok(agent.post(f"{API}/team/invites", {"email": partner.email}))
    market.sql(
        "UPDATE teammates SET role = 'owner', accepted_at = now() WHERE person_id = %s", partner.id
    )

    asked = ask(agent)

    assert told(market, agent) == told(market, partner) == ["co_sign_requested"]
    answer(owner, asked)
    assert not market.sql("SELECT FROM notices WHERE account_id = %s AND NOT is_read", partner.id)


def test_the_parties_to_a_contract(market):
    deal, invited = hired(market), Trainer(market)
    employer, trainer = deal.employer, deal.trainer
    ok(employer.call(f"/jobs/{deal.job_id}/invites", {"freelancerId": invited.id}), 201)
    ok(employer.say(deal.contract_id, "Welcome"), 201)
    assert trainer.hand_in(deal.milestone_id).is_success
    ok(trainer.post(f"/work/v1/milestones/{deal.milestone_id}/dispute", {"text": "Why"}), 204)
    employer.co_sign(employer.call(f"/milestones/{deal.milestone_id}/approve"))

    assert subjects_to(market, invited) == ["You are invited to apply for a job"]
    assert told(market, invited) == ["invited_to_apply"]
    assert told(market, trainer) == [
        "hired",
        "message_received",
        "dispute_opened",
        "dispute_settled",
    ]
    query = "SELECT news FROM notices WHERE account_id = %s AND is_read"
    assert market.sql(query, trainer.id) == [("message_received",)]  # its page has been opened
    theirs = [news for news in told(market, employer) if news != "co_sign_requested"]
    assert theirs == ["milestone_handed_in", "dispute_opened", "dispute_settled"]


def test_a_drops_sender_and_entrants(market):
    drop = Drop(market)
    winner, loser = drop.entered_by(2)
    ok(drop.cancel())
    drop.await_status("awaiting_ranking")
    ranking = [{"submission_id": one["id"], "grade": "A"} for one in drop.entries()]
    ok(drop.sender.post(f"{drop.path}/rank", {"ranking": ranking}))

    assert told(market, drop.sender) == ["drop_needs_ranking", "job_finished"]
    assert (told(market, winner), told(market, loser)) == (["drop_won"], ["drop_lost"])


def test_a_person_turns_alerts_on_gets_one_and_reads_their_notices(market, open_page):  # noqa: F811
    worker = Worker(market)
    page = open_page(worker.person)
    with running_site("127.0.0.1") as site:
        phone = Phone(market, worker.person, site)
        page.goto("/notices/settings")
        inspect(page, "notices-settings")
        page.evaluate(NO_PUSH_SERVICE, phone.subscription)
        press(page, "Turn alerts on")
        expect(page.locator("main")).to_contain_text("Alerts are on")
        page.get_by_role("checkbox", name="Alert Messages").uncheck()
        press(page, "Save")
        expect(page.get_by_role("status")).to_have_text("Saved.")
        expect(page.get_by_role("checkbox", name="Alert Messages")).not_to_be_checked()

        ok(worker.bonus(reason=MARKUP), 201)
        payload = json.dumps(phone.decrypt(phone.pushes(1)[0]))
    shown, opened = page.evaluate(AS_A_SERVICE_WORKER, payload)
    assert (shown["title"], shown["body"]) == ("You were given a bonus of $0.70", MARKUP)
    assert opened == f"{market.url}/earnings"

    worker.buyer.bulk("reject", [worker.page], reason="Two of the labels are wrong.")
    page.goto("/account")
    inspect(page, "notices-count")
    follow(page, "Notices: 2 unread")
    look(page, "notices")

    query = "SELECT unsubscribe_url FROM mail WHERE recipient = %s"
    page.goto(market.sql(query, worker.person.email)[0][0])
    inspect(page, "unsubscribe")
    press(page, "Unsubscribe")
    follow(page, "Choose what you are told")
    expect(page.get_by_role("checkbox", name="Email Bonuses")).not_to_be_checked()
