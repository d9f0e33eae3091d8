"""Cronbach's alpha and what follows from it. A table has a row for each person. Gaps are bridged pairwise."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.moments import moments
from scoring.psychometrics.statistics.trust import NotComputable

ACCEPTABLE_ALPHA = 0.7


@dataclass(frozen=True)
class Consistency:
    alpha: float
    interval: tuple[float, float]
    standardised: float
    if_deleted: Floats
    item_total: Floats


@dataclass(frozen=True)
class Tolerance:
    dropped: list[int]
    """The items' positions, strongest first."""
    alphas: list[float]
    """Alpha after each was dropped."""
    tolerated: int


def consistency(table: Floats) -> Consistency:
    items = table.shape[1]
    if items < 2:
        raise NotComputable("Alpha needs at least two items that vary.")
    found = moments(table)
    covariance, people = found.covariance, found.n
    if covariance.sum() < 1e-9:
        raise NotComputable("Everybody has the same total, so alpha is not defined.")
    alpha = alpha_of(covariance)
    if alpha > 1 + 1e-9:
        raise NotComputable("The pairs of items rest on such different people that alpha would exceed 1.")
    own, with_total = np.diag(covariance), covariance.sum(axis=1)
    rest = covariance.sum() - 2 * with_total + own
    item_total = (with_total - own) / np.sqrt(np.where(rest > 1e-9, rest * own, np.nan))
    low, high = 1 - (1 - alpha) * stats.f.ppf([0.975, 0.025], people - 1, (people - 1) * (items - 1))
    standardised = alpha_of(found.correlation)
    return Consistency(alpha, (low, high), standardised, _if_deleted(covariance), item_total)


def missing_tolerance(table: Floats) -> Tolerance:
    """The strongest item is the one whose loss lowers alpha most: the worst answer to be without."""
    if consistency(table).alpha < ACCEPTABLE_ALPHA:
        return Tolerance([], [], 0)
    covariance, left = moments(table).covariance, list(range(table.shape[1]))
    dropped: list[int] = []
    alphas: list[float] = []
    while len(dropped) < table.shape[1] // 2 and len(left) > 2 and min(alphas, default=1) >= ACCEPTABLE_ALPHA:
        without = np.nan_to_num(_if_deleted(covariance[np.ix_(left, left)]), nan=-math.inf)
        alphas.append(float(without.min()))
        dropped.append(left.pop(int(without.argmin())))
    return Tolerance(dropped, alphas, sum(alpha >= ACCEPTABLE_ALPHA for alpha in alphas))


def alpha_of(covariance: Floats) -> float:
    items, total = len(covariance), covariance.sum()
    if items < 2 or total < 1e-9:
        return math.nan
    return float(items / (items - 1) * (1 - np.trace(covariance) / total))


def _if_deleted(covariance: Floats) -> Floats:
    return np.array([alpha_of(np.delete(np.delete(covariance, i, 0), i, 1)) for i in range(len(covariance))])
