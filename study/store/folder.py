"""A study is one folder: a database and the original scans. This makes one and opens one."""

from __future__ import annotations

import getpass
import os
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Self

from study import migrations, schema, trail
from study.database import Transaction, explained, open_engine
from templates.errors import StudyError

if TYPE_CHECKING:
    from templates.form import Form

DATABASE_NAME = "study.db"
APPLICATION_ID = 0x5449434B  # "TICK", in SQLite's header

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now().astimezone()


def local_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"


class Study:
    """An open study. One object may be shared by threads."""

    def __init__(self, folder: str | os.PathLike[str], *, clock: Clock = system_clock) -> None:
        self.folder = Path(folder)
        self.clock = clock
        self.database = self.folder / DATABASE_NAME
        self.frozen_forms: dict[int, Form] = {}
        self.item_pages: dict[int, dict[tuple[str, str], list[int]]] = {}
        version = _format_version(self.folder)
        self.engine = open_engine(self.database)
        if version < migrations.format_version():
            migrations.upgrade(self)
        with self.reading() as db:
            self.id = db.setting("study_id")

    @classmethod
    def create(
        cls,
        folder: str | os.PathLike[str],
        *,
        study_id: str | None = None,
        clock: Clock = system_clock,
        who: str | None = None,
    ) -> Self:
        """Make a study in a new or empty folder. Fix `study_id` only to read packs printed with that id."""
        from templates.pack_code import new_study_id

        folder = Path(folder)
        if (folder / DATABASE_NAME).exists():
            raise StudyError(f"{folder} is a study already. Choose another folder for a new one.")
        if folder.exists() and not folder.is_dir():
            raise StudyError(f"{folder} is a file. A study is a folder: choose another name.")
        if (folder / "scans").exists():
            raise StudyError(
                f"{folder} holds a folder named scans, which a study needs. Choose a new folder."
            )
        folder.mkdir(parents=True, exist_ok=True, mode=0o770)
        with explained(folder):
            _create_database(folder, study_id or new_study_id())
        study = cls(folder, clock=clock)
        with study.writing(who) as db:
            trail.append(db, "study made", new=study.id)
        return study

    @property
    def name(self) -> str:
        return self.folder.resolve().name

    def today(self) -> date:
        return self.clock().date()

    def timestamp(self, seconds_ahead: float = 0) -> str:
        moment = datetime.fromtimestamp(self.clock().timestamp() + seconds_ahead, UTC)
        return moment.strftime("%Y-%m-%dT%H:%M:%SZ")

    @contextmanager
    def reading(self) -> Iterator[Transaction]:
        """A snapshot. It holds up no writer."""
        with self._transaction("", "BEGIN") as db:
            yield db

    @contextmanager
    def writing(self, who: str | None = None, *, durable: bool = True) -> Iterator[Transaction]:
        """All or nothing. What is not `durable` can be redone, so a power cut may take the last of it."""
        safety = "PRAGMA synchronous = " + ("FULL" if durable else "NORMAL")
        with self._transaction(who or local_user(), safety, "BEGIN IMMEDIATE") as db:
            yield db

    @contextmanager
    def _transaction(self, who: str, *opening: str) -> Iterator[Transaction]:
        with explained(self.folder), self.engine.connect() as connection:
            driver = connection.connection.driver_connection
            assert driver is not None
            for statement in opening:
                driver.execute(statement)
            try:
                yield Transaction(self, connection, who)
                driver.execute("COMMIT")
            except BaseException:
                with suppress(sqlite3.Error):  # a full disk has rolled it back already
                    driver.execute("ROLLBACK")
                raise

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _create_database(folder: Path, study_id: str) -> None:
    unfinished = folder / f"{DATABASE_NAME}.new"
    unfinished.unlink(missing_ok=True)
    engine = open_engine(unfinished)
    try:
        with engine.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            schema.metadata.create_all(connection, checkfirst=False)
            connection.execute(schema.settings.insert(), {"key": "study_id", "value": study_id})
            for statement in (
                *schema.GUARDS,
                f"PRAGMA application_id = {APPLICATION_ID}",
                f"PRAGMA user_version = {migrations.format_version()}",
                "COMMIT",
                "PRAGMA journal_mode = WAL",
            ):
                connection.exec_driver_sql(statement)
    finally:
        engine.dispose()
    unfinished.replace(folder / DATABASE_NAME)


def _format_version(folder: Path) -> int:
    path = folder / DATABASE_NAME
    if not path.is_file():
        raise StudyError(
            f"{folder} is not a study: it has no {DATABASE_NAME}. "
            "Check the folder's name, or make a study with `tickscan init`."
        )
    with explained(folder), closing(sqlite3.connect(path, timeout=60)) as connection:
        application = connection.execute("PRAGMA application_id").fetchone()[0]
        version: int = connection.execute("PRAGMA user_version").fetchone()[0]
    if application != APPLICATION_ID:
        raise StudyError(
            f"{path} is not a Tickscan database, or is damaged. Go back to a backup of the study."
        )
    if version > migrations.format_version():
        raise StudyError(
            f"{folder} was saved by a newer Tickscan (format {version}; this one reads up to "
            f"{migrations.format_version()}). Nothing was changed. Update Tickscan to open it."
        )
    return version
