"""A trainer's surname, email and phone, planted wherever they can write."""

import io
import re

from pypdf import PdfReader

from tests.support.agents import API
from tests.support.hiring import Employer, Trainer
from tests.support.market import ok

SURNAME, PHONE = "Quillfeather", "+254 712 345 678"


def test_no_response_to_the_employer_has_them(market):
    employer, trainer = Employer(market), Trainer(market)
    planted = (
        f"I am Tam {SURNAME.upper()}, {trainer.email}, 0712345678 or {PHONE}. {SURNAME}'s work"
    )
    entries = [
        {"kind": kind, "title": planted, "place": planted, "description": planted}
        for kind in ("labeling", "work", "education")
    ]
    profile = dict.fromkeys(("title", "bio"), planted) | {
        "first_name": f"Tam {SURNAME}",
        "last_name": SURNAME,
        "phone": PHONE,
        "country": "KE",
        "city": SURNAME,
        "entries": entries,
        **dict.fromkeys(("subjects", "software", "label_types"), (SURNAME, trainer.email)),
    }
    slug = ok(trainer.request("PUT", "/work/v1/profile", json=profile))["slug"]
    job_id = employer.publish(
        screeningFields=[{"label": "Who?"}, {"label": "Site?", "type": "url"}]
    )
    trainer.reply(job_id, planted)
    trainer.reply(job_id, f"example.org/{SURNAME}")
    proposal_id = trainer.apply(job_id, letter=planted)
    asked = employer.ask_to_hire(proposal_id)
    contract_id = employer.co_sign(asked)["result"]["contractId"]
    [milestone] = employer.contract(contract_id)["milestones"]
    ok(trainer.say(contract_id, planted), 201)
    ok(trainer.hand_in(milestone["id"], planted), 204)
    ok(trainer.post(f"/work/v1/milestones/{milestone['id']}/dispute", {"text": planted}), 204)
    ids = {
        "job_id": job_id,
        "proposal_id": proposal_id,
        "contract_id": contract_id,
        "invoice_id": milestone["invoiceId"],
        "approval_id": asked.json()["approval"]["id"],
        "id_or_slug": slug,
    }
    routes = ok(market.http.get(f"{API}/openapi.json"))["paths"]
    paths = [
        path.format(**ids)
        for path, methods in routes.items()
        if "get" in methods and set(re.findall("{(.*?)}", path)) <= set(ids)
    ]
    pages = [f"/profile/{slug}", f"/contracts/{contract_id}", f"/messages/{contract_id}"]

    responses = [employer.get(path, since="2026-01-01T00:00:00Z") for path in paths]
    responses += [employer.get(f"{API}/messages", conversationId=contract_id), asked]
    responses += [employer.owner.http.get(page) for page in (*pages, "/desk/messages")]

    for response in responses:
        assert response.is_success, response.url
        is_pdf = response.content.startswith(b"%PDF")
        text = (
            PdfReader(io.BytesIO(response.content)).pages[0].extract_text()
            if is_pdf
            else response.text
        )
        for secret in (SURNAME.lower(), trainer.email, "712345678"):
            assert secret not in text.lower().replace(" ", ""), (response.url, secret)
    assert sum("I am Tam" in response.text for response in responses) >= 10
