"""A folder of media, perhaps with a table, and how it is cut into ZIPs."""

import hashlib
import os
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, NamedTuple, NoReturn

from gleanery.errors import ClientError

BATCH_FILES = 200
BATCH_BYTES = 100 * 1024 * 1024

_SUFFIXES = {
    "image": "avif bmp gif heic heif jfif jpeg jpg jxl png tif tiff webp",
    "audio": "aac aif aiff amr caf flac m4a mp3 oga ogg opus wav weba webm wma",
    "video": "3gp avi m2ts m4v mkv mov mp4 mpeg mpg mts ogv webm wmv",
}
_TABLES = (".csv", ".tsv", ".jsonl", ".ndjson", ".parquet")
MEDIA_TYPES = tuple(_SUFFIXES)


class LocalFile(NamedTuple):
    name: str  # its path from the folder, spelt as the server spells it
    path: Path
    size_bytes: int

    def is_a(self, *media_types: str) -> bool:
        return any(self.path.suffix[1:].lower() in _SUFFIXES[one].split() for one in media_types)


def files_in(path: Path) -> list[LocalFile]:
    """Of a folder and those in it, less what is hidden. A file is taken as a folder of one."""
    if not path.is_dir():
        return [_file(path, path.parent)]
    found = []
    for folder, folders, names in os.walk(path, onerror=_fail):
        folders[:] = filter(_is_shown, folders)
        found += [_file(Path(folder, name), path) for name in filter(_is_shown, names)]
    return sorted(found)


def table_among(files: Iterable[LocalFile]) -> Path | None:
    tables = [one for one in files if one.path.suffix.lower() in _TABLES]
    if len(tables) > 1 or any("/" in one.name for one in tables):
        raise ClientError(
            f"The folder has {', '.join(one.name for one in tables[:3])}. Say which table holds "
            "the items, or leave just one, at its top."
        )
    return tables[0].path if tables else None


def batches(files: Iterable[LocalFile]) -> Iterator[list[LocalFile]]:
    batch, size = list[LocalFile](), 0
    for file in files:
        if batch and (len(batch) == BATCH_FILES or size + file.size_bytes > BATCH_BYTES):
            yield batch
            batch, size = [], 0
        batch.append(file)
        size += file.size_bytes
    if batch:
        yield batch


def write_zip(batch: Iterable[LocalFile], target: IO[bytes]) -> None:
    """Media is compressed already."""
    from zipfile import ZipFile

    with ZipFile(target, "w", strict_timestamps=False) as archive:
        for file in batch:
            archive.write(file.path, file.name)


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _file(path: Path, top: Path) -> LocalFile:
    name = unicodedata.normalize("NFC", " ".join(path.relative_to(top).as_posix().split()))
    if name != name.encode(errors="replace").decode():
        raise ClientError(f"The name of {str(path)!a} is not in UTF-8. Rename it.")
    return LocalFile(name.replace("\\", "/"), path, path.stat().st_size)


def _is_shown(name: str) -> bool:
    return not name.startswith(".") and name not in ("__MACOSX", "Thumbs.db", "desktop.ini")


def _fail(error: OSError) -> NoReturn:
    raise error
