"""An anchor says who changed by a small but important amount."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from scoring.psychometrics.document import short
from scoring.psychometrics.naming import find, unknown
from scoring.psychometrics.options import ReportError
from scoring.psychometrics.pairing import Pairing
from scoring.psychometrics.sample import Mask

_NUMBER = r"\s*([+-]?\d+(?:\.\d+)?)?\s*"


@dataclass(frozen=True)
class Anchor:
    words: str
    members: Mask
    """Which of the paired people meet it."""
    leaves: frozenset[tuple[str, str]] = frozenset()
    """The items that it rests on. It cannot anchor a scale that is made from them."""


def anchored(pairing: Pairing, anchor: str) -> Anchor:
    """From NAME=CODE,CODE or NAME=LOW..HIGH."""
    name, _, wanted = (part.strip() for part in anchor.partition("="))
    ends = re.fullmatch(rf"{_NUMBER}\.\.{_NUMBER}", wanted.replace("−", "-"))
    if not (name and wanted) or (ends and not any(ends.groups())):
        raise ReportError(
            f"The anchor '{anchor}' does not say who changed. Write ITEM=CODE,CODE for an answer at "
            "follow-up, or SCALE=LOW..HIGH for a change in a score, such as vas=20..30."
        )
    if ends:
        return _changed_by(pairing, name, float(ends[1] or -math.inf), float(ends[2] or math.inf))
    return _answered(pairing, name, [code.strip() for code in wanted.split(",")])


def _changed_by(pairing: Pairing, name: str, low: float, high: float) -> Anchor:
    measure = find(name, pairing.first.measures)
    if measure is None:
        raise unknown(name, "among the scores that can anchor", [m.key for m in pairing.first.scores])
    before, after = pairing.scores(measure)
    change = np.round(after - before, 9)
    low, high = sorted((low, high))
    ends = [
        f"{word} {short(end)}" for word, end in (("at least", low), ("at most", high)) if math.isfinite(end)
    ]
    words = f"{pairing.first.title(measure)}: after − before is {' and '.join(ends)}"
    return Anchor(words, (change >= low) & (change <= high), measure.leaves)


def _answered(pairing: Pairing, name: str, codes: list[str]) -> Anchor:
    later = pairing.second
    choices = [data for data in later.items if data.item.type in ("choice", "number")]
    if data := find(name, choices):
        if odd := [code for code in codes if data.item.options and code not in data.item.codes]:
            raise unknown(odd[0], f"among the codes of the anchor {name}", data.item.codes)
        labels = [data.item.option(code).label or code for code in codes] if data.item.options else codes
        members, leaves = (
            np.isin(pairing.after(data.answers), codes),
            frozenset([(data.instrument.id, data.id)]),
        )
        return Anchor(f"{data.label}: {' or '.join(labels)}", members, leaves)
    if name not in later.occasion.facts:
        raise unknown(name, "at follow-up to be an anchor", [data.key for data in choices])
    cells = pairing.after(np.array(later.occasion.facts[name], dtype=str))
    return Anchor(f"{name}: {' or '.join(codes)}", np.isin(cells, codes))
