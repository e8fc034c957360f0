"""The browser's cookies, and the check that a request comes from one of our own pages."""

import hmac
from datetime import timedelta
from urllib.parse import urlsplit

from fastapi import Request, Response

from domain.errors import ForgedRequest
from domain.settings import Mode, Settings

SESSION, CSRF, NOTICE, OIDC = "session", "csrf", "notice", "oidc"
CSRF_HEADER = "X-CSRF-Token"


def read(request: Request, name: str) -> str:
    return request.cookies.get(_full_name(name, request.app.state.gateway.settings), "")


def write(response: Response, settings: Settings, name: str, value: str, life: timedelta) -> None:
    response.set_cookie(
        _full_name(name, settings),
        value,
        max_age=int(life.total_seconds()),
        secure=_is_secure(settings),
        httponly=True,
        samesite="lax",
    )


def clear(response: Response, settings: Settings, name: str) -> None:
    write(response, settings, name, "", timedelta())


def check_csrf(request: Request, token: str) -> None:
    """Another site can neither read our cookie to repeat it, nor hide where its request is from."""
    settings: Settings = request.app.state.gateway.settings
    origin, expected = request.headers.get("Origin"), read(request, CSRF)
    ours = (urlsplit(settings.base_url).netloc, request.headers.get("Host"))
    is_foreign = origin is not None and origin.partition("://")[2] not in ours
    if (
        is_foreign
        or not expected
        or not hmac.compare_digest(token.encode(errors="replace"), expected.encode())
    ):
        raise ForgedRequest


def _is_secure(settings: Settings) -> bool:
    return settings.mode is Mode.PRODUCTION or settings.base_url.startswith("https:")


def _full_name(name: str, settings: Settings) -> str:
    """The prefix stops a sibling domain from setting the cookie for us."""
    return f"{'__Host-' if _is_secure(settings) else ''}gleanery_{name}"
