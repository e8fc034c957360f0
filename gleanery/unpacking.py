"""Unpacking an export as it arrives, so that it can go on from its last whole file."""

import hashlib
import json
import re
import tarfile
from pathlib import Path
from typing import IO

from gleanery.errors import ClientError
from gleanery.operations import Json

STATE = ".gleanery-export"
CHECKSUMS = "SHA256SUMS"
_PARTIAL = ".partial"
_NAME = re.compile(r"(?:[a-z]+/)?\w[\w.-]*")  # so that no server can write outside the folder


class Download:
    def __init__(self, folder: Path, request: str) -> None:
        self.folder = folder
        self._state: Json = {"request": request, "until": None, "skip": 0, "bytes": 0}
        self._buffer = bytearray()
        self._file: IO[bytes] | None = None
        self._member = tarfile.TarInfo()
        self._padding = 0
        self._is_whole = False
        if (saved := self._saved()) is not None and saved.get("request") == request:
            self._state = saved
        elif folder.exists() and any(folder.iterdir()):
            raise ClientError(
                f"{folder} is not empty, and has no part of this export. Choose another."
            )

    @property
    def position(self) -> Json:
        return {name: self._state[name] for name in ("until", "skip") if self._state[name]}

    @property
    def done_bytes(self) -> int:
        return int(self._state["bytes"]) + (self._file.tell() if self._file else 0)

    def begin(self, until: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        self._note(until=until)

    def take(self, chunk: bytes) -> None:
        self._buffer += chunk
        while self._write_on() if self._file else self._read_header():
            pass

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def finish(self) -> None:
        if not self._is_whole:
            raise ClientError("The download was cut off. Run this again, and it resumes.")
        with (self.folder / CHECKSUMS).open() as sums:
            for digest, name in map(str.split, sums):
                if not self._holds(_checked(name), digest):
                    self._note(skip=0, bytes=0)
                    raise ClientError(
                        f"{name} is missing or has changed. Run this again to mend it."
                    )
        (self.folder / STATE).unlink()

    def _holds(self, name: str, digest: str) -> bool:
        try:
            with (self.folder / name).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest() == digest
        except FileNotFoundError:
            return False

    def _read_header(self) -> bool:
        end = self._padding + tarfile.BLOCKSIZE
        if self._is_whole or len(self._buffer) < end:
            return False
        block, self._padding = bytes(self._buffer[self._padding : end]), 0
        del self._buffer[:end]
        if not any(block):
            self._is_whole = True
            return False
        try:
            self._member = tarfile.TarInfo.frombuf(block, "utf-8", "strict")
        except (tarfile.HeaderError, UnicodeError):
            raise ClientError("The server sent something that is not an export") from None
        if self._member.isfile():
            self._file = (self.folder / _PARTIAL).open("wb")
        return True

    def _write_on(self) -> bool:
        file, size = self._file, self._member.size
        assert file is not None
        del self._buffer[: file.write(self._buffer[: size - file.tell()])]
        if file.tell() < size:
            return False
        file.close()
        target = self.folder / _checked(self._member.name)
        target.parent.mkdir(exist_ok=True)
        (self.folder / _PARTIAL).replace(target)
        self._file, self._padding = None, -size % tarfile.BLOCKSIZE
        self._note(skip=self._state["skip"] + 1, bytes=self._state["bytes"] + size)
        return True

    def _saved(self) -> Json | None:
        try:
            return dict(json.loads((self.folder / STATE).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None

    def _note(self, **changes: object) -> None:
        self._state |= changes
        (draft := self.folder / f"{STATE}.new").write_text(json.dumps(self._state))
        draft.replace(self.folder / STATE)


def _checked(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise ClientError("The server sent a file name that is not one of an export's")
    return name
