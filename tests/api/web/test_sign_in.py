import re
import uuid
from functools import partial
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest

from api.web import oidc
from api.web.pages import local_path
from tests.support.histories import history_of, keep, readable
from tests.support.visitor import Visitor
from tests.support.waiting import eventually, together


@pytest.fixture
def address():
    return f"{uuid.uuid4().hex}@example.com"


@pytest.fixture
def visitor(skipping):
    """Each from a network of its own, as the trusted proxy on loopback reports."""
    return Visitor(skipping, **{"X-Forwarded-For": f"2001:db8:{uuid.uuid4().hex[:4]}::1"})


def ask_for_code(market, visitor, address, **fields):
    before = len(market.outside.mail_to(address))
    visitor.send("/sign-in", email=f" {address.upper()}", **fields)
    mail = eventually(lambda: market.outside.mail_to(address)[before:])
    return visitor.here, re.search(r"\d{6}", mail[0])[0]


def test_a_code_comes_by_smtp_and_works_once(skipping, visitor, address):
    skipping.outside.refusals.append("451 Try again later")
    page, code = ask_for_code(skipping, visitor, address)
    csrf_before = visitor.csrf

    assert address in visitor.send(page, code=f"{code[:3]} {code[3:]}", next="/account")

    assert visitor.csrf != csrf_before
    assert "no longer works" in Visitor(skipping).send(page, code=code)
    workflow_id = "mail-" + skipping.outside.inbox[-1]["Message-ID"][1:37]
    skipping.result_of(workflow_id)
    keep(skipping, workflow_id, "mail")
    assert address not in readable(history_of(skipping, workflow_id))
    assert skipping.sql("SELECT * FROM mail WHERE recipient = %s", address) == []


def test_guesses_are_limited_even_when_they_come_together(skipping, visitor, address):
    page, code = ask_for_code(skipping, visitor, address)

    answers = together(*[partial(visitor.post, page, code="wrong")] * 12)

    assert sum(answer.headers["Location"] == page for answer in answers) == 4
    assert "no longer works" in visitor.send(page, code=code)


def test_a_code_ends_with_the_next_or_after_ten_minutes(skipping, visitor, address):
    first, second = (ask_for_code(skipping, visitor, address) for _ in range(2))
    assert "no longer works" in visitor.send(first[0], code=first[1])

    skipping.skip(minutes=11)

    assert "no longer works" in visitor.send(second[0], code=second[1])


def test_sending_is_limited_for_an_address_and_for_a_network(skipping, visitor, address):
    answers = together(*[partial(visitor.post, "/sign-in", email=address)] * 8)
    assert sum("/code/" in answer.headers["Location"] for answer in answers) == 5

    skipping.sql(
        "INSERT INTO sign_in_codes SELECT gen_random_uuid(), 'other', network, '', 0, created_at "
        "FROM sign_in_codes, generate_series(1, 11) WHERE email = %s",
        address,
    )
    assert "Too many codes" in visitor.send("/sign-in", email=f"new-{address}")
    assert "Check your email" in Visitor(skipping).send("/sign-in", email=f"new-{address}")


def through_provider(market, visitor, **claims):
    subject = claims.pop("sub", str(uuid.uuid4()))
    to_provider = visitor.http.get("/sign-in/oidc?next=/account").headers["Location"]
    with httpx.Client(trust_env=False) as browser:
        browser.put(f"{market.outside.issuer}/users/{subject}", json=claims).raise_for_status()
        assert parse_qs(urlsplit(to_provider).query)["code_challenge_method"] == ["S256"]
        return browser.post(to_provider, data={"sub": subject}).headers["Location"]


def test_a_provider_signs_in_to_the_account_of_its_verified_address(skipping, visitor):
    person = skipping.contributor()
    claims = {"sub": person.id, "email_verified": True}

    assert person.email in visitor.read(
        through_provider(skipping, visitor, email=person.email, **claims)
    )

    later = Visitor(skipping)
    assert person.email in later.read(
        through_provider(skipping, later, email="new@example.com", **claims)
    )


def test_an_unverified_address_or_anothers_callback_signs_nobody_in(skipping, visitor, address):
    unverified = through_provider(skipping, visitor, email=address, email_verified=False)
    assert "not verified" in visitor.read(unverified)

    victim = Visitor(skipping)
    victim.http.get("/sign-in/oidc")
    assert "start again" in victim.read(
        through_provider(skipping, visitor, email=address, email_verified=True)
    )
    assert "gleanery_session" not in {*victim.http.cookies, *visitor.http.cookies}


