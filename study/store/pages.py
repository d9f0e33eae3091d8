"""Finding a scanned page and saying what it is."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from study.store.database import NotFoundError, Row, Transaction
from study.store.folder import Study
from study.store.forms import load_form
from study.store.schema import files, packs, pages
from tickscan_base.errors import StudyError


@dataclass(frozen=True)
class PageInfo:
    id: int
    source: str
    outcome: str
    reason: str
    pack: str
    form: str
    form_number: int | None
    page_number: int | None


def page_info(db: Transaction, page: Row) -> PageInfo:
    return PageInfo(
        page.id,
        f"{db.get(files, page.file).name}#{page.number}",
        page.outcome,
        page.reason,
        db.get(packs, page.pack).name if page.pack else "",
        load_form(db, page.form).name if page.form else "",
        page.form,
        page.page_number,
    )


def get_page(study: Study, page: int | str) -> PageInfo:
    """A page by its id, or by its source as the exports spell it: `batch.pdf#12`, or just `photo.jpg`."""
    with study.reading() as db:
        if isinstance(page, int) or page.isdecimal():
            return page_info(db, db.get(pages, int(page)))
        name, _, number = page.rpartition("#")
        if not (name and number.isdecimal() and len(number) < 9):
            name, number = page, "1"
        query = select(pages).join(files, files.c.id == pages.c.file)
        found = db.all(
            query.where(files.c.name == name, pages.c.number == int(number), pages.c.outcome != "known")
        )
        if not found:
            raise NotFoundError(
                f"No page {page!r} has been scanned. Name it as in the exports: batch.pdf#12."
            )
        if len(found) > 1:
            choices = "; ".join(f"{row.id} (batch {db.get(files, row.file).batch})" for row in found)
            raise StudyError(
                f"Several scanned files are named {name}. Give the page's id instead: {choices}."
            )
        return page_info(db, found[0])


def day_received(file: Row) -> date:
    """The day on which a scan file's sheets came back."""
    return date.fromisoformat(file.received_on)
