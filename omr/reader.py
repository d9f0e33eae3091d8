"""Reads one side of one sheet."""

from __future__ import annotations

import logging
from datetime import date

import cv2
import numpy as np
from threadpoolctl import threadpool_limits

from omr.arrays import PX_PER_MM, Array, px
from omr.decoding.encoded_page import EncodedPage
from omr.judging.items import Judged, judge_items
from omr.judging.numbers import Calendar
from omr.lifting.colour import with_colour
from omr.lifting.fingerprint import fingerprint
from omr.lifting.ink import lift_ink
from omr.lifting.settings import COLOURED
from omr.lifting.writing import has_writing
from omr.overlays import jpeg
from omr.placing.identify import Identified, PageProblem, Scan, identify
from omr.placing.library import FormLibrary
from omr.readings import ItemReading, Note, PageReading
from tickscan_base.errors import ScanFileError


def prepare_worker() -> None:
    """Pages are read side by side, so threads within one page would only get in each other's way."""
    cv2.setNumThreads(1)
    threadpool_limits(1)


def read_page(
    page: EncodedPage,
    library: FormLibrary,
    *,
    returned_on: date | None = None,
    form_number: int | None = None,
    page_number: int | None = None,
) -> PageReading:
    """Never raises for a bad page: the reading's outcome and reason say what became of it.

    `form_number` names the form of a page with no code. With `page_number`, a person has named the page.
    A written date is weighed against `returned_on`, and without that day it is left to a person.
    """
    try:
        scan = Scan(page.data)
        try:
            return _read(scan, identify(scan, library, form_number, page_number), library, returned_on)
        except PageProblem as problem:
            written_on = problem.outcome == "blank" and problem.code is None and has_writing(scan.grey)
            notes = (Note(jpeg(scan.grey)),) if written_on else ()
            return PageReading(problem.outcome, problem.reason, problem.code, notes=notes)
    except ScanFileError as fault:
        return PageReading("unreadable", str(fault))
    except (cv2.error, ArithmeticError, ValueError, IndexError, np.linalg.LinAlgError) as fault:
        # One strange page must not stop a batch of thousands.
        logging.getLogger(__name__).debug("page %d could not be read", page.number, exc_info=True)
        return PageReading("unreadable", f"the reader failed on it ({type(fault).__name__}). Scan it again")


def _read(scan: Scan, found: Identified, library: FormLibrary, returned_on: date | None) -> PageReading:
    form, page = library.forms[found.key.form_number], found.page
    if scan.colour is not None and scan.colour.max() > COLOURED:
        page = with_colour(page, scan.colour, library.colour(found.key))
    ink = lift_ink(page, stamped=found.code is not None or not form.adopted)
    judged, notes = judge_items(ink, library.fields(found.key), Calendar(form.layout.date_order, returned_on))
    across = page.transform[:2, 0]
    return PageReading(
        "read",
        code=found.code,
        form_number=found.key.form_number,
        page_number=found.key.page_number,
        placement=_placement(page.transform, scan.grey),
        quarter_turns=round(np.degrees(np.arctan2(across[1], across[0])) / 90) % 4,
        items=tuple(_item_reading(one, page.grey, library.risk) for one in judged),
        notes=tuple(Note(jpeg(note.grown(px(5)).cut(page.grey)), note.rect) for note in notes),
        fingerprint=fingerprint(
            [blot for blot in ink.blots if ink.is_firm(blot)], page.blank.width, page.blank.height
        ),
    )


def _item_reading(judged: Judged, grey: Array, risk: float) -> ItemReading:
    verdict = judged.verdict
    accepted, habitual = verdict.is_accepted(risk), verdict.if_habitual
    hinges = habitual and habitual.is_accepted(risk) and habitual.value == verdict.value
    return ItemReading(
        judged.field.instrument,
        judged.field.item.id,
        ("read" if verdict.value else "blank") if accepted else "pending",
        judged.shown.rect,
        value=verdict.value if accepted else "",
        guess="" if accepted else verdict.value,
        reason="" if accepted else verdict.reason,
        confidence=round(verdict.confidence, 6),
        marked=verdict.marked,
        measurements=verdict.measurements,
        crop=None if accepted else jpeg(judged.shown.cut(grey)),
        manner=verdict.manner,
        confidence_if_habitual=round(habitual.confidence, 6) if habitual and hinges else None,
    )


def _placement(transform: Array, grey: Array) -> tuple[float, ...]:
    """In millimetres and shares of the scan, which hold at whatever size it is later decoded."""
    from_mm = np.array([[PX_PER_MM, 0, -0.5], [0, PX_PER_MM, -0.5], [0, 0, 1]])
    to_shares = np.diag([1 / grey.shape[1], 1 / grey.shape[0], 1]) @ np.array(
        [[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]]
    )
    return tuple(float(number) for number in (to_shares @ transform @ from_mm).ravel())
