"""Judges a handwritten number or date. The range and the calendar may doubt a reading, never change it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from omr.arrays import Array, Window, above, count, px, widened
from omr.judging import settings
from omr.judging.digits import NO_DIGIT, digit_chances
from omr.judging.verdict import CREASED, UNCLEAR_DIGIT, Doubt, Verdict
from omr.lifting.ink import PIXEL_MM2, Ink
from omr.lifting.settings import SPECK_MM2, TRACE
from omr.placing.fields import Field

OVERSHOOT_MM = 1.7
_NOT_A_DIGIT = Doubt(
    "A cell holds something that is no clear digit. It may be overwritten or crossed out.", 0.1
)
_FAINT = Doubt("The writing is very faint.", 0.6)
_RUNS_OVER = Doubt("The writing runs from one cell into the next.", 0.7)
_POINT = Doubt("There may be a decimal point or a dash between the digits.", 0.7)
_GAP = Doubt("A cell in the middle is empty.", 0.2)
_NO_DATE = Doubt("This is not a whole date, or not one in the calendar.", 0.1)
_ODD_YEAR = Doubt("The year is unlikely, or its century is not written.", 0.4)


class Calendar(NamedTuple):
    """What a written date is read by."""

    order: str
    returned_on: date | None


def cells_of(field: Field) -> list[Window]:
    return [Window.of(box) for box in sorted(field.of_kind("digit"), key=lambda box: box.position or 0)]


def judge_number(ink: Ink, field: Field, calendar: Calendar) -> Verdict:
    cells = cells_of(field)
    inks = [_ink_of(ink, cell, cells) for cell in cells]
    written = [i for i, cell_ink in enumerate(inks) if cell_ink.any()]
    # A streak could hide a whole 1. Across a digit, it only leaves a gap like those that the network knows.
    creased = any(ink.is_creased(cell.grown(-px(1))) for i, cell in enumerate(cells) if i not in written)
    if not written:
        return Verdict("", 1.0).doubted(CREASED if creased else None)
    chances = digit_chances([inks[i] for i in written])
    best = dict(zip(written, chances[:, :NO_DIGIT].argmax(axis=1), strict=True))
    text = "".join(str(best.get(i, " ")) for i in range(len(cells)))
    sure = chances[:, :NO_DIGIT].max(axis=1)
    verdict = Verdict(
        "",
        float(sure.prod()),
        UNCLEAR_DIGIT,
        measurements={
            f"cell{i}.{best[i]}": round(float(chance), 5) for i, chance in zip(written, sure, strict=True)
        },
    )
    low = any(
        cv2.boundingRect(inks[i])[3] < settings.LEAST_DIGIT_HEIGHT * min(cells[i].height, px(12))
        for i in written
    )
    value, doubt = _as_date(text, calendar) if field.item.type == "date" else _as_number(text, field)
    return (
        replace(verdict, value=value)
        .doubted(_NOT_A_DIGIT if low or chances[:, NO_DIGIT].max() > 0.5 else None)
        .doubted(doubt)
        .doubted(_FAINT if min(inks[i].max() for i in written) < TRACE * 1.2 else None)
        .doubted(
            _POINT if field.item.type != "date" and _has_a_point(ink, [cells[i] for i in written]) else None
        )
        .doubted(_RUNS_OVER if _runs_over(ink, cells) else None)
        .doubted(CREASED if creased else None)
    )


def _ink_of(ink: Ink, cell: Window, cells: Sequence[Window]) -> Array:
    """The ink in a cell and just outside it, less dust, ghosts and what is left of the cell's outline."""
    window = cell.grown(px(OVERSHOOT_MM))
    for other in cells:
        if other.meets(window) and other.centre[0] < cell.left:
            window = window._replace(left=(other.right + cell.left) // 2)
        elif other.meets(window) and other.centre[0] > cell.right:
            window = window._replace(right=(other.left + cell.right) // 2)
    level = window.cut_padded(ink.level).copy()
    total, labels = cv2.connectedComponents(widened(above(level, 0), 5))
    clear = cell.grown(-px(0.8)).moved(-window.left, -window.top)
    darkest = float(level.max())
    for label in range(1, total):
        part = np.where(labels == label, level, 0)
        area_mm2 = count(part) * PIXEL_MM2
        ghost = part.max() < max(ink.floor * 1.3, darkest * 0.4) and (
            area_mm2 < 2 or darkest > settings.PALE * 1.3
        )
        if area_mm2 < SPECK_MM2 * 1.3 or ghost or (area_mm2 < 1.5 and not clear.cut(part).any()):
            level[labels == label] = 0
    return level


def _has_a_point(ink: Ink, written: Sequence[Window]) -> bool:
    """Otherwise 2.5 would be read as 25."""
    for left, right in pairwise(written):
        between = Window(
            round(left.centre[0]), left.top + left.height // 3, round(right.centre[0]), left.bottom + px(1)
        )
        for blot in ink.placed.meeting(between):
            if between.holds(blot.window) and blot.area_mm2 >= 0.3 and ink.is_firm(blot):
                return True
    return False


def _runs_over(ink: Ink, cells: Sequence[Window]) -> bool:
    for left, right in pairwise(cells):
        if right.left - left.right < px(2.5):
            sides = (
                Window(x, left.top, x + px(0.5), left.bottom)
                for x in (left.right - px(1), right.left + px(0.5))
            )
            before, after = (side.cut_padded(ink.level).max(axis=1) > TRACE for side in sides)
            if (before & np.convolve(after, np.ones(5), "same").astype(bool)).any():
                return True
    return False


def _as_number(text: str, field: Field) -> tuple[str, Doubt | None]:
    number, item = int(text.replace(" ", "")), field.item
    if " " in text.strip():
        return str(number), _GAP
    if (item.min is not None and number < item.min) or (item.max is not None and number > item.max):
        return str(number), Doubt(
            f"It looks like {number}, which is outside the range of this question.", 0.3
        )
    return str(number), None


def _as_date(text: str, calendar: Calendar) -> tuple[str, Doubt | None]:
    parts, at = {}, 0
    for name in calendar.order:
        length = len(text) - 4 if name == "y" else 2
        parts[name], at = text[at : at + length].strip(), at + length
    if calendar.returned_on is None:
        return "", _ODD_YEAR
    this_year = calendar.returned_on.year
    if len(parts["y"]) not in (2, 4) or " " in parts["y"] or not (parts["d"] and parts["m"]):
        return "", _NO_DATE
    year, short = int(parts["y"]), len(parts["y"]) == 2
    if short:
        year += 2000 if 2000 + year <= this_year + 1 else 1900
    try:
        written = date(year, int(parts["m"]), int(parts["d"]))
    except ValueError:
        return "", _NO_DATE
    half_written = short and len(text) == 8  # "20" in four cells may be a year that was never finished
    likely = (this_year - 15 if short else 1900) <= year <= this_year + 1 and not half_written
    return written.isoformat(), None if likely else _ODD_YEAR
