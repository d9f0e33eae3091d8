"""Bringing a stored study up to this release's format, after a backup."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from study.store import trail
from study.store.database import Database, copy_database

if TYPE_CHECKING:
    from alembic.operations import Operations

STEPS: list[Callable[[Operations], None]] = []
"""STEPS[n] takes format n + 1 to format n + 2. Append only: a released step is never changed."""

BACKUPS_FOLDER = "before-upgrade"


def format_version() -> int:
    return len(STEPS) + 1


def upgrade(study: Database) -> None:
    """Run the missing steps in one transaction, so that a failure leaves the old format whole."""
    from alembic.migration import MigrationContext
    from alembic.operations import Operations

    with study.writing() as db:
        found = db.connection.exec_driver_sql("PRAGMA user_version").scalar_one()
        if found == format_version():
            return  # another process got there first
        copy_database(study, study.folder / BACKUPS_FOLDER / f"format-{found}.db")
        operations = Operations(MigrationContext.configure(db.connection))
        for step in STEPS[found - 1 :]:
            step(operations)
        db.connection.exec_driver_sql(f"PRAGMA user_version = {format_version()}")
        trail.append(db, "format upgraded", old=str(found), new=str(format_version()))
