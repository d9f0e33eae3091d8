"""One scan at a time, and a warning where the file system's locks cannot be trusted."""

from __future__ import annotations

import sqlite3
import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from study.store.database import explained
from study.store.folder import Study

_SYNCED = (
    "onedrive",
    "dropbox",
    "google drive",
    "googledrive",
    "my drive",
    "icloud",
    "mobile documents",
    "cloudstorage",
    "nextcloud",
    "owncloud",
    "sharepoint",
    "box sync",
)
_NETWORK_FILE_SYSTEMS = ("nfs", "cifs", "smb", "afs", "afp", "fuse.sshfs", "fuse.rclone", "davfs", "webdav")
_WINDOWS_REMOTE_DRIVE = 4


@contextmanager
def intake_lock(study: Study, on_wait: Callable[[], None] | None = None) -> Iterator[None]:
    """Held by whatever adds or removes stored scans. Reviewers and exports never wait for it.

    It is SQLite's own lock on an empty file: that works on every system, and dies with a killed process.
    """
    with explained(study.folder):
        connection = sqlite3.connect(study.folder / "scan.lock", timeout=0.25, isolation_level=None)
    with closing(connection):
        while not _take(study, connection):
            if on_wait:
                on_wait()
                on_wait = None
        yield


def _take(study: Study, connection: sqlite3.Connection) -> bool:
    with explained(study.folder):
        try:
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            return False
    return True


def location_warning(folder: Path) -> str:
    """Why this is a bad place for a study, or nothing."""
    folder = folder.resolve()
    if any(part.lower().startswith(_SYNCED) for part in folder.parts):
        where = "in a synced folder"
    elif _on_network_drive(folder):
        where = "on a network drive"
    else:
        return ""
    return (
        f"{folder} seems to be {where}, where the database's locks are not safe and it can be damaged. "
        "Keep the study on this computer's own disk, and put copies there with `tickscan backup`."
    )


def _on_network_drive(folder: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _WINDOWS_REMOTE_DRIVE)
    holding = [(len(point), kind) for point, kind in _mounts() if folder.is_relative_to(point)]
    return bool(holding) and max(holding)[1].startswith(_NETWORK_FILE_SYSTEMS)


def _mounts() -> list[tuple[str, str]]:
    """Each mount point, with the kind of its file system."""
    try:
        if sys.platform == "darwin":
            import re
            import subprocess

            listing = subprocess.run(["/sbin/mount"], capture_output=True, text=True, check=False).stdout
            return re.findall(r" on (.+) \((\w+)", listing)
        lines = Path("/proc/mounts").read_text(errors="replace").splitlines()
    except OSError:
        return []
    return [(fields[1].replace("\\040", " "), fields[2]) for fields in map(str.split, lines)]
