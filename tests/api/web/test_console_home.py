"""The operator's home, the brand, invitation links and messages to users."""

import io
import re
import uuid

import pytest
from PIL import Image
from playwright.sync_api import expect
from sqlalchemy import event

from domain.accounts.figures import window
from store.accounts import figures
from store.accounts.branding import KeptBrand
from tests.support.agents import API, new_email
from tests.support.browser import MARKUP, fill, follow, inspect, look, press
from tests.support.chain import new_address
from tests.support.console import Console
from tests.support.drops import Drop
from tests.support.hiring import hired
from tests.support.mailboxes import alias_of
from tests.support.market import ok
from tests.support.pictures import saved, scene
from tests.support.projects import Project
from tests.support.scored import Job
from tests.support.visitor import Visitor
from tests.support.waiting import eventually

pytestmark = pytest.mark.slow

NAME = '<b>Acme</b> & "Sons"'


@pytest.fixture
def console(skipping):
    yield (console := Console(skipping))
    console.do("branding", reset="yes")


def read_figures(market):
    async def read():
        async with market.db.snapshot() as tx:
            return await figures.read(tx, window(30, market.now()))

    return market.run(read())


def letters_to(market, address):
    return eventually(lambda: [one for one in market.outside.inbox if one["To"] == address])


def test_the_figures_count_every_kind_of_job_and_agree_with_the_books(skipping, console):
    before = read_figures(skipping)

    earner = skipping.earner(140)
    earner.await_withdrawal(earner.withdraw(new_address(), 100), "confirmed")
    buyer = skipping.buyer(1000)
    work = skipping.crowd_submits(buyer.text_job(pay_rate=10), 10)
    buyer.bulk("approve", work)
    project = Project(skipping, buyer, items=1)
    ok(project.hand_in(earner, project.take(earner)), 201)
    Job(skipping, buyer)
    Drop(skipping).entered_by(2)
    hired(skipping)

    after = read_figures(skipping)
    assert all((line.median_fill is None) == (line.filled == 0) for line in after.work)
    assert {
        new.label: (new.posted - old.posted, new.filled - old.filled, new.sent - old.sent)
        for old, new in zip(before.work, after.work, strict=True)
    } == {
        "Collection jobs": (2, 1, 11),
        "Projects": (1, 1, 1),
        "Scored jobs": (1, 0, 0),
        "Drops": (1, 1, 2),
        "Listings": (1, 1, 1),
    }
    old, new = before.people, after.people
    assert (new.new - old.new, new.working - old.working, new.buying - old.buying) == (18, 14, 4)
    assert after.money.paid_micros - before.money.paid_micros == 2_100_000
    assert after.money.withdrawn_micros - before.money.withdrawn_micros == 1_000_000
    assert after.money.paid_in_micros - before.money.paid_in_micros == 1_022_000_000
    [(wallet_fee,)] = skipping.sql(
        "SELECT fee_micros FROM transfers WHERE account_id = %s AND kind = 'payout'", earner.id
    )
    assert after.money.fees_micros - before.money.fees_micros == 900_000 + wallet_fee
    page = console.read("/console?days=30")
    assert f"Sent work {new.working:,} " in page
    assert "Done: Post the first job" in page
    assert "Done: Pay for the first" in page
    assert "must be one of 1, 7, 30" in console.read("/console?days=9999")


def test_a_report_needs_an_operator_but_not_one_whose_alias_is_a_party(skipping, console):
    alias = alias_of(skipping, console.operator)
    buyer, reporter = skipping.buyer(), Visitor(skipping, skipping.contributor())
    job = buyer.text_job()
    ok(buyer.post(f"{API}/team/invites", {"email": alias.email}))
    [(invitation_id,)] = skipping.sql("SELECT id FROM invitations WHERE email = %s", alias.email)
    Visitor(skipping, alias).send(f"/invitations/{invitation_id}")
    reporter.send(f"/reports/{job['id']}", text="Spam")

    assert re.search(r"What needs you .*Reports \d", console.read("/console"))
    assert "Another operator must" in console.do(f"reports/{job['id']}", ruling="dismissed")
    assert "Another operator must" in console.on(alias, "/adjustments", amount="5", credit="yes")
    console.on(alias)
    assert "Another operator must" in console.on(alias, restore="yes")
    assert "Dismissed" in Console(skipping).do(f"reports/{job['id']}", ruling="dismissed")


def test_the_brand_is_on_every_page_and_in_mail(skipping, console):
    assert "To do: Set your name" in console.read("/console")
    logo = {"file": ("logo.png", saved(scene(), "PNG"))}

    page = console.send("/console/branding", logo, name=NAME, colour="#FFFF00")

    assert "Saved" in page
    assert "Done: Set your name" in console.read("/console")
    stranger = Visitor(skipping)
    for path in ("/", "/sign-in", "/nowhere"):
        html = stranger.http.get(path).text
        assert "&lt;b&gt;Acme" in html
        assert not re.search("Gleanery|<b>", html)
    sheet, logo_path = (re.search(f'"({start}[^"]+)', html)[1] for start in ("/brand", "/media"))
    light, dark = re.findall("--brand: (#.{6})", stranger.http.get(sheet).text)
    assert (light != "#ffff00", dark) == (True, "#ffff00")
    kept = Image.open(io.BytesIO(stranger.http.get(logo_path).content))
    assert (kept.format, max(kept.size)) == ("WEBP", 256)
    stranger.send("/sign-in", email=(address := new_email()))
    [letter] = letters_to(skipping, address)
    assert letter["Subject"] == f"Your {NAME} sign-in code"
    assert letter["From"].addresses[0].display_name == NAME

    def is_kept_for_good():
        query = "SELECT keep_until IS NULL FROM media WHERE key = %s"
        return skipping.sql(query, logo_path.removeprefix("/media/"))[0][0]

    console.do("branding", name="Acme", colour="#003399")
    assert logo_path in stranger.http.get("/").text
    assert is_kept_for_good()
    console.do("branding", name="Acme", colour="#003399", no_logo="yes")
    assert logo_path not in stranger.http.get("/").text
    assert not is_kept_for_good()


