"""Agreement between a test and its retest."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import stats
from statsmodels.stats.inter_rater import cohens_kappa

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import NotComputable, is_constant, need_cases

Z95 = 1.96
UNKNOWN = (math.nan, math.nan)


@dataclass(frozen=True)
class Differences:
    """Of the second occasion minus the first. The tests are NaN if everybody differs by the same."""

    mean: float
    sd: float
    interval: tuple[float, float]
    t: float
    t_p: float
    wilcoxon_p: float

    @property
    def limits(self) -> tuple[float, float]:
        return self.mean - Z95 * self.sd, self.mean + Z95 * self.sd

    @property
    def sem(self) -> float:
        return self.sd / math.sqrt(2)


@dataclass(frozen=True)
class Kappa:
    agreement_percent: float
    kappa: float
    kappa_ci: tuple[float, float]
    linear_kappa: float
    quadratic_kappa: float


def smallest_detectable_change(sem: float) -> float:
    return Z95 * math.sqrt(2) * sem


def icc(table: Floats) -> tuple[float, tuple[float, float]]:
    """ICC(2,1) of Shrout and Fleiss, and its interval. A row is a person, and a column an occasion."""
    n, k = table.shape
    need_cases(n, what="pairs")
    if all(is_constant(column) for column in table.T):
        raise NotComputable("Everybody has the same score, so the ICC is not defined.")
    by_person, by_occasion = table.mean(axis=1, keepdims=True), table.mean(axis=0, keepdims=True)
    people, occasions = k * by_person.var(ddof=1), n * by_occasion.var(ddof=1)
    error = ((table - by_person - by_occasion + table.mean()) ** 2).sum() / ((n - 1) * (k - 1))
    value = float((people - error) / (people + (k - 1) * error + k * (occasions - error) / n))
    if min(error, people) < 1e-12:
        return value, UNKNOWN
    a, b = k * value * occasions / error, n * (1 + (k - 1) * value) - k * value
    freedom = (k - 1) * (n - 1) * (a + b) ** 2 / ((n - 1) * a**2 + b**2)
    upper, lower = stats.f.ppf(0.975, n - 1, freedom), stats.f.ppf(0.975, freedom, n - 1)
    rest = k * occasions + (k * n - k - n) * error
    return value, (
        float(n * (people - upper * error) / (upper * rest + n * people)),
        float(n * (lower * people - error) / (rest + n * lower * people)),
    )


def differences(first: Floats, second: Floats) -> Differences:
    need_cases(len(first), what="pairs")
    change = np.round(
        second - first, 9
    )  # binary noise would break the ties that Wilcoxon's test corrects for
    if is_constant(change):
        return Differences(float(change.mean()), 0.0, UNKNOWN, math.nan, math.nan, math.nan)
    test = stats.ttest_1samp(change, 0)
    low, high = test.confidence_interval()
    ranked = stats.wilcoxon(change, correction=True, method="approx")
    return Differences(
        change.mean(), change.std(ddof=1), (low, high), test.statistic, test.pvalue, ranked.pvalue
    )


def kappa(first: NDArray[np.intp], second: NDArray[np.intp], categories: int) -> Kappa:
    """The answers are positions among all the item's options, so an unused one keeps its distance."""
    need_cases(len(first), what="pairs")
    if np.ptp(first) == 0 or np.ptp(second) == 0:
        raise NotComputable("Everybody gave the same answer on one occasion, so kappa says nothing.")
    counts = np.zeros((categories, categories))
    np.add.at(counts, (first, second), 1)
    plain, agreed = cohens_kappa(counts), float(np.mean(first == second))
    return Kappa(
        100 * agreed,
        plain.kappa,
        (max(plain.kappa_low, -1.0), min(plain.kappa_upp, 1.0)) if agreed < 1 else UNKNOWN,
        cohens_kappa(counts, wt="linear", return_results=False),
        cohens_kappa(counts, wt="quadratic", return_results=False),
    )
