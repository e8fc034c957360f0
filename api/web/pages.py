"""Rendering a page, and moving on to the next with a word about what happened."""

import json
import re
import secrets
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote, unquote

import jinja2
from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from api import cookies
from api.errors import status_of
from api.gateway import Gateway
from api.web import wording
from domain.accounts.sign_in import SESSION_LIFE
from domain.collection.pace import wage_warnings
from domain.commands import searches
from domain.deadlines import duration
from domain.errors import Refusal
from domain.hiring.offers import stated_pay
from domain.hiring.vocabulary import country_name
from domain.ids import new_id
from domain.media.licenses import License
from domain.money import money
from domain.notices.wording import headline
from domain.settings import Mode
from domain.work.offers import language_name
from domain.work.pay import floor_warnings

PAGE_ROWS = 30

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src 'self' blob:; media-src 'self' blob:; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'; manifest-src 'self'"
    ),
    "Referrer-Policy": "same-origin",  # a private job's link is its secret
    "Permissions-Policy": "camera=(self), microphone=(self), geolocation=(self)",
    "Cache-Control": "no-store",
}
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-~]*")
_MAX_NEXT_CHARACTERS = 1300  # escaped once more, it must still fit a cookie
_MAX_PATH_CHARACTERS = 4000
_MAX_NOTICE_CHARACTERS = 400

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "usd": money.dollars,
    "cents": money.to_cents,
    "duration": duration,
    "relative": wording.relative,
    "typed_dollars": wording.typed_dollars,
    "scope_words": wording.SCOPE_WORDS.get,
    "partner_scope_words": wording.PARTNER_SCOPE_WORDS.get,
    "percent": wording.percent,
    "plain": wording.plain,
    "field_words": wording.field_words,
    "as_options": lambda names: {name: name for name in names},
    "country": country_name,
    "language": language_name,
    "wage_warnings": wage_warnings,
    "floor_warnings": floor_warnings,
    "stated_pay": stated_pay,
    "headline": headline,
}
_TEMPLATES.globals["new_key"] = new_id
_TEMPLATES.globals["searches"] = searches
_TEMPLATES.globals["licenses"] = {
    one: one.spdx_id if one.is_open else "Only for my own use" for one in License
}


def local_path(wanted: str, fallback: str = "/", longest: int = _MAX_NEXT_CHARACTERS) -> str:
    """A place to redirect to, which cannot be on another site."""
    return wanted if len(wanted) <= longest and _LOCAL_PATH.fullmatch(wanted) else fallback


class Pages:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.gateway: Gateway = request.app.state.gateway

    @property
    def here(self) -> str:
        url = self.request.url
        return url.path + (f"?{url.query}" if url.query else "")

    def show(self, template: str, status: int = 200, /, **context: Any) -> Response:
        request, settings = self.request, self.gateway.settings
        csrf = cookies.read(request, cookies.CSRF) or secrets.token_urlsafe(32)
        caller, notice = getattr(request.state, "caller", None), self._notice()
        shared = {
            "brand": self.gateway.brand.current,
            "csrf": csrf,
            "me": caller.person if caller else None,
            "desk": caller.seated(caller.seat).account if caller else None,
            "notice": notice,
            "unread_count": caller.unread_count if caller else 0,
            "now": self.gateway.now(),
            "path": request.url.path,
            "here": self.here,
            "settings": settings,
            "is_sandbox": settings.mode is Mode.SANDBOX,
        }
        html = _TEMPLATES.get_template(f"{template}.html").render(shared | context)
        response = HTMLResponse(html.encode(errors="replace"), status, _HEADERS)
        cookies.write(response, settings, cookies.CSRF, csrf, SESSION_LIFE)
        if notice:
            cookies.clear(response, settings, cookies.NOTICE)
        return response

    def show_form(self, template: str, refusal: Refusal | None, /, **context: Any) -> Response:
        """A form that was refused comes back with the reason, and under its status."""
        if refusal is None:
            return self.show(template, problem=None, **context)
        problem = wording.for_people(refusal.detail)
        return self.show(template, status_of(refusal), problem=problem, **context)

    def go(self, path: str, notice: str = "", *, is_problem: bool = False) -> Response:
        response = RedirectResponse(local_path(path, longest=_MAX_PATH_CHARACTERS), 303)
        if notice:
            packed = quote(
                json.dumps([notice[:_MAX_NOTICE_CHARACTERS], is_problem], ensure_ascii=False),
                errors="replace",
            )
            cookies.write(
                response, self.gateway.settings, cookies.NOTICE, packed, timedelta(minutes=1)
            )
        return response

    def back(self, notice: str, *, is_problem: bool = False) -> Response:
        """To the page whose form was sent."""
        path = re.sub(r"^\w+://[^/]*", "", self.request.headers.get("Referer", ""))
        return self.go(path, notice, is_problem=is_problem)

    def _notice(self) -> tuple[str, bool] | None:
        try:
            text, is_problem = json.loads(unquote(cookies.read(self.request, cookies.NOTICE)))
        except (ValueError, TypeError, RecursionError):
            return None
        return str(text), bool(is_problem)


async def _pages(request: Request) -> Pages:
    return Pages(request)


ThePages = Annotated[Pages, Depends(_pages)]
