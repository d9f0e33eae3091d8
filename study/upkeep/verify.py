"""Checking a study: its database, its stored scans, and its audit trail with all that it vouches for."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field

from sqlalchemy import select

from study.store import schema, trail
from study.store.database import Row, Transaction
from study.store.folder import Study
from study.store.originals import hash_file, stored_path


@dataclass
class Verification:
    problems: list[str] = field(default_factory=list)
    scans: int = 0
    trail_entries: int = 0
    trail_hash: str = ""
    """Written down elsewhere, it later proves that the trail up to here has not been rewritten."""


def verify(study: Study, *, known_hash: str = "") -> Verification:
    """`known_hash` is the trail's hash from an earlier day, which must still be in the chain."""
    result = Verification()
    with study.reading() as db:
        damage = [row[0] for row in db.connection.exec_driver_sql("PRAGMA integrity_check(10)")]
        if damage != ["ok"]:
            result.problems += [f"The database is damaged: {line}" for line in damage]
            return result
        result.trail_entries, result.trail_hash = trail.head(db)
        seals: dict[str, str | None] = {}
        result.problems += _chain_problems(db, seals)
        result.problems += _seal_problems(db, seals)
        known = select(schema.trail.c.id).where(schema.trail.c.hash == known_hash.strip().lower())
        if known_hash and db.first(known) is None:
            result.problems.append(
                f"No entry of the audit trail has the hash {known_hash}: it was rewritten or cut."
            )
        stored = _stored_scans(db)
    for name, source in stored.items():
        path = stored_path(study.folder, name)
        if not path.is_file():
            result.problems.append(f"The stored scan of {source} is missing: {path}")
        elif hash_file(path) != name[:64]:
            result.problems.append(f"The stored scan of {source} has been changed: {path}")
    result.scans = len(stored)
    return result


def _stored_scans(db: Transaction) -> dict[str, str]:
    files, pages = schema.files, schema.pages
    whole = {row.stored_as: row.name for row in db.run(select(files).where(files.c.stored_as != ""))}
    single = select(pages.c.stored_as, files.c.name, pages.c.number).join(files, files.c.id == pages.c.file)
    return whole | {row[0]: f"{row[1]}#{row[2]}" for row in db.run(single.where(pages.c.stored_as != ""))}


def _chain_problems(db: Transaction, seals: dict[str, str | None]) -> Iterator[str]:
    """Fills `seals` with the latest digest of each sealed row; None where an erasure took it."""
    previous, last = "", 0
    blanked: set[int] = set()
    for entry in db.run(select(schema.trail).order_by(schema.trail.c.id)):
        if entry.id != last + 1:
            yield f"The audit trail lacks entries {last + 1} to {entry.id - 1}."
        elif trail.chain_hash(previous, entry._mapping) != entry.hash:
            yield f"Entry {entry.id} of the audit trail has been edited."
        previous, last = entry.hash, entry.id
        if entry.content is None:
            blanked.add(entry.id)
            seals[entry.sealed] = None
        elif trail.sha256(entry.content) != entry.content_hash:
            yield f"What entry {entry.id} of the audit trail says has been edited."
        else:
            said = json.loads(entry.content)
            blanked.difference_update(said.get("erases", ()))
            seals[entry.sealed] = said.get("seal")
    seals.pop("", None)
    for number in sorted(blanked):
        yield f"Entry {number} of the audit trail has been emptied, and no erasure accounts for it."
    written = db.connection.exec_driver_sql("SELECT seq FROM sqlite_sequence WHERE name = 'trail'").scalar()
    if last != written:
        yield f"The audit trail ends at entry {last}, but {written} were written."


def _seal_problems(db: Transaction, seals: dict[str, str | None]) -> Iterator[str]:
    for table, query in trail.SEALED.items():
        for row in db.run(query):
            key = f"{table.name}:{row.id}"
            if key not in seals:
                yield f"{_named(table.name, row)} is in the database but not in the audit trail."
            elif seals.pop(key) != trail.row_digest(row):
                yield f"{_named(table.name, row)} is not as the audit trail recorded it."
    for key, digest in seals.items():
        if digest not in (None, trail.REMOVED):
            table_name, number = key.split(":")
            yield f"{table_name[:-1].capitalize()} {number} is in the audit trail but gone from the database."


def _named(table_name: str, row: Row) -> str:
    name = row._mapping.get("name")
    return f"{table_name[:-1].capitalize()} {row.id}" + (f" ({name})" if name else "")
