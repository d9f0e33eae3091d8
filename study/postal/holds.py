"""Post is held while a note waits to be read: it may say "he has died", or "do not write again"."""

from __future__ import annotations

from sqlalchemy import select

from study.store.database import Transaction
from study.store.pages import page_before
from study.store.schema import notes, packs, pages

HELD = "There is writing on what they sent back that nobody has read. Read it first, under Review, Notes."


def held_participants(db: Transaction) -> set[int]:
    """A note on a bare back is taken to be from the person whose page was scanned just before it."""
    noted = db.all(select(pages).where(pages.c.id.in_(select(notes.c.page).where(~notes.c.seen))))
    fronts = (page if page.pack else page_before(db, page) for page in noted)
    homes = {front.pack for front in fronts if front and front.pack}
    return {db.get(packs, home).participant for home in homes} - {None}
