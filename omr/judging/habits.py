"""How one person answers in each family of places, learnt from their own marks on the page."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf

from omr.judging import settings
from omr.judging.kinds import Kind
from omr.judging.marks import Mark
from omr.lifting.settings import TRACE
from omr.placing.fields import Field
from omr.placing.places import Sort
from omr.readings import HABIT_MARKS, is_a_habit

STROKES = frozenset({Kind.TICK, Kind.CROSS, Kind.SLASH})
CANCELLING = (Kind.FILL, Kind.STRUCK)
# On print, a cross or a slash may delete what does not apply.
_ALWAYS = {
    Sort.BOX: STROKES,
    Sort.OVAL: STROKES,
    Sort.CELL: STROKES,
    Sort.NUMBER: frozenset({Kind.RING, Kind.TICK}),
    Sort.WORD: frozenset({Kind.RING, Kind.TICK}),
}
_BLOBS = frozenset({Kind.FILL, Kind.DOT})
_MANNERS = {Kind.RING: frozenset({Kind.RING}), Kind.DASH: frozenset({Kind.DASH}), Kind.FILL: _BLOBS}
_MANNERS |= dict.fromkeys(STROKES, STROKES)


@dataclass(frozen=True)
class Habit:
    answers_with: frozenset[Kind]
    usual: frozenset[Kind] = frozenset()
    """Their manner, where they have shown one."""
    marks: int = 0
    ink_mm2: float = 0.0
    heavy_mm2: float = inf
    """More ink than their marks vary by."""
    overhang: float = inf
    """What most of their marks keep within."""
    allowance: float = 1.0
    """By how much their way of writing makes all of their marks look doubtful."""

    def odds_against(self, mark: Mark, oddness: float = 1.0) -> float:
        """That an apparent answer is something else. `oddness` speaks for a cancellation."""
        against = sum(
            mark.chance([kind]) * rarity * (oddness if kind in CANCELLING else 1)
            for kind, rarity in settings.RARITY.items()
            if kind not in self.answers_with and kind is not Kind.GHOST
        )
        # No allowance is made for ghosts: all of a page's marks may have soaked through.
        against = against / self.allowance + mark.chance([Kind.GHOST]) * settings.RARITY[Kind.GHOST]
        return against / max(mark.chance(self.answers_with), 1e-6)

    def supposing(self, manner: frozenset[Kind]) -> Habit:
        return replace(self, answers_with=self.answers_with | manner, usual=manner)


@dataclass(frozen=True)
class Hand:
    """One person on one page."""

    habits: Mapping[int, Habit]
    """By the family of places."""
    marks: int
    peak: float
    ticks: int
    crosses: int
    barely_shows: bool
    """Most of their marks are traces, so the scan may have lost one altogether."""

    def habit(self, mark: Mark) -> Habit:
        return self.habits[mark.place.family]


def manner_of(mark: Mark) -> frozenset[Kind]:
    """The kinds that go with this mark as one way of answering. Empty if it can be nobody's way."""
    if mark.kind is Kind.DOT:
        return _BLOBS if mark.ink_mm2 >= settings.BOLD_DOT_MM2 else frozenset()
    deletes = mark.place.sort is Sort.WORD or (mark.place.sort is Sort.NUMBER and mark.kind is Kind.DASH)
    return frozenset() if deletes and mark.kind is not Kind.RING else _MANNERS.get(mark.kind, frozenset())


def learn_hand(rows: Mapping[Field, Sequence[Mark]]) -> Hand:
    """From the items that hold nothing but one manner of mark, since the rest may be corrections."""
    plain: list[Mark] = []
    for field, row in rows.items():
        made = [mark for mark in row if mark.kind not in (Kind.NONE, Kind.GHOST) and mark.peak >= TRACE]
        if len(made) == 1 or (field.item.type == "multi" and len(set(map(manner_of, made))) == 1):
            plain += made
    traces = sum(0 < max((m.peak for m in row if m.is_made), default=0) < TRACE for row in rows.values())
    sorts = {mark.place.family: mark.place.sort for row in rows.values() for mark in row}
    ticks, crosses = (
        sum(m.chance([kind]) > settings.CLEARLY for m in plain) for kind in (Kind.TICK, Kind.CROSS)
    )
    return Hand(
        {
            family: _habit(sort, [m for m in plain if m.place.family == family], plain)
            for family, sort in sorts.items()
        },
        len(plain),
        _most([mark.peak for mark in plain], 0.7),  # above the middle, as half may have soaked through
        ticks,
        crosses,
        barely_shows=traces >= max(HABIT_MARKS, len(plain)),
    )


def _most(values: Sequence[float], share: float) -> float:
    return sorted(values)[round((len(values) - 1) * share)] if values else 0.0


def _habit(sort: Sort, own: Sequence[Mark], on_the_page: Sequence[Mark]) -> Habit:
    habit = Habit(_ALWAYS[sort], marks=len(own))
    for marks in (own, on_the_page):  # where a family has few marks, the rest of the page speaks for it
        manners = Counter(map(manner_of, marks))
        manner, times = manners.most_common(1)[0] if marks else (frozenset[Kind](), 0)
        if manner and is_a_habit(times, len(marks)) and (marks is own or manner in map(manner_of, own)):
            habit = habit.supposing(manner)
            break
    filled = sum(mark.kind is Kind.FILL for mark in on_the_page)
    if sort is Sort.OVAL and filled >= sum(mark.kind in STROKES for mark in on_the_page):
        habit = replace(habit, answers_with=habit.answers_with | {Kind.FILL})  # an oval asks to be filled
    if len(own) < HABIT_MARKS:
        return habit
    inks, overhangs = [mark.ink_mm2 for mark in own], [mark.overhang for mark in own]
    heavy_mm2 = _most(inks, 0.6) * settings.HEAVIER_THAN_USUAL
    usual_odds = _most([habit.odds_against(mark) for mark in own], 0.5)
    allowance = min(max(usual_odds / settings.USUAL_MARK_ODDS, 1), len(own) ** 2 / 2, settings.MOST_ALLOWANCE)
    return replace(
        habit,
        allowance=allowance,
        ink_mm2=_most(inks, 0.5),
        heavy_mm2=heavy_mm2,
        overhang=_most(overhangs, 0.7),
    )
