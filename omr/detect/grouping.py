"""Groups a page's places into items, and takes their wording from the text nearby."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from omr.arrays import Array, above, count, ruled, widened
from omr.detect.places import Place, in_rows, overlap
from omr.detect.sheet import Sheet, Word
from templates.definition.layout import Rect

_SAME_NUMBER_MM = 9
_HEADING_MM = 22


@dataclass
class Group:
    places: list[Place]
    left_mm: float = 0.0
    """Where its part of the page begins: after the item beside it, on a page of several columns."""
    text: str = ""
    labels: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.places[0].kind

    @property
    def rect(self) -> Rect:
        return Rect.around(place.rect for place in self.places)


def group_places(sheet: Sheet, places: Sequence[Place], words: Sequence[Word]) -> list[Group]:
    lettering = _lettering(sheet, places)
    groups: list[Group] = [Group([place]) for place in places if place.kind in ("text", "vas")]
    for kind in ("digit", "tick"):
        by_rect = {id(place.rect): place for place in places if place.kind == kind}
        lists: list[Group] = []
        for row in in_rows([place.rect for place in by_rect.values()]):
            left_mm = 0.0
            for run in _runs(row, kind):
                group = Group([by_rect[id(rect)] for rect in run], left_mm)
                above_it = [
                    g
                    for g in lists
                    if g.rect.x_mm < group.rect.right_mm and group.rect.x_mm < g.rect.right_mm
                ]
                if kind == "tick" and above_it and _continues(sheet, lettering, above_it[-1], group):
                    above_it[-1].places += group.places
                else:
                    lists.append(group)
                left_mm = run[-1].right_mm + 0.5
        groups += lists
    groups.sort(key=lambda group: (group.rect.y_mm, group.rect.x_mm))
    for index, group in enumerate(groups):
        _word(group, groups[:index], words)
    return _in_reading_order(groups)


def _lettering(sheet: Sheet, places: Sequence[Place]) -> Array:
    """The print that is neither a place nor a rule."""
    printed = above(sheet.darkness, 90)
    printed &= ~widened(ruled(printed, 61), 7)
    for place in places:
        sheet.cut(printed, place.rect.grown(0.5))[:] = 0
    return printed


def _runs(row: list[Rect], kind: str) -> list[list[Rect]]:
    """A row holds several items where evenly spaced runs stand well apart."""
    gaps = [b.x_mm - a.right_mm for a, b in pairwise(row)]
    widest = _SAME_NUMBER_MM if kind == "digit" else min(gaps, default=0) * 2.2 + 3
    cuts = [0, *(i + 1 for i, gap in enumerate(gaps) if gap > widest), len(row)]
    runs = [row[first:last] for first, last in pairwise(cuts)]
    return runs if kind == "digit" or min(map(len, runs)) >= 2 else [row]


def _continues(sheet: Sheet, lettering: Array, group: Group, row: Group) -> bool:
    """Whether a row of boxes goes on with the list above it, having no question of its own."""
    before, rect = group.rect, row.rect

    def lettered(*edges: float) -> bool:
        return count(sheet.cut(lettering, Rect.between(*edges))) > 40

    if rect.y_mm - before.bottom_mm > max(3 * row.places[0].rect.height_mm, 11):
        return False
    question_beside = lettered(row.left_mm, rect.y_mm, min(rect.x_mm, before.x_mm) - 0.5, rect.bottom_mm)
    if question_beside:  # a list with its boxes on the right has one box a row
        one_column = max(before.width_mm, rect.width_mm) < row.places[0].rect.width_mm * 1.5
        return one_column and rect.y_mm - before.bottom_mm < 7
    labelled = lettered(
        row.places[0].rect.right_mm, rect.y_mm, row.places[0].rect.right_mm + 8, rect.bottom_mm
    )
    question_between = lettered(row.left_mm, before.bottom_mm + 1, rect.x_mm + 3, rect.y_mm - 0.5)
    return not question_between and (labelled or len(row.places) == 1)


def _text_in(words: Sequence[Word], *edges: float) -> str:
    area = Rect.between(*edges)
    inside = {
        id(w.rect): w for w in words if overlap(w.rect, area) > 0.5 * w.rect.width_mm * w.rect.height_mm
    }
    return " ".join(
        inside[id(rect)].text for row in in_rows([w.rect for w in inside.values()]) for rect in row
    )


def _word(group: Group, earlier: Sequence[Group], words: Sequence[Word]) -> None:
    rect, far_mm = group.rect, 1000.0
    over = [g for g in earlier if g.rect.bottom_mm <= rect.y_mm + 1 and g.rect.right_mm > group.left_mm]
    ceiling_mm = max((g.rect.bottom_mm for g in over), default=0)
    one_row = rect.height_mm < group.places[0].rect.height_mm * 1.6
    slack_mm = min(max(rect.y_mm - ceiling_mm, 0) / 2, 4)
    beside = ""
    if one_row and _text_in(words, group.left_mm, rect.y_mm - 1, rect.x_mm, rect.bottom_mm + 1):
        beside = _text_in(words, group.left_mm, rect.y_mm - slack_mm, rect.x_mm, rect.bottom_mm + slack_mm)
    heading = _text_in(words, group.left_mm, max(ceiling_mm + 0.5, rect.y_mm - 18), far_mm, rect.y_mm + 0.5)
    group.text = beside or heading
    if group.kind != "tick":
        return
    right, left, top = [], [], []
    for place in group.places:
        box = place.rect
        in_row = [p.rect.x_mm for p in group.places if abs(p.rect.y_mm - box.y_mm) < box.height_mm / 2]
        end_mm = min((x for x in in_row if x > box.right_mm), default=far_mm)
        half_mm = min((abs(x - box.x_mm) / 2 for x in in_row if x != box.x_mm), default=12)
        middle_mm = box.centre_mm[0]
        right.append(_text_in(words, box.right_mm, box.y_mm - 1.2, end_mm, box.bottom_mm + 1.2))
        left.append(
            "" if one_row else _text_in(words, group.left_mm, box.y_mm - 1.2, box.x_mm, box.bottom_mm + 1.2)
        )
        top.append(
            _text_in(
                words,
                middle_mm - half_mm,
                max(ceiling_mm, box.y_mm - _HEADING_MM),
                middle_mm + half_mm,
                box.y_mm,
            )
        )
    columns = [round(place.rect.x_mm / 3) for place in group.places]
    inherited = next(
        (g.labels for g in reversed(over) if [round(p.rect.x_mm / 3) for p in g.places] == columns), []
    )
    choices = (
        [place.label for place in group.places],
        right,
        left,
        top if beside else [],
        inherited if beside else [],
    )
    group.labels = next((labels for labels in choices if labels and all(labels)), [""] * len(group.places))
    if beside and heading and group.labels not in (top, inherited) and re.search(r"\?|^\d", heading):
        group.text = f"{heading} {beside}"


def _in_reading_order(groups: list[Group]) -> list[Group]:
    """Column by column where most items stand beside others, as on an answer sheet."""
    if sum(group.left_mm > 0 for group in groups) < len(groups) * 0.4:
        return groups
    starts = sorted(group.rect.x_mm for group in groups)
    columns = [b for a, b in pairwise(starts) if b - a > 15]
    return sorted(groups, key=lambda group: (sum(group.rect.x_mm >= x for x in columns), group.rect.y_mm))
