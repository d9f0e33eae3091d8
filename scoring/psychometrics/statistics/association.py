"""How a score goes with other measures: correlation, known groups and stepwise regression."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.oneway import anova_oneway

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import NotComputable, complete, is_constant, need_cases

P_TO_ENTER, P_TO_LEAVE = 0.05, 0.10
_SPARE_CASES = 10


@dataclass(frozen=True)
class Correlation:
    n: int
    pearson: float
    pearson_ci: tuple[float, float]
    pearson_p: float
    spearman: float
    spearman_p: float


@dataclass(frozen=True)
class GroupTest:
    welch_p: float
    """NaN if a group has no variance."""
    rank_p: float
    cohen_d: float
    """The first group minus the second. NaN for more than two."""


@dataclass(frozen=True)
class Coefficient:
    predictor: int
    b: float
    b_ci: tuple[float, float]
    beta: float
    p: float


@dataclass(frozen=True)
class Regression:
    n: int
    intercept: float
    coefficients: list[Coefficient]
    """In the order of entry."""
    r_squared: float
    adjusted_r_squared: float


def correlate(first: Floats, second: Floats) -> Correlation:
    x, y = complete(first, second).T
    need_cases(len(x))
    if is_constant(x) or is_constant(y):
        raise NotComputable("One of the two is the same for everybody, so they have no correlation.")
    linear, ranked = stats.pearsonr(x, y), stats.spearmanr(x, y)
    low, high = linear.confidence_interval()
    return Correlation(len(x), linear.statistic, (low, high), linear.pvalue, ranked.statistic, ranked.pvalue)


def bonferroni(p: float, tests: int) -> float:
    return min(1.0, p * tests)


def compare_groups(groups: Sequence[Floats]) -> GroupTest:
    if is_constant(np.concatenate(groups)):
        raise NotComputable("Everybody has the same score, so the groups cannot differ.")
    varied = not any(map(is_constant, groups))
    welch = anova_oneway(groups, use_var="unequal").pvalue if varied else math.nan
    if len(groups) > 2:
        return GroupTest(welch, stats.kruskal(*groups).pvalue, math.nan)
    a, b = groups
    pooled = math.sqrt((len(a) * a.var() + len(b) * b.var()) / (len(a) + len(b) - 2))
    d = (a.mean() - b.mean()) / pooled if pooled > 1e-9 else math.nan
    return GroupTest(welch, stats.mannwhitneyu(a, b).pvalue, d)


def stepwise(outcome: Floats, candidates: Sequence[Floats]) -> Regression:
    table = complete(outcome, *candidates)
    need_cases(len(table), len(candidates) + _SPARE_CASES)
    y, x = table[:, 0], table[:, 1:]
    if is_constant(y):
        raise NotComputable("Everybody has the same score, so there is nothing to explain.")

    def design(columns: Sequence[int]) -> Floats:
        return np.column_stack([np.ones(len(y)), x[:, list(columns)]])

    def fitted(columns: Sequence[int]) -> Any:
        return OLS(y, design(columns)).fit()

    chosen: list[int] = []
    tried: set[frozenset[int]] = set()
    while frozenset(chosen) not in tried:
        tried.add(frozenset(chosen))
        if chosen and fitted(chosen).rsquared > 1 - 1e-10:
            raise NotComputable("The comparators give this score exactly, so there is nothing to test.")
        free = [
            c for c in range(x.shape[1]) if np.linalg.matrix_rank(design([*chosen, c])) == len(chosen) + 2
        ]
        trials = {c: fitted([*chosen, c]) for c in free}
        best = max(trials, key=lambda c: abs(trials[c].tvalues[-1]), default=None)
        if best is not None and trials[best].pvalues[-1] < P_TO_ENTER:
            chosen.append(best)
        while chosen and (p_values := fitted(chosen).pvalues[1:]).max() > P_TO_LEAVE:
            del chosen[int(p_values.argmax())]
    fit = fitted(chosen)
    coefficients = [
        Coefficient(c, b, (low, high), b * x[:, c].std() / y.std(), p)
        for c, b, (low, high), p in zip(
            chosen, fit.params[1:], fit.conf_int()[1:], fit.pvalues[1:], strict=True
        )
    ]
    return Regression(len(y), fit.params[0], coefficients, fit.rsquared, fit.rsquared_adj)
