"""A report as it is drafted, and as one HTML page or JSON."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, is_dataclass
from importlib.metadata import version
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from scoring.psychometrics.document import Part, Plot, Strong, Table, Words
from scoring.psychometrics.statistics.trust import NotComputable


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
        return render(self)

    def as_json(self) -> dict[str, Any]:
        """What `tickscan report --json` prints. A figure that cannot be trusted is None."""
        document: dict[str, Any] = _plain({**self.figures, "warnings": [*self.warnings, *self.problems]})
        return document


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


def render(report: Report) -> str:
    from jinja2 import Environment, StrictUndefined

    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests.update(
        table=lambda block: isinstance(block, Table),
        plot=lambda block: isinstance(block, Plot),
        strong=lambda cell: isinstance(cell, Strong),
        words=lambda heading: isinstance(heading, Words),
    )
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    return template.render(
        report=report,
        version=version("tickscan"),
        next_table=count(1).__next__,
        next_plot=count(1).__next__,
        encoded=lambda plot: b64encode(plot.draw()).decode(),
    )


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