@pytest.mark.parametrize(
    ("content", "reason"),
    [(b"<svg><script/></svg>", "Save an SVG as a PNG"), (saved(scene(), "PNG")[:900], "damaged")],
    ids=["svg", "cut"],
)
def test_a_logo_that_is_refused_changes_nothing(skipping, console, content, reason):
    logo = {"file": ("logo.png", content)}

    page = console.send("/console/branding", logo, name="Acme", colour="#003399")

    assert reason in page
    assert "Acme" not in console.read("/console/branding")


def test_many_requests_read_the_brand_once(skipping):
    kept, statements = KeptBrand(), []

    def note(conn, cursor, statement, parameters, *_):
        statements.extend([statement] if "'brand'" in str(parameters) else [])

    event.listen(engine := skipping.db._statements.sync_engine, "before_cursor_execute", note)
    for _ in range(20):
        skipping.run(kept.refresh_if_old(skipping.db))
    event.remove(engine, "before_cursor_execute", note)

    assert len(statements) == 1


def test_a_mailed_link_brings_a_newcomer_to_the_feed_and_counts_them_once(skipping, console):
    regular, address, label = skipping.contributor(), new_email(), uuid.uuid4().hex
    console.do("invitations", label=label)
    [(link_id,)] = skipping.sql("SELECT id FROM invitation_links WHERE label = %s", label)
    assert "Nothing was sent" in console.do(f"invitations/{link_id}", addresses=f"{address} a@b")

    for _ in range(2):
        console.do(f"invitations/{link_id}", addresses=f"Ana <{address}>, {address}", key=label)

    link = re.search(r"/join/\w+", letters_to(skipping, address)[0].get_content())[0]
    newcomer = Visitor(skipping, **{"X-Forwarded-For": "2001:db8:33::1"})
    assert "Email me a code" in newcomer.read(link)
    assert f'name="next" value="{link}"' in newcomer.http.get(newcomer.here).text
    newcomer.send("/sign-in", email=address, next=link)
    [code] = eventually(lambda: skipping.outside.mail_to(address)[1:])
    newcomer.send(newcomer.here, code=re.search(r"\d{6}", code)[0], next=link)
    assert newcomer.here == "/feed"
    for visitor in (newcomer, Visitor(skipping, regular)):
        visitor.read(link)
        assert visitor.here == "/feed"
    assert re.search(
        f"{label} \\S+ Copy Joined: 1 · Mailed: 1 ", console.read("/console/invitations")
    )
    assert "Done: Bring someone in" in console.read("/console")
    assert address not in console.read("/console/log")
    assert [newcomer.http.get(f"/join/{odd}").status_code for odd in ("x", "%00")] == [404, 404]


def test_a_message_is_mailed_once_and_kept_in_the_log(skipping, console):
    person, text = skipping.contributor(), f"Hello <b>\nthere {uuid.uuid4()}"
    assert "Write a message" in console.on(person, "/letters", text=" ")
    assert "up to 5000" in console.on(person, "/letters", text="x" * 5001)

    for _ in range(2):
        log = console.on(person, "/letters", text=text, answerable="yes", key="once")

    [letter] = letters_to(skipping, person.email)
    assert letter["Subject"] == "A message from Gleanery"
    assert letter.get_content().replace("\r", "").startswith(text)
    assert console.operator.email in letter.get_content()
    assert log.count(" ".join(text.split())) == 1
    assert text[-36:] in console.read(f"/console/accounts/{person.id}")


def test_the_pages_can_be_used_with_a_long_name_and_a_pale_colour(market, open_page):
    console = Console(market)
    market.earner(70)
    console.do("invitations", label=MARKUP)
    page = open_page(console.operator)
    page.goto("/console/branding")
    fill(page, Name="The Very Long Name Data Cooperative <b>", Colour="#ffcc00")
    logo = {"name": "logo.png", "mimeType": "image/png", "buffer": saved(scene(), "PNG")}
    page.get_by_label("Logo").set_input_files(logo)
    try:
        press(page, "Save")
        expect(page.get_by_role("status")).to_have_text("Saved.")
        expect(page.get_by_role("button", name="Save")).not_to_have_css(
            "background-color", "rgb(31, 107, 69)"
        )
        inspect(page, "console-branding")
        follow(page, "Invitations")
        look(page, "console-invitations")
        follow(page, "Home")
        expect(page.locator(".bars")).to_be_visible()
        inspect(page, "console-home")
    finally:
        console.do("branding", reset="yes")
