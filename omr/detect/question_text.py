"""Finds the question that a group of places answers: beside it, or else above it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from omr.detect import settings
from omr.detect.grouping import Group
from omr.detect.lettering import Lettering, is_numbered
from omr.detect.page_parts import Word, around, in_rows, joined, level
from templates.definition.layout import Rect


def question_of(group: Group, lettering: Lettering, groups: Sequence[Group], used: set[Word]) -> list[Word]:
    first = around([group.places[0], *group.beside.get(group.places[0], [])[:1]])
    whole = around([*group.places, *group.label_lines])
    others = [around([*g.places, *g.label_lines]) for g in groups if g is not group]
    since = max(
        (o.right_mm for o in others if level(o, first) and o.right_mm <= first.x_mm + settings.OVERLAP_MM),
        default=0,
    )
    beside = [
        p
        for p in lettering.left_of(first, since)
        or lettering.left_of(first.grown(settings.QUESTION_OFF_LEVEL_MM), since)
        if p not in used
    ]
    beside = [phrase for phrase in beside if phrase.is_wordy] or beside
    over = lettering.within(
        whole.x_mm - settings.QUESTION_LEFT_MM,
        first.y_mm - settings.QUESTION_WITHIN_MM,
        whole.right_mm,
        first.y_mm,
    )
    ceiling = max(
        (
            o.bottom_mm
            for o in others
            if o.bottom_mm < first.y_mm and o.x_mm < whole.right_mm and o.right_mm > whole.x_mm
        ),
        default=0,
    )
    over = [p for p in over if p not in used and p.is_wordy and p.rect.centre_mm[1] > ceiling]
    nearest = in_rows(over)[-1][0] if over else None
    is_a_list = bool(group.beside) and whole.height_mm > first.height_mm * settings.LIST_HEIGHTS
    heads_it = (
        nearest
        and first.y_mm - nearest.rect.bottom_mm < settings.QUESTION_OVER_LIST_MM
        and abs(nearest.rect.x_mm - whole.x_mm) < settings.LIST_INDENT_MM
    )
    if (
        group.kind == "text"
        and not beside
        and (after := lettering.right_of(first, first.right_mm + settings.BESIDE_MM))
    ):
        beside = after[:1]
    seed = beside[0] if beside and not (is_a_list and heads_it) else nearest
    if seed is None:
        return []
    rows = [
        g.places[0].rect
        for g in groups
        if g is not group and abs(g.rect.x_mm - group.rect.x_mm) < settings.PAGE_COLUMNS_APART_MM
    ]
    return _paragraph(seed, lettering, used, rows)


def _paragraph(seed: Word, lettering: Lettering, used: set[Word], other_rows: Sequence[Rect]) -> list[Word]:
    lines = [_whole_line(seed, lettering, used)]
    for upwards in (True, False):
        while len(lines) < settings.MOST_QUESTION_LINES and not (upwards and is_numbered(lines[0])):
            end = lines[0 if upwards else -1].rect
            reach = end.height_mm * settings.QUESTION_LINE_HEIGHTS
            top, bottom = (end.y_mm - reach, end.y_mm) if upwards else (end.bottom_mm, end.bottom_mm + reach)
            near = [p for p in lettering.within(end.x_mm, top, end.right_mm, bottom) if p not in used]
            if not near:
                break
            line = _whole_line(in_rows(near)[-1 if upwards else 0][0], lettering, used)
            upper, lower = (line, lines[0]) if upwards else (lines[-1], line)
            anothers = any(
                abs(row.centre_mm[1] - line.rect.centre_mm[1]) < settings.SAME_LINE_MM for row in other_rows
            )
            if anothers or not _runs_on(upper, lower, lettering):
                break
            lines.insert(0 if upwards else len(lines), line)
    return lines


def _whole_line(phrase: Word, lettering: Lettering, used: set[Word]) -> Word:
    """With the words beyond a dash or a wide space."""
    line = [phrase]
    for other in lettering.left_of(phrase.rect):
        if (
            other in used
            or not other.is_wordy
            or line[0].rect.x_mm - other.rect.right_mm > settings.WIDE_SPACE_MM
            or is_numbered(line[0])
        ):
            break
        line.insert(0, other)
    for other in lettering.right_of(phrase.rect):
        if (
            other in used
            or other.rect.x_mm - line[-1].rect.right_mm > settings.WIDE_SPACE_MM
            or not other.text[:1].islower()
        ):
            break
        line.append(other)
    return joined([word for each in line for word in each.parts])


def _runs_on(upper: Word, lower: Word, lettering: Lettering) -> bool:
    if (
        is_numbered(lower)
        or lettering.ruled_under(upper.rect, lower.rect)
        or abs(upper.rect.x_mm - lower.rect.x_mm) > settings.QUESTION_INDENT_MM
    ):
        return False
    unfinished = (
        not upper.text.endswith(("?", ".", ":"))
        and len(upper.parts) > settings.TITLE_WORDS
        and upper.bold == lower.bold
    )
    return bool(re.match(r"[a-z(]", lower.text)) or unfinished
