"""The wide table, one row a pack, which every format but the long ones spells in its own way."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Literal

from sqlalchemy import select

from scoring.engine import Score, format_score, score_rows
from study.exports.meanings import Meanings
from study.exports.names import Namer
from study.postal.returns import ReturnJudge
from study.store.answers import ANSWERED, Answer, PackAnswers, in_batches, of_waves, returned_packs
from study.store.database import Row, Transaction
from study.store.forms import form_summaries, load_form
from study.store.schema import packs
from templates.definition.instrument import Instrument, Item, Scale


class Gap(Enum):
    """Why a cell has no value. The order gives the missing codes, and so is fixed."""

    blank = "Left blank"
    skipped = "Passed by, as the form said"
    invalid = "No usable answer"
    pending = "Waits for review"
    no_page = "Its page has not been read"
    not_on_form = "Not on this pack's form"


Cell = str | int | float | Decimal | date | Gap | None
Kind = Literal["text", "integer", "decimal", "date"]

_CELLS: dict[Kind, Callable[[str], Cell]] = {
    "text": str,
    "integer": int,
    "decimal": Decimal,
    "date": date.fromisoformat,
}
_Plan = tuple[list[tuple[tuple[str, str], int, Kind, dict[str, int]]], list[tuple[Scale, int]]]
"""Where in a row one instrument's items, their tick-all options and its scores go."""


@dataclass
class Column:
    name: str
    label: str
    kind: Kind
    role: Literal["pack", "item", "option", "score", "value_set"] = "pack"
    instrument: Instrument | None = None
    item: Item | None = None
    scale: Scale | None = None
    value_labels: dict[str, str] = field(default_factory=dict)
    options: dict[str, int] = field(default_factory=dict)
    """For a tick-all item, the place of each code's 0/1 column."""

    @property
    def takes_missing_codes(self) -> bool:
        return self.role in ("item", "option") and self.kind in ("integer", "decimal")


_ABOUT_THE_PACK: tuple[tuple[str, str, Kind], ...] = (
    ("pack", "Pack", "text"),
    ("participant", "Participant", "text"),
    ("wave", "Wave", "text"),
    ("form", "Form", "text"),
    ("form_number", "Number of the form's wording and layout", "integer"),
    ("site", "Site", "text"),
    ("returned_on", "Day on which the first page came back", "date"),
    ("completed_on", "Day on which the form was completed", "date"),
    ("completed_from", "Source of completed_on: typed, written or returned", "text"),
    ("flags", "Windows missed, and other warnings", "text"),
    ("pending", "Answers that wait for review", "integer"),
    ("notes", "Why scores are empty", "text"),
)


def _kind_of(item: Item) -> Kind:
    if item.type == "choice":
        whole = all(re.fullmatch("0|-?[1-9][0-9]{0,8}", code) for code in item.codes)
        return "integer" if whole else "text"
    if item.decimals:
        return "decimal"
    return "integer" if item.type in ("number", "vas") else "date" if item.type == "date" else "text"


