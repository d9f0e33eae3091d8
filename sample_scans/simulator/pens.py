"""Pens, and how their strokes darken paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[Any]
Stroke = NDArray[np.float64]
"""Points along one movement of the pen, as rows of x and y."""
Rng = np.random.Generator

_DRAWN_PX_PER_MM = 18


@dataclass(frozen=True)
class Pen:
    name: str
    width_mm: float
    darkness: float
    """How much light the ink takes, as a grey scan sees it: red and blue take less than black."""
    grain: float


_PENS = {  # share of respondents, then the ranges of width, darkness and grain
    "black ballpoint": (0.32, (0.28, 0.5), (0.7, 0.92), (0.05, 0.25)),
    "blue ballpoint": (0.30, (0.28, 0.5), (0.55, 0.8), (0.05, 0.25)),
    "red ballpoint": (0.06, (0.3, 0.55), (0.45, 0.65), (0.05, 0.2)),
    "gel": (0.12, (0.45, 0.75), (0.8, 0.97), (0.0, 0.08)),
    "pencil": (0.12, (0.35, 0.7), (0.33, 0.6), (0.2, 0.45)),
    "felt": (0.08, (0.8, 1.5), (0.7, 0.97), (0.0, 0.1)),
}


def pick_pen(rng: Rng, name: str | None = None) -> Pen:
    name = name or str(rng.choice(list(_PENS), p=[kind[0] for kind in _PENS.values()]))
    _, width, darkness, grain = _PENS[name]
    return Pen(name, rng.uniform(*width), rng.uniform(*darkness), rng.uniform(*grain))


def draw(paper: Picture, px_per_mm: float, strokes_mm: Sequence[Stroke], pen: Pen, rng: Rng) -> None:
    """Write on `paper`. The pen lifts towards the end of each stroke, so tails are thinner and paler."""
    points = np.concatenate(strokes_mm)
    low = np.floor((points.min(axis=0) - pen.width_mm - 0.3) * px_per_mm).astype(int)
    size = np.ceil((points.max(axis=0) + pen.width_mm + 0.3) * px_per_mm).astype(int) - low
    zoom = max(1, round(_DRAWN_PX_PER_MM / px_per_mm))
    cover: Picture = np.zeros((size[1] * zoom, size[0] * zoom), np.uint8)
    for stroke in strokes_mm:
        fine = (((stroke * px_per_mm - low) * zoom - 0.5) * 8).astype(np.int32)
        lift = max(1, int(len(fine) * rng.uniform(0.75, 0.95)))
        for part, pressure in ((fine[lift - 1 :], rng.uniform(0.65, 1)), (fine[:lift], rng.uniform(0.9, 1))):
            thickness = max(1, round(pen.width_mm * px_per_mm * zoom * pressure - 1))
            cv2.polylines(cover, [part], False, (255 * pressure,), thickness, cv2.LINE_AA, 3)
    ink = cv2.resize(cover, (size[0], size[1]), interpolation=cv2.INTER_AREA).astype(np.float32) / 255
    stain(paper, ink * pen.darkness * (1 - pen.grain * rng.random(ink.shape, np.float32)), low[0], low[1])


def stain(paper: Picture, ink: Picture, left: int, top: int) -> None:
    """Darken `paper` by `ink` (0 to 1). What falls off the sheet is lost."""
    region = paper[max(top, 0) : max(top + ink.shape[0], 0), max(left, 0) : max(left + ink.shape[1], 0)]
    ink = ink[max(-top, 0) :, max(-left, 0) :][: region.shape[0], : region.shape[1]]
    if region.size:
        region[:] = region * (1 - ink)


def curve(points: Sequence[Sequence[float] | Stroke] | Stroke, steps: int = 6) -> Stroke:
    """A smooth stroke through the points (Catmull-Rom). A point given twice makes a corner."""
    p = np.asarray(points, float)
    p = np.vstack([p[0], p, p[-1]])
    t = np.linspace(0, 1, steps, endpoint=False)[None, :, None]
    a, b, c, d = (p[i : len(p) - 3 + i, None] for i in range(4))
    path = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)))
    return np.vstack([path.reshape(-1, 2), p[-1]])


def shaken(stroke: Stroke, tremor: float, rng: Rng) -> Stroke:
    knots = rng.normal(0, tremor, (len(stroke) // 2 + 2, 2))
    along = np.linspace(0, len(knots) - 1, len(stroke))
    return stroke + np.column_stack([np.interp(along, np.arange(len(knots)), knots[:, i]) for i in (0, 1)])


def turned(strokes: Sequence[Stroke], degrees: float) -> list[Stroke]:
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [stroke @ np.array([[cos, sin], [-sin, cos]]) for stroke in strokes]
