"""Erasure: a person's data and pages go, a record that it was done stays, and the study still verifies."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import select

from study.intake.removal import blank_trail, destroy_pages
from study.postal.participants import erased_name, find_participant
from study.status import UNKNOWN
from study.store import trail
from study.store.database import Row, Transaction, explained
from study.store.folder import Study
from study.store.locks import intake_lock
from study.store.migrations import BACKUPS_FOLDER
from study.store.originals import sweep
from study.store.schema import decisions, packs, pages, participants, waiting
from study.store.schema import trail as entries
from study.store.scratch import clear_personal_data
from tickscan_base.errors import StudyError


@dataclass(frozen=True)
class Erasure:
    recorded_as: str
    packs: int
    pages: int
    backups: tuple[str, ...]
    """Copies of the study that were made before, and so still hold the person's data."""
    unknown_pages: int
    """Pages that nobody has identified. Any of them might be this person's."""
    log_emptied: bool
    """False if a long read by another program kept the old data in the database's log, until it closes."""


def erase_participant(study: Study, name: str, *, why: str, who: str | None = None) -> Erasure:
    """This cannot be undone. `why` stays in the audit trail, so it should not name the person."""
    if not why.strip():
        raise StudyError("Say why the participant is erased: the audit trail needs the reason.")
    with intake_lock(study):
        with study.writing(who) as db:
            person = find_participant(db, name)
            own_packs = db.all(select(packs).where(packs.c.participant == person.id))
            pack_ids = [pack.id for pack in own_packs] + _packs_taken_back(db, person)
            page_ids = _pages_of(db, pack_ids)
            no_page = decisions.c.pack.in_(pack_ids) & decisions.c.page.is_(None)
            gone = _pages_taken_back(db, pack_ids)
            db.run(decisions.delete().where(decisions.c.page.in_(page_ids | gone) | no_page))
            destroy_pages(db, page_ids)
            db.run(waiting.delete().where(waiting.c.pack.in_(pack_ids)))
            alias = erased_name(study.id, person.name)
            about = {"subject": alias, "why": why, "participant": person.id}
            blank_trail(db, "participant erased", page_ids=page_ids | gone, pack_ids=pack_ids, **about)
            _leave_markers(db, person, alias, [pack for pack in own_packs if pack.serial is not None])
            backups = [entry.new for entry in trail.entries(db, action="backup made")]
            unknown = len(db.all(select(pages.c.id).where(UNKNOWN)))
        sweep(study)
        clear_personal_data(study)
        log_emptied = _flush(study)
    backups += [str(path) for path in sorted((study.folder / BACKUPS_FOLDER).glob("*.db"))]
    return Erasure(alias, len(own_packs), len(page_ids), tuple(backups), unknown, log_emptied)


def _packs_taken_back(db: Transaction, person: Row) -> list[int]:
    gone = ~select(packs.c.id).where(packs.c.id == entries.c.pack).exists()
    query = select(entries.c.pack).where(entries.c.participant == person.id, entries.c.pack > 0, gone)
    return list(db.run(query.distinct()).scalars())


def _pages_ever_in(db: Transaction, pack_ids: list[int]) -> set[int]:
    return set(db.run(select(entries.c.page).where(entries.c.pack.in_(pack_ids))).scalars()) - {None}


def _pages_taken_back(db: Transaction, pack_ids: list[int]) -> set[int]:
    ever = _pages_ever_in(db, pack_ids)
    return ever - set(db.run(select(pages.c.id).where(pages.c.id.in_(ever))).scalars())


def _pages_of(db: Transaction, pack_ids: list[int]) -> set[int]:
    """Their packs' pages, sheets with their codes that were set aside, the backs of all these, and copies."""
    set_aside = pages.c.id.in_(_pages_ever_in(db, pack_ids)) & pages.c.pack.is_(None)
    own = db.all(select(pages).where(pages.c.pack.in_(pack_ids) | set_aside))
    own = [*own, *db.all(select(pages).where(pages.c.copy_of.in_([page.id for page in own])))]
    backs = {back.id for page in own if (back := _back_of(db, page))}
    copies = db.run(select(pages.c.id).where(pages.c.copy_of.in_(backs))).scalars()
    return {page.id for page in own} | backs | set(copies)


def _back_of(db: Transaction, page: Row) -> Row | None:
    following = select(pages).where(pages.c.file == page.file, pages.c.number == page.number + 1)
    return db.first(following.where(pages.c.outcome == "blank", pages.c.pack.is_(None)))


def _leave_markers(db: Transaction, person: Row, alias: str, printed: list[Row]) -> None:
    """Enough stays to turn away a page that is still in the post, and the person's row in an old table."""
    nothing = {"site": "", "language": "", "events": "{}", "details": "{}"}
    db.update(
        participants, person.id, name=alias, state="erased", state_on=db.study.today().isoformat(), **nothing
    )
    trail.append(db, "erasure marker", subject=alias, seal=(participants, person.id))
    for pack in printed:
        dates = {"issued_on": "", "returned_on": "", "completed_on": ""}
        db.update(packs, pack.id, erased=True, participant=None, wave="", **dates)
        trail.append(db, "erasure marker", subject=pack.name, seal=(packs, pack.id))


def _flush(study: Study) -> bool:
    """Deleted text lingers in the database's free space and in its log until both are rewritten."""
    with explained(study.folder), study.engine.connect() as connection:
        connection.exec_driver_sql("VACUUM")
        busy = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
    return not busy
