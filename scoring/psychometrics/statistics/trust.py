"""When a statistic is withheld, and when it is shown with a caution. Each limit has its reason."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from scoring.answer_columns import Floats

FEWEST_CASES = 5
"""Below this, the interval of any coefficient covers nearly all of its possible values."""
SMALL_SAMPLE = 30
"""Below this, a correlation of 0.7 cannot be told from one of 0.45."""
FEWEST_FOR_FACTORS, FEWEST_A_VARIABLE = 20, 2
"""With fewer people, or fewer for each variable, the correlation matrix is mostly noise."""
AMPLE_FOR_FACTORS, AMPLE_A_VARIABLE = 100, 5
"""The usual rule of thumb for factor analysis."""
FEWEST_FOR_RASCH, AMPLE_FOR_RASCH = 30, 100
"""With 30 people, an item's location is known to about one logit."""
SPARSE_CATEGORY = 10
"""A threshold beside a category with fewer answers is unstable."""
FEWEST_FOR_BIAS, AMPLE_FOR_BIAS = 10, 100
"""In each group. COSMIN counts a test of item bias with fewer than 100 as inadequate."""
MOST_ORDINAL_VALUES = 15
"""A variable with more is a measurement, and has too few people at each value to fix a threshold."""
SINGULAR = 1e-8
"""A correlation matrix with a smaller eigenvalue cannot be inverted to the digits shown."""


class NotComputable(Exception):
    """A statistic cannot be trusted. The message is a whole sentence that stands in its place."""


def need_cases(count: int, fewest: int = FEWEST_CASES, what: str = "complete cases") -> None:
    if count < fewest:
        raise NotComputable(f"Too few {what}: {count}, where at least {fewest} are needed.")


def is_constant(values: Floats) -> bool:
    """Whether the values that are there differ by no more than rounding."""
    known = values[~np.isnan(values)]
    return known.size == 0 or bool(np.ptp(known) <= 1e-9)


def complete(*columns: Floats) -> Floats:
    """A column for each argument, and a row for each person who has all of them."""
    table = np.column_stack(columns)
    return np.asarray(table[~np.isnan(table).any(axis=1)])


def small_sample_caution(counts: Iterable[int]) -> list[str]:
    if any(FEWEST_CASES <= count < SMALL_SAMPLE for count in counts):
        return [f"Caution: figures from fewer than {SMALL_SAMPLE} people are imprecise."]
    return []
