"""Groups a page's places into items: rows of a grid, lists down a column, and options along a line."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from omr.detect import settings
from omr.detect.lettering import Lettering, is_numbered
from omr.detect.page_parts import Place, Word, around, in_rows, level
from templates.definition.layout import Rect

_THIRD_ANSWER = re.compile(r"(?i)know|sure|n/?a\b|appl|maybe|some|unk|prefer|not\b|refus|declin|\?")


@dataclass(eq=False)
class Group:
    places: list[Place]
    beside: dict[Place, list[Word]] = field(default_factory=dict)
    """The lines of each place's own label. A grid's row has none."""
    text: str = ""
    question: list[Word] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    numbers: list[int | None] = field(default_factory=list)
    """What is printed with each place as its code."""
    guesses: list[str] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.places[0].kind

    @property
    def rect(self) -> Rect:
        return around(self.places)

    @property
    def label_lines(self) -> list[Word]:
        return [line for lines in self.beside.values() for line in lines]

    @property
    def spelt_labels(self) -> list[str]:
        return [words for lines in self.beside.values() if (words := _spelt(lines))]


def _spelt(lines: Sequence[Word]) -> str:
    """Nothing, if some of it could not be read."""
    whole = all(word.text for line in lines for word in line.parts)
    return " ".join(line.text for line in lines).casefold() if whole else ""


def group_places(places: Sequence[Place], lettering: Lettering) -> list[Group]:
    groups = [Group([place]) for place in places if place.kind in ("text", "vas")]
    for row in in_rows([place for place in places if place.kind == "digit"]):
        groups += map(Group, _cut(row, [gap > settings.SAME_NUMBER_MM for gap in _gaps(row)]))
    ticks = [place for place in places if place.kind == "tick"]
    rows = [Group(run) for row in in_rows(ticks) for run in _bare_runs(row, lettering)]
    in_grids = {place for row in rows for place in row.places}
    listed = [place for place in ticks if place not in in_grids]
    lists = _joined_up(list(_stacks(_labelled(listed, ticks, lettering), lettering)), lettering)
    return sorted(
        [*groups, *_by_fields([*rows, *lists])], key=lambda group: (group.rect.y_mm, group.rect.x_mm)
    )


def _gaps(row: Sequence[Place]) -> list[float]:
    return [after.rect.x_mm - before.rect.right_mm for before, after in pairwise(row)]


def _cut(row: list[Place], cuts: Sequence[bool]) -> list[list[Place]]:
    ends = [0, *(at + 1 for at, cut in enumerate(cuts) if cut), len(row)]
    return [row[first:last] for first, last in pairwise(ends)]


def _bare_runs(row: list[Place], lettering: Lettering) -> Iterator[list[Place]]:
    """Places side by side with no words between them. Evenly spaced runs that stand well apart are items."""
    cuts = [
        (a.shape == "ring") != (b.shape == "ring")
        or any(p.is_wordy or is_numbered(p) for p in lettering.right_of(a.rect, b.rect.x_mm))
        for a, b in pairwise(row)
    ]
    for run in (run for run in _cut(row, cuts) if len(run) > 1):
        gaps = _gaps(run)
        if run[0].shape == "ring":
            parts = _cut(run, [place.label == run[0].label for place in run[1:]])
        else:
            parts = _cut(
                run, [gap > min(gaps) * settings.RUNS_APART_GAPS + settings.RUNS_APART_MM for gap in gaps]
            )
        yield from parts if min(map(len, parts)) > 1 else [run]


def _labelled(places: list[Place], ticks: list[Place], lettering: Lettering) -> dict[Place, list[Word]]:
    """Each place's label: on its right, unless the last place of its line has nothing there."""
    labels: dict[Place, list[Word]] = {}
    for row in in_rows(places):
        rights, lefts = [], []
        for place in row:
            rect = place.rect
            others = [other.rect for other in ticks if other is not place and level(other.rect, rect)]
            until = min((o.x_mm for o in others if o.x_mm > rect.x_mm), default=settings.BEYOND_THE_PAGE_MM)
            since = max((o.right_mm for o in others if o.x_mm < rect.x_mm), default=0)
            near = lettering.right_of(rect, min(until, rect.right_mm + settings.LABEL_WITHIN_MM))
            after = (
                lettering.right_of(rect, min(until, near[0].rect.right_mm + settings.BESIDE_MM))
                if near
                else []
            )
            rights.append(([p for p in after if p.is_wordy] or near)[:1])
            lefts.append([p for p in lettering.left_of(rect, since) if p.is_wordy][:1])
        on_the_left = not any(p.is_wordy for p in rights[-1]) and all(lefts)
        labels |= dict(zip(row, lefts if on_the_left else rights, strict=True))
    firsts = {line for lines in labels.values() for line in lines}
    for place, lines in labels.items():
        while lines and lines[0].rect.x_mm > place.rect.x_mm and (line := _next_line(lines, lettering)):
            if line in firsts:
                break
            lines.append(line)
    return labels


