"""A command for each of the client's operations."""

import asyncio
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from cli.errors import CommandError
from cli.remote.flags import flag, flags_for, values_from
from gleanery import ApiError, Client, ClientError, credentials
from gleanery.client import OPERATIONS
from gleanery.operations import PROGRESS, Json, Operation

_PANEL = "Using a marketplace"
_GROUPS = {
    "auth": "Register, be claimed, and log in.",
    "projects": "Projects: bring items, and get answers about them.",
    "collect": "Collection jobs: post, watch, review and download.",
    "contributors": "The people who have worked for you: bonuses, invitations and blocks.",
    "scored": "Scored jobs.",
    "drops": "Timed contests.",
    "jobs": "Hiring jobs.",
    "jobs draft": "Drafts of hiring jobs.",
    "proposals": "Candidates for a hiring job.",
    "freelancers": "Trainers' profiles.",
    "messages": "Conversations with trainers.",
    "contracts": "Contracts.",
    "milestones": "A contract's milestones.",
    "payments": "Invoices that wait.",
    "approvals": "Requests for a co-signature.",
    "credits": "The balance, and top-ups.",
    "updates": "The feed of events.",
    "webhooks": "Webhooks.",
    "tokens": "The account's tokens.",
    "team": "The team.",
}

BaseUrl = Annotated[str | None, typer.Option(help="The marketplace.", show_default="the saved one")]
_COMMON = [
    flag("base_url", BaseUrl, None),
    flag(
        "as_json", Annotated[bool, typer.Option("--json", help="Print the API's own JSON.")], False
    ),
]


def add_to(app: typer.Typer) -> None:
    groups = {"": app}

    def group(path: str) -> typer.Typer:
        if path not in groups:
            parent, _, name = path.rpartition(" ")
            groups[path] = typer.Typer(help=_GROUPS.get(path), no_args_is_help=True)
            is_alias, panel = path not in _GROUPS, None if parent else _PANEL
            group(parent).add_typer(groups[path], name=name, hidden=is_alias, rich_help_panel=panel)
        return groups[path]

    for operation in OPERATIONS:
        command = _command_for(operation)
        for words in operation.commands:
            path, _, name = words.rpartition(" ")
            panel = None if path else _PANEL
            group(path).command(name, help=operation.description, rich_help_panel=panel)(command)
    group("auth").command("logout")(_log_out)


def _log_out(
    base_url: BaseUrl = None, as_json: Annotated[bool, typer.Option("--json")] = False
) -> None:
    """Delete the saved credentials. The token itself still works until it is revoked."""
    credentials.forget()
    typer.echo('{"ok": true}' if as_json else "The saved credentials are deleted.")


def _command_for(operation: Operation) -> Callable[..., None]:
    def command(base_url: str | None, as_json: bool, **typed: Any) -> None:
        from cli.remote import display

        values = values_from(operation.parameters, typed)
        try:
            with display.progress(is_wanted=operation.reports_progress) as on_progress:
                extra = {PROGRESS: on_progress} if operation.reports_progress else {}
                result = asyncio.run(_run(operation, base_url, values | extra))
        except (ClientError, OSError) as error:
            details = error.details if isinstance(error, ApiError) else None
            raise CommandError(display.failure(str(error), details)) from None
        display.show(result, operation.columns, as_json=as_json)
        if failed := result.get("failed"):  # a bulk review goes on past a refusal
            raise CommandError(f"{len(failed)} of these could not be decided.")

    flags = [one for parameter in operation.parameters for one in flags_for(parameter)] + _COMMON
    vars(command)["__signature__"] = inspect.Signature(flags)
    command.__annotations__ = {one.name: one.annotation for one in flags}
    return command


async def _run(operation: Operation, base_url: str | None, values: Json) -> Json:
    async with Client(base_url) as client:
        return dict(await operation.function(client, **values))
