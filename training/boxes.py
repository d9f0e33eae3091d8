"""Trains `omr/models/boxes.npz`, on simulated boxes and marks alone.

python -m training.boxes
"""

from __future__ import annotations

import cv2
import numpy as np

from omr.arrays import PX_PER_MM, Array, Window
from omr.judging.boxes import SIDE, Kind, box_picture
from omr.placing.darkness import print_shade
from sample_scans.simulator import handwriting, shapes
from sample_scans.simulator.pens import Pen, Rng, Stroke, draw, pick_pen, shaken, turned
from training import fitting
from training.printed_boxes import DRAWN_PX_PER_MM, PrintedBox, printed_box

CONVOLUTIONS = [(16, 5, 2), (32, 3, 2), (48, 3, 1), (64, 3, 2), (64, 3, 1)]
_SHARES = [0.26, 0.29, 0.07, 0.15, 0.05, 0.05, 0.13]


def _moved(strokes: list[Stroke], by: Array) -> list[Stroke]:
    return [stroke + by for stroke in strokes]


def _tick_or_cross(rng: Rng, reach: float = 0.42) -> list[Stroke]:
    size = float(np.exp(rng.uniform(np.log(0.5), np.log(2.1 if rng.random() < 0.8 else 3.2))))
    which = rng.random()
    if which < 0.48:
        strokes = turned(shapes.cross(rng, size), rng.normal(0, 18) if rng.random() < 0.3 else 0)
        if len(strokes) == 2 and rng.random() < 0.35:  # in haste: bent strokes that cross near an end
            strokes = [
                shapes.line(rng, s[0], s[-1], 0.08) + (s[-1] - s[0]) * rng.uniform(-0.25, 0.25)
                for s in strokes
            ]
    elif which < 0.8:
        strokes = shapes.tick(rng, size * rng.uniform(1, 1.5))
    elif which < 0.88:
        strokes = shapes.tick(rng, size, _direction(rng.uniform(-100, 0)) * rng.uniform(1.3, 4))
    else:  # nearly a V
        vertex = np.array([rng.normal(0, 0.1), rng.uniform(0.15, 0.5)])
        ends = [
            vertex + _direction(-rng.uniform(*arm)) * size * rng.uniform(0.6, 1.4)
            for arm in ((45, 80), (95, 130))
        ]
        strokes = [shapes.line(rng, vertex, end) for end in ends]
    if rng.random() < 0.14:  # gone over again
        strokes += [stroke + rng.normal(0, 0.045, 2) for stroke in turned(strokes, rng.normal(0, 5))]
    strokes = [stroke * rng.uniform(0.8, 1.2, 2) for stroke in turned(strokes, rng.normal(0, 8))]
    return _moved(strokes, np.clip(rng.normal(0, 0.15 if rng.random() < 0.7 else 0.38, 2), -reach, reach))


def _direction(degrees: float) -> Array:
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def _through(rng: Rng) -> list[Stroke]:
    along, at = _direction(rng.choice([0, 0, 0, 90]) + rng.normal(0, 7)), rng.uniform(-0.42, 0.42, 2)
    return [shapes.line(rng, at - along * 3, at + along * rng.choice([3, 3, 0.8]), 0.01)]


def _tail(rng: Rng, box: PrintedBox) -> list[Stroke]:
    """The tick of a neighbour below or to the left, running on into this box."""
    sides = [at for at in box.neighbours if at[0] <= 0 <= at[1]] or [np.array([-2.2, 0.3])]
    home = sides[rng.integers(len(sides))]
    tip = (rng.uniform(-0.45, 0.45, 2) - home) * rng.uniform(0.8, 1.5)
    return _moved(shapes.tick(rng, rng.uniform(0.9, 1.6), tip), home)


def _foreign(rng: Rng, box: PrintedBox) -> list[Stroke]:
    which = rng.random()
    if which < 0.25:
        return []
    if which < 0.55:
        return _tail(rng, box)
    if which < 0.67:
        return _through(rng)
    if which < 0.77 and box.neighbours:  # between two boxes
        halfway = box.neighbours[rng.integers(len(box.neighbours))] * rng.uniform(0.45, 0.6)
        return _moved(_tick_or_cross(rng, 0.03), halfway * max(1, 0.62 / np.abs(halfway).max()))
    away = _direction(rng.uniform(0, 360))
    shape = [shapes.tick, shapes.cross, shapes.cross, shapes.fill, shapes.slash][rng.integers(5)]
    return _moved(shape(rng, rng.uniform(0.7, 1.5)), away / np.abs(away).max() * rng.uniform(0.98, 1.6))


