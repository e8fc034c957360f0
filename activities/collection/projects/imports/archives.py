"""A ZIP. A name in it is never used as a path here: each file is unpacked under a number."""

import io
import posixpath
import re
import shutil
import stat
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from activities.collection.projects.imports.tables import SAVE_AS_CSV
from domain.collection.projects.imports.imports import quoted
from domain.collection.projects.imports.limits import (
    MAX_NAME_BYTES,
    MAX_NEW_FILES,
    MAX_UNPACKED_BYTES,
)
from domain.collection.projects.imports.names import file_name
from domain.errors import InvalidItems
from domain.media.media import MEGABYTE
from domain.text_files import decode

_MAX_DIRECTORY_BYTES = 64 * MEGABYTE
_IS_ENCRYPTED, _IS_UTF8 = 0x1, 0x800
_DAMAGE = (BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError)
_ESCAPES = re.compile(r"^/|^[A-Za-z]:/|(^|/)\.\.(/|$)")
_CLUTTER = re.compile(
    r"(^|/)(\.|__MACOSX/|(thumbs\.db|desktop\.ini|(readme|licen[cs]e)(\.md|\.txt)?)$)",
    re.IGNORECASE,
)
_OF_A_DOCUMENT = {"[Content_Types].xml", "META-INF/manifest.xml", "Index/Document.iwa"}
_DAMAGED = "The ZIP is damaged, or was cut off"
_TOO_MANY = f"A ZIP may hold {MAX_NEW_FILES:,} files. Send several."


class Archive:
    def __init__(self, zipped: ZipFile, scratch: Path) -> None:
        self._zip = zipped
        self._scratch = scratch
        self._members = _members_of(zipped)
        self.names = sorted(self._members)
        counts = Counter(map(posixpath.basename, self.names))
        self._by_base_name = {
            base: name for name in self.names if counts[base := posixpath.basename(name)] == 1
        }

    def find(self, name: str, folder: str) -> str | None:
        """From a table's folder, or from the top, or else the only file that is called that."""
        for candidate in (posixpath.normpath(posixpath.join(folder, name)), name):
            if candidate in self._members:
                return candidate
        return self._by_base_name.get(name)

    def unpack(self, name: str) -> Path:
        """No more is read than the size that it declares, and its checksum must then be right."""
        member = self._members[name]
        target = self._scratch / f"member-{member.header_offset}"
        try:
            with self._zip.open(member) as content, target.open("wb") as file:
                shutil.copyfileobj(content, file)
        except _DAMAGE:
            raise InvalidItems(f"In the ZIP, {quoted(name)} is damaged") from None
        return target


def is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def open_archive(path: Path, scratch: Path) -> Iterator[Archive]:
    with _Bounded(io.FileIO(path)) as file:
        try:
            zipped = ZipFile(file)
        except (*_DAMAGE, OSError):
            raise InvalidItems(_DAMAGED) from None
        with zipped:
            # Or entries that overlap could have the same bytes read any number of times.
            if sum(member.compress_size for member in zipped.infolist()) > path.stat().st_size:
                raise InvalidItems(_DAMAGED)
            yield Archive(zipped, scratch)


class _Bounded(io.BufferedReader):
    """ZipFile reads its directory at one go, and makes an object of every entry, uncounted."""

    def read(self, size: int | None = -1, /) -> bytes:
        if (size or 0) > _MAX_DIRECTORY_BYTES:
            raise InvalidItems(_TOO_MANY)
        return super().read(size)


def _members_of(zipped: ZipFile) -> dict[str, ZipInfo]:
    members: dict[str, ZipInfo] = {}
    offsets: set[int] = set()
    encoding = _encoding_of_names(zipped.infolist())
    for member in zipped.infolist():
        written = _name_of(member, encoding).replace("\\", "/")
        name = file_name(written)
        if _ESCAPES.search(written) or _ESCAPES.search(name):
            raise InvalidItems(f"In the ZIP, {quoted(written)} leads outside it")
        if name in _OF_A_DOCUMENT:
            raise InvalidItems(SAVE_AS_CSV)
        if written.endswith("/") or _CLUTTER.search(name):
            continue
        if problem := _problem_with(member, name, members, offsets):
            raise InvalidItems(f"In the ZIP, {quoted(name)} {problem}")
        members[name] = member
        offsets.add(member.header_offset)
    if len(members) > MAX_NEW_FILES:
        raise InvalidItems(_TOO_MANY)
    if sum(member.file_size for member in members.values()) > MAX_UNPACKED_BYTES:
        raise InvalidItems(
            f"The ZIP unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE:,} MB. Send several."
        )
    if not members:
        raise InvalidItems("The ZIP has no files in it")
    return members


def _encoding_of_names(members: list[ZipInfo]) -> str:
    """Unless a name says so, macOS and Linux write UTF-8, and Windows its own DOS code page."""
    names = "\n".join(one.filename for one in members if not one.flag_bits & _IS_UTF8)
    _, found = decode(names.encode("cp437", errors="replace"))
    return found.name if found.is_sure else "utf-8"


def _name_of(member: ZipInfo, encoding: str) -> str:
    if not member.flag_bits & _IS_UTF8:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode(encoding)
    return member.filename


def _problem_with(
    member: ZipInfo, name: str, earlier: dict[str, ZipInfo], offsets: set[int]
) -> str | None:
    if not 0 < len(name.encode()) <= MAX_NAME_BYTES:
        return f"must have a name of 1 to {MAX_NAME_BYTES:,} bytes"
    if name in earlier:
        return "appears twice"
    if stat.S_ISLNK(member.external_attr >> 16):
        return "is a link. Put the file itself in."
    if member.flag_bits & _IS_ENCRYPTED:
        return "is encrypted. Send a ZIP with no password."
    if member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):  # others cannot be read in bounds
        return "is compressed in an unusual way. Use Deflate, or no compression."
    if not 0 <= member.header_offset < 2**62 or member.header_offset in offsets:
        return "is damaged"
    return None
