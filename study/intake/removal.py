"""Taking pages out of a study: a batch scanned by mistake, or the pages of an erased participant."""

from __future__ import annotations

from collections.abc import Collection

from sqlalchemy import select

from study.intake.recording import seal_page, source_of, tidy_pack
from study.store import trail
from study.store.database import Row, Transaction
from study.store.folder import Study
from study.store.originals import store, stored_pages, sweep
from study.store.schema import checks, erased_pages, files, known_paths, notes, pages
from study.store.stored_readings import drop_reading
from tickscan_base.errors import StudyError


def remove_pages(db: Transaction, doomed: Collection[Row], action: str, why: str) -> None:
    for page in doomed:
        drop_reading(db, page.id)
        db.run(notes.delete().where(notes.c.page == page.id))
        for check in (
            db.run(checks.delete().where(checks.c.page == page.id).returning(checks.c.id)).scalars().all()
        ):
            trail.append(db, "check removed", page=page.id, seal=(checks, check))
        db.run(pages.update().where(pages.c.resembles == page.id).values(resembles=None))
        db.run(pages.delete().where(pages.c.id == page.id))
        subject = source_of(db.get(files, page.file), page.number)
        trail.append(
            db, action, subject=subject, why=why, pack=page.pack, page=page.id, seal=(pages, page.id)
        )
    for page in doomed:
        _promote_rescan(db, page)
    for pack in {page.pack for page in doomed} - {None}:
        tidy_pack(db, pack)


def _promote_rescan(db: Transaction, removed: Row) -> None:
    same_sheet = select(pages).where(pages.c.pack == removed.pack, pages.c.rescan_of == removed.id)
    rescans = db.all(same_sheet.order_by(pages.c.id)) if removed.pack else []
    for rescan in rescans[1:]:
        db.update(pages, rescan.id, rescan_of=rescans[0].id)
    if rescans:
        db.update(pages, rescans[0].id, outcome="read", rescan_of=None, reason="")
        seal_page(db, rescans[0].id, "second scan became the first")


def destroy_pages(db: Transaction, page_ids: Collection[int]) -> None:
    """Remove pages for good. A file that they share with others is replaced by its other pages.

    The caller holds the intake lock, blanks the trail's entries about the pages, and sweeps after the commit.
    """
    doomed = [db.get(pages, page) for page in page_ids]
    for file_id in sorted({page.file for page in doomed}):
        file = db.get(files, file_id)
        if file.state == "reading":
            raise StudyError(f"The scan of {file.name} was interrupted. Scan that file again first.")
        others = [p for p in db.all(select(pages).where(pages.c.file == file_id)) if p.id not in page_ids]
        if file.stored_as and others:
            for page, scan in stored_pages(db.study, file, others):
                db.update(pages, page.id, stored_as=store(db.study, [scan.data], scan.suffix))
        db.update(files, file_id, stored_as="", state="done", problem="")
        if not others:
            db.update(files, file_id, name="", folder="")
            db.run(known_paths.delete().where(known_paths.c.file == file_id))
    for page in doomed:
        if page.coded or page.named or page.likeness:
            db.run(erased_pages.insert().prefix_with("OR IGNORE"), sha256=page.sha256)
    remove_pages(db, doomed, "page erased", "")


def purge_erased_pages(study: Study, who: str | None) -> None:
    """Pages of an erased participant that arrive later, or again, are not kept."""
    late = select(pages.c.id).join(files, files.c.id == pages.c.file)
    late = late.where(pages.c.outcome == "erased", files.c.state != "reading")
    with study.reading() as db:
        page_ids = set(db.run(late).scalars())
    if page_ids:
        with study.writing(who) as db:
            destroy_pages(db, page_ids)
            blank_trail(db, "late pages erased", page_ids=page_ids)
        sweep(study)


def blank_trail(
    db: Transaction,
    action: str,
    *,
    page_ids: Collection[int],
    pack_ids: Collection[int] = (),
    participant: int | None = None,
    subject: str = "",
    why: str = "",
) -> None:
    """Remove what the trail says about these, and append the entry that accounts for the gaps."""
    from study.store.schema import trail as entries

    # A page that was once in one of these packs, and has gone to another, is somebody else's.
    about = entries.c.page.in_(page_ids) | (entries.c.pack.in_(pack_ids) & entries.c.page.is_(None))
    if participant is not None:
        about |= entries.c.participant == participant
    blanked = (
        db.run(entries.update().where(about).values(content=None).returning(entries.c.id)).scalars().all()
    )
    trail.append(db, action, subject=subject, old=f"{len(page_ids)} pages", why=why, erases=sorted(blanked))
