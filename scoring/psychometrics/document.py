"""A report as plain values: its parts, their tables and plots, and the same figures for JSON."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

NOTHING = "–"


class Strong(str):
    """A cell that is shown in bold. Its meaning is never in the bold alone."""


class Words(str):
    """A heading whose column holds words, and so is set to the left and may wrap."""


class Prose(str):
    """A paragraph of running text. Any other text among a part's blocks is a notice."""


@dataclass
class Table:
    """The first cell of each row is its heading."""

    caption: str
    n: str
    header: Sequence[str]
    method: str
    reading: str
    rows: list[list[str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Plot:
    caption: str
    alt: str
    draw: Callable[[], bytes]
    """Gives a PNG. It is not called when only JSON is wanted."""


@dataclass
class Part:
    title: str
    blocks: list[Table | Plot | str] = field(default_factory=list)


def number(value: float | None, places: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return NOTHING
    return f"{value:z.{places}f}".replace("-", "−")


def short(value: float) -> str:
    """With no needless zeros."""
    return number(value, 3).rstrip("0").rstrip(".")


def interval(ends: Sequence[float], places: int = 2) -> str:
    known = all(math.isfinite(end) for end in ends)
    return f"{number(ends[0], places)} to {number(ends[1], places)}" if known else NOTHING


def mean_sd(mean: float, sd: float, places: int = 2) -> str:
    return f"{number(mean, places)} ({number(sd, places)})" if math.isfinite(mean) else NOTHING


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else number(value, 3)


def share(count: int, total: int) -> str:
    return f"{count} ({100 * count / total:.1f})" if count and total else str(count)


def span(counts: Iterable[int]) -> str:
    """The n of a table whose rows each have their own."""
    known = list(counts) or [0]
    return f"{min(known)}" if min(known) == max(known) else f"{min(known)} to {max(known)}"
