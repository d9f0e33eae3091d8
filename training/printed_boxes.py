"""Empty answer boxes of every style, with the labels, rules and neighbours that stand around them."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from omr.arrays import PX_PER_MM, Array
from sample_scans.simulator.pens import Rng

DRAWN_PX_PER_MM = 12
_STYLES = {"square": 0.5, "shadowed": 0.14, "oval": 0.2, "number": 0.1, "brackets": 0.06}


@dataclass(frozen=True)
class PrintedBox:
    paper: Array
    """Grey, as this copy came off the printer."""
    blank: Array
    """Darkness, as the reader holds it."""
    centre_mm: Array
    size_mm: Array
    neighbours: list[Array]
    """In units of the box's size."""


def _text(paper: Array, text: str, at: Array, height: float, *, centred: bool) -> None:
    (width, tall), _ = cv2.getTextSize(text, cv2.FONT_HERSHEY_SIMPLEX, height / 22, 2)
    origin = int(at[0] - (width / 2 if centred else 0)), int(at[1] + tall / 2 * 0.8)
    cv2.putText(paper, text, origin, cv2.FONT_HERSHEY_SIMPLEX, height / 22, 0, 2, cv2.LINE_AA)


def _outline(paper: Array, style: str, centre: Array, size: Array, thickness: int, grey: int) -> None:
    (left, top), (right, bottom) = (
        np.round(centre + s * (size - thickness / 2) / 2).astype(int) for s in (-1, 1)
    )
    if style == "oval":
        cv2.ellipse(paper, (tuple(centre), tuple(size - thickness / 2), 0), grey, thickness, cv2.LINE_AA)
    elif style != "number":
        cv2.rectangle(paper, (left, top), (right, bottom), grey, thickness)
    if style == "shadowed":
        depth = int(size[0] * 0.15)
        paper[top + depth : bottom + 2, right - depth : right + 2] = grey
        rows = slice(bottom - depth, bottom + 2) if thickness % 2 else slice(top - 1, top + depth)
        paper[rows, left + depth : right] = grey
    if style == "brackets":
        paper[top - thickness : bottom + thickness + 1, left + 8 : right - 7] = paper[0, 0]


def printed_box(rng: Rng) -> PrintedBox:
    style = str(rng.choice(list(_STYLES), p=list(_STYLES.values())))
    side = rng.uniform(5.5, 7.5) if style == "square" and rng.random() < 0.45 else rng.uniform(2.8, 6)
    size_mm = np.array([side, side])
    if style != "shadowed" and rng.random() < 0.2:
        size_mm = np.maximum(size_mm * [rng.uniform(0.75, 1.7), rng.uniform(0.55, 1.1)], 2.2)
    blank_size = np.ceil(size_mm * 2.7 * PX_PER_MM + 4).astype(int)
    centre, size = blank_size.astype(float), size_mm * DRAWN_PX_PER_MM
    paper = np.full(blank_size[::-1] * 2, 255 if rng.random() < 0.88 else rng.integers(215, 245), np.uint8)
    pitch = rng.uniform(1.2, 2.8, 2)
    neighbours = [pitch * way for way in ((1, 0), (-1, 0), (0, 1), (0, -1)) if rng.random() < 0.6]
    thickness, grey = int(rng.integers(1, 5)), int(rng.choice([0, 0, 0, 0, 60, 130]))
    lettered = style == "number" or (style != "shadowed" and rng.random() < 0.27)
    labelled = pitch[0] > 2 and rng.random() < 0.6
    for at in [np.zeros(2), *neighbours]:
        _outline(paper, style, centre + at * size, size, thickness, grey)
        if lettered:
            height = size.min() * (0.8 if style == "number" else 0.55)
            _text(paper, str(rng.choice(list("ABCDE0123456789"))), centre + at * size, height, centred=True)
        if labelled and at[0] == 0:
            label = "".join(rng.choice(list("aeghnorstWN1-"), 5))
            _text(
                paper,
                label,
                centre + (at + np.array([rng.uniform(0.65, 1.1), 0])) * size,
                rng.uniform(25, 45),
                centred=False,
            )
    for axis in (0, 1):
        if rng.random() < 0.25:  # a rule of the table or, through the box, a streak
            place = int(
                centre[axis]
                + size[axis] * rng.choice([-pitch[axis] / 2, pitch[axis] / 2, rng.normal(0, 0.5)])
            )
            (paper.T, paper)[axis][max(place, 0) : place + rng.integers(2, 5)] = rng.integers(0, 180)
    blank = 255 - cv2.resize(paper, tuple(blank_size), interpolation=cv2.INTER_AREA)
    if rng.random() < 0.3:
        blank = cv2.GaussianBlur(blank, (3, 3), 0.6)
    if rng.random() < 0.4:
        paper = cv2.erode(paper, np.ones((3, 3), np.uint8))
    return PrintedBox(paper, blank, centre / DRAWN_PX_PER_MM, size_mm, neighbours)
