"""One `tickscan open` for each user. A second start finds the first."""

from __future__ import annotations

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from tickscan_base.errors import TickscanError
from tickscan_base.files import atomic_write, delete
from tickscan_base.own_folders import settings_folder

_LONGEST_START_SECONDS = 120
_ADDRESS = "address.txt"


@contextmanager
def running_copy() -> Iterator[str]:
    """The address of the copy that is running. If there is none, it is empty, and this is now that copy.

    The lock is SQLite's, which dies with its process, so an address left by a crash is never believed.
    """
    (folder := settings_folder()).mkdir(parents=True, exist_ok=True, mode=0o700)
    deadline = time.monotonic() + _LONGEST_START_SECONDS
    with closing(sqlite3.connect(folder / "open.lock", timeout=0.25, isolation_level=None)) as lock:
        address = ""
        while not (address or _taken(lock)):
            with suppress(OSError):
                address = (folder / _ADDRESS).read_text("ascii")
            if not address and time.monotonic() > deadline:
                raise TickscanError(
                    "Tickscan is running but does not answer. Close its window and try again."
                )
        if not address:
            withdraw()
        yield address


def _taken(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise TickscanError(f"{settings_folder()} cannot be used ({error}). Delete it.") from None
        return False
    return True


def announce(address: str) -> None:
    with atomic_write(settings_folder() / _ADDRESS) as temporary:
        temporary.write_text(address, "ascii")


def withdraw() -> None:
    delete(settings_folder() / _ADDRESS)
