"""Every route of every surface, against what Schemathesis does not generate."""

import re
import uuid

import pytest

from tests.support.agents import API
from tests.support.market import ok
from tests.support.partners import PARTNER
from tests.support.scored import FH

SURFACES = ["/v1", "/work/v1", API, "/api/agent", PARTNER, FH, "/api", "/sandbox"]
BODIES = {
    "over 2 MB": b'{"a": "%s"}' % (b"x" * 2**21),
    "nested more than 64": b'{"a": %s}' % (b"[" * 100 + b"]" * 100),
    "error parsing": b'{"a": %s}' % (b"[" * 50_000 + b"]" * 50_000),
    "out of range": b'{"a": [1e400, %s]}' % (b"9" * 400),
    "NUL": b'{"a": {"b": "\\u0000"}}',
    "surrogate": b'{"a": {"\\ud800": 1}}',
}


def operations(market, prefix):
    for path, methods in ok(market.http.get(f"{prefix}/openapi.json"))["paths"].items():
        for method, operation in methods.items():
            yield method, re.sub("{.*?}", str(uuid.UUID(int=1)), path), operation


@pytest.mark.parametrize("prefix", SURFACES)
def test_a_hostile_body_is_refused_for_its_cause(market, prefix):
    buyer, refused = market.buyer(), 0

    for method, path, operation in operations(market, prefix):
        content = operation.get("requestBody", {}).get("content", {})
        if "$ref" in str(content.get("application/json")):  # the others are read as forms
            for cause, body in BODIES.items():
                answer = buyer.request(method, path, content=body)
                assert (answer.status_code // 100, cause in answer.text) == (4, True), (path, cause)
                refused += 1

    assert refused >= len(BODIES)


@pytest.mark.parametrize("prefix", SURFACES[:3] + SURFACES[4:7])
def test_a_nul_in_a_query_is_refused(market, prefix):
    buyer = market.buyer()

    for method, path, operation in operations(market, prefix):
        for parameter in operation.get("parameters", ()):
            if parameter["in"] == "query":
                answer = buyer.request(method, path, params={parameter["name"]: "a\x00"})
                assert (answer.status_code // 100, "NUL" in answer.text) == (4, True), path
