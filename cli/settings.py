"""Settings from the environment, with the command line's flags on top."""

from typing import Any

from pydantic import ValidationError

from cli.errors import CommandError
from domain.settings import Settings, variable


def load_settings(*required: str, **flags: Any) -> Settings:
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problems = [
            (f"{variable(str(problem['loc'][0]))}: " if problem["loc"] else "")
            + problem["msg"].removeprefix("Value error, ")
            for problem in error.errors()
        ]
        raise CommandError("; ".join(problems)) from None
    if missing := [variable(name) for name in required if getattr(settings, name) is None]:
        raise CommandError(f"Set {' and '.join(missing)}, or run everything with `gleanery up`.")
    return settings
