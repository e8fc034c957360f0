"""The guarded client, against servers of our own on loopback."""

import asyncio
import socket
import threading
from ipaddress import ip_address, ip_network

import pytest

from activities import outbound
from tests.support.web import ALLOWED_HOST, running_site

ALLOWED = [ip_network(ALLOWED_HOST)]


async def get(url):
    async with outbound.guarded_client(ALLOWED, follow_redirects=True) as client:
        return await client.get(url)


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"])
async def test_a_forbidden_address_is_never_contacted_however_it_is_spelled(host):
    with running_site("127.0.0.1") as inside, running_site(ALLOWED_HOST) as outside:
        target = f"http://{host}:{inside.server_port}/secret"

        for url in (target, outside.redirect("/hop", target)):
            with pytest.raises(outbound.ForbiddenAddress):
                await get(url)

        assert inside.requests == []


async def test_the_address_that_was_checked_is_the_one_that_is_used(monkeypatch):
    async def resolve(host):
        return [ip_address(ALLOWED_HOST)]

    # A second lookup of this name would lead to 127.0.0.1, where nothing of ours is served.
    monkeypatch.setattr(outbound, "resolve", resolve)
    with running_site(ALLOWED_HOST) as site:
        site.serve("/picture", b"content")
        site.redirect("/moved", "/picture")
        name = f"localhost:{site.server_port}"

        assert (await get(f"http://{name}/moved")).content == b"content"
        assert site.requests == [("/moved", name), ("/picture", name)]


async def test_a_name_that_is_slow_to_look_up_holds_one_thread_and_no_other_name(monkeypatch):
    asked, answered = [], threading.Event()

    def look_up(host, *_, **__):
        asked.append(host)
        answered.wait(30 if host == "slow.test" else 0)
        return [(0, 0, 0, "", ("127.0.0.1", 0))]

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    slow = asyncio.gather(*(outbound.resolve("slow.test") for _ in range(300)))
    await asyncio.sleep(0)

    await outbound.resolve("quick.test")

    assert (slow.done(), asked.count("slow.test")) == (False, 1)
    answered.set()
    await slow