def _next_line(lines: list[Word], lettering: Lettering) -> Word | None:
    last = lines[-1].rect
    reach_mm = last.height_mm * settings.LABEL_LINE_HEIGHTS
    below = lettering.within(last.x_mm, last.bottom_mm, last.right_mm, last.bottom_mm + reach_mm)
    same_style = (line for line in below if line.bold == lines[-1].bold and not is_numbered(line))
    return next(
        (
            line
            for line in same_style
            if -settings.LABEL_OUTDENT_MM < line.rect.x_mm - lines[0].rect.x_mm < settings.LABEL_INDENT_MM
        ),
        None,
    )


def _stacks(labels: dict[Place, list[Word]], lettering: Lettering) -> Iterator[Group]:
    """Places one under another, with no question between them."""
    stacks: list[Group] = []
    in_labels = {line for lines in labels.values() for line in lines}
    for place in sorted(labels, key=lambda place: place.rect.y_mm):
        over = [
            s
            for s in stacks
            if abs(s.places[-1].rect.centre_mm[0] - place.rect.centre_mm[0]) < settings.SAME_LIST_MM
        ]
        stack = max(over, key=lambda stack: stack.places[-1].rect.y_mm, default=None)
        if stack is None or not _goes_on(stack, place, labels, in_labels, lettering):
            stacks.append(stack := Group([]))
        stack.places.append(place)
        stack.beside[place] = labels[place]
    yield from stacks


def _goes_on(
    stack: Group, place: Place, labels: dict[Place, list[Word]], in_labels: set[Word], lettering: Lettering
) -> bool:
    last, own = stack.places[-1], labels[place]
    before, rect = around([last, *labels[last]]), around([place, *own])
    widest_mm = max(
        settings.LIST_GAP_BOXES * min(place.rect.height_mm, settings.LIST_BOX_MM), settings.LIST_GAP_MM
    )
    if rect.y_mm - before.bottom_mm > widest_mm:
        return False
    if _spelt(own) in stack.spelt_labels or (place.label and place.label == stack.places[0].label):
        return False
    between = lettering.within(
        rect.x_mm - settings.BEFORE_A_LIST_MM,
        before.bottom_mm - settings.TEXT_SLACK_MM,
        place.rect.right_mm + settings.BESIDE_MM,
        rect.y_mm + settings.TEXT_SLACK_MM,
    )
    between = [line for line in between if line not in in_labels and line.is_wordy]
    if own and own[0].rect.x_mm < place.rect.x_mm:
        return not any(is_numbered(line) or line.bold or line.text.endswith(("?", ":")) for line in between)
    if any(
        line.rect.x_mm > rect.x_mm - settings.OTHER_COLUMN_MM or line.rect.right_mm > rect.right_mm
        for line in between
    ):
        return False
    asked, earlier = (_question_beside(each, in_labels, lettering) for each in (place, last))
    starts_anew = asked and earlier and (is_numbered(asked) or earlier.text.endswith(("?", ":")))
    return not starts_anew or _is_headed(stack, in_labels, lettering)


