"""The credentials file, which the command line and the MCP server share."""

import json
import os
from pathlib import Path
from tempfile import NamedTemporaryFile

from gleanery.errors import ClientError

DEFAULT_URL = "http://127.0.0.1:8000"
TOKEN_VARIABLE = "GLEANERY_API_TOKEN"
URL_VARIABLE = "GLEANERY_API_URL"


def path() -> Path:
    return Path(
        os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "gleanery", "cli.json"
    )


def load() -> dict[str, str]:
    try:
        saved = json.loads(path().read_bytes())
        return {name: value.strip() for name, value in saved.items() if value is not None}
    except FileNotFoundError:
        return {}
    except (OSError, ValueError, AttributeError, RecursionError):
        raise ClientError(f"{path()} cannot be read. Mend it, or log out to delete it.") from None


def save(base_url: str, token: str, claim_token: str | None = None) -> None:
    """Whole or not at all, and never readable by anyone else."""
    saved = {"apiToken": token, "baseUrl": base_url, "claimToken": claim_token}
    path().parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with NamedTemporaryFile("w", dir=path().parent, delete=False) as file:  # with mode 0600
        json.dump({name: value for name, value in saved.items() if value}, file, indent=2)
    Path(file.name).replace(path())


def forget() -> None:
    path().unlink(missing_ok=True)
