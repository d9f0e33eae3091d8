"""Covariances and correlations of a table that may have gaps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import NotComputable, need_cases


@dataclass(frozen=True)
class Moments:
    covariance: Floats
    correlation: Floats
    n: int
    """The fewest people behind any entry. Tests and intervals use it, and so err on the safe side."""
    most: int
    """The most people behind any pair."""


def moments(table: Floats) -> Moments:
    """Each entry is from the people who have both of its variables."""
    known = (~np.isnan(table)).astype(float)
    counts = known.T @ known
    need_cases(int(counts.min()), what="complete cases" if known.all() else "people with both of two items")
    centred = np.nan_to_num(table - np.nanmean(table, axis=0))
    sums = centred.T @ known
    products = centred.T @ centred - sums * sums.T / counts
    squares = (centred**2).T @ known - sums**2 / counts
    if squares.min() < 1e-12:
        raise NotComputable(
            "An item is the same for everybody who answered another, so they cannot correlate."
        )
    most = counts[np.triu_indices(len(counts), 1)].max(initial=counts.min())
    return Moments(
        products / (counts - 1), products / np.sqrt(squares * squares.T), int(counts.min()), int(most)
    )
