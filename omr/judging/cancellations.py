"""Finds a mark that was taken back by strokes across it, which the box network may take for a bold mark."""

from __future__ import annotations

import numpy as np

from omr import settings
from omr.arrays import Array, px
from omr.judging.boxes import Kind
from omr.judging.marks import Habit, Mark
from omr.lifting.straight_strokes import distances_from, two_arms


def is_struck_across(mark: Mark, habit: Habit) -> bool:
    """Such strokes stick out on both sides of the box, as the person's other marks do not."""
    fills = habit.usual in (Kind.FILL, Kind.DOT)
    unusual = settings.UNUSUAL_FILL_OVERHANG if fills else settings.UNUSUAL_OVERHANG
    if mark.overhang < max(settings.LEAST_OVERHANG, habit.overhang + unusual):
        return False
    if fills:
        return True
    # A small tick can lie wholly under the arm of a cross.
    outsize = mark.ink_mm2 > habit.ink_mm2 * 1.8 and mark.overhang > habit.overhang + 0.42
    return outsize or (mark.ink_mm2 > habit.heavy_mm2 * 0.95 and not _is_a_bare_cross(mark))


def _is_a_bare_cross(mark: Mark) -> bool:
    """Two strokes, with no tick beneath them."""
    points: Array = np.concatenate([np.column_stack([blot.columns, blot.rows]) for blot in mark.blots])
    arms = two_arms(points.astype(float))
    if arms is None:
        return False
    off = np.minimum(*(distances_from(points, *arm) for _, arm in arms))
    width = len(points) / sum(np.ptp(part @ way) for part, (_, way) in arms)
    return bool((off > width / 2 + px(0.35)).mean() < 0.04)
