"""A consistent copy of a study, taken while it is in use. The copy is itself a study."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path

from study.postal.packs import next_serial
from study.store import trail
from study.store.database import DATABASE_NAME, StorageError, copy_database
from study.store.folder import Study
from study.store.originals import copy_stored, hash_file, stored_names, stored_path
from study.store.schema import sign_ins
from tickscan_base.errors import StudyError

SERIALS_LEFT_FOR_THE_ORIGINAL = 100_000
"""Packs printed after a backup may be in the post when it is restored: it must not reuse their codes."""


def backup(study: Study, target: str | os.PathLike[str], *, who: str | None = None) -> int:
    """Copy the study to a new folder, whole or not at all. Returns the number of scan files in it."""
    target = Path(target)
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise StudyError(f"{target} exists already. Give the name of a new folder, with today's date, say.")
    if target.resolve().is_relative_to(study.folder.resolve()):
        raise StudyError(
            f"{target} is inside the study. Keep a backup elsewhere, on another disk if you can."
        )
    unfinished = target.resolve().with_name(f".unfinished-backup-{secrets.token_hex(4)}")
    try:
        unfinished.mkdir(parents=True, mode=0o770)
        count = _copy(study, unfinished, who)
        if target.exists():
            target.rmdir()
        unfinished.replace(target)
    except OSError as error:
        raise StorageError(
            f"{target} could not be written ({error.strerror}). "
            "Check the disk's room and your right to write there."
        ) from error
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)
    with study.writing(who) as db:
        trail.append(db, "backup made", new=str(target.resolve()).encode(errors="replace").decode())
    return count


def _copy(study: Study, folder: Path, who: str | None) -> int:
    copy_database(study, folder / DATABASE_NAME)
    with Study(folder, clock=study.clock) as copy, copy.writing(who) as db:
        names = stored_names(db)
        db.run(sign_ins.delete())
        db.set_setting("next_serial", str(next_serial(db) + SERIALS_LEFT_FOR_THE_ORIGINAL))
        trail.append(db, "copied as a backup")
    for name in sorted(names):
        if stored_path(study.folder, name).exists():
            copy_stored(study.folder, folder, name)
        if not stored_path(folder, name).exists() or hash_file(stored_path(folder, name)) != name[:64]:
            raise StudyError(
                f"No backup was made: the stored scan {name} is missing or changed. "
                "If pages were being erased "
                "or taken back just now, try again. Otherwise run `tickscan verify`, "
                "and keep your older backups."
            )
    return len(names)
