"""A report as plain values: its parts, their tables and plots, and the same figures for JSON."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, is_dataclass
from typing import Any

import numpy as np

from scoring.psychometrics.trust import NotComputable

NOTHING = "–"


class Strong(str):
    """A cell that is shown in bold. Its meaning is never in the bold alone."""


class Words(str):
    """A heading whose column holds words, and so is set to the left and may wrap."""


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


@dataclass
class Report:
    title: str
    about: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """What the reader must know about the data. The page shows them at its top."""
    problems: list[str] = field(default_factory=list)
    """The cells of a typed table that are no answer, and count as missing."""
    parts: list[Part] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)

    def html(self) -> str:
        """One self-contained page, with no scripts."""
        from scoring.psychometrics.page import render

        return render(self)

    def as_json(self) -> dict[str, Any]:
        """What `tickscan report --json` prints. A figure that cannot be trusted is None."""
        document: dict[str, Any] = _plain({**self.figures, "warnings": [*self.warnings, *self.problems]})
        return document


class Draft:
    """A report while its parts are being written."""

    def __init__(self, report: Report) -> None:
        self.report, self.figures = report, report.figures
        self.figures["not_computed"] = []

    def begin(self, title: str) -> None:
        self.report.parts.append(Part(title))

    def add(self, block: Table | Plot | str) -> None:
        """A table with no rows is replaced by its notes, which say why."""
        blocks = self.report.parts[-1].blocks
        if isinstance(block, Table) and not block.rows:
            blocks += [note for note in dict.fromkeys(block.notes) if note not in blocks]
        else:
            blocks.append(block)

    def explain(self, subject: str, reason: str, table: Table | None = None) -> None:
        """Say why a figure is withheld: under its table, or else in the table's place."""
        part = self.report.parts[-1].title
        self.figures["not_computed"].append({"part": part, "subject": subject, "reason": reason})
        if table is None:
            self.add(f"{subject}: {reason}")
            return
        alike = next((at for at, note in enumerate(table.notes) if note.endswith(f": {reason}")), None)
        if alike is None:
            table.notes.append(f"{subject}: {reason}")
        else:
            table.notes[alike] = f"{table.notes[alike].removesuffix(f': {reason}')}; {subject}: {reason}"

    @contextmanager
    def attempt(self, subject: str, table: Table | None = None) -> Iterator[None]:
        try:
            yield
        except NotComputable as error:
            self.explain(subject, str(error), table)
        except np.linalg.LinAlgError:
            self.explain(subject, "The matrix is singular, so there is no single solution.", table)


def _plain(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return _plain(asdict(value))
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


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
