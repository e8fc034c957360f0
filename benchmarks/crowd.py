"""A project with nobody reviewing, and a simulated crowd of which half only guess."""

import asyncio
import io
import random
from collections import Counter
from dataclasses import dataclass
from typing import Any

from temporalio.client import Client

from benchmarks.client import Api, each
from benchmarks.figure import Figure
from cli.stack.sandbox import Sandbox

PEOPLE = 60  # careful ones, and as many who guess
ITEMS, GOLD_ITEMS = 2500, 100
CAREFUL_ACCURACY = (0.9, 0.99)
_FORM = {
    "title": "Which kind is it?",
    "show": [{"type": "text", "from": "text"}],
    "pay_micros": 1000,
    "overlap": 3,
    "page_size": 20,
    "review": "auto",
    "gold": {},  # its defaults
}


@dataclass
class Person:
    key: str
    accuracy: float | None  # None for one who guesses
    chance: random.Random
    is_barred: bool = False


class Simulation:
    def __init__(self, api: Api, option_count: int) -> None:
        self._api, self._chance = api, random.Random(option_count)
        self._options = [f"kind {number}" for number in range(option_count)]
        self._truth = [self._chance.choice(self._options) for _ in range(ITEMS + GOLD_ITEMS)]
        self._buyer = self._path = ""
        self._authors: dict[str, Person] = {}  # by the ids of their pages

    async def run(self) -> list[Figure]:
        await self._start()
        people = [
            Person(
                key, self._chance.uniform(*CAREFUL_ACCURACY) if n % 2 else None, random.Random(n)
            )
            for n, key in enumerate(await self._api.contributors(2 * PEOPLE))
        ]
        # In each round everyone is offered a page. Rejections give items back, so rounds go on
        # until one has no work in it and leaves the project as it was.
        before, project = None, await self._api.call(f"GET {self._path}", self._buyer)
        while project != before:
            await each((one for one in people if not one.is_barred), self._do_a_page)
            await asyncio.sleep(2)
            before, project = project, await self._api.call(f"GET {self._path}", self._buyer)
        assert project["items_done"] == project["items_total"]
        assert project["spent_micros"] <= project["max_cost_micros"]
        return await self._figures(people)

    async def _start(self) -> None:
        api, ask = self._api, [{"name": "kind", "type": "choice", "options": self._options}]
        self._buyer = await api.buyer()
        made = await api.call("POST /v1/projects", self._buyer, json=_FORM | {"ask": ask})
        self._path = f"/v1/projects/{made['id']}"
        rows = [f"{n},{kind * (n >= ITEMS)}" for n, kind in enumerate(self._truth)]
        table = io.BytesIO("\n".join(["text,gold.kind", *rows]).encode())
        await api.call(f"POST {self._path}/items", self._buyer, data={"file": table})
        await api.call(f"POST {self._path}/start", self._buyer)

    async def _do_a_page(self, person: Person) -> None:
        status, page = await self._api.send(f"POST /work{self._path}/pages", person.key, json={})
        if status != 201:
            assert page["code"] in ("barred", "nothing_left"), page
            person.is_barred = page["code"] == "barred"
            return
        self._authors[page["id"]] = person
        answers = [
            {"item_id": item["id"], "values": {"kind": self._answer(person, item)}}
            for item in page["items"]
        ]
        route = f"POST /work/v1/pages/{page['id']}/submission"
        await self._api.call(route, person.key, json={"answers": answers})

    def _answer(self, person: Person, item: Any) -> str:
        truth = self._truth[int(item["data"]["text"])]
        if person.accuracy is None:
            return person.chance.choice(self._options)
        others = [option for option in self._options if option != truth]
        return truth if person.chance.random() < person.accuracy else person.chance.choice(others)

    async def _figures(self, people: list[Person]) -> list[Figure]:
        results = (await self._all("results"))[:ITEMS]
        right = sum(one["values"].get("kind") == self._truth[n] for n, one in enumerate(results))
        paid = Counter[bool]()
        for page in await self._all("submissions"):
            if page["status"] != "rejected":  # the timer will pay for what is still pending
                paid[self._authors[page["id"]].accuracy is None] += page["answer_count"]
        barred = Counter(one.accuracy is None for one in people if one.is_barred)
        of = f"with {len(self._options)} options and half the crowd guessing"
        return [
            Figure(f"Labels that are right, {of}", right / ITEMS, f"{right} of {ITEMS}", 0.97),
            Figure(
                f"The guessers' share of the pay, {of}",
                paid[True] / paid.total(),
                f"{paid[True]} of {paid.total()} answers; {barred[True]} of {PEOPLE} were barred",
                at_most=0.1,
            ),
            Figure(
                f"Careful people who are barred, {of}",
                barred[False] / PEOPLE,
                f"{barred[False]} of {PEOPLE}",
                at_most=0.02,
            ),
        ]

    async def _all(self, name: str) -> list[Any]:
        found, query = [], {"limit": "100"}
        while True:
            listed = await self._api.call(f"GET {self._path}/{name}", self._buyer, params=query)
            found += listed[name]
            if not listed.get("next_cursor"):
                return found
            query["cursor"] = listed["next_cursor"]


async def measure(api: Api, temporal: Client, sandbox: Sandbox) -> list[Figure]:
    return [figure for count in (2, 4) for figure in await Simulation(api, count).run()]