def _other(rng: Rng) -> list[Stroke]:
    which = rng.random()
    if which < 0.25:
        return _tick_or_cross(rng, 0.2) + shapes.strike(rng, 1)
    if which < 0.45:
        return _tick_or_cross(rng, 0.2) + _through(rng)
    if which < 0.62:
        return _tick_or_cross(rng, 0.2) + shapes.ring(rng, 1)
    if which < 0.72:
        return shapes.fill(rng, 1) + shapes.cross(rng, rng.uniform(2.1, 2.8))
    if which < 0.78:
        return shapes.ring(rng, 1) + shapes.scribble(rng, 1.6)
    if which < 0.9:
        text = str(rng.choice(["N/A", "NA", "?", "?", "N", "2", "3", "5", "E", "N0", "0", "-"]))
        return _moved(
            [s * rng.uniform(0.7, 1.6) for s in handwriting.capitals(rng, text)], rng.normal(0, 0.12, 2)
        )
    return _moved([s * rng.uniform(0.6, 1.4) for s in handwriting.words(rng, 5)], rng.normal(0, 0.2, 2))


def _strokes(rng: Rng, kind: Kind, box: PrintedBox) -> list[Stroke]:
    if kind is Kind.NONE:
        return _foreign(rng, box)
    if kind is Kind.TICK:
        room = min((float(np.abs(at).max()) for at in box.neighbours), default=3.0)
        return _tick_or_cross(rng, min(room * 0.28, 0.62))
    if kind is Kind.OTHER:
        return _other(rng)
    if kind is Kind.FILL:
        under = _tick_or_cross(rng, 0.2) if rng.random() < 0.45 else []
        over = [shapes.fill, shapes.scribble][rng.integers(2)](rng, rng.uniform(0.8, 1.5))
        if under and rng.random() < 0.3:
            over = shapes.zigzag(rng, rng.uniform(1, 1.5), int(rng.integers(4, 7)))
        if not under and rng.random() < 0.25:  # shaded with separate strokes
            rows = np.linspace(-0.42, 0.42, rng.integers(5, 10))
            over = [shapes.line(rng, (-rng.uniform(0.3, 0.6), y), (rng.uniform(0.3, 0.6), y)) for y in rows]
            over = turned(over, rng.normal(-40, 25))
        return under + _moved(over, rng.normal(0, 0.07, 2))
    if kind is Kind.RING:
        return _moved([s * rng.uniform(0.8, 1.15) for s in shapes.ring(rng, 1)], rng.normal(0, 0.1, 2))
    shape = shapes.slash if kind is Kind.SLASH else [shapes.dot, shapes.rest][rng.integers(2)]
    return _moved(turned(shape(rng, rng.uniform(0.7, 1.7)), rng.normal(0, 9)), rng.normal(0, 0.11, 2))


