"""Exploratory factor analysis of a correlation matrix."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, stats
from statsmodels.multivariate.factor import Factor
from statsmodels.multivariate.factor_rotation import rotate_factors

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import SINGULAR, NotComputable

PARALLEL_SAMPLES = 200
PROMAX_POWER = 4
_MOST_STEPS = 2000
_SMALLEST_UNIQUENESS = 0.005  # where R's factanal stops, too
_TRY = "Try fewer factors, or principal components."


@dataclass(frozen=True)
class ChiSquare:
    chi2: float
    df: int
    p: float


@dataclass(frozen=True)
class Rotated:
    loadings: Floats
    """The pattern: a row for each variable, and the factors by falling variance."""
    correlations: Floats
    variance: Floats


def eigenvalues(correlation: Floats) -> Floats:
    return np.asarray(np.linalg.eigvalsh(correlation)[::-1].clip(min=0))


def redundant(correlation: Floats) -> list[int]:
    """The variables that can be worked out exactly from one another."""
    values, vectors = np.linalg.eigh(correlation)
    return [int(at) for at in np.flatnonzero((np.abs(vectors[:, values < SINGULAR]) > 1e-4).any(axis=1))]


def sampling_adequacy(correlation: Floats) -> tuple[float, Floats]:
    """The Kaiser-Meyer-Olkin measure, and each variable's MSA."""
    inverse, others = np.linalg.inv(correlation), 1 - np.eye(len(correlation))
    partial_squares = (inverse**2 / np.outer(np.diag(inverse), np.diag(inverse)) * others).sum(axis=0)
    squares = (correlation**2 * others).sum(axis=0)
    return float(squares.sum() / (squares + partial_squares).sum()), squares / (squares + partial_squares)


