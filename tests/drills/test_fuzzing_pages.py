"""The pages and MCP have no OpenAPI document, so they are sent seeded odd values in every field."""

import inspect
import json
import random
import re
from pathlib import Path

from api.web import app
from tests.support.agents import API, allowance_id
from tests.support.market import ok
from tests.support.partners import PARTNER
from tests.support.visitor import Visitor
from tests.support.web import ALLOWED_HOST, running_site
from tests.support.world import furnish

# None is a URL, since Gleanery would call it.
ODD = [
    *("", " ", "on", "1", "0", "-1", "1.5", "1e999", "NaN", "9" * 5000, "²", "٣", "1,000"),
    *("\x00", "a\r\nb", "<b>'\"", "%", "{}", "../..", "😀" * 300, "x" * 20_000),
    *("0001-01-01", "9999-12-31T23:59:59-23:59", "00000000-0000-0000-0000-000000000000"),
]
ORDINARY = ["", "on", "1", "20", "some hills"]
ROUNDS = 12
# These would leave nothing for the other routes to work on.
ENDINGS = ("/sign-out", "/account/delete", "/revoke")


def field_names():
    pages = Path(app.__file__).parent
    source = "".join(file.read_text() for file in pages.rglob("*.py"))
    templates = "".join(file.read_text() for file in pages.rglob("*.html"))
    found = re.findall(r'sent(?:\[|\.at_most\()"(\w+)"', source)
    return sorted({*found, *re.findall(r'name="(\w+)"', templates)} - {"csrf", "key"})


def test_no_page_answers_500(market):
    with running_site(ALLOWED_HOST) as site:
        world = furnish(market, site.serve("/", b""))
        market.sql("UPDATE accounts SET is_operator = true WHERE id = %s", world.buyer.id)
        ids = world.ids[API] | world.ids[PARTNER] | {"account_id": market.buyer().id}
        ids["allowance_id"] = allowance_id(market, world.buyer)
        dice, names, failures, done = random.Random(1), field_names(), set(), set()
        visitors = (world.buyer.owner, Visitor(market, world.person))
        routes = [route for router in app.ROUTERS for route in router.routes]

        for turn in range(ROUNDS):
            for route in (one for one in routes if not one.path.endswith(ENDINGS)):
                path = re.sub(
                    "{(.*?)}", lambda name: str(ids.get(name[1], ids["job_id"])), route.path
                )
                visitor, is_read = visitors[turn % 2], "GET" in route.methods
                own = set(re.findall(r"\w+", inspect.getsource(inspect.getmodule(route.endpoint))))
                if is_read:
                    wanted = [*inspect.signature(route.endpoint).parameters, "cursor", "q"]
                    query = {name: dice.choice(ODD)[:500] for name in dice.sample(wanted, 2)}
                    answer = visitor.http.get(path, params=query)
                else:
                    fields = {name: dice.choice(ORDINARY) for name in names}
                    for name in dice.choices(sorted(own & {*names}) or names, k=2):
                        fields[name] = dice.choice(ODD)
                    answer = visitor.post(path, **fields)
                (failures if answer.status_code >= 500 else done).add((route.path, is_read))

    assert (failures, len(done) > 100) == (set(), True)


def test_no_tool_call_answers_500(market):
    buyer, dice = market.buyer(), random.Random(1)
    values = [*ODD, "\ud800", None, True, -1, 10**30, 1.5, [], [[]], ["x"], {}, {"a": {"b": 1}}]
    headers = {"Accept": "application/json, text/event-stream", "Content-Type": "application/json"}

    def call(method, **params):
        body = json.dumps({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
        return buyer.post("/mcp", content=body, headers=headers)

    tools, faults = ok(call("tools/list"))["result"]["tools"], []
    for tool in tools * 3:
        arguments = {name: dice.choice(values) for name in tool["inputSchema"].get("required", ())}
        answer = call("tools/call", name=tool["name"], arguments=arguments)
        if answer.status_code >= 500 or re.search("went wrong here|-32603", answer.text):
            faults.append((tool["name"], answer.text[:200]))

    assert (faults, len(tools) > 50) == ([], True)
