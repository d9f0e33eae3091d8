"""Which pages with no code belong together, judged from their order alone.

A chain of complete runs (1 2, 1 2, 1 2) is joined only if no other reading of the order explains it. After
a stray later page, `2 1 2 1 2` may be sheets fed back first; before a stray first page, so may `1 2 1 2 1`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

SHEETS_THAT_MAKE_A_HABIT = 3
"""If this many runs all lie the same way, a page that is turned within each is the scanner's doing."""


@dataclass(frozen=True)
class Side:
    page: int
    form: int
    page_number: int
    quarter_turns: int = 0


@dataclass(frozen=True)
class Grouping:
    certain: list[list[Side]]
    suggested: list[list[Side]]


def group_by_order(order: Sequence[Side | None], expected: Mapping[int, Sequence[int]]) -> Grouping:
    """`None` stands for a page that could be anything. `expected` gives each form's page numbers."""
    certain: list[list[Side]] = []
    start = 0
    while start < len(order):
        chain, end = _chain_at(order, start, expected)
        if chain and _has_one_reading(order, start, end, expected):
            certain += _lying_alike(chain)
        start = max(end, start + 1)
    joined = {side.page for run in certain for side in run}
    return Grouping(certain, _suggest(order, joined))


def _chain_at(
    order: Sequence[Side | None], start: int, expected: Mapping[int, Sequence[int]]
) -> tuple[list[list[Side]], int]:
    chain = []
    while start < len(order) and (first := order[start]):
        numbers = list(expected[first.form])
        run = [side for side in order[start : start + len(numbers)] if side and side.form == first.form]
        if [side.page_number for side in run] != numbers:
            break
        chain.append(run)
        start += len(run)
    return chain, start


def _has_one_reading(
    order: Sequence[Side | None], start: int, end: int, expected: Mapping[int, Sequence[int]]
) -> bool:
    before = order[start - 1] if start else None
    after = order[end] if end < len(order) else None
    if before and before.page_number != expected[before.form][0]:
        return False
    if after and after.page_number == expected[after.form][0]:
        return False
    if before and after and end - start == len(expected[before.form]) > 1:
        return False  # `1 1 2 2` may be a pile sorted by page
    unknown_before, unknown_after = start > 0 and before is None, end < len(order) and after is None
    return not (unknown_before and unknown_after)


def _lying_alike(chain: list[list[Side]]) -> list[list[Side]]:
    ways = [tuple(side.quarter_turns for side in run) for run in chain]
    if len(chain) >= SHEETS_THAT_MAKE_A_HABIT and len(set(ways)) == 1:
        return chain
    return [run for run, way in zip(chain, ways, strict=True) if len(set(way)) == 1]


def _suggest(order: Sequence[Side | None], joined: set[int]) -> list[list[Side]]:
    """Neighbours go together until a page number comes round again."""
    groups: list[list[Side]] = [[]]
    for side in order:
        if side is None:
            continue
        current = groups[-1]
        if side.page in joined:
            groups.append([])
        elif any(other.form != side.form or other.page_number == side.page_number for other in current):
            groups.append([side])
        else:
            current.append(side)
    return [group for group in groups if group]
