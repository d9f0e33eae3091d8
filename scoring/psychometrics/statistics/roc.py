"""How well a score tells two kinds of people apart, and at which cut."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import stats

from scoring.answer_columns import Floats
from scoring.psychometrics.statistics.trust import NotComputable, need_cases

RESAMPLES = 1000


@dataclass(frozen=True)
class Roc:
    auc: float
    ci95: tuple[float, float]
    """DeLong's. NaN where the two kinds do not overlap."""
    threshold: float
    threshold_ci: tuple[float, float]
    sensitivity: float
    specificity: float


def roc(cases: Floats, others: Floats) -> Roc:
    """Cases should be the higher. The threshold is Youden's, midway between two values that occur."""
    need_cases(min(len(cases), len(others)), what="people on one side")
    values, places = np.unique(np.concatenate([cases, others]).round(9), return_inverse=True)
    if len(values) < 2:
        raise NotComputable("Everybody has the same value, so no cut parts them.")
    own, rest = (np.bincount(p, minlength=len(values)) / len(p) for p in np.split(places, [len(cases)]))
    beats, beaten = rest.cumsum() - rest / 2, 1 - own.cumsum() + own / 2
    auc = float(own @ beats)
    variance = own @ (beats - auc) ** 2 / (len(cases) - 1) + rest @ (beaten - auc) ** 2 / (len(others) - 1)
    reach = stats.norm.ppf(0.975) * math.sqrt(variance)
    ends = (max(auc - reach, 0.0), min(auc + reach, 1.0)) if reach > 1e-9 else (math.nan, math.nan)
    cuts, rng = (values[1:] + values[:-1]) / 2, np.random.default_rng(0)
    drawn = [rng.multinomial(n, p, RESAMPLES) / n for n, p in ((len(cases), own), (len(others), rest))]
    low, high = np.percentile(cuts[_youden(*drawn).argmax(axis=-1)], [2.5, 97.5], method="nearest")
    best = int(_youden(own, rest).argmax())
    return Roc(auc, ends, cuts[best], (low, high), 1 - own.cumsum()[best], rest.cumsum()[best])


def _youden(cases: Floats, others: Floats) -> Floats:
    """Sensitivity + specificity − 1 at each cut. It is rounded, so that the lowest of equal cuts wins."""
    return np.asarray((others - cases).cumsum(axis=-1)[..., :-1].round(12))
