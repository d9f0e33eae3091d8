"""Finds the straight lines that no pen made: streaks from dirty glass, and folds."""

from __future__ import annotations

from collections.abc import Iterator

import cv2
import numpy as np

from omr.arrays import Array, px, widened
from omr.register import Registered

_MARGIN_MM = 11
_STEP_PX = 12
_FOLD_SLOPES = np.tan(np.radians(np.arange(-4, 4.01, 0.1)))


def find_creases(page: Registered, columns: Array, rows: Array, values: Array) -> Array | None:
    """Their darkness, as a picture to add to the blank, from the pixels that the blank does not explain."""
    if len(columns) < px(60):
        return None
    creases = None
    for on_line in _lines(page, columns, rows):
        creases = np.zeros_like(page.darkness) if creases is None else creases
        # Where a mark crosses the line the page is darker than the line is, and that must stay ink.
        usual = np.percentile(values[on_line], 90)
        at = rows[on_line], columns[on_line]
        creases[at] = np.maximum(creases[at], np.minimum(values[on_line], usual))
    return None if creases is None else widened(creases, 3)


def _lines(page: Registered, columns: Array, rows: Array) -> Iterator[Array]:
    height, width = page.darkness.shape
    in_scan = np.concatenate(
        [page.in_scan(columns[i : i + 30000], rows[i : i + 30000]) for i in range(0, len(rows), 30000)]
    )
    across_is_x = abs(page.transform[0, 0]) > abs(page.transform[1, 0])
    for along, across, length, scan_axis in (
        (rows, columns, height, 1 - across_is_x),
        (columns, rows, width, across_is_x),
    ):
        steps = along // _STEP_PX
        ends = along < px(_MARGIN_MM), along > length - px(_MARGIN_MM)
        # A streak follows the scanner's own columns exactly, as no hand can, however the sheet was turned.
        for on_line in _ridges(in_scan[:, int(scan_axis)], steps, 0.4 * length / _STEP_PX):
            if ends[0][on_line].any() or ends[1][on_line].any():
                yield on_line
        # A fold may slant, but runs from edge to edge, as a line through a question does not.
        if min(ends[0].sum(), ends[1].sum()) >= px(2):
            for slope in _fold_slopes(along, across):
                for on_line in _ridges(across - slope * along, steps, 0.55 * length / _STEP_PX):
                    if min(ends[0][on_line].sum(), ends[1][on_line].sum()) >= px(2):
                        yield on_line


def _fold_slopes(along: Array, across: Array) -> list[float]:
    every = len(along) // 1200 + 1
    offsets = ((across[::every] - _FOLD_SLOPES[:, None] * along[::every] + 400) // 3).astype(np.intp)
    span = int(offsets.max()) + 1
    votes = np.bincount(
        (offsets + np.arange(len(offsets))[:, None] * span).ravel(), minlength=len(offsets) * span
    )
    votes = votes.reshape(-1, span)
    slopes = []
    for _ in range(6):
        slope, offset = divmod(int(votes.argmax()), span)
        if votes[slope, offset] * every < px(60):
            break
        slopes.append(float(_FOLD_SLOPES[slope]))
        middle = offset + (_FOLD_SLOPES[slope] - _FOLD_SLOPES) * float(along.mean()) / 3
        votes[np.abs(np.arange(span) - middle[:, None]) < 12] = 0
    return list(dict.fromkeys(slopes))


def _ridges(offsets: Array, steps: Array, least_steps: float) -> Iterator[Array]:
    """Groups of pixels at one offset that between them cover most of the page's length."""
    bins = np.round(offsets - offsets.min()).astype(np.intp)
    if np.bincount(bins).max() < least_steps * 3:
        return
    seen = np.zeros((bins.max() + 3, steps.max() + 1), np.uint8)
    seen[bins + 1, steps] = 1
    long = cv2.dilate(seen, np.ones((2, 1), np.uint8)).sum(axis=1) >= least_steps
    edges = np.flatnonzero(np.diff(np.concatenate([[0], long, [0]])))
    for first, last in edges.reshape(-1, 2):
        if last - first <= px(4):  # anything wider is the scanner's bed
            yield (bins + 1 >= first - 2) & (bins + 1 <= last)
