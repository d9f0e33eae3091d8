"""The marks people make. The box is the unit square around the origin, and y runs down."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from sample_scans.simulator.pens import Rng, Stroke, curve, turned

Shape = Callable[[Rng, float], list[Stroke]]
"""Makes a mark of a given size, where 1 about fills the box."""


def line(
    rng: Rng, start: Sequence[float] | Stroke, end: Sequence[float] | Stroke, bow: float = 0.04
) -> Stroke:
    a, b = np.asarray(start, float), np.asarray(end, float)
    across = np.array([a[1] - b[1], b[0] - a[0]])
    return curve([a, (a + b) / 2 + across * rng.normal(0, bow), b], 8)


def _heading(degrees: float) -> Stroke:
    return np.array([np.cos(np.radians(degrees)), -np.sin(np.radians(degrees))])


def tick(rng: Rng, size: float, tip: Stroke | None = None) -> list[Stroke]:
    """`tip` is where the tail ends, for one that runs on to another box."""
    vertex = np.array([rng.normal(-0.08, 0.08), rng.uniform(0.1, 0.36) * min(size + 0.2, 1.1)])
    start = vertex + _heading(rng.uniform(105, 150)) * size * rng.uniform(0.28, 0.6)
    if tip is None:
        tip = vertex + _heading(rng.uniform(38, 70)) * size * rng.uniform(0.85, 1.35)
    if rng.random() < 0.25:
        rounded = [start, vertex + (start - vertex) * 0.25, vertex, vertex + (tip - vertex) * 0.15]
        return [curve([*rounded, (vertex + tip) / 2, tip])]
    return [np.vstack([line(rng, start, vertex), line(rng, vertex, tip)])]


def _bar(rng: Rng, degrees: float, size: float) -> Stroke:
    middle, along = rng.normal(0, 0.04, 2), _heading(degrees) * size
    return line(rng, middle + along * rng.uniform(0.42, 0.72), middle - along * rng.uniform(0.42, 0.72))


def cross(rng: Rng, size: float) -> list[Stroke]:
    first, second = _bar(rng, rng.normal(45, 8), size), _bar(rng, rng.normal(135, 8), size)
    if rng.random() < 0.2:  # the pen is not lifted between the two strokes
        second = second[::-1] if rng.random() < 0.5 else second
        return [first, line(rng, first[-1], second[0], 0.15), second]
    return [first, second]


def slash(rng: Rng, size: float) -> list[Stroke]:
    return [_bar(rng, rng.normal(52 if rng.random() < 0.8 else 130, 7), max(size, 0.75))]


def zigzag(rng: Rng, size: float, passes: int) -> list[Stroke]:
    """To and fro over the box, at any slant."""
    across = np.linspace(-0.5, 0.5, passes + 1) * 1.1 + rng.normal(0, 0.25 / passes, passes + 1)
    reach = np.sqrt(0.4 - np.minimum(across**2, 0.33)) * rng.uniform(0.7, 1.05, passes + 1)
    corners = np.column_stack([reach * (-1) ** np.arange(passes + 1), across]) * size
    path = curve(corners, 4) if rng.random() < 0.5 else curve(np.repeat(corners, 2, axis=0), 2)
    return turned([path], rng.choice([-45, -45, -60, 0, 90, 45]) + rng.normal(0, 10))


def fill(rng: Rng, size: float) -> list[Stroke]:
    size = float(np.clip(size, 0.85, 1.15))
    if rng.random() < 0.25:
        angle = np.linspace(0, rng.uniform(5, 10) * 2 * np.pi, 160)
        radius = np.linspace(0.5, 0.02, 160) * size + rng.normal(0, 0.015, 160)
        return [np.column_stack([np.cos(angle), np.sin(angle)]) * radius[:, None]]
    return [zigzag(rng, size, int(rng.integers(12, 26)))[0] for _ in range(rng.integers(1, 4))]


def scribble(rng: Rng, size: float) -> list[Stroke]:
    return zigzag(rng, float(np.clip(size, 1.0, 1.6)), int(rng.integers(6, 14)))


def ring(rng: Rng, size: float) -> list[Stroke]:
    angle = rng.uniform(0, 7) + np.linspace(0, rng.uniform(0.93, 1.25) * 2 * np.pi, 40)
    radius = np.linspace(1, rng.uniform(0.88, 1.12), 40)[:, None] * rng.uniform(0.78, 1.05, 2)
    return turned([np.column_stack([np.cos(angle), np.sin(angle)]) * radius], rng.uniform(0, 180))


def dot(rng: Rng, size: float) -> list[Stroke]:
    """A bold dot, made on purpose."""
    angle = np.linspace(0, 10 * np.pi, 60)
    radius = np.linspace(rng.uniform(0.12, 0.22), 0.01, 60)
    return [np.column_stack([np.cos(angle), np.sin(angle)]) * radius[:, None]]


def rest(rng: Rng, size: float) -> list[Stroke]:
    """Where the pen touched the paper while its owner was thinking."""
    at = rng.uniform(-0.3, 0.3, 2)
    return [line(rng, at, at + rng.normal(0, 0.04, 2))]


def strike(rng: Rng, size: float) -> list[Stroke]:
    """Two or three lines that take a mark back."""
    count, reach = int(rng.integers(2, 4)), rng.uniform(0.7, 1.2)
    rows = np.linspace(-1, 1, count) * rng.uniform(0.1, 0.28)
    return turned([line(rng, (-reach, y), (reach, y), 0.02) for y in rows], rng.normal(0, 18))


def one_line(rng: Rng, size: float) -> list[Stroke]:
    """One stroke that takes a mark back."""
    reach = rng.uniform(0.7, 1.1) * max(size, 1)
    return turned([line(rng, (-reach, 0), (reach, 0), 0.02)], rng.normal(0, 10))


def dash(rng: Rng, size: float) -> list[Stroke]:
    return [_bar(rng, rng.normal(0, 5), min(size, 1) * 0.75)]


def gone_over(rng: Rng, size: float) -> list[Stroke]:
    """A tick, drawn two or three times."""
    first = tick(rng, size)
    again = (turned(first, rng.normal(0, 3))[0] + rng.normal(0, 0.04, 2) for _ in range(rng.integers(1, 3)))
    return [*first, *again]


def loose_ring(rng: Rng, size: float) -> list[Stroke]:
    """Left open, or taken round twice."""
    turns = rng.uniform(0.8, 0.95) if rng.random() < 0.5 else rng.uniform(1.3, 2.1)
    angle = rng.uniform(0, 7) + np.linspace(0, turns * 2 * np.pi, 60)
    radius = np.linspace(1, rng.uniform(0.8, 1.2), 60)[:, None] * rng.uniform(0.8, 1.1, 2)
    return turned([np.column_stack([np.cos(angle), np.sin(angle)]) * radius], rng.uniform(0, 180))


def left_handed_tick(rng: Rng, size: float) -> list[Stroke]:
    return [stroke * (-1, 1) for stroke in tick(rng, size)]


def hooked_tick(rng: Rng, size: float) -> list[Stroke]:
    points = [
        (-0.42, 0.1),
        (-0.3, -0.05),
        (-0.16, 0.3),
        (-0.16, 0.3),
        (0.15, -0.2),
        (0.6, -0.6),
        (0.78, -0.55),
    ]
    return [curve((np.array(points) + rng.normal(0, 0.025, (7, 2))) * min(size, 1.3))]


def loops(rng: Rng, size: float) -> list[Stroke]:
    """A cancellation in round, travelling loops."""
    angle = np.linspace(0, rng.uniform(4, 7) * 2 * np.pi, 120)
    travel = np.linspace(-0.4, 0.4, 120)
    return [np.column_stack([travel + 0.28 * np.cos(angle), 0.5 * np.sin(angle)]) * rng.uniform(0.9, 1.3)]


def hatching(rng: Rng, size: float) -> list[Stroke]:
    """A cancellation in two sets of crossing lines."""
    lines = [line(rng, (-0.65, y), (0.65, y)) for y in np.linspace(-0.3, 0.3, rng.integers(2, 5))]
    slant = rng.uniform(0, 90)
    return turned(lines, slant) + turned(lines, slant + rng.normal(90, 10))
