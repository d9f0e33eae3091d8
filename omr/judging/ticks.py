"""Judges a tick-one or tick-all item from all of its boxes and from the same person's other marks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from math import dist

from omr import settings
from omr.arrays import Array, Placed, Window, px
from omr.judging.boxes import Kind, surroundings
from omr.judging.cancellations import is_struck_across
from omr.judging.marks import Habit, Mark
from omr.judging.strokes import Ownership
from omr.judging.verdict import UNCLEAR_MARK, Doubt, Verdict
from omr.lifting.ink import pixels_of
from omr.placing.fields import Field

_TWO_MARKS = Doubt("More than one box is marked.", 0.05)
_CORRECTED = Doubt("One mark looks crossed out or filled in, and another box is marked.", 0.95)
_BETWEEN = Doubt("A mark lies between two boxes.", 0.7)
_SHARED = Doubt("One stroke runs through this box and another.", 0.9)
_FAINT = Doubt("A mark is very faint. It may be rubbed out, or showing through from the back.", 0.8)
_TOO_PALE = Doubt("The marks on this page are so faint that one here may have been missed.", 0.6)
_HEAVY = Doubt("A mark is much heavier than this person's others, and may be crossed out.", 0.9)
_STRUCK = Doubt("A mark has strokes across it, and may be crossed out.", 0.6)
_UNLIKE = Doubt("One mark is unlike this person's others.", 0.9)
_NO_MARK = Doubt("There is ink in a box that is no clear mark.", 0.8)
_UNUSUAL = {
    Kind.FILL: Doubt("A box is filled in or scribbled over, which may cancel it.", 0.9),
    Kind.RING: Doubt("A box is ringed, not ticked.", 0.97),
    Kind.DOT: Doubt("There is only a dot in a box. The pen may have rested there.", 0.9),
    Kind.OTHER: Doubt("A mark looks struck out, or has writing over it.", 0.85),
}


@dataclass(frozen=True)
class TickPage:
    marks: Placed[Mark]
    level: Array
    habit: Habit
    ownership: Ownership


def judge_ticks(field: Field, row: Sequence[Mark], page: TickPage) -> Verdict:
    tick_one = field.item.type == "choice"
    made = [mark for mark in row if mark.is_made]
    firm = [mark for mark in made if _is_an_answer(mark, page.habit) and not _is_faint(mark, page.habit)]
    passed_over = [mark for mark in made if _means_nothing(mark, firm, tick_one, page)]
    made = [mark for mark in made if mark not in passed_over]
    answers = [mark for mark in made if _is_an_answer(mark, page.habit)]
    guess = answers or [mark for mark in made if mark.kind is Kind.RING]
    if tick_one:
        guess = sorted(guess, key=lambda mark: _answer_chance(mark, page.habit) * mark.peak)[-1:]
    sure = 1.0
    for mark in row:
        if mark in answers:
            sure *= _answer_chance(mark, page.habit)
        elif mark.peak and mark not in passed_over:
            sure *= _empty_chance(mark, bool(firm) and tick_one, page)
    odds = (1 - sure) / max(sure, 1e-9) * settings.AWKWARD_ODDS
    verdict = Verdict(
        "|".join(code for code in field.item.codes if any(mark.code == code for mark in guess)),
        1 / (1 + odds),
        UNCLEAR_MARK,
        marked=tuple(mark.code for mark in made),
        measurements=_measurements(row),
    )
    doubt = _doubt(row, made, answers, tick_one, page)
    # The odds above count every unusual mark against the guess, but a doubt has accounted for that one.
    return replace(verdict, confidence=1.0).doubted(doubt) if doubt else verdict


def _doubt(
    row: Sequence[Mark], made: list[Mark], answers: list[Mark], tick_one: bool, page: TickPage
) -> Doubt | None:
    habit = page.habit
    for mark in made:
        if _is_faint(mark, habit):
            return _FAINT
        if mark not in answers:
            return _CORRECTED if answers and mark.kind in (Kind.FILL, Kind.OTHER) else _UNUSUAL[mark.kind]
    if tick_one and len(made) > 1:
        return _TWO_MARKS
    for mark in made:
        if doubt := _doubt_about(mark, row, tick_one, page):
            return doubt
    for mark in row:
        if mark.inside_mm2 and not mark.is_made and _holds_unexplained_ink(mark, bool(made), tick_one, page):
            return _NO_MARK
    return _TOO_PALE if habit.barely_shows and not (made and tick_one) else None


def _doubt_about(mark: Mark, row: Sequence[Mark], tick_one: bool, page: TickPage) -> Doubt | None:
    habit = page.habit
    shares_ink = any(len(page.ownership.owners[blot]) > 1 for blot in mark.blots)
    # An arrow from one box to the next looks like a second tick.
    joined = any(o is not mark and o in row for blot in mark.blots for o in page.ownership.owners[blot])
    if (joined or (mark.kind is Kind.SLASH and shares_ink)) and Kind.FILL not in habit.answers_with:
        return _SHARED
    if not shares_ink and mark.kind is not Kind.RING and _lies_between(mark, row, page):
        return _BETWEEN
    if habit.marks < settings.HABIT_MARKS:
        return None
    if habit.usual in (Kind.TICK, Kind.SLASH) and mark.cover > max(0.6, habit.cover * 2.3):
        return _HEAVY
    if habit.usual is not Kind.RING and is_struck_across(mark, habit):
        return _STRUCK
    # Someone who fills or rings may take an answer back with a cross, or start on a wrong box and stop.
    crossed = mark.chances[Kind.TICK] + mark.chances[Kind.SLASH] > 0.9
    if habit.usual is Kind.RING:
        return _UNLIKE if crossed else None
    if habit.usual in (Kind.FILL, Kind.DOT):
        return _UNLIKE if mark.cover < habit.cover * (0.6 if crossed else 0.4) else None
    # A tick that was taken back by crossing it looks like a cross, but for the amount of ink.
    if (
        not shares_ink
        and mark.ink_mm2 > habit.heavy_mm2
        and mark.cover > habit.cover * (1.55 if tick_one else 1.3)
    ):
        return _HEAVY
    least_share = 0.27 if _answer_chance(mark, habit) > 0.97 else 0.45  # a false start is small and shapeless
    return _UNLIKE if mark.ink_mm2 < habit.ink_mm2 * least_share else None


def _is_an_answer(mark: Mark, habit: Habit) -> bool:
    return _answer_chance(mark, habit) > 0.5 or mark.kind in habit.answers_with


def _answer_chance(mark: Mark, habit: Habit) -> float:
    chance = sum(map(mark.chances.item, habit.answers_with))
    # A felt pen in a small box looks like filling. It is no cancellation if all their marks are as heavy.
    as_heavy_as_usual = habit.marks > settings.HABIT_MARKS and mark.cover <= habit.cover * 1.15
    if as_heavy_as_usual and Kind.FILL not in habit.answers_with and habit.cover > 0.3:
        chance += float(mark.chances[Kind.FILL]) * min(1.0, chance * 4)
    return chance


def _empty_chance(mark: Mark, answered_elsewhere: bool, page: TickPage) -> float:
    if mark.peak < settings.TRACE and (answered_elsewhere or mark.inside_mm2 < settings.SPECK_MM2):
        return 1.0
    only_dust = mark.inside_mm2 < settings.SPECK_MM2 and mark.ink_mm2 < settings.STRAY_MM2
    if only_dust and answered_elsewhere and mark.size >= px(settings.ROOMY_BOX_MM):
        return 1.0
    harmless = (
        [Kind.NONE, Kind.DOT] if answered_elsewhere or mark.inside_mm2 < settings.SPECK_MM2 else [Kind.NONE]
    )
    if answered_elsewhere and _is_a_tail(mark, page):
        harmless.append(Kind.SLASH)
    return float(mark.chances[harmless].sum())


def _is_paler_than_usual(mark: Mark, habit: Habit) -> bool:
    return mark.peak < habit.peak * 0.5


def _is_faint(mark: Mark, habit: Habit) -> bool:
    if mark.peak < settings.TRACE or _is_paler_than_usual(mark, habit):
        return True
    return mark.peak < settings.PALE and habit.marks < settings.HABIT_MARKS


def _means_nothing(mark: Mark, firm: list[Mark], tick_one: bool, page: TickPage) -> bool:
    """Dust, and beside a firm answer to a tick-one item also a rested pen, a ghost or a tail."""
    habit, others = page.habit, [other for other in firm if other is not mark]
    if mark.kind is Kind.DOT and (
        mark.inside_mm2 < settings.SPECK_MM2 or (others and mark.peak < settings.TRACE)
    ):
        return True
    if not others:
        return False
    # A cancellation can be far darker than the answer, so a ghost must be paler than their other marks too.
    ghostly = min(settings.TRACE * (1.3 if tick_one else 0.85), others[0].peak * 0.3)
    if mark.peak < ghostly and _is_paler_than_usual(mark, habit) and not habit.barely_shows:
        return True
    if mark.kind is Kind.DOT:
        return tick_one and mark.inside_mm2 < min(2.0, others[0].inside_mm2 * 0.4)
    return tick_one and mark.kind is Kind.SLASH and habit.usual is Kind.TICK and _is_a_tail(mark, page)


def _is_a_tail(mark: Mark, page: TickPage) -> bool:
    inside = [blot for blot in mark.blots if blot.area_within_mm2(mark.window) > settings.SPECK_MM2]
    return all(
        any(owner is not mark and owner.kind is Kind.TICK for owner in page.ownership.owners.get(blot, ()))
        for blot in inside
    )


def _holds_unexplained_ink(mark: Mark, answered: bool, tick_one: bool, page: TickPage) -> bool:
    least = settings.STRAY_MM2 if answered else settings.SPECK_MM2 * 1.5
    if mark.inside_mm2 < least or (mark.peak < settings.TRACE and (answered or mark.inside_mm2 < 2)):
        return False
    owned = [blot for blot in mark.blots if blot in page.ownership.owners]
    loose_mm2 = sum(
        b.area_within_mm2(mark.window)
        for b in mark.blots
        if b not in owned and (b.clear_mm2 or b.area_mm2 > 3)
    )
    if loose_mm2 >= least:
        return True
    # A neighbour's tail does not answer an item; but where it is the only ink, a person had better see it.
    return bool(owned) and tick_one and not answered and mark.inside_mm2 >= settings.STRAY_MM2 * 1.5


def _lies_between(mark: Mark, row: Sequence[Mark], page: TickPage) -> bool:
    if not mark.blots:
        return False
    box, around = mark.window, surroundings(mark.window)
    own = reduce(Window.joined, (blot.window for blot in mark.blots))
    seen = Window(*map(max, own[:2], around[:2], (0, 0)), *map(min, own[2:], around[2:]))
    columns, rows = pixels_of(seen.cut(page.level))
    if not len(rows):
        return False
    middle = seen.left + int(columns.sum()) / len(rows), seen.top + int(rows.sum()) / len(rows)
    # In a list, a tick is where its heel is, though its arms may reach up into the box above that.
    sunk, heel = (middle[1] - box.centre[1]) / box.height, (own.bottom - box.bottom) / box.height
    mostly_outside = sunk > 0.16 and heel > 0.3 and mark.inside_mm2 < mark.ink_mm2 * 0.55
    low = mostly_outside or (sunk > 0.27 and heel > 0.13) or own.top > box.centre[1]
    under = box.moved(0, round(box.height * 1.1))
    if low and mark.kind is not Kind.DOT and any(other.window.meets(under) for other in row):
        return True
    apart = dist(middle, box.centre)
    others = (other for other in page.marks.meeting(around.grown(mark.size)) if other is not mark)
    return apart >= mark.size * 0.3 and any(apart > 0.66 * dist(middle, o.window.centre) for o in others)


def _measurements(row: Sequence[Mark]) -> dict[str, float]:
    measured = {}
    for mark in row:
        if mark.peak:
            measured[f"{mark.code}.cover"], measured[f"{mark.code}.darkness"] = (
                round(mark.cover, 3),
                mark.peak,
            )
            measured[f"{mark.code}.{mark.kind.name.lower()}"] = round(float(mark.chances[mark.kind]), 4)
    return measured
