"""Starts processes, starts them again when they die, and leaves none behind."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import psutil

from cli.errors import CommandError
from cli.stack.folder import DataFolder, ProcessId, RunState

GLEANERY = (sys.executable, "-P", "-m", "cli")
POLL_SECONDS = 0.05
_STOP_SECONDS = 8
_STEADY_SECONDS = 10
_MAX_BACKOFF_SECONDS = 8
_LOG_LINES_SHOWN = 12
_PR_SET_PDEATHSIG = 1


@dataclass
class Part:
    name: str
    command: Sequence[str]
    before_start: Callable[[], None] = lambda: None
    stop_signal: signal.Signals = signal.SIGTERM
    orphan_signal: signal.Signals = signal.SIGKILL  # what it gets if the supervisor is killed
    popen_options: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class _Running:
    part: Part
    process: subprocess.Popen[bytes]
    started_at: float
    backoff_seconds: float = 0
    restart_at: float | None = None


class Supervisor:
    """Use it from one long-lived thread: Linux ties a child's life to the thread that made it."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._running: dict[str, _Running] = {}
        self.state = RunState()
        for leftover in reversed(folder.read_run_state().processes.values()):
            _end_leftover(leftover)

    def start(self, part: Part) -> None:
        self._running[part.name] = _Running(part, self._spawn(part), time.monotonic())

    def wait_until(self, is_ready: Callable[[], bool], what: str, seconds: float = 120) -> None:
        """While starting up, a part that dies is an error, not something to retry."""
        give_up_at = time.monotonic() + seconds
        while not is_ready():
            for name, running in self._running.items():
                if running.process.poll() is not None:
                    raise CommandError(f"The {name} stopped while starting:\n{self._tail(name)}")
            if time.monotonic() > give_up_at:
                raise CommandError(f"{what} did not become ready. See {self._folder.logs}.")
            time.sleep(POLL_SECONDS)

    def revive(self) -> list[str]:
        """Start again whatever has died, more slowly if it keeps dying. Returns what happened."""
        news, now = [], time.monotonic()
        for name, running in self._running.items():
            if running.restart_at is None and running.process.poll() is not None:
                was_steady = now - running.started_at > _STEADY_SECONDS
                backoff = (
                    0 if was_steady else min(2 * running.backoff_seconds, _MAX_BACKOFF_SECONDS)
                )
                running.backoff_seconds = max(backoff, 0.25)
                running.restart_at = now + running.backoff_seconds
                news.append(
                    f"The {name} stopped (code {running.process.returncode}); restarting it"
                )
            elif running.restart_at is not None and now >= running.restart_at:
                running.started_at, running.restart_at = now, None
                with suppress(OSError):  # as on a full disk. It then counts as having died again
                    running.process = self._spawn(running.part)
        return news

    def stop_all(self) -> None:
        for running in reversed(self._running.values()):
            _stop(running)
        self._folder.clear_run_state()

    def _spawn(self, part: Part) -> subprocess.Popen[bytes]:
        part.before_start()
        with (self._folder.logs / f"{part.name}.log").open("ab") as log:
            process = subprocess.Popen(
                part.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,  # Ctrl-C is for us, and we stop the parts in order
                preexec_fn=_when_orphaned(part.orphan_signal),
                **part.popen_options,
            )
        created_at = psutil.Process(process.pid).create_time()
        self.state.processes[part.name] = ProcessId(pid=process.pid, created_at=created_at)
        with suppress(OSError):  # a full disk must not lose us a process that has started
            self._folder.write_run_state(self.state)
        return process

    def _tail(self, name: str) -> str:
        log = (self._folder.logs / f"{name}.log").read_text(errors="replace")
        return "\n".join(log.splitlines()[-_LOG_LINES_SHOWN:])


def end_processes(processes: Sequence[psutil.Process], stop_signal: signal.Signals) -> None:
    """Ask, then insist. These are not our children, so a zombie counts as gone."""
    for signal_number in (stop_signal, signal.SIGKILL):
        for process in processes:
            with suppress(psutil.Error):
                process.send_signal(signal_number)
        give_up_at = time.monotonic() + _STOP_SECONDS
        while any(map(_is_alive, processes)) and time.monotonic() < give_up_at:
            time.sleep(POLL_SECONDS)


def _is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def _end_leftover(leftover: ProcessId) -> None:
    with suppress(psutil.Error):
        process = psutil.Process(leftover.pid)
        if abs(process.create_time() - leftover.created_at) < 1:
            end_processes([process], signal.SIGINT)


def _stop(running: _Running) -> None:
    process = running.process
    if process.poll() is not None:
        return
    children = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(running.part.stop_signal)
    try:
        process.wait(_STOP_SECONDS)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
    end_processes(children, signal.SIGKILL)


def _when_orphaned(signal_number: signal.Signals) -> Callable[[], None] | None:
    """Have Linux signal a child whose parent dies. Elsewhere, the next start clears it away."""
    if sys.platform != "linux":
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(signal_number))
