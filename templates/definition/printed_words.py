"""What the words of somebody else's form say about its answers: their codes, and whether to tick several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

_TICK_ALL = re.compile(
    r"(?i)\b(all|any|those|each) (\w+ ){0,2}(that|which) appl|one or more|as many as"
    r"|more than one (box|answer|option)"
    r"|\b(check|tick|mark|select|circle|choose) (all|any)\b|multiple (answers|responses|selections)"
)
BY_POSITION = "The form prints no codes for it, so they count from 1 in printed order."
_NUMBER = r"(-?[0-9]{1,3})"
_CODED = (
    rf"{_NUMBER}()",
    rf"[(\[]?{_NUMBER}\s*(?:[=)\]:]|[.–—-](?!\s*[0-9]))\s*(.+)",
    rf"(.*?)\s*(?:[(\[]|=\s*){_NUMBER}(?: ?(?:points?|pts?))?[)\]]?",
    rf"{_NUMBER}\s+(.+)",
    rf"(.+?)\s+{_NUMBER}",
)
_PLAINLY_CODED = 3
"""After these patterns, a number may be part of the words, as in "1 day", "2 days"."""


def takes_several(question: str, labels: Sequence[str]) -> bool:
    if {label.lower() for label in labels} == {"yes", "no"}:
        return False
    return bool(_TICK_ALL.search(question) or (len(labels) > 5 and "any of the following" in question))


def printed_codes(labels: Sequence[str]) -> tuple[list[int], list[str]] | None:
    """The number that each label carries, and the labels without it, if all carry one of their own."""
    found = [_coded(label.replace("−", "-").strip()) for label in labels]
    coded = [each for each in found if each]
    codes = [code for code, _, _ in coded]
    if len(coded) < max(len(labels), 2) or len(set(codes)) < len(codes):
        return None
    if all(plain for _, _, plain in coded):
        return codes, [words or str(code) for code, words, _ in coded]
    if not counts_by_one(codes):
        return None
    stems = [words.lower().rstrip("s") for _, words, _ in coded if words]
    is_amount = len(set(stems)) < len(stems) or any(
        re.match(r"(or|to|times?|days?)\b", stem) for stem in stems
    )
    return codes, list(labels) if is_amount else [words or str(code) for code, words, _ in coded]


def _coded(label: str) -> tuple[int, str, bool] | None:
    for index, pattern in enumerate(_CODED):
        if found := re.fullmatch(pattern, label, re.DOTALL):
            number, words = found.groups()[:: -1 if pattern.startswith("(.") else 1]
            return int(number), words, index < _PLAINLY_CODED
    return None


def counts_by_one(numbers: Sequence[int]) -> bool:
    return {after - before for before, after in pairwise(numbers)} in ({1}, {-1})


def is_a_scale(numbers: Sequence[int]) -> bool:
    """Numbers that rise or fall in even steps, as those to be ringed do."""
    steps = {after - before for before, after in pairwise(numbers)}
    return len(steps) == 1 and steps != {0}


def split_number(question: str) -> tuple[str, str]:
    """A question's printed number, if it has one, and its words."""
    found = re.fullmatch(
        r"(?s)\(?((?:Q\.? ?)?[0-9]{1,3}[a-z]?|[A-Z]{1,2}[0-9]{1,2}|[a-z]|[IVX]{1,4})\s?[.):](?![0-9])\s*(.+)",
        question,
    )
    return (found[1], found[2]) if found else ("", question)
