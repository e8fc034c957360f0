"""The flags for one parameter of an operation, and the way back from what was typed."""

import inspect
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.errors import CommandError
from domain.text_files import decode
from gleanery.operations import REQUIRED, Json, Parameter, parameters_of

_MAX_FILE_BYTES = 2 * 1024 * 1024
_LISTS = (list[Json], list[Json] | None)


def flag(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def flags_for(parameter: Parameter) -> list[inspect.Parameter]:
    name, kind, arg = parameter.name, parameter.type, parameter.arg
    if is_dataclass(kind):
        return [one for field in parameters_of(kind) for one in flags_for(field)]  # type: ignore[arg-type]
    has_other_ways = _is_json(parameter) or arg.file_flag or arg.is_positional
    default = None if has_other_ways and parameter.default is REQUIRED else parameter.default
    option = typer.Option(*_names(parameter), help=arg.help or None, hidden=arg.is_positional)
    flags = [flag(name, Annotated[str | None if _is_json(parameter) else kind, option], default)]
    if arg.is_positional:
        argument = typer.Argument(metavar=name.upper(), help=arg.help or None)
        flags.append(flag(f"{name}_word", Annotated[kind | None, argument], None))
    if file_flag := _file_flag(parameter):
        from_file = typer.Option(
            file_flag, help="The same, from a file.", exists=True, dir_okay=False
        )
        flags.append(flag(f"{name}_file", Annotated[Path | None, from_file], None))
    if name in ("patch", "options", "form"):
        setting = typer.Option("--set", metavar="FIELD=VALUE", help="One field. Repeatable.")
        flags.append(flag(f"{name}_set", Annotated[list[str] | None, setting], None))
    return flags


def values_from(parameters: Iterable[Parameter], typed: Json) -> Json:
    return {parameter.name: _value_of(parameter, typed) for parameter in parameters}


def _value_of(parameter: Parameter, typed: Json) -> Any:
    name, kind = parameter.name, parameter.type
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**values_from(parameters_of(kind), typed))
    file = typed.get(f"{name}_file")
    given = [
        one for one in (file, typed.get(f"{name}_word") or None, typed[name]) if one is not None
    ]
    if len(given) > 1:
        other = _file_flag(parameter) if file else name.upper()
        raise CommandError(f"Usage error: give {_names(parameter)[0]} or {other}, but not both")
    value = _text_in(file) if file else next(iter(given), None)
    if _is_json(parameter):
        value = None if value is None else _json_in(value, parameter, file)
        if settings := typed.get(f"{name}_set"):
            value = (value or {}) | dict(map(_setting, settings))
    elif kind == list[str] and value:
        value = [item.strip() for items in value for item in items.split(",") if item.strip()]
    if value is None and parameter.default is REQUIRED:
        wanted = name.upper() if parameter.arg.is_positional else _names(parameter)[0]
        raise CommandError(f"Usage error: give {'--set' if name == 'patch' else wanted}")
    return value


def _is_json(parameter: Parameter) -> bool:
    return parameter.type in (Json, Json | None, *_LISTS)


def _names(parameter: Parameter) -> tuple[str, ...]:
    usual = "--" + parameter.name.replace("_", "-")
    return parameter.arg.flags or (f"{usual}-json" if _is_json(parameter) else usual,)


def _file_flag(parameter: Parameter) -> str:
    usual = f"--{parameter.name.replace('_', '-')}-file" if _is_json(parameter) else ""
    return parameter.arg.file_flag or usual


def _text_in(file: Path) -> str:
    with file.open("rb") as stream:
        content = stream.read(_MAX_FILE_BYTES + 1)
    if len(content) > _MAX_FILE_BYTES:
        raise CommandError(f"{file} is over 2 MB")
    with suppress(UnicodeDecodeError):
        text, encoding = decode(content, errors="strict")
        if "\0" not in text:
            if not encoding.is_unicode:
                name = encoding.name.capitalize()
                typer.echo(f"{file} is not UTF-8, so it is read as {name}.", err=True)
            return text.replace("\r\n", "\n")
    raise CommandError(f"{file} cannot be read as text. Save it as UTF-8.")


def _json_in(text: str, parameter: Parameter, file: Path | None) -> Any:
    source, is_list = file or _names(parameter)[0], parameter.type in _LISTS
    try:
        value = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise CommandError(f"{source} is not JSON: {error}") from None
    if not isinstance(value, list if is_list else dict):
        raise CommandError(f"{source} must be a JSON {'list' if is_list else 'object'}")
    return value


def _setting(typed: str) -> tuple[str, Any]:
    """A value that reads as JSON is taken as that, and any other as text."""
    name, sign, text = typed.partition("=")
    if not sign:
        raise CommandError(f"Usage error: --set takes FIELD=VALUE, not {typed}")
    try:
        return name, json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        return name, text
