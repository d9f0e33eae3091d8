"""Confirmatory factor analysis by maximum likelihood: correlated factors, each item on one of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, stats

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import SINGULAR, NotComputable

_MOST_STEPS = 500
_UNIDENTIFIED = 1e-7
"""The least eigenvalue of one person's information, under which the data do not fix every parameter."""
_FAILED = "The model did not converge: these answers do not fix its loadings."


@dataclass(frozen=True)
class Fit:
    """The indices are NaN for a model with no degrees of freedom, which fits any data."""

    chi2: float
    df: int
    p: float
    cfi: float
    tli: float
    rmsea: float
    rmsea_ci90: tuple[float, float]
    srmr: float

    @property
    def is_good(self) -> bool:
        """COSMIN's criterion (Prinsen et al. 2018)."""
        return bool(max(self.cfi, self.tli) > 0.95 or self.rmsea < 0.06 or self.srmr < 0.08)


@dataclass(frozen=True)
class Confirmed:
    """All is standardised."""

    loadings: Floats
    residuals: Floats
    correlations: Floats
    fit: Fit

    @property
    def is_proper(self) -> bool:
        return bool(self.residuals.min() > 0 and np.linalg.eigvalsh(self.correlations)[0] > 0)


def confirm(correlation: Floats, factor_of: Sequence[int], people: int) -> Confirmed:
    model = _Model(correlation, factor_of)
    size = len(correlation)
    df = size * (size + 1) // 2 - len(model.start)
    if df < 0:
        raise NotComputable("One factor needs at least three items.")
    if np.linalg.eigvalsh(correlation)[0] < SINGULAR:
        raise NotComputable("The correlation matrix is singular, or is not positive definite.")
    found = model.solve()
    pattern, between, residuals = model.unpacked(found)
    signs = np.where(pattern.sum(axis=0) < 0, -1, 1)
    fit = _fit(correlation, model.implied(found), people * max(model.cost(found), 0), df, people)
    return Confirmed(pattern @ signs, residuals, between * np.outer(signs, signs), fit)


def omega(one_factor: Confirmed, sds: Floats) -> float:
    """McDonald's, in the items' own units."""
    if not one_factor.is_proper:
        raise NotComputable("Its one-factor model gives an item a negative error variance (a Heywood case).")
    common = (one_factor.loadings @ sds) ** 2
    return float(common / (common + one_factor.residuals @ sds**2))


class _Model:
    """The parameters are the loadings, the factors' correlations, and the residual variances."""

    def __init__(self, observed: Floats, factor_of: Sequence[int]) -> None:
        self.observed, self.size = observed, len(observed)
        self.members = np.eye(max(factor_of) + 1)[list(factor_of)]
        self.pairs = np.triu_indices(self.members.shape[1], 1)
        self.log_det = np.linalg.slogdet(observed)[1]
        loadings = np.zeros(self.size)
        for own in self.members.T.astype(bool):
            values, vectors = np.linalg.eigh(observed[np.ix_(own, own)])
            loadings[own] = 0.85 * vectors[:, -1] * np.sqrt(values[-1])
        weights = self.members * loadings[:, None]
        between = weights.T @ observed @ weights
        between /= np.sqrt(np.outer(np.diag(between), np.diag(between)))
        self.start = np.concatenate([loadings, between[self.pairs], 1 - loadings**2])

    def unpacked(self, free: Floats) -> tuple[Floats, Floats, Floats]:
        between = np.eye(self.members.shape[1])
        between[self.pairs] = between[self.pairs[::-1]] = free[self.size : -self.size]
        return self.members * free[: self.size, None], between, free[-self.size :]

    def implied(self, free: Floats) -> Floats:
        pattern, between, residuals = self.unpacked(free)
        return pattern @ between @ pattern.T + np.diag(residuals)

    def cost(self, free: Floats) -> float:
        values = np.linalg.eigvalsh(implied := self.implied(free))
        if values[0] < SINGULAR:
            return math.inf
        trace = np.trace(np.linalg.solve(implied, self.observed))
        return float(np.log(values).sum() + trace - self.log_det - self.size)

    def solve(self) -> Floats:
        """Fisher scoring. Each derivative of the implied matrix is a bᵀ + b aᵀ, for two vectors a and b."""
        free, unit = self.start, np.eye(self.size)
        for _ in range(_MOST_STEPS):
            (pattern, between, _), implied = self.unpacked(free), self.implied(free)
            a = np.hstack([unit, pattern[:, self.pairs[0]], unit])
            b = np.hstack([pattern @ between @ self.members.T, pattern[:, self.pairs[1]], unit / 2])
            wa, wb = np.linalg.solve(implied, a), np.linalg.solve(implied, b)
            slope = (wa * ((implied - self.observed) @ wb)).sum(axis=0)
            information = (a.T @ wa) * (b.T @ wb) + (a.T @ wb) * (b.T @ wa)
            if np.abs(slope).max() < 1e-7:
                if np.linalg.eigvalsh(information)[0] < _UNIDENTIFIED:
                    break
                return free
            step = np.linalg.solve(information + 1e-10 * np.eye(len(free)), slope)
            now = self.cost(free)
            trials = (free - step / 2**halvings for halvings in range(20))
            better = next((trial for trial in trials if self.cost(trial) <= now + 1e-14), None)
            if better is None:
                break
            free = better
        raise NotComputable(_FAILED)


def _fit(observed: Floats, implied: Floats, chi2: float, df: int, people: int) -> Fit:
    if df == 0:
        return Fit(chi2, 0, math.nan, math.nan, math.nan, math.nan, (math.nan, math.nan), math.nan)
    size = len(observed)
    base, base_df = -people * np.linalg.slogdet(observed)[1], size * (size - 1) / 2
    excess = max(chi2 - df, 0)

    def end(level: float) -> float:
        if stats.chi2.cdf(chi2, df) <= level:
            return 0.0
        shift = optimize.brentq(lambda own: stats.ncx2.cdf(chi2, df, own) - level, 1e-12, 2 * chi2 + 50)
        return math.sqrt(shift / (df * people))

    return Fit(
        chi2,
        df,
        float(stats.chi2.sf(chi2, df)),
        1 - excess / max(base - base_df, excess) if excess else 1.0,
        (base / base_df - chi2 / df) / (base / base_df - 1) if base > base_df else math.nan,
        math.sqrt(excess / (df * people)),
        (end(0.95), end(0.05)),
        float(np.sqrt(((observed - implied)[np.tril_indices(size)] ** 2).mean())),
    )
