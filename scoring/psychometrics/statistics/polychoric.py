"""Polychoric correlations in two steps: thresholds from each item's margin, then each pair's likeliest r."""

from __future__ import annotations

from itertools import combinations

import numpy as np
from scipy import optimize, special

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import MOST_ORDINAL_VALUES, NotComputable

_BOUND = 0.999
"""Where an empty corner of the table would take r to 1."""
_FAR = 8.0
"""In SDs. It stands for infinity."""


def polychoric(table: Floats) -> Floats:
    """A pair uses the people who have both. Empty cells get no correction."""
    known = ~np.isnan(table)
    places, cuts = np.zeros(table.shape, dtype=np.intp), []
    for at, has in enumerate(known.T):
        _, places[has, at], counts = np.unique(table[has, at], return_inverse=True, return_counts=True)
        if len(counts) > MOST_ORDINAL_VALUES:
            raise NotComputable(
                f"Polychoric correlations are for items with up to {MOST_ORDINAL_VALUES} ordered values."
            )
        inner = special.ndtri(counts.cumsum()[:-1] / counts.sum())
        cuts.append(np.concatenate([[-_FAR], np.where(inner == 0, 1e-9, inner), [_FAR]]))
    found = np.eye(table.shape[1])
    for a, b in combinations(range(len(found)), 2):
        both, cells = known[:, a] & known[:, b], np.zeros((len(cuts[a]) - 1, len(cuts[b]) - 1))
        np.add.at(cells, (places[both, a], places[both, b]), 1)
        found[a, b] = found[b, a] = _likeliest(cells, cuts[a][:, None], cuts[b][None, :])
    return found


def _likeliest(cells: Floats, h: Floats, k: Floats) -> float:
    margins = (special.ndtr(h) + special.ndtr(k)) / 2 - (h * k < 0) / 2

    def cost(r: float) -> float:
        root = np.sqrt(1 - r * r)  # the bivariate normal distribution, by Owen's T function
        below = margins - special.owens_t(h, (k / h - r) / root) - special.owens_t(k, (h / k - r) / root)
        return -float((cells * np.log(np.diff(np.diff(below, axis=0), axis=1).clip(min=1e-15))).sum())

    return float(optimize.minimize_scalar(cost, bounds=(-_BOUND, _BOUND), method="bounded").x)
