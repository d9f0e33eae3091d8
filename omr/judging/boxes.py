"""What kind of mark one box holds, judged by a small network from the box and its surroundings."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum

import cv2
import numpy as np

from omr.arrays import Array, Window
from omr.judging.network import classify

SIDE = 40
_SURROUND = 0.75  # of the box's size, on each side


class Kind(IntEnum):
    NONE = 0
    """No mark of its own, though a neighbour's tail or a line may pass through."""
    TICK = 1
    """A tick or a cross."""
    SLASH = 2
    FILL = 3
    """Filled in or scribbled over."""
    RING = 4
    DOT = 5
    OTHER = 6
    """A mark that was struck out or ringed, or writing."""


def surroundings(box: Window) -> Window:
    return box.grown(round(box.width * _SURROUND), round(box.height * _SURROUND))


def box_picture(darkness: Array, printed: Array, ink: Array, box: Window) -> Array:
    """The page, the blank and the lifted ink. The ink is brought to one darkness, so all pens look alike."""
    window = surroundings(box)
    layers = [window.cut_padded(layer) for layer in (darkness, printed, ink)]
    layers[2] = cv2.convertScaleAbs(layers[2], alpha=380 / max(int(layers[2].max()), 30))
    picture = cv2.merge(layers)
    if max(picture.shape) > 1.5 * SIDE:
        picture = cv2.blur(picture, (max(round(window.width / SIDE), 1), max(round(window.height / SIDE), 1)))
    return cv2.resize(picture, (SIDE, SIDE), interpolation=cv2.INTER_LINEAR)


def kind_chances(pictures: Sequence[Array]) -> Array:
    """One row a picture, one column a `Kind`."""
    return classify("boxes", np.stack(pictures)) if pictures else np.zeros((0, len(Kind)))
