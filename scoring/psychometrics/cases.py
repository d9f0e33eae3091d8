"""Whom an analysis of several items rests on, and the words that say so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.document import span
from scoring.psychometrics.sample import Named, Term
from scoring.psychometrics.statistics import trust
from scoring.psychometrics.statistics.moments import Moments, moments
from scoring.psychometrics.statistics.trust import NotComputable, is_constant, need_cases

_MOSTLY_KEPT = 0.8


@dataclass(frozen=True)
class Cases:
    variables: list[Named]
    """Those that vary."""
    constant: list[Named]
    values: Floats
    pairwise: bool
    everybody: int

    @cached_property
    def moments(self) -> Moments:
        if not self.variables:
            raise NotComputable("No item varies.")
        return moments(self.values)

    @property
    def n(self) -> str:
        """As a table shows it: a range, if pairs of items differ."""
        return span([self.moments.n, self.moments.most])

    @property
    def basis(self) -> str:
        text = f"Rests on the {len(self.values)} of {self.everybody} people who have every item."
        if self.pairwise:
            text = (
                f"Rests on {len(self.values)} of {self.everybody} people: each pair of items on the {self.n} "
                "who have both, and tests and intervals on the fewest."
            )
        elif len(self.values) < _MOSTLY_KEPT * self.everybody:
            text += f" {self._gaps()} Pairwise handling of missing answers would keep more people."
        if any(isinstance(variable, Term) and variable.has_zeros for variable in self.variables):
            text += " A weighted domain that does not apply counts as no impact (0)."
        return text

    def need_for_factors(self) -> None:
        size = len(self.variables)
        fewest = max(trust.FEWEST_FOR_FACTORS, trust.FEWEST_A_VARIABLE * size)
        if (count := self.moments.n if self.pairwise else len(self.values)) < fewest:
            what = "people with both of two items" if self.pairwise else "complete cases"
            raise NotComputable(
                f"Too few {what}: {count}, where {size} variables need at least {fewest}. "
                f"{self._gaps()}".strip()
            )

    def _gaps(self) -> str:
        gaps = {variable.id: int(np.isnan(variable.values).sum()) for variable in self.variables}
        worst = max(gaps, key=gaps.__getitem__, default="")
        return f"The most gaps are in {worst} ({gaps[worst]})." if gaps.get(worst) else ""


def cases_of(variables: Sequence[Named], missing: str) -> Cases:
    """`missing` is complete or pairwise."""
    table = np.column_stack([variable.values for variable in variables])
    known = ~np.isnan(table)
    kept = table[known.any(axis=1) if missing == "pairwise" else known.all(axis=1)]
    need_cases(len(kept), what="people" if missing == "pairwise" else "complete cases")
    varies = [not is_constant(column) for column in kept.T]
    return Cases(
        [variable for variable, keep in zip(variables, varies, strict=True) if keep],
        [variable for variable, keep in zip(variables, varies, strict=True) if not keep],
        kept[:, varies],
        bool(np.isnan(kept[:, varies]).any()),
        len(table),
    )
