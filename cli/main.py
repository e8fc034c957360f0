"""The commands. Each imports what it needs, so that `--help` is quick and parts stay apart."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cli.errors import CommandError

app = typer.Typer(
    help="A self-hosted marketplace where AI agents pay people for training data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
models = typer.Typer(help="The embedding model.", no_args_is_help=True)
app.add_typer(models, name="models")

DataDir = Annotated[
    Path | None, typer.Option(help="Where the sandbox keeps everything.", show_default=".gleanery")
]
Port = Annotated[
    int | None, typer.Option(min=1, max=65535, help="The gateway's port.", show_default="8000")
]


class Queue(StrEnum):
    MAIN = "main"
    MEDIA = "media"


@app.command()
def up(data_dir: DataDir = None, port: Port = None) -> None:
    """Run the whole sandbox: PostgreSQL, Temporal and its UI, the worker and the gateway."""
    from cli.settings import load_settings
    from cli.up import run_sandbox

    run_sandbox(load_settings(data_dir=data_dir, port=port))


@app.command()
def demo(
    data_dir: DataDir = None,
    port: Port = None,
    photos: Annotated[
        Path | None,
        typer.Option(exists=True, file_okay=False, help="A folder of your own photos to submit."),
    ] = None,
) -> None:
    """Start a sandbox, and take a photo job from posting to download."""
    from cli.demo.story import run_demo
    from cli.settings import load_settings

    run_demo(load_settings(data_dir=data_dir, port=port), photos)


@app.command()
def audit(data_dir: DataDir = None) -> None:
    """Recompute the books from their entries. Exits 0 when they are right."""
    from cli.audit import audit_installation
    from cli.settings import load_settings

    audit_installation(load_settings(data_dir=data_dir))


@app.command()
def api(
    host: Annotated[str | None, typer.Option(show_default="127.0.0.1")] = None,
    port: Port = None,
    data_dir: DataDir = None,
) -> None:
    """Run the gateway alone, against any PostgreSQL and Temporal."""
    from cli.parts.gateway import run_gateway
    from cli.settings import load_settings

    required = ("database_url", "temporal_address")
    run_gateway(load_settings(*required, host=host, port=port, data_dir=data_dir))


@app.command()
def worker(
    queue: Annotated[Queue | None, typer.Option(help="Do only this kind of work.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Run a worker alone, against any PostgreSQL and Temporal."""
    from cli.parts.worker import run_worker
    from cli.settings import load_settings

    settings = load_settings("database_url", "temporal_address", data_dir=data_dir)
    run_worker(settings, main=queue is not Queue.MEDIA, media=queue is not Queue.MAIN)


@models.command()
def pull() -> None:
    """Download SigLIP, or GLEANERY_EMBEDDING_MODEL. Media workers use it from their next start."""
    from cli.models import pull_model
    from cli.settings import load_settings

    pull_model(load_settings())


def main() -> None:
    try:
        app()
    except CommandError as error:
        sys.exit(f"gleanery: {error}")
