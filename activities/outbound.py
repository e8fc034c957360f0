"""The one HTTP client for URLs that users supply."""

import asyncio
import socket
import ssl
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import timedelta
from functools import cache
from ipaddress import ip_address

import httpx

from domain.events.addresses import Address, Network, may_connect

MAX_REDIRECTS = 5
_TIMEOUT = httpx.Timeout(15, connect=5)
_RESOLVERS = ThreadPoolExecutor(256, "resolver")  # the event loop's own pool has only a few
_lookups: dict[str, Future[list[Address]]] = {}


class ForbiddenAddress(httpx.TransportError):
    pass


class NoAnswer(Exception):
    """Its text says why, and holds nothing of the URL."""


class GuardedTransport(httpx.AsyncBaseTransport):
    """Resolves a name once, checks the answer, and connects to that very address.

    A second lookup, which DNS could answer differently, never happens. Every redirect is a new
    request, and so comes through here too.
    """

    def __init__(self, allowed: Sequence[Network]) -> None:
        self._allowed = allowed
        # No connection is kept: the pool knows only addresses, and would share one between names.
        self._inner = httpx.AsyncHTTPTransport(
            verify=_tls(), limits=httpx.Limits(max_keepalive_connections=0)
        )

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        host = request.url.raw_host.decode("ascii")
        addresses = await resolve(host)
        if not all(may_connect(address, self._allowed) for address in addresses):
            raise ForbiddenAddress("it does not lead to a public address")
        for address in addresses[:-1]:
            try:
                return await self._send(request, host, address)
            except (httpx.ConnectError, httpx.ConnectTimeout):
                continue
        return await self._send(request, host, addresses[-1])

    async def aclose(self) -> None:
        await self._inner.aclose()

    async def _send(self, request: httpx.Request, host: str, address: Address) -> httpx.Response:
        if not 0 < (request.url.port or 80) < 65536:
            raise httpx.ConnectError("its port is out of range")
        pinned = httpx.Request(
            request.method,
            request.url.copy_with(host=str(address)),
            headers=request.headers,  # Host still has the name
            stream=request.stream,
            extensions={**request.extensions, "sni_hostname": host},  # and so does TLS
        )
        return await self._inner.handle_async_request(pinned)


def guarded_client(allowed: Sequence[Network], *, follow_redirects: bool) -> httpx.AsyncClient:
    return httpx.AsyncClient(
        transport=GuardedTransport(allowed),
        follow_redirects=follow_redirects,
        max_redirects=MAX_REDIRECTS,
        timeout=_TIMEOUT,
        trust_env=False,  # a proxy would make the connection that the guard must see
        headers={"User-Agent": "Gleanery", "Accept-Encoding": "identity"},
    )


async def post_for_status(
    url: str, headers: dict[str, str], body: bytes, allowed: Sequence[Network], within: timedelta
) -> int:
    """Only the status is read, so a receiver cannot hold us with a long answer."""
    try:
        async with (
            asyncio.timeout(within.total_seconds()),
            guarded_client(allowed, follow_redirects=False) as client,
            client.stream("POST", url, headers=headers, content=body) as response,
        ):
            return response.status_code
    except ForbiddenAddress:
        raise NoAnswer("not a public address") from None
    except (TimeoutError, httpx.TimeoutException):
        raise NoAnswer("no answer in time") from None
    except (httpx.HTTPError, httpx.InvalidURL, ValueError):
        raise NoAnswer("not reachable") from None


@cache
def _tls() -> ssl.SSLContext:
    """Loading the certificates takes longer than most requests."""
    return httpx.create_ssl_context()


async def resolve(host: str) -> list[Address]:
    """A lookup cannot be cancelled, so a name that is slow is given one thread, and no more."""
    if (lookup := _lookups.get(host)) is None:
        lookup = _lookups[host] = _RESOLVERS.submit(_look_up, host)
        lookup.add_done_callback(lambda _: _lookups.pop(host, None))
    if not (addresses := await asyncio.shield(asyncio.wrap_future(lookup))):
        raise httpx.ConnectError("its host name was not found")
    return addresses


def _look_up(host: str) -> list[Address]:
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return []
    return list(dict.fromkeys(ip_address(entry[4][0]) for entry in found))