@pytest.fixture
def google(skipping, monkeypatch):
    """The local provider plays Google. Returns the page that a visitor then arrives at."""
    monkeypatch.setattr(oidc, "_GOOGLE", skipping.outside.issuer)

    def sign_in(visitor, email, **claims):
        return visitor.read(
            through_provider(skipping, visitor, email=email, email_verified=True, **claims)
        )

    return sign_in


@pytest.mark.parametrize("has_account", [True, False])
def test_google_needs_the_mailed_code_once_for_a_mailbox_it_does_not_run(
    skipping, visitor, address, google, has_account
):
    if has_account:
        address = skipping.contributor().email

    page = google(visitor, address, sub=address)

    assert "gleanery_session" not in visitor.http.cookies
    assert "The code links the Google account" in page
    [mail] = eventually(lambda: skipping.outside.mail_to(address))
    assert "links a Google account" in mail
    assert "not right" in visitor.send(visitor.here, code="wrong")
    assert skipping.sql("SELECT FROM identities WHERE subject = %s", address) == []
    code = re.search(r"\d{6}", mail)[0]
    assert f"Signed in as {address}" in visitor.send(visitor.here, code=code, next="/account")
    assert f"Signed in as {address}" in google(Visitor(skipping), address, sub=address)


@pytest.mark.parametrize(
    ("domain", "claims", "is_signed_in"),
    [
        ("gmail.com", {}, True),
        ("googlemail.com", {}, True),
        ("example.com", {"hd": "example.com"}, True),
        ("notgmail.com", {}, False),
    ],
)
def test_google_vouches_for_gmail_and_hosted_domains(visitor, google, domain, claims, is_signed_in):
    page = google(visitor, f"{uuid.uuid4().hex}@{domain}", **claims)

    assert ("Signed in as" in page) == is_signed_in


def test_a_code_typed_in_another_browser_links_nothing(skipping, visitor, address, google):
    google(visitor, address, sub=address)
    assert "gleanery_session" not in visitor.http.cookies
    [mail] = eventually(lambda: skipping.outside.mail_to(address))
    owner = Visitor(skipping)

    assert "links the Google account" not in owner.read(visitor.here)
    owner.send(visitor.here, code=re.search(r"\d{6}", mail)[0])

    assert f"Signed in as {address}" in owner.read("/account")
    assert "Check your email" in google(visitor, address, sub=address)


def test_a_forged_id_token_is_refused(skipping, visitor, address, monkeypatch):
    fetch = oidc._fetch

    async def with_a_broken_signature(method, url, **request):
        answer = await fetch(method, url, **request)
        return (
            answer | {"id_token": answer["id_token"][:-8] + "A" * 8} if method == "POST" else answer
        )

    monkeypatch.setattr(oidc, "_fetch", with_a_broken_signature)

    assert "could not be verified" in visitor.read(
        through_provider(skipping, visitor, email=address, email_verified=True)
    )


@pytest.mark.parametrize(
    "wanted", ["//example.com", "/\\example.com", "https://example.com", "/\t/x", "", "/a\r\nb"]
)
def test_no_redirect_leaves_the_site(wanted):
    assert local_path(wanted) == "/"


def test_signing_out_ends_the_session_itself(market):
    visitor = Visitor(market, market.contributor())
    stolen = {"Cookie": f"gleanery_session={visitor.http.cookies['gleanery_session']}"}
    assert market.http.get("/account", headers=stolen).status_code == 200

    visitor.send("/sign-out")

    assert (
        market.http.get("/account", headers=stolen).headers["Location"]
        == "/sign-in?next=%2Faccount"
    )


@pytest.mark.parametrize(
    ("role", "heading"),
    [("buyer", "Your desk"), ("contributor", "Find work"), ("operator", "Queues")],
)
def test_the_sandbox_offers_one_click_entry(market, role, heading):
    assert heading in Visitor(market).send("/sandbox/enter", role=role)


def test_a_long_link_survives_signing_in(skipping, visitor, address):
    link = "/account?state=" + "%2F" * 400
    visitor.read(link)
    page, code = ask_for_code(skipping, visitor, address, next=link)

    visitor.send(page, code=code, next=parse_qs(urlsplit(page).query)["next"][0])

    assert visitor.here == link
