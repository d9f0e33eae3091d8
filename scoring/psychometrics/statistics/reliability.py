"""Cronbach's alpha and what follows from it. A table has a row for each person and no gaps."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import NotComputable, is_constant, need_cases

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
    people, items = table.shape
    need_cases(people)
    if items < 2:
        raise NotComputable("Alpha needs at least two items that vary.")
    if is_constant(table.sum(axis=1)):
        raise NotComputable("Everybody has the same total, so alpha is not defined.")
    covariance = np.cov(table, rowvar=False)
    alpha = _alpha(covariance)
    own, with_total = np.diag(covariance), covariance.sum(axis=1)
    rest = covariance.sum() - 2 * with_total + own
    item_total = (with_total - own) / np.sqrt(np.where(rest > 1e-9, rest * own, np.nan))
    low, high = 1 - (1 - alpha) * stats.f.ppf([0.975, 0.025], people - 1, (people - 1) * (items - 1))
    standardised = _alpha(np.asarray(np.corrcoef(table, rowvar=False)))
    return Consistency(alpha, (low, high), standardised, _if_deleted(covariance), item_total)


def missing_tolerance(table: Floats) -> Tolerance:
    """The strongest item is the one whose loss lowers alpha most: the worst answer to be without."""
    if consistency(table).alpha < ACCEPTABLE_ALPHA:
        return Tolerance([], [], 0)
    covariance, left = np.cov(table, rowvar=False), list(range(table.shape[1]))
    dropped: list[int] = []
    alphas: list[float] = []
    while len(dropped) < table.shape[1] // 2 and len(left) > 2 and min(alphas, default=1) >= ACCEPTABLE_ALPHA:
        without = np.nan_to_num(_if_deleted(covariance[np.ix_(left, left)]), nan=-math.inf)
        alphas.append(float(without.min()))
        dropped.append(left.pop(int(without.argmin())))
    return Tolerance(dropped, alphas, sum(alpha >= ACCEPTABLE_ALPHA for alpha in alphas))


def _alpha(covariance: Floats) -> float:
    items, total = len(covariance), covariance.sum()
    if items < 2 or total < 1e-9:
        return math.nan
    return float(items / (items - 1) * (1 - np.trace(covariance) / total))


def _if_deleted(covariance: Floats) -> Floats:
    return np.array([_alpha(np.delete(np.delete(covariance, i, 0), i, 1)) for i in range(len(covariance))])