def _question_beside(place: Place, in_labels: set[Word], lettering: Lettering) -> Word | None:
    nearest = [phrase for phrase in lettering.left_of(place.rect) if phrase.is_wordy][:1]
    return nearest[0] if nearest and nearest[0] not in in_labels else None


def _is_headed(stack: Group, in_labels: set[Word], lettering: Lettering) -> bool:
    """Whether a question starts just above it, as in one column of a page that has two."""
    rect = around([stack.places[0], *stack.beside[stack.places[0]][:1]])
    over = lettering.within(
        rect.x_mm - settings.LIST_HEAD_LEFT_MM,
        rect.y_mm - settings.LIST_HEAD_ABOVE_MM,
        rect.x_mm + settings.LIST_HEAD_RIGHT_MM,
        rect.y_mm,
    )
    nearest = max(over, key=lambda line: line.rect.y_mm, default=None)
    if nearest and lettering.is_a_fragment(nearest):
        return False
    return bool(
        nearest
        and nearest not in in_labels
        and nearest.is_wordy
        and nearest.rect.x_mm > rect.x_mm - settings.LIST_INDENT_MM
    )


def _joined_up(stacks: list[Group], lettering: Lettering) -> list[Group]:
    """A stack with no question of its own goes on with the options on its left, or else with those above."""
    in_labels = {line for stack in stacks for line in stack.label_lines}
    groups: list[Group] = []
    for stack in sorted(stacks, key=lambda stack: stack.places[0].rect.x_mm):
        first = stack.places[0].rect
        beside = [(p.rect.x_mm, g) for g in groups for p in g.places if level(p.rect, first)]
        group = max(beside, key=lambda pair: pair[0])[1] if beside else None
        own_label = stack.beside[stack.places[0]]
        lead = [p for p in lettering.left_of(first) if p.is_wordy and p not in own_label][:1]
        asked = (
            bool(lead)
            and lead[0] not in in_labels
            and bool(beside)
            and lead[0].rect.x_mm > max(x for x, _ in beside)
        )
        headed = len(stack.places) > 1 and _is_headed(stack, in_labels, lettering)
        if group is None or asked or headed or not _join(group, stack):
            groups.append(stack)
    kept: list[Group] = []
    for group in sorted(groups, key=lambda group: group.rect.y_mm):
        whole = around([*group.places, *group.label_lines])
        over = [
            g for g in kept if g.rect.x_mm < whole.right_mm and whole.x_mm < g.rect.right_mm and _is_wide(g)
        ]
        top = around([*over[-1].places, *over[-1].label_lines]).bottom_mm if over else -100
        text = lettering.within(
            whole.x_mm - settings.WRAPPED_QUESTION_MM, top, whole.right_mm, group.places[0].rect.bottom_mm
        )
        if (
            not -settings.OVERLAP_MM < whole.y_mm - top < settings.WRAPPED_GAP_MM
            or not set(text) <= in_labels
            or not _join(over[-1], group)
        ):
            kept.append(group)
    for group in kept:
        rows = in_rows(group.places)
        if len(rows) <= len(rows[0]):  # a list that is taller than wide is read down its columns
            group.places = [place for row in rows for place in row]
    return kept


def _is_wide(group: Group) -> bool:
    return group.rect.width_mm > group.places[0].rect.width_mm * 2


def _join(group: Group, other: Group) -> bool:
    words, more = set(group.spelt_labels), other.spelt_labels
    if words & set(more) or (words == {"yes", "no"} and not _THIRD_ANSWER.search(" ".join(more))):
        return False
    group.places += other.places
    group.beside |= other.beside
    return True


def _by_fields(groups: list[Group]) -> list[Group]:
    """Where a PDF has radio buttons, their names say which belong together."""
    named: dict[str, Group] = {}
    kept = []
    names = [place.field for group in groups for place in group.places]
    for group in groups:
        if not all(place.field and names.count(place.field) > 1 for place in group.places):
            kept.append(group)
            continue
        for place in group.places:
            own = named.setdefault(place.field, Group([]))
            own.places.append(place)
            own.beside |= {place: group.beside[place]} if group.beside else {}
    return [*kept, *named.values()]
