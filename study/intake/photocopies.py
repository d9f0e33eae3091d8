"""Parting photocopies of one pack, which share its code, by the different ids that are written on them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from sqlalchemy import select

from study.intake.joining import move_sheet
from study.intake.page_order import Side, group_by_order
from study.intake.recording import new_found_pack
from study.postal.packs import change_pack
from study.store.answers import PackAnswers, pack_answers
from study.store.database import Row, Transaction
from study.store.folder import Study
from study.store.forms import pages_to_read
from study.store.schema import files, packs, pages, participants
from templates.definition.written_values import plain_code

_WHY = "Sheets with one code have different ids written on them."


def part_photocopies(study: Study, who: str | None) -> None:
    """Each further copy becomes a pack. Where the order does not show whose a page is, a person joins it."""
    with study.reading() as db:
        rivalled = select(packs).where(packs.c.rival_pages > "", packs.c.serial > 0)
        mixed = [pack.id for pack in db.all(rivalled) if _has_several_ids(pack_answers(db, pack))]
    for pack_id in mixed:
        with study.writing(who) as db:
            pack = db.get(packs, pack_id)
            if _has_several_ids(derived := pack_answers(db, pack)):
                _part(db, pack, derived)


def _ids_by_sheet(derived: PackAnswers) -> list[dict[int, str]]:
    return [
        {
            scan.page: reading.value or reading.guess
            for scan in answer.scans
            if not scan.rescan and (reading := scan.readings.get(answer.key))
        }
        for answer in derived.ids
    ]


def _has_several_ids(derived: PackAnswers) -> bool:
    return any(len(set(ids.values())) > 1 for ids in _ids_by_sheet(derived))


def _part(db: Transaction, pack: Row, derived: PackAnswers) -> None:
    copies, to_join = _copies(db, pack, derived)
    owner = plain_code(db.get(participants, pack.participant).name) if pack.participant else None
    owners_sheets = {page for ids in _ids_by_sheet(derived) for page, code in ids.items() if code == owner}
    owners = (copy for copy in copies if owners_sheets.intersection(copy) and not pack.linked)
    stays = next(owners, copies[0])
    for copy in copies:
        if copy is not stays:
            home = db.get(packs, new_found_pack(db, pack.form))
            printed = {"photocopy_of": pack.id, "wave": pack.wave, "issued_on": pack.issued_on}
            change_pack(db, home, "photocopy found", new=f"of {pack.name}", why=_WHY, **printed)
            for page in copy:
                move_sheet(db, db.get(pages, page), home.id, "page moved to its photocopy", _WHY)
    for group in to_join:
        for page in group:
            db.update(pages, page, join_group=group[0])


def _copies(db: Transaction, pack: Row, derived: PackAnswers) -> tuple[list[list[int]], list[list[int]]]:
    """The pages that surely go together, earliest first; and the groups to suggest for those left single."""
    expected = {pack.form: pages_to_read(derived.form)}
    query = select(pages, files.c.batch).join(files, files.c.id == pages.c.file)
    sheets = db.all(query.where(pages.c.pack == pack.id, pages.c.outcome == "read").order_by(pages.c.id))
    copies, to_join = [], []
    for _, same in groupby(sheets, lambda sheet: sheet.batch):
        batch = [Side(s.id, s.form, s.page_number, s.quarter_turns) for s in same]
        if _is_one_copy(batch, expected[pack.form]):
            copies.append([side.page for side in batch])
            continue
        grouping = group_by_order(batch, expected)
        copies += [[side.page for side in run] for run in grouping.certain]
        to_join += [[side.page for side in group] for group in grouping.suggested]
    return sorted(copies + [[page] for group in to_join for page in group]), to_join


def _is_one_copy(batch: Sequence[Side], expected: Sequence[int]) -> bool:
    return sorted(side.page_number for side in batch) == list(expected)