class WideTable:
    def __init__(
        self,
        db: Transaction,
        format: str,
        waves: Collection[str] | None = None,
        *,
        form: str | None = None,
        namer: Namer | None = None,
        suffix: str = "",
    ) -> None:
        """`waves` and `form` keep to those packs. As a part of a larger table, it has a `suffix`."""
        self.db, self.format, self.waves = db, format, waves
        self.namer, ending = namer or Namer(format), f"_{suffix}" if suffix else ""
        self.columns = [
            Column(self.namer.name(name, ending=ending), label, kind) for name, label, kind in _ABOUT_THE_PACK
        ]
        used = set(db.run(select(packs.c.form).where(of_waves(waves)).distinct()).scalars())
        self.forms = {
            summary.number: load_form(db, summary.number)
            for summary in form_summaries(db)
            if (waves is None or summary.number in used) and form in (None, summary.name)
        }
        self._places: dict[tuple[str, ...], int] = {}
        self.meanings = Meanings(db)
        versions = [(number, i) for number, form in self.forms.items() for i in form.instruments]
        instruments = [instrument for _, instrument in versions]
        for instrument_id in dict.fromkeys(instrument.id for instrument in instruments):
            for number, version in (pair for pair in versions if pair[1].id == instrument_id):
                self._add_columns(number, version)
        # Items and scores are named first, so that no extra column can take one of their names.
        for column in sorted(
            self.columns[len(_ABOUT_THE_PACK) :], key=lambda c: c.role not in ("item", "score")
        ):
            column.name = self.namer.name(column.name, labelled=column.takes_missing_codes, ending=ending)
        for column in self.columns if suffix else ():
            column.label = f"[{suffix}] {column.label}"
        self.missing_codes = self._missing_codes(instruments)
        self._plans = {(number, one.id): self._plan(number, one) for number, one in versions}

    @property
    def parts(self) -> Sequence[WideTable]:
        return [self]

    @staticmethod
    def place_of(about_the_pack: str) -> int:
        return [name for name, _, _ in _ABOUT_THE_PACK].index(about_the_pack)

    def _plan(self, form: int, instrument: Instrument) -> _Plan:
        items = []
        for item in instrument.items:
            column = self.columns[place := self._places[self._key(form, instrument, item)]]
            ticks = {code: column.options[code] for code in item.codes if item.type == "multi"}
            items.append(((instrument.id, item.id), place, column.kind, ticks))
        return items, [(one, self._places[self._key(form, instrument, one)]) for one in instrument.scales]

    def _column(self, key: tuple[str, ...], column: Column) -> int:
        if key not in self._places:
            self._places[key] = len(self.columns)
            self.columns.append(column)
        return self._places[key]

    def _key(self, form: int, instrument: Instrument, part: Item | Scale) -> tuple[str, ...]:
        kind = _kind_of(part) if isinstance(part, Item) else str(part.is_text)
        return instrument.id, part.id, kind, str(self.meanings.of(form, instrument, part))

    def _name(self, form: int, instrument: Instrument, part: Item | Scale) -> str:
        meaning = self.meanings.of(form, instrument, part)
        return f"{instrument.id}_{part.id}" + (f"_v{meaning}" if meaning > 1 else "")

    def _add_columns(self, form: int, instrument: Instrument) -> None:
        """Forms share a column where they share an item, unless its kind or a code's meaning has changed."""
        for item in instrument.items:
            name, key = self._name(form, instrument, item), self._key(form, instrument, item)
            column = self.columns[
                self._column(key, Column(name, item.text, _kind_of(item), "item", instrument, item))
            ]
            for option in item.options:
                column.value_labels.setdefault(option.code, option.label or option.code)
                if item.type == "multi":
                    label, ticks = f"{item.text}: {option.label}", {"0": "Not ticked", "1": "Ticked"}
                    tick = Column(
                        f"{name}_{option.code}", label, "integer", "option", instrument, item, None, ticks
                    )
                    column.options[option.code] = self._column((*key, option.code), tick)
        for scale in instrument.scales:
            kind: Kind = "text" if scale.is_text else "decimal"
            label = f"{instrument.title}: {scale.label or scale.id}"
            score = Column(self._name(form, instrument, scale), label, kind, "score", instrument, scale=scale)
            self._column(self._key(form, instrument, scale), score)
        if instrument.value_set:
            label = f"{instrument.title}: value set of the index"
            self._column(
                (instrument.id,), Column(f"{instrument.id}_value_set", label, "text", "value_set", instrument)
            )

    def _missing_codes(self, instruments: Sequence[Instrument]) -> dict[Gap, int]:
        """-991 to -996, with more nines if a real answer can be as low."""
        items = [item for instrument in instruments for item in instrument.items]
        lows = [item.min or 0 for item in items]
        lows += [int(code) for item in items if _kind_of(item) == "integer" for code in item.codes]
        base = 990
        while -base > min(lows, default=0):
            base = base * 10 + 90
        return {gap: -(base + place) for place, gap in enumerate(Gap, 1)}

    def item_column(self, form: int, instrument: Instrument, item: Item) -> Column:
        return self.columns[self._places[self._key(form, instrument, item)]]

    def score_column(self, form: int, instrument: Instrument, scale: Scale) -> Column:
        return self.columns[self._places[self._key(form, instrument, scale)]]

    def value_set_column(self, instrument: Instrument) -> Column:
        return self.columns[self._places[instrument.id,]]

    def warnings(self) -> list[str]:
        names: dict[tuple[str, ...], list[str]] = {}
        for key, place in self._places.items():
            if self.columns[place].role in ("item", "score"):
                names.setdefault(key[:2], []).append(self.columns[place].name)
        said = [
            f"{' and '.join(apart)} are kept apart: they mean different things on different forms. "
            "The codebook has each one's labels."
            for apart in names.values()
            if len(apart) > 1
        ]
        if reworded := [names[key][0] for key in self.meanings.reworded if key in names]:
            said.append(
                f"These are asked in other words on some forms, and share a column: {', '.join(reworded)}. "
                "The codebook has each wording, and form_number tells the rows apart."
            )
        return said

    def rows(self) -> Iterator[list[Cell]]:
        """A pack that was superseded by the other of a double return has no row."""
        judge = ReturnJudge(self.db)
        empty: list[Cell] = [Gap.not_on_form if c.role in ("item", "option") else None for c in self.columns]
        returned = returned_packs(self.db, self.waves)
        counting = (pack for pack in returned if not pack.superseded and pack.form in self.forms)
        for some, derived in in_batches(self.db, counting):
            judge.expect(some)
            for pack, answers, scores in zip(some, derived, self._scores(some, derived), strict=True):
                row = empty.copy()
                notes = [
                    note
                    for i in answers.form.instruments
                    for note in self._fill(row, pack.form, i, answers, scores[i.id])
                ]
                row[: len(_ABOUT_THE_PACK)] = [*self._about(judge, pack, answers), " ".join(notes)]
                yield row

    def _scores(
        self, some: Sequence[Row], derived: Sequence[PackAnswers]
    ) -> list[dict[str, dict[str, Score]]]:
        scores: list[dict[str, dict[str, Score]]] = [{} for _ in some]
        for number in {pack.form for pack in some}:
            places = [place for place, pack in enumerate(some) if pack.form == number]
            for instrument in self.forms[number].instruments:
                given, pending = zip(
                    *(derived[place].for_scoring(instrument) for place in places), strict=True
                )
                for place, scored in zip(places, score_rows(instrument, given, pending=pending), strict=True):
                    scores[place][instrument.id] = scored
        return scores

    def _about(self, judge: ReturnJudge, pack: Row, derived: PackAnswers) -> list[Cell]:
        person = judge.owner(pack)
        completion = judge.notes(pack, derived)
        return [
            *(pack.name, person.name if person else "", pack.wave, derived.form.name, pack.form),
            *(person.site if person else "", date.fromisoformat(pack.returned_on)),
            *(completion.completed_on, completion.completed_from, " ".join(completion.flags)),
            sum(answer.status == "pending" for answer in derived.answers.values()),
        ]

    def _fill(
        self,
        row: list[Cell],
        form: int,
        instrument: Instrument,
        derived: PackAnswers,
        scores: dict[str, Score],
    ) -> list[str]:
        """Returns the reasons why scores are empty."""
        items, scales = self._plans[form, instrument.id]
        for key, place, kind, ticks in items:
            answer = derived.answers[key]
            row[place] = cell = (
                _CELLS[kind](answer.value) if answer.status in ANSWERED else Gap[answer.status]
            )
            if ticks:
                known = answer.status in ANSWERED or (
                    cell is Gap.blank and _page_has_answers(derived, answer)
                )
                for code, own in ticks.items():
                    row[own] = int(code in answer.value.split("|")) if known else cell
        notes = []
        for scale, place in scales:
            row[place] = scores[scale.id].value
            if row[place] is None:
                notes.append(f"{self.columns[place].name}: {scores[scale.id].reason.rstrip('.')}.")
        if instrument.value_set:
            row[self._places[instrument.id,]] = instrument.value_set.name
        return notes


def _page_has_answers(derived: PackAnswers, blank: Answer) -> bool:
    """Nothing ticked means "none of these" only on a page that the person did fill in."""
    return any(a.page_number == blank.page_number and a.status in ANSWERED for a in derived.answers.values())


def csv_cell(table: WideTable, cell: Cell, missing_codes: bool) -> object:
    if isinstance(cell, Gap):
        return table.missing_codes[cell] if missing_codes else None
    return format_score(cell) if isinstance(cell, float) else cell
