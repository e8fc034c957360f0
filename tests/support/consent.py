"""People who have agreed to nothing, and terms that change."""

import csv
import io
import json
import tarfile
from contextlib import contextmanager

from tests.support.market import ok

CONSENT = "/work/v1/consent"


def newcomer(market, person=None):
    """As someone who signed in by mail is, but with a key."""
    person = person or market.contributor()
    market.sql("UPDATE accounts SET has_agreed_in_advance = false WHERE id = %s", person.id)
    return person


def agree(person, *subjects):
    version = ok(person.get(CONSENT))["version"]
    return ok(person.post(CONSENT, {"version": version, "to": subjects or ["terms"]}))


def rights_in(person, work):
    return ok(person.get(f"/work/v1/submissions/{work['id']}/consent"))


def withdraw(person, work):
    return person.post(f"/work/v1/submissions/{work['id']}/withdraw")


def change_terms(market):
    market.sql("INSERT INTO terms_versions VALUES (2, 'Be good.', 'We keep little.', now())")


@contextmanager
def first_terms_afterwards(market):
    try:
        yield
    finally:
        market.sql("DELETE FROM terms_versions")


def exported(response, table="metadata.jsonl"):
    """The rows of one of an export's tables, and its card."""
    assert response.status_code == 200, response.text
    with tarfile.open(fileobj=io.BytesIO(response.content)) as tar:
        rows, card = (
            tar.extractfile(next(n for n in tar.getnames() if n.endswith(name))).read()
            for name in (table, "README.md")
        )
    lines = rows.decode("utf-8-sig").splitlines()
    return list(csv.DictReader(lines) if table.endswith(".csv") else map(json.loads, lines)), (
        card.decode()
    )
