"""The data folder, and the lock that gives it to one process at a time."""

import fcntl
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel, ValidationError

from cli.errors import CommandError
from cli.private_files import written_privately


class FolderInUse(CommandError):
    pass


class ProcessId(BaseModel):
    """A process id alone may since have been given to another process."""

    pid: int
    created_at: float


class RunState(BaseModel):
    """`run.json`: how to reach the running stack, and what to clear away if it was killed."""

    database_url: str | None = None
    temporal_address: str | None = None
    processes: dict[str, ProcessId] = {}


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self.postgres = self.path / "postgres"
        self.temporal = self.path / "temporal"
        self.blobs = self.path / "blobs"
        self.chain = self.path / "chain"
        self.ledger = self.chain / "chain.db"
        self.logs = self.path / "logs"
        self.scratch = self.path / "scratch"
        self._secrets = self.path / "secrets"
        self.master_secret = self._secrets / "master"
        self._run_state = self.path / "run.json"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The kernel drops the lock when its holder dies, so there is never a stale one."""
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock = (self.path / "lock").open("a")
        except OSError as error:
            raise CommandError(
                f"Cannot use {self.path} as a data folder: {error.strerror}"
            ) from None
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FolderInUse(
                    f"The data folder {self.path} is in use by another gleanery process. "
                    "Stop that one, or choose another --data-dir."
                ) from None
            for folder in (self.temporal, self.blobs, self.logs, self.scratch, self._secrets):
                folder.mkdir(mode=0o700, exist_ok=True)
            yield

    def clear_scratch(self) -> None:
        """Delete what a killed run was in the middle of, and nothing that is not ours."""
        for leftover in self.scratch.glob("gleanery-*"):
            if leftover.is_dir():
                shutil.rmtree(leftover, ignore_errors=True)
            else:
                leftover.unlink()

    def secret(self, name: str) -> str:
        """Made on first use, and kept."""
        file = self._secrets / name
        if not file.exists():
            with written_privately(file) as new:
                new.write(secrets.token_hex(32).encode())
        return file.read_text().strip()

    def read_run_state(self) -> RunState:
        try:
            return RunState.model_validate_json(self._run_state.read_bytes())
        except (FileNotFoundError, ValidationError):
            return RunState()

    def write_run_state(self, state: RunState) -> None:
        with written_privately(self._run_state) as file:
            file.write(state.model_dump_json(indent=2).encode())

    def clear_run_state(self) -> None:
        self._run_state.unlink(missing_ok=True)
