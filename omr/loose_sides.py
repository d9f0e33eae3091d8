"""Sides that are no page of a form: bare backs, and backs that somebody has written on."""

from __future__ import annotations

import cv2
import numpy as np

from omr import settings
from omr.arrays import Array, Window, above, count, px
from omr.darkness import darkness
from omr.ink import blots_in, pixels_of
from omr.writing import passages

_SHEET_MM = 297
_EDGE_MM = 6
_MOST_HANDWRITING = 0.012  # of the side; a page with more is shown to a person as unidentified


def _ink(grey: Array) -> Array:
    scale = px(_SHEET_MM) / max(grey.shape)
    dark = darkness(cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR))
    inner = Window(0, 0, dark.shape[1], dark.shape[0]).grown(-px(_EDGE_MM)).cut(dark)
    return cv2.threshold(inner, settings.MOST_INK_FLOOR, 0, cv2.THRESH_TOZERO)[1] if inner.size else dark


def is_bare(grey: Array) -> bool:
    """Too little is on it to be a form. It may still hold a few words."""
    ink = _ink(grey)
    return count(ink) < ink.size * 0.0008


def is_handwriting_only(grey: Array) -> bool:
    """Little ink, and not in the many small, level pieces that type makes."""
    ink = _ink(grey)
    solid = cv2.morphologyEx(above(ink, 0), cv2.MORPH_OPEN, np.ones((px(3), px(3)), np.uint8))
    strokes = above(ink, 0) & ~solid
    if count(strokes) > ink.size * _MOST_HANDWRITING or count(solid) > ink.size * 0.5:
        return False
    sizes = np.array(
        [
            cv2.boundingRect(c)[2:]
            for c in cv2.findContours(strokes, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
        ]
    )
    return len(sizes) < 60 or int(((sizes[:, 1] > px(1.4)) & (sizes.max(axis=1) < px(4))).sum()) < 60


def has_writing(grey: Array) -> bool:
    ink = _ink(grey)
    columns, rows = pixels_of(ink)
    nothing_printed = np.zeros((ink.shape[0] // 2 + 1, ink.shape[1] // 2 + 1), np.uint8)
    return bool(passages(blots_in(columns, rows, ink[rows, columns], nothing_printed)))
