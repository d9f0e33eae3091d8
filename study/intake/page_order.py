"""Which pages with no code belong together, judged from their order alone.

A chain of complete runs (1 2, 1 2, 1 2) is joined only if no other reading of the order explains it. After
a stray later page, `2 1 2 1 2` may be sheets fed back first; before a stray first page, so may `1 2 1 2 1`.
A lone run beside a repeat, as in `1 1 2 2`, may be where the fronts end and the backs begin.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

SHEETS_THAT_MAKE_A_HABIT = 3
"""If this many runs all lie the same way, a page that is turned within each is the scanner's doing."""

ORDERS = {
    "two-sided": "Each person's pages are together",
    "same": "All the fronts and then all the backs, in the same order",
    "reversed": "All the fronts and then all the backs, with the pile turned over",
}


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
    if _is_a_seam(order, start, end):
        return False
    unknown_before, unknown_after = start > 0 and before is None, end < len(order) and after is None
    return not (unknown_before and unknown_after)


def _is_a_seam(order: Sequence[Side | None], start: int, end: int) -> bool:
    """Whether these sides are one run, right beside more of its pages that make no whole pack."""
    run = [(side.form, side.page_number) for side in order[start:end] if side]
    before, after = order[max(start - len(run), 0) : start][::-1], order[end : end + len(run)]
    beside = [[side and (side.form, side.page_number) for side in sides] for sides in (before, after)]
    return len(set(run)) == len(run) and any(
        near and near[0] in run and set(near) != set(run) for near in beside
    )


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
    groups = [group for group in groups if group]
    # The last of the fronts and the first of the backs are neighbours, and no more than that.
    alone = [{side.page_number for side in group} if len(group) == 1 else set() for group in groups]
    seams = {
        at
        for at, group in enumerate(groups[1:-1], 1)
        if alone[at - 1] == {group[0].page_number} and alone[at + 1] == {group[-1].page_number}
    }
    return [
        part for at, group in enumerate(groups) for part in ([[s] for s in group] if at in seams else [group])
    ]


Packs = list[list[Side]]


def piles_in(
    batches: Sequence[list[Side]], numbers: Sequence[int]
) -> Iterator[tuple[list[Side], dict[str, Packs]]]:
    """The stretches of one form's waiting pages that fit a usual order, with the packs that it makes.

    The backs may have been scanned as the next batch. With a side missing nothing fits, as all after it
    would go to the wrong person.
    """
    at = 0
    while at < len(batches):
        found = list(_piles_of(batches[at], numbers))
        if not found and at + 1 < len(batches):
            both = batches[at] + batches[at + 1]
            if orders := _in_passes(both, numbers):
                found, at = [(both, orders)], at + 1
        yield from found
        at += 1


def _piles_of(sides: list[Side], numbers: Sequence[int]) -> Iterator[tuple[list[Side], dict[str, Packs]]]:
    together = [sides[at : at + len(numbers)] for at in range(0, len(sides), len(numbers))]
    if len(together) > 1 and all(
        sorted(side.page_number for side in pack) == list(numbers) for pack in together
    ):
        yield sides, {"two-sided": together}
        return
    start, seen = 0, Counter[int]()
    for end, side in enumerate(sides, 1):
        seen[side.page_number] += 1
        if len({seen[number] for number in numbers}) == 1:
            runs_on = end < len(sides) and sides[end].page_number == side.page_number
            if not runs_on and (orders := _in_passes(sides[start:end], numbers)):
                yield sides[start:end], orders
            start, seen = end, Counter()


def _in_passes(sides: Sequence[Side], numbers: Sequence[int]) -> dict[str, Packs]:
    """A pass through the feeder has all there are of some page numbers, and none of the others."""
    by_number = [[side for side in sides if side.page_number == number] for number in numbers]
    if len({len(same) for same in by_number}) > 1 or len(by_number[0]) < 2:
        return {}
    last = {side.page_number: at for at, side in enumerate(sides)}
    pass_of: dict[int, int] = {}
    passes, reach = 0, -1
    for at, side in enumerate(sides):
        passes += at > reach
        reach = max(reach, last[side.page_number])
        pass_of[side.page_number] = passes
    if passes < 2:
        return {}
    turned = [same if pass_of[same[0].page_number] % 2 else same[::-1] for same in by_number]
    return {
        name: [list(pack) for pack in zip(*columns, strict=True)]
        for name, columns in (("same", by_number), ("reversed", turned))
    }
