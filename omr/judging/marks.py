"""Measures what each tick box of a page holds, and learns the respondent's habit from all of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from statistics import median

import cv2
import numpy as np

from omr import settings
from omr.arrays import Array, Window, count
from omr.judging.boxes import Kind, box_picture, kind_chances, surroundings
from omr.lifting.ink import PIXEL_MM2, Blot, Ink
from omr.placing.fields import Field

_EMPTY = np.eye(len(Kind))[Kind.NONE]


@dataclass(eq=False)
class Mark:
    """One tick box and its ink, which may be none."""

    code: str
    window: Window
    chances: Array = field(default_factory=lambda: _EMPTY)
    kind: Kind = Kind.NONE
    blots: list[Blot] = field(default_factory=list)
    """Those that touch the box or, if it is ringed, its surroundings."""
    inside_mm2: float = 0.0
    ink_mm2: float = 0.0
    """In the box and around it."""
    cover: float = 0.0
    """The share of the box's bare paper that is inked."""
    peak: float = 0.0
    overhang: float = -0.5
    """How far it reaches past both the left and the right of the box, as a share of the box."""

    @property
    def size(self) -> int:
        return (self.window.width + self.window.height) // 2

    @property
    def is_made(self) -> bool:
        return self.kind is not Kind.NONE


@dataclass(frozen=True)
class Habit:
    answers_with: tuple[Kind, ...]
    usual: Kind
    marks: int
    peak: float
    cover: float
    ink_mm2: float
    heavy_mm2: float = inf
    """More ink than this person's marks vary by."""
    overhang: float = inf
    """What most of their marks keep within."""
    barely_shows: bool = False
    """Most of their marks are traces, so the scan may have lost one altogether."""


def measure_marks(ink: Ink, fields: Sequence[Field]) -> dict[Field, list[Mark]]:
    windows = ink.page.blank.windows
    marks = {
        field: [
            Mark(box.code or "", windows[i])
            for i, box in zip(field.indices, field.boxes, strict=True)
            if box.kind == "tick"
        ]
        for field in fields
        if field.item.type in ("choice", "multi")
    }
    every = [mark for row in marks.values() for mark in row]
    darker = _darker_than_its_fellows(ink, every)
    inked = [mark for mark, is_darker in zip(every, darker, strict=True) if is_darker or _has_ink(ink, mark)]
    pictures = [box_picture(ink.page.darkness, ink.printed, ink.level, mark.window) for mark in inked]
    for mark, chances in zip(inked, kind_chances(pictures), strict=True):
        # The kinds of mark share their chance, so they are set against no mark together.
        made = Kind(1 + int(chances[1:].argmax()))
        mark.chances, mark.kind = chances, Kind.NONE if chances[Kind.NONE] > 0.5 else made
        _measure(ink, mark)
    return marks


def _has_ink(ink: Ink, mark: Mark) -> bool:
    near = count(ink.page.blank.box_margins[mark.window].cut(ink.level))
    if near * PIXEL_MM2 < settings.SPECK_MM2:
        return False
    # A little ink outside is a neighbour's, and no ring round this box.
    return count(mark.window.grown(2).cut(ink.level)) > 5 or near > mark.size * 1.5


def _darker_than_its_fellows(ink: Ink, marks: Sequence[Mark]) -> Array:
    """In a small box with a letter inside, print can hide all of a mark's ink but not its darkness."""
    if not marks:
        return np.zeros(0, bool)
    seen = np.array([cv2.mean(mark.window.cut(ink.page.darkness))[0] for mark in marks])
    printed = np.array([ink.page.blank.box_darkness[mark.window] for mark in marks])
    usual = np.sort(seen / (printed + 1))[int((len(marks) - 1) * 0.35)]
    darker: Array = seen > printed * max(usual, 1) * 1.15 + 12
    return darker


def _measure(ink: Ink, mark: Mark) -> None:
    reach = mark.window.grown(round(mark.size * 0.6) if mark.kind is Kind.RING else 3)
    close = ink.placed.meeting(reach.grown(4))
    mark.blots = [blot for blot in close if blot.area_within_mm2(reach) > 0]
    # Where a stroke leaves by a corner, the outline can part its end from the rest.
    if parts := [blot.window for blot in close if blot.area_mm2 >= settings.SPECK_MM2]:
        left, right = min(part.left for part in parts), max(part.right for part in parts)
        mark.overhang = min(mark.window.left - left, right - mark.window.right) / mark.window.width
    inside = mark.window.cut(ink.level)
    mark.inside_mm2 = count(inside) * PIXEL_MM2
    mark.ink_mm2 = sum(blot.area_within_mm2(surroundings(mark.window)) for blot in mark.blots)
    mark.cover = min(count(inside) / max(int(np.count_nonzero(mark.window.cut(ink.shade) < 140)), 8), 1.0)
    values = np.sort(
        (reach.cut(ink.page.darkness).astype(int) - reach.cut(ink.printed))[reach.cut(ink.level) > 0]
    )
    mark.peak = float(values[int(len(values) * 0.9)]) if len(values) else 0.0


def learn_habit(marks: dict[Field, list[Mark]]) -> Habit:
    """From the items that hold nothing but one kind of mark, since the rest may be corrections."""
    plain: list[Mark] = []
    for field_, row in marks.items():
        made = [mark for mark in row if mark.is_made and mark.peak >= settings.TRACE]
        if len(made) == 1 or (field_.item.type == "multi" and len({mark.kind for mark in made}) == 1):
            plain += made
    traces = sum(
        0 < max((m.peak for m in row if m.is_made), default=0) < settings.TRACE for row in marks.values()
    )
    barely_shows = traces >= max(settings.HABIT_MARKS, len(plain))
    if not plain:
        return Habit((Kind.TICK, Kind.SLASH), Kind.TICK, 0, 0, 0, 0, barely_shows=barely_shows)
    peak, cover, ink_mm2 = (median(getattr(m, name) for m in plain) for name in ("peak", "cover", "ink_mm2"))
    kinds = Counter(mark.kind for mark in plain)
    usual, answers_with = kinds.most_common(1)[0][0], [Kind.TICK, Kind.SLASH]
    enough = max(settings.HABIT_MARKS, settings.HABIT_SHARE * len(plain))
    if kinds[Kind.RING] >= enough:
        answers_with.append(Kind.RING)
    elif kinds[Kind.FILL] + kinds[Kind.DOT] >= enough and (usual is Kind.FILL or ink_mm2 >= 2):
        answers_with += [Kind.FILL, Kind.DOT]
    most = int((len(plain) - 1) * 0.8)
    heavy_mm2 = max(ink_mm2 * 1.55, sorted(mark.ink_mm2 for mark in plain)[most] * 1.35)
    overhang = sorted(mark.overhang for mark in plain)[most]
    return Habit(
        tuple(answers_with), usual, len(plain), peak, cover, ink_mm2, heavy_mm2, overhang, barely_shows
    )
