"""Recognises one handwritten digit, or that it is none."""

from __future__ import annotations

from collections.abc import Sequence

import cv2
import numpy as np

from omr.arrays import Array, above
from omr.judging import settings
from omr.judging.network import classify

NO_DIGIT = 10
SIDE = 32
_FITTED = 26


def digit_picture(ink: Array) -> Array:
    """The ink of one cell as the network sees it: centred, and of one size and darkness."""
    left, top, width, height = cv2.boundingRect(above(ink, 0))
    picture = np.zeros((SIDE, SIDE), np.uint8)
    if width:
        scale = _FITTED / max(width, height)
        size = max(1, round(width * scale)), max(1, round(height * scale))
        method = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
        small = cv2.resize(ink[top : top + height, left : left + width], size, interpolation=method)
        x, y = (SIDE - size[0]) // 2, (SIDE - size[1]) // 2
        picture[y : y + size[1], x : x + size[0]] = cv2.convertScaleAbs(
            small, alpha=290 / max(small.max(), 1)
        )
    return picture[..., None]


def digit_chances(cells: Sequence[Array]) -> Array:
    """For the ink of each cell, the chances of 0 to 9 and of `NO_DIGIT`."""
    pictures = np.stack([digit_picture(ink) for ink in cells])
    # The mean of two networks is sure only where both are.
    chances = np.stack([classify(name, pictures) for name in ("digits1", "digits2")])
    chances[..., NO_DIGIT] *= settings.NO_DIGIT_ODDS
    mean: Array = (chances / chances.sum(axis=2, keepdims=True)).mean(axis=0)
    return mean