def bartlett(correlation: Floats, people: int) -> ChiSquare:
    size = len(correlation)
    chi2 = -(people - 1 - (2 * size + 5) / 6) * np.linalg.slogdet(correlation)[1]
    return _chi_square(chi2, size * (size - 1) // 2)


def chance_eigenvalues(people: int, variables: int) -> Floats:
    """The 95th percentile of each eigenvalue of uncorrelated normal data. The same at every run."""
    wishart = stats.wishart(
        people - 1, np.eye(variables)
    )  # as for real samples, at a cost that n leaves alone
    covariances = wishart.rvs(PARALLEL_SAMPLES, random_state=np.random.default_rng(0))
    sds = np.sqrt(np.einsum("sii->si", covariances))
    values = np.linalg.eigvalsh(covariances / sds[:, :, None] / sds[:, None, :])[:, ::-1]
    return np.asarray(np.percentile(values, 95, axis=0))


def above_chance(observed: Floats, chance: Floats) -> int:
    return int(np.cumprod(observed > chance).sum())


def extract(correlation: Floats, count: int, method: str) -> Floats:
    """Unrotated loadings, by pca, paf or ml. A communality that runs to 1 is held there: see `heywood`."""
    size = len(correlation)
    if method == "pca":
        if count > (rank := int((eigenvalues(correlation) > SINGULAR).sum())):
            raise NotComputable(f"These variables have only {rank} components. Ask for fewer.")
        return _components(correlation, count)
    if count >= size or _freedom(size, count) < 0:
        most = max(k for k in range(size) if _freedom(size, k) >= 0)
        raise NotComputable(
            f"{size} variables can determine at most {most} common factors, not {count}. {_TRY}"
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # whether it converged is tested below, on the result itself
        loadings = _principal_axes(correlation, count) if method == "paf" else _likeliest(correlation, count)
    uniqueness = 1 - (loadings**2).sum(axis=1)
    if uniqueness.min() < _SMALLEST_UNIQUENESS:
        return _held_axes(correlation, count) if method == "paf" else _held_likeliest(correlation, count)
    residual = correlation - loadings @ loadings.T - np.diag(uniqueness)
    slope = residual @ (loadings if method == "paf" else loadings / uniqueness[:, None])
    if loadings.shape[1] < count or not np.abs(slope).max() < 1e-4:
        raise NotComputable(f"The extraction did not converge. {_TRY}")
    return loadings


def heywood(loadings: Floats) -> NDArray[np.bool_]:
    """The variables whose communality reached its bound."""
    return np.asarray((loadings**2).sum(axis=1) > 1 - _SMALLEST_UNIQUENESS - 1e-4)


def model_fit(correlation: Floats, loadings: Floats, people: int) -> ChiSquare | None:
    """The likelihood-ratio test of a maximum likelihood solution, if it has any degrees of freedom."""
    size, count = loadings.shape
    model = loadings @ loadings.T
    np.fill_diagonal(model, 1)
    ratio = np.linalg.solve(model, correlation)
    misfit = np.trace(ratio) - np.linalg.slogdet(ratio)[1] - size
    chi2 = (people - 1 - (2 * size + 5) / 6 - 2 * count / 3) * misfit
    return _chi_square(chi2, _freedom(size, count)) if _freedom(size, count) else None


def rotate(loadings: Floats, method: str) -> Rotated:
    """With Kaiser normalisation: each row has length 1 while it is turned."""
    count = loadings.shape[1]
    turn = np.eye(count)
    if method != "none" and count > 1:
        unit = loadings / np.linalg.norm(loadings, axis=1, keepdims=True).clip(min=1e-12)
        turn = _turn(unit, "quartimin" if method == "oblimin" else "varimax")
        if method == "promax":
            start = unit @ turn
            turn = turn @ np.linalg.lstsq(start, start * np.abs(start) ** (PROMAX_POWER - 1))[0]
            turn = turn * np.sqrt(np.diag(np.linalg.inv(turn.T @ turn)))
    turn = turn * np.where((loadings @ turn).sum(axis=0) < 0, -1, 1)
    pattern, between = loadings @ turn, np.asarray(np.linalg.inv(turn.T @ turn), dtype=np.float64)
    variance = np.diag(between @ pattern.T @ pattern)
    order = np.argsort(-variance)
    return Rotated(pattern[:, order], between[np.ix_(order, order)], variance[order])


def _turn(unit: Floats, criterion: str) -> Floats:
    """statsmodels does not say whether it converged, so a longer run must give the same as a shorter."""
    run = partial(rotate_factors, unit, criterion, tol=1e-6)  # any finer is lost in rounding
    early, late = run(max_tries=_MOST_STEPS // 2)[0], run(max_tries=_MOST_STEPS)[0]
    if not np.abs(early - late).max() < 1e-4:
        raise NotComputable("The rotation did not converge. Try fewer factors, or another rotation.")
    return np.asarray(np.linalg.lstsq(unit, late)[0])


def _components(correlation: Floats, count: int) -> Floats:
    values, vectors = np.linalg.eigh(correlation)
    return np.asarray(vectors[:, ::-1][:, :count] * np.sqrt(values[::-1][:count].clip(min=0)))


def _principal_axes(correlation: Floats, count: int) -> Floats:
    fitted = Factor(corr=correlation, n_factor=count, method="pa").fit(maxiter=5 * _MOST_STEPS, tol=1e-9)
    return np.asarray(fitted.loadings)


def _likeliest(correlation: Floats, count: int) -> Floats:
    start = 0.9 * _components(correlation, count)
    model = Factor(corr=correlation, n_factor=count, method="ml")
    fitted = model.fit(start=(start, 1 - (start**2).sum(axis=1)), opt={"gtol": 1e-9, "maxiter": _MOST_STEPS})
    return np.asarray(fitted.loadings)


def _held_axes(correlation: Floats, count: int) -> Floats:
    reduced, shared = correlation.copy(), 1 - 1 / np.diag(np.linalg.inv(correlation))
    for _ in range(5 * _MOST_STEPS):
        np.fill_diagonal(reduced, shared)
        loadings = _components(reduced, count)
        shared = (loadings**2).sum(axis=1).clip(max=1 - _SMALLEST_UNIQUENESS)
        if np.abs(shared - np.diag(reduced)).max() < 1e-7:
            return loadings
    raise NotComputable(f"The extraction did not converge. {_TRY}")


def _held_likeliest(correlation: Floats, count: int) -> Floats:
    """Jöreskog's way: for given uniquenesses the best loadings are known, so only those are sought."""

    def loadings(unique: Floats) -> Floats:
        root = np.sqrt(unique)
        return np.asarray(
            root[:, None] * _components(correlation / np.outer(root, root) - np.eye(len(root)), count)
        )

    def cost(unique: Floats) -> tuple[float, Floats]:
        implied = (own := loadings(unique)) @ own.T + np.diag(unique)
        misfit = np.linalg.slogdet(implied)[1] + np.trace(np.linalg.solve(implied, correlation))
        return float(misfit), np.diag(implied - correlation) / unique**2

    start = (1 - count / len(correlation) / 2) / np.diag(np.linalg.inv(correlation))
    bounds = optimize.Bounds(_SMALLEST_UNIQUENESS, 1)
    found = optimize.minimize(
        cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-13}
    )
    if not np.abs(found.x - (found.x - found.jac).clip(_SMALLEST_UNIQUENESS, 1)).max() < 1e-3:
        raise NotComputable(f"The extraction did not converge. {_TRY}")
    return loadings(found.x)


def _freedom(size: int, count: int) -> int:
    return ((size - count) ** 2 - size - count) // 2


def _chi_square(chi2: float, df: int) -> ChiSquare:
    return ChiSquare(float(chi2), df, float(stats.chi2.sf(chi2, df)))
