"""The words and numbers that head the columns of a grid, or that a key gives to its numbers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from omr.detect import settings
from omr.detect.lettering import Lettering, is_numbered
from omr.detect.page_parts import Place, Word, around, in_rows


def headings_of(row: Sequence[Place], lettering: Lettering, ceiling_mm: float) -> list[list[Word]]:
    """For each place, the words above it in reading order. `ceiling_mm` is the foot of the item above."""
    edges, top = _column_edges(row), around(row).y_mm
    ceiling_mm = max(ceiling_mm, top - settings.HEADING_REACH_MM)
    columns: list[list[Word]] = [[] for _ in row]
    reached = top
    turned = [w for w in lettering.words if w.turned and ceiling_mm < w.rect.centre_mm[1] < top]
    for word in turned:
        slanted = min(word.rect.width_mm, word.rect.height_mm) > settings.SLANTED_MM
        x_mm = word.rect.x_mm + settings.SLANTED_FOOT_MM if slanted else word.rect.centre_mm[0]
        if (at := _column_at(x_mm, edges)) is not None:
            columns[at].append(word)
            reached = min(reached, word.rect.y_mm)
    has_turned = any(columns)
    left, right = edges[0] + settings.OVERLAP_MM, edges[-1] - settings.OVERLAP_MM
    for line in reversed(in_rows(lettering.within(left, ceiling_mm, right, top))):
        shared, rect = _shared_out(line, edges), around(line)
        all_numbers = all(word.number is not None for phrase in line for word in phrase.parts)
        worded = any(word.number is None for column in columns for word in column)
        widest_mm = settings.HEADING_LINE_GAP_MM if worded else settings.HEADING_OVER_NUMBERS_MM
        apart = reached - rect.bottom_mm > widest_mm or has_turned
        ends_a_question = len(line) == 1 and line[0].text.endswith(("?", ":", "."))
        if any(columns) and (shared is None or ends_a_question or (apart and not all_numbers)):
            break
        if (
            shared
            and not all_numbers
            and worded
            and lettering.ruled_under(rect, rect.model_copy(update={"y_mm": reached}))
        ):
            break
        if shared and (
            any(columns) or sum(map(bool, shared)) > 1 or top - rect.bottom_mm < settings.LONE_HEADING_MM
        ):
            columns = [[*new, *old] for new, old in zip(shared, columns, strict=True)]
            reached = rect.y_mm
    return columns if sum(map(bool, columns)) > 1 else [[] for _ in row]


def footings_of(row: Sequence[Place], lettering: Lettering) -> list[list[Word]]:
    edges, reached = _column_edges(row), around(row).bottom_mm
    columns: list[list[Word]] = [[] for _ in row]
    left, right = edges[0] + settings.OVERLAP_MM, edges[-1] - settings.OVERLAP_MM
    for line in in_rows(lettering.within(left, reached, right, reached + settings.FOOTING_REACH_MM)):
        shared = _shared_out(line, edges)
        widest_mm = settings.FOOTING_LINE_GAP_MM if any(columns) else settings.FOOTING_GAP_MM
        if not shared or around(line).y_mm - reached > widest_mm:
            break
        columns = [[*old, *new] for new, old in zip(shared, columns, strict=True)]
        reached = around(line).bottom_mm
    return columns if sum(map(bool, columns)) > 1 else [[] for _ in row]


def _column_edges(row: Sequence[Place]) -> list[float]:
    middles = [place.rect.centre_mm[0] for place in row]
    if row[0].shape == "cell" and row[1].rect.x_mm - row[0].rect.right_mm < settings.TOUCHING_CELLS_MM:
        return [*(place.rect.x_mm for place in row), row[-1].rect.right_mm]
    inner = [(a + b) / 2 for a, b in pairwise(middles)]
    return [
        middles[0] - max(inner[0] - middles[0], settings.LEAST_HALF_PITCH_MM) * settings.FIRST_COLUMN_REACH,
        *inner,
        middles[-1] + max(middles[-1] - inner[-1], settings.LEAST_HALF_PITCH_MM) * settings.LAST_COLUMN_REACH,
    ]


def _column_at(x_mm: float, edges: Sequence[float]) -> int | None:
    return next((at for at, (left, right) in enumerate(pairwise(edges)) if left <= x_mm < right), None)


def _shared_out(line: Sequence[Word], edges: Sequence[float]) -> list[list[Word]] | None:
    """A line's words by column; or None if it is running text, which takes no notice of the columns."""
    columns: list[list[Word]] = [[] for _ in edges[1:]]
    pitch = max((edges[-1] - edges[0]) / len(columns), settings.LEAST_PITCH_MM)
    for phrase in line:
        if phrase.rect.x_mm < edges[0] - pitch * settings.HEADING_OVERHANG_PITCHES or (
            is_numbered(phrase) and len(line) == 1
        ):
            if phrase.rect.right_mm < edges[0] + pitch * settings.QUESTION_OVERHANG_PITCHES:
                continue  # the question beside the headings
            return None
        whole = phrase.rect.width_mm < pitch * settings.ONE_HEADING_PITCHES and phrase.parts[0].number is None
        pieces = [[phrase.parts[0]]]
        for before, word in pairwise(phrase.parts):
            crosses = _column_at(before.rect.centre_mm[0], edges) != _column_at(word.rect.centre_mm[0], edges)
            pieces += [[]] if crosses and not whole else []
            pieces[-1].append(word)
        inner = [b.rect.x_mm - a.rect.right_mm for piece in pieces for a, b in pairwise(piece)]
        cuts = [b[0].rect.x_mm - a[-1].rect.right_mm for a, b in pairwise(pieces)]
        space_mm = min(inner, default=phrase.rect.height_mm * settings.SPACE_HEIGHTS)
        if (
            cuts
            and min(cuts) < space_mm * settings.HEADINGS_APART_SPACES
            and len(line) == 1
            and len(pieces) < len(columns)
        ):
            return None  # one heading over several columns
        for piece in pieces:
            rect = around(piece)
            at = _column_at(rect.centre_mm[0], edges)
            off_centre = (
                at is not None
                and abs(rect.centre_mm[0] - (edges[at] + edges[at + 1]) / 2)
                > pitch * settings.OFF_CENTRE_PITCHES
            )
            if at is None or (len(pieces) > 1 and off_centre):
                return None
            columns[at] += piece
    return columns if any(columns) else None


def key_of(lettering: Lettering) -> dict[str, str]:
    """From "0 = None, 1 = Slight". A number that is given two meanings has none."""
    meanings: dict[str, set[str]] = {}
    for row in in_rows(lettering.phrases):
        text = re.sub(r"(?<![0-9=])\t(?!=)", " ; ", "\t".join(phrase.text for phrase in row))
        for number, words in re.findall(
            r"(?<![\w.])([0-9]{1,2})\s*[=–]\s*([^\W\d][^=,;]*?)\s*(?=[,;]|[0-9]+\s*[=–]|$)", text
        ):
            meanings.setdefault(number, set()).add(words)
    return {number: words.pop() for number, words in meanings.items() if len(words) == 1}
