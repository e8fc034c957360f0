"""The web app's routes, and how it shows a refusal."""

import logging
from pathlib import Path
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from api.co_signing import WaitsForApproval
from api.errors import headers_of, status_of
from api.gateway import Gateway
from api.web import (
    account,
    approvals,
    claim,
    earnings,
    feed,
    funds,
    installing,
    keys,
    notices,
    reports,
    rights,
    sandbox,
    sign_in,
    team,
    top_ups,
    unsubscribing,
)
from api.web.buying import appeals, purchases, statement
from api.web.collection import contributors, desk, members, posting, tasks
from api.web.console import (
    accounts,
    branding,
    home,
    invitations,
    overview,
    people,
    queues,
    remedies,
    terms,
)
from api.web.console.kinds import KINDS
from api.web.drops import desk as drops_desk
from api.web.drops import work as drops
from api.web.hiring import candidates, contracts, crew, jobs, messages, profile
from api.web.hiring import posting as listings
from api.web.pages import Pages
from api.web.partners import apps, consent, integrations
from api.web.projects import desk as projects_desk
from api.web.projects import desk_answers, desk_building
from api.web.projects import work as projects
from api.web.scored import desk as scored_desk
from api.web.scored import work as scored
from api.web.wording import for_people
from domain import errors
from domain.settings import Mode
from store.database import OUTAGES
from store.media.blobs import BlobsUnavailable

log = logging.getLogger(__name__)

_WORKING = (
    sign_in,
    feed,
    tasks,
    projects,
    scored,
    drops,
    earnings,
    account,
    notices,
    reports,
    rights,
)
_BUYING = (
    purchases,
    appeals,
    statement,
    desk_building,
    projects_desk,
    desk_answers,
    posting,
    desk,
    scored_desk,
    drops_desk,
    members,
    contributors,
    funds,
    top_ups,
    keys,
    claim,
    approvals,
    team,
)
_HIRING = (jobs, profile, contracts, messages, listings, candidates, crew)
_PARTNERS = (apps, consent, integrations)
_OPERATING = (home, branding, invitations, overview, accounts, people, queues, remedies, terms)
ROUTERS = [module.router for module in (*_WORKING, *_BUYING, *_HIRING, *_PARTNERS, *_OPERATING)]
ROUTERS += [installing.router]
ROUTERS += [kind.router for kind in KINDS.values() if kind.router]
_OUTCOME_UNKNOWN = (
    "We cannot tell whether that went through. Reload this page in a moment to finish it. "
    "No payment or job will be made twice that way."
)


def web_app(gateway: Gateway) -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False)
    app.state.gateway, app.state.prefix = gateway, ""
    for router in ROUTERS:
        app.include_router(router)
    app.include_router(unsubscribing.router)  # it has neither a session nor a form's token
    if gateway.settings.mode is Mode.SANDBOX:
        app.include_router(sandbox.router)
    app.mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    for kind in (errors.Refusal, HTTPException, RequestValidationError, BlobsUnavailable, *OUTAGES):
        app.exception_handler(kind)(_refused)
    app.exception_handler(WaitsForApproval)(_waiting)
    app.exception_handler(Exception)(_fault)
    return app


async def _refused(request: Request, error: Exception) -> Response:
    pages, refusal, is_read = Pages(request), _as_refusal(error), request.method == "GET"
    if not is_read and isinstance(error, (errors.OutcomeUnknown, *OUTAGES)):
        # Not back to the form, which would get a new key. A reload sends the same one.
        return pages.show("problem", 503, status=503, detail=_OUTCOME_UNKNOWN)
    if isinstance(refusal, errors.Unauthenticated):
        return pages.go(f"/sign-in?next={quote(pages.here, safe='')}" if is_read else "/sign-in")
    if isinstance(refusal, errors.TermsNotAccepted):
        return pages.go(
            f"/desk/terms?next={quote(pages.here, safe='')}" if is_read else "/desk/terms"
        )
    if isinstance(refusal, errors.ConsentRequired):  # the job's page asks for it
        return pages.back("Please agree first.", is_problem=True)
    if isinstance(refusal, errors.SeatNotAccepted):
        offer = f"/teams/{refusal.facts['team_id']}"
        return pages.go(f"{offer}?next={quote(pages.here, safe='')}" if is_read else offer)
    is_fixable = not isinstance(refusal, errors.NotFound | errors.ForgedRequest)
    if not is_read and is_fixable and "Referer" in request.headers:
        return pages.back(for_people(refusal.detail), is_problem=True)
    status = status_of(refusal)
    response = pages.show("problem", status, status=status, detail=for_people(refusal.detail))
    response.headers.update(headers_of(refusal))
    return response


async def _waiting(request: Request, waiting: WaitsForApproval) -> Response:
    return Pages(request).go(f"/approvals/{waiting.approval.id}", "This needs to be co-signed.")


async def _fault(request: Request, error: Exception) -> Response:
    detail = f"The fault is ours. If you report it, quote {request.state.request_id}."
    return Pages(request).show("problem", 500, status=500, detail=detail)


def _as_refusal(error: Exception) -> errors.Refusal:
    if isinstance(error, errors.Refusal):
        return error
    if isinstance(error, (BlobsUnavailable, *OUTAGES)):
        log.warning("A store is unavailable: %s", error)
        return errors.Unavailable("We are not answering just now. Try again in a moment.")
    if isinstance(error, HTTPException) and error.status_code == 413:
        return errors.TooLarge(error.detail)
    return errors.NotFound("There is nothing at this address.")
