"""Finding what an option names. A name that fits nothing, or two things, refuses the whole report."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.inputs import ReportInput
from scoring.psychometrics.options import ReportError
from scoring.psychometrics.sample import Named

N = TypeVar("N", bound=Named)
NO_VALUE = ("na", "n/a", "nan", ".", "#n/a", "#null!")
"""How R, SPSS, Stata and Excel write an empty cell."""


def find(name: str, among: Sequence[N]) -> N | None:
    found = [named for named in among if named.answers_to(name)]
    if len(owners := dict.fromkeys(f"{named.instrument.id}_{named.id}" for named in found)) > 1:
        raise _ambiguous(name, list(owners))
    return found[0] if found else None


def unknown(name: str, purpose: str, known: Sequence[str]) -> ReportError:
    by_fold = {option.casefold(): option for option in known}
    close = [by_fold[match] for match in get_close_matches(name.casefold(), by_fold, n=3)]
    listed = ", ".join(list(by_fold.values())[:15]) + (", …" if len(by_fold) > 15 else "")
    advice = f"Did you mean {' or '.join(close)}?" if close else f"Choose from: {listed or 'nothing'}."
    return ReportError(f"There is no '{name}' {purpose}. {advice}")


def dropped_items(given: ReportInput, names: Sequence[str]) -> dict[str, set[str]]:
    """By instrument. A sister form of a later wave loses the same items, so that its scales still pair."""
    first = {responses.instrument.id: responses.instrument for responses in given.first.responses}
    parts = [(i.id, item.id) for i in first.values() for item in i.items]
    parts += [(i.id, scale.id) for i in first.values() for scale in (*i.scales, *i.derived)]
    dropped: dict[str, set[str]] = {name: set() for name in first}
    for name in names:
        found = [(owner, own) for owner, own in parts if name in (own, f"{owner}_{own}", f"{owner}.{own}")]
        if not found:
            raise unknown(name, "to drop", [own for _, own in parts])
        if len(found) > 1:
            raise _ambiguous(name, ["_".join(part) for part in found])
        dropped[found[0][0]].add(found[0][1])
    for occasion in filter(None, (given.retest, given.follow_up)):
        later = {responses.instrument.id for responses in occasion.responses}
        inherited = {own for name in first if name not in later for own in dropped[name]}
        dropped |= dict.fromkeys(later - set(first), inherited)
    return dropped


def fact_numbers(name: str, facts: Mapping[str, Sequence[str]]) -> Floats:
    """A column of numbers. A comma is a decimal mark, unless it could as well separate thousands."""
    cells = ["" if cell.casefold() in NO_VALUE else cell.replace("−", "-") for cell in facts[name]]
    odd = [
        cell
        for cell in cells
        if cell and not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d\d?)?", cell)
    ]
    commas = [cell for cell in cells if "," in cell]
    if all(re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", cell) for cell in commas) or any("." in c for c in cells):
        odd += commas
    if odd:
        raise ReportError(
            f"The column '{name}' holds '{odd[0][:40]}', which is not a plain number. "
            "Type numbers such as 1234.5, and leave a cell empty where there is none."
        )
    return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])


def as_number(text: str) -> float:
    """NaN if it is none."""
    plain = text.strip().replace("−", "-")
    return float(plain.replace(",", ".")) if re.fullmatch(r"[+-]?[0-9]+([.,][0-9]+)?", plain) else math.nan


def range_of(text: str) -> tuple[float, float] | None:
    """Of LOW..HIGH, where one end may be left open."""
    end = r"\s*([+-]?\d+(?:\.\d+)?)?\s*"
    ends = re.fullmatch(rf"{end}\.\.{end}", text.replace("−", "-"))
    if not (ends and any(ends.groups())):
        return None
    low, high = sorted((float(ends[1] or -math.inf), float(ends[2] or math.inf)))
    return low, high


def _ambiguous(name: str, meanings: Sequence[str]) -> ReportError:
    return ReportError(f"'{name}' is in more than one instrument. Write {' or '.join(meanings)}.")
