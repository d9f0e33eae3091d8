"""Typed tables as the input of a report."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from scoring.psychometrics.inputs import Occasion, ReportInput, Responses
from scoring.psychometrics.options import ReportOptions
from scoring.typed import answers_of, read_typed_table
from scoring.typed_exports import is_export, of_wave, on_other_forms
from templates.definition.instrument import Instrument
from tickscan_base.errors import TableError
from tickscan_base.tables import Table, folded


def typed_input(
    instruments: Sequence[Instrument],
    data: Path,
    options: ReportOptions,
    *,
    retest: Path | None = None,
    follow_up: Path | None = None,
) -> ReportInput:
    reader = _Reader(instruments, options, paired=bool(retest or follow_up))
    first = reader.occasion(data, options.wave)
    again, later = (reader.occasion(path) if path else None for path in (retest, follow_up))
    known = set(first.people)
    for other in filter(None, (again, later)):
        if strangers := [name or "(empty)" for name in other.people if name is None or name not in known]:
            reader.warnings.append(
                f"Rows of {other.name} whose id is not in {first.name}, and which are left out: "
                f"{len(strangers)}, such as {strangers[0][:40]}. Ids are exact: 007 is not 7."
            )
    return ReportInput(data.name, first, again, later, warnings=reader.warnings, problems=reader.problems)


class _Reader:
    def __init__(self, instruments: Sequence[Instrument], options: ReportOptions, *, paired: bool) -> None:
        self.instruments, self.paired = instruments, paired
        self.wanted = [
            *options.groups,
            *options.comparators,
            *(a.partition("=")[0].strip() for a in options.anchors),
        ]
        self.warnings: list[str] = []
        self.problems: list[str] = []

    def occasion(self, path: Path, wave: str | None = None) -> Occasion:
        table = self._one_wave(read_typed_table(self.instruments, path), wave)
        self._refuse_shared_columns(table)
        if not table.rows:
            raise TableError(f"{path} has a header and no rows, so there is nothing to report on.")
        # The report is passed around, so it names the file and not the folders of this computer.
        named = replace(table, path=Path(path.name))
        typed = [answers_of(instrument, named) for instrument in self.instruments]
        if self.paired and not typed[0].has_ids:
            raise TableError(f"{path} has no column 'id', by which rows are paired. Add one to each table.")
        self.warnings += [
            w for w in dict.fromkeys(w for t in typed for w in t.warnings) if w not in self.warnings
        ]
        self.problems += [f"{path.name}, {problem}" for answers in typed for problem in answers.problems]
        facts = {name: table.column(name) for name in self.wanted if table.find(name)}
        labels = {name: table.value_labels.get(table.find(name) or "", {}) for name in facts}
        responses = [
            Responses(
                i,
                answers.columns,
                on_other_forms(table, answers.columns) if is_export(table) else (),
                answers.pending,
            )
            for i, answers in zip(self.instruments, typed, strict=True)
        ]
        return Occasion(path.name, _people(typed[0].ids), responses, facts, labels)

    def _one_wave(self, table: Table, wave: str | None) -> Table:
        """A study's export holds every wave, and a report must count each person once."""
        if not is_export(table):
            if wave is not None:
                raise TableError(f"Waves are for a study or its export, and {table.path} is neither.")
            return table
        waves = list(dict.fromkeys(table.column("wave")))
        if wave is not None and wave not in waves:
            raise TableError(f"{table.path} has no wave '{wave}'. Choose from: {', '.join(waves)}.")
        people = {
            (who, when) for who, when in zip(*map(table.column, ("participant", "wave")), strict=True) if who
        }
        if wave is None and len(people) > len({who for who, _ in people}):
            wave = waves[0]
            self.warnings.append(
                f"{table.path.name} has the waves {', '.join(waves)}. Only '{wave}' is used."
            )
        return table if wave is None else of_wave(table, wave)

    def _refuse_shared_columns(self, table: Table) -> None:
        owners = Counter(name for i in self.instruments for name in {folded(item.id) for item in i.items})
        for column in () if is_export(table) else table.columns:
            if owners[folded(column)] > 1:
                raise TableError(
                    f"{table.path}: the column '{column}' could belong to more than one instrument. Put the "
                    f"instrument's id before it, as in {self.instruments[0].id}_{column}."
                )


def _people(ids: Sequence[str]) -> list[str | None]:
    """A program that stores ids as numbers writes every one of them as 12.0 or 12.00."""
    numeric = all(re.fullmatch(r"[0-9]+[.,]0{1,2}", name) for name in ids if name)
    return [(re.split("[.,]", name)[0] if numeric else name) or None for name in ids]