def _soil(rng: Rng, paper: Array, box: PrintedBox) -> None:
    """Dust, rules that the blank lacks or has paler, and print that shows through."""
    height, width = paper.shape
    for _ in range(rng.integers(1, 6) if rng.random() < 0.25 else 0):
        at = int(rng.integers(width)), int(rng.integers(height))
        cv2.circle(paper, at, int(rng.integers(1, 3)), (int(rng.integers(150)),), -1)
    if rng.random() < 0.1:
        apart, dashes = box.size_mm[1] * rng.uniform(0.65, 1.2), rng.random(width // 4 + 1).repeat(4)[:width]
        for side in (-1, 1)[: rng.integers(1, 3)]:
            row = max(int((box.centre_mm[1] + side * apart) * DRAWN_PX_PER_MM), 0)
            paper[row : row + 2, dashes > rng.uniform(0, 0.5)] = rng.integers(0, 150)
    if rng.random() < 0.1:
        back = cv2.blur(np.roll(box.paper[:, ::-1], rng.integers(0, min(height, width), 2), (0, 1)), (7, 7))
        paper[:] = paper * (1 - (1 - back / 255) * rng.uniform(0.08, 0.3))


def _scanned(rng: Rng, paper: Array, size: tuple[int, int]) -> Array:
    grey = cv2.GaussianBlur(paper, (0, 0), rng.choice([0.5, 0.8, 1.2, 1.9]))
    if rng.random() < 0.25:
        cv2.randn(noise := np.empty(grey.shape, np.int16), 0, float(rng.choice([10, 10, 45])))
        grey = ((grey + noise * (grey < 235)) > rng.uniform(135, 215)).astype(np.uint8) * 255
    if rng.random() < 0.2:
        coarse = rng.uniform(0.3, 0.5)
        grey = cv2.resize(grey, None, fx=coarse, fy=coarse, interpolation=cv2.INTER_AREA)
    grey = cv2.resize(
        grey, size, interpolation=cv2.INTER_AREA if grey.shape[1] > size[0] else cv2.INTER_LINEAR
    )
    shift = np.array([[1, 0, rng.normal(0, 0.45)], [0, 1, rng.normal(0, 0.45)]])
    dark = cv2.warpAffine(255 - grey, shift, size, borderMode=cv2.BORDER_REPLICATE)
    cv2.randn(noise := np.empty(dark.shape, np.int16), 3, rng.uniform(0, 6))
    return np.clip(dark * rng.uniform(0.75, 1.2) + noise, 0, 255).astype(np.uint8)


def example(rng: Rng, kind: Kind, box: PrintedBox) -> tuple[Array, Kind]:
    paper, pen = box.paper.copy(), pick_pen(rng)
    if rng.random() < 0.3:
        pen = Pen(pen.name, min(pen.width_mm * rng.uniform(1, 1.5), 1.7), pen.darkness, pen.grain)
    strokes = _strokes(rng, kind, box)
    for at in box.neighbours:
        if rng.random() < 0.2:
            shape = [shapes.cross, shapes.tick, shapes.fill][rng.integers(3)]
            strokes = strokes + _moved(shape(rng, rng.uniform(0.7, 1.4)), at)
    if kind is Kind.TICK and rng.random() < 0.04:
        strokes = strokes + _tail(rng, box)
    # In a flat box people either flatten their mark or keep its usual shape.
    unit_mm = (
        box.size_mm if kind in (Kind.FILL, Kind.RING, Kind.NONE) or rng.random() < 0.5 else box.size_mm.mean()
    )
    if strokes:
        tremor = rng.choice([0.02, 0.05, 0.11])
        draw(
            paper,
            DRAWN_PX_PER_MM,
            [shaken(s * unit_mm, tremor, rng) + box.centre_mm for s in strokes],
            pen,
            rng,
        )
    _soil(rng, paper, box)
    dark = _scanned(rng, paper, box.blank.shape[::-1])
    shade = print_shade(box.blank, int(rng.choice(3, p=[0.4, 0.42, 0.18])))
    ink = cv2.threshold(cv2.subtract(dark, shade), rng.uniform(22, 48), 0, cv2.THRESH_TOZERO)[1]
    left, top, right, bottom = np.round(
        np.concatenate([box.centre_mm - box.size_mm / 2, box.centre_mm + box.size_mm / 2]) * PX_PER_MM
        + rng.normal(0, 0.7, 4)
    ).astype(int)
    window = Window(left, top, right, bottom)
    seen = np.count_nonzero(window.grown(window.width // 2 if kind is Kind.RING else 3).cut(ink))
    if seen < 4 and kind is not Kind.FILL:
        kind = Kind.NONE  # the scanner lost it
    return box_picture(dark, box.blank, ink, window), kind


def examples(rng: Rng, total: int) -> tuple[Array, Array]:
    pictures, labels = np.empty((total, SIDE, SIDE, 3), np.uint8), np.empty(total, np.int64)
    for i, kind in enumerate(rng.choice(len(Kind), total, p=_SHARES)):
        if i % 12 == 0:
            box = printed_box(rng)
        pictures[i], labels[i] = example(rng, Kind(kind), box)
    return pictures, labels


def main() -> None:
    cv2.setNumThreads(1)
    cv2.setRNGSeed(1)
    rng = np.random.default_rng(1)
    training, validation = examples(rng, 480_000), examples(rng, 15_000)
    network = fitting.build(training[0].shape[1:], CONVOLUTIONS, 96, len(Kind))
    fitting.fit(network, *training, epochs=7)
    fitting.save(network, "boxes", fitting.temperature(network, *validation))


if __name__ == "__main__":
    main()
