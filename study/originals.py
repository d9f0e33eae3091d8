"""The original scans, each stored once under its SHA-256 and never changed."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from sqlalchemy import select, union

from omr.files import EncodedPage, split_pages
from study.database import Row, StorageError, Transaction
from study.folder import Study
from study.schema import files, pages
from templates.errors import ScanFileError
from templates.limits import MAX_SCAN_FILE_BYTES

SCANS_FOLDER = "scans"
_CHUNK_BYTES = 1 << 20


def stored_path(folder: Path, stored_as: str) -> Path:
    return folder / SCANS_FOLDER / stored_as[:2] / stored_as


def hash_file(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def chunks_of(path: Path) -> Iterator[bytes]:
    """A user's scan file. A failure to read it is that file's problem, not the study's."""
    try:
        if path.stat().st_size > MAX_SCAN_FILE_BYTES:
            raise ScanFileError("It is larger than 4 GB. Scan the sheets in smaller batches.")
        with path.open("rb") as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk
    except OSError as error:
        raise ScanFileError(
            f"It cannot be opened ({error.strerror}). Check that it is there and that you may read it."
        ) from error


def store(study: Study, chunks: Iterable[bytes], suffix: str) -> str:
    """Keep a copy, safe on the disk before the database names it. Its name starts with its hash."""
    incoming = study.folder / SCANS_FOLDER / "incoming"
    digest = hashlib.sha256()
    try:
        incoming.parent.mkdir(exist_ok=True)
        with incoming.open("wb") as copy:
            for chunk in chunks:
                digest.update(chunk)
                copy.write(chunk)
            copy.flush()
            os.fsync(copy.fileno())
        name = digest.hexdigest() + (suffix.lower() if re.fullmatch(r"\.[A-Za-z0-9]{1,5}", suffix) else "")
        target = stored_path(study.folder, name)
        target.parent.mkdir(exist_ok=True)
        incoming.replace(target)
    except OSError as error:
        raise StorageError(
            f"{study.folder}: a scan could not be stored ({error.strerror}). "
            "Make room on the disk, then run the command again."
        ) from error
    finally:
        incoming.unlink(missing_ok=True)
    return name


def copy_stored(source: Path, target: Path, stored_as: str) -> None:
    destination = stored_path(target, stored_as)
    destination.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(stored_path(source, stored_as), destination)


def stored_names(db: Transaction) -> set[str]:
    return set(db.run(union(select(files.c.stored_as), select(pages.c.stored_as))).scalars()) - {""}


def sweep(study: Study) -> None:
    """Delete stored files that the database no longer names. The caller holds the intake lock."""
    with study.reading() as db:
        wanted = stored_names(db)
    (study.folder / SCANS_FOLDER / "incoming").unlink(missing_ok=True)
    for path in (study.folder / SCANS_FOLDER).glob("??/*"):
        if path.name not in wanted and re.match(r"[0-9a-f]{64}", path.name):
            path.unlink()


def stored_pages(study: Study, file: Row, wanted: Iterable[Row]) -> Iterator[tuple[Row, EncodedPage]]:
    """The scans of some pages of one file, which is opened once."""
    by_number = {page.number: page for page in wanted}
    try:
        if file.stored_as:
            for scan in split_pages(stored_path(study.folder, file.stored_as), set(by_number)):
                yield by_number.pop(scan.number), scan
                if not by_number:
                    return
        for page in by_number.values():
            yield page, EncodedPage(page.number, stored_path(study.folder, page.stored_as).read_bytes())
    except (OSError, ScanFileError) as error:
        raise StorageError(
            f"The stored scan of {file.name} is missing or damaged. Run `tickscan verify`, and scan the "
            "original file again or copy it from a backup."
        ) from error


def stored_page(db: Transaction, page: Row) -> EncodedPage:
    ((_, scan),) = stored_pages(db.study, db.get(files, page.file), [page])
    return scan
