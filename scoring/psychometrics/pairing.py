"""The same people, and the same items and scales, on two occasions."""

from __future__ import annotations

from copy import copy
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from scoring.answer_columns import Floats
from scoring.psychometrics.sample import ItemData, Measure, Named, Sample, unique_places
from scoring.psychometrics.statistics.trust import NotComputable

N = TypeVar("N", bound=Named)


class Pairing:
    def __init__(self, first: Sample, second: Sample) -> None:
        self.first, self.second = first, second
        earlier, later = unique_places(first.occasion.people), unique_places(second.occasion.people)
        self.people = np.array([name for name in earlier if name in later], dtype=str)
        self._earlier = np.array([earlier[name] for name in self.people], dtype=np.intp)
        self._later = np.array([later[name] for name in self.people], dtype=np.intp)
        self.unpaired = len(second.occasion.people) - len(self.people)

    def of(self, first: Sample) -> Pairing:
        """The same pairs, for some of the first occasion's instruments."""
        narrowed = copy(self)
        narrowed.first = first
        return narrowed

    def before(self, column: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(column[self._earlier])

    def after(self, column: NDArray[Any]) -> NDArray[Any]:
        return np.asarray(column[self._later])

    def scores(self, measure: Measure) -> tuple[Floats, Floats]:
        """An entry for each of `people`."""
        found = self._counterparts(measure, self.second.measures)
        same = [other for other in found if _rule(other) == _rule(measure)]
        if len(same) != 1:
            raise NotComputable(
                "It is scored differently on the second occasion."
                if found
                else "It was not measured on the second occasion."
            )
        return self.before(measure.values), self.after(same[0].values)

    def item(self, data: ItemData) -> ItemData | None:
        found = self._counterparts(data, self.second.items)
        return next((o for o in found if o.instrument.id == data.instrument.id), None)

    def _counterparts(self, named: N, others: list[N]) -> list[N]:
        """The instrument's own, or else those of a sister form that is given only the second time."""
        if named.instrument.id in self.second.returned:
            return [o for o in others if (o.instrument.id, o.id) == (named.instrument.id, named.id)]
        return [o for o in others if o.id == named.id and o.instrument.id not in self.first.returned]


def _rule(measure: Measure) -> object:
    """Two forms share a scale if it has the same id, items, rule and range. A value set must match too."""
    scale, value_set = measure.scale, measure.instrument.value_set
    rule = scale and scale.model_dump(exclude={"label", "assumed", "change", "higher_is"})
    index = value_set.name if value_set and scale and scale.method == "value_set" else None
    return rule, index, measure.low, measure.high
