"""Readings set against the truth: the measures that tests and benchmarks share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from omr.readings import ItemReading
from sample_scans.simulator.answers import Truth


@dataclass(frozen=True)
class Outcome:
    where: str
    scanner: str
    truth: Truth
    reading: ItemReading | None
    """None where the page was lost."""

    @property
    def lost(self) -> bool:
        return self.reading is None

    @property
    def reviewed(self) -> bool:
        return self.reading is not None and self.reading.status == "pending"

    @property
    def silently_wrong(self) -> bool:
        return self.reading is not None and not self.reviewed and not self.truth.allows(self.reading.value)

    @property
    def guessed_right(self) -> bool:
        return self.reading is not None and self.truth.allows(self.reading.value or self.reading.guess)


@dataclass(frozen=True)
class Tally:
    answers: int
    plain: int
    wrong: int
    lost: int
    reviewed: int
    plain_reviewed: int

    @staticmethod
    def of(outcomes: Iterable[Outcome]) -> Tally:
        every = list(outcomes)
        plain = [outcome for outcome in every if not outcome.truth.awkward]
        return Tally(
            len(every),
            len(plain),
            sum(outcome.silently_wrong for outcome in every),
            sum(outcome.lost for outcome in every),
            sum(outcome.reviewed for outcome in every),
            sum(outcome.reviewed for outcome in plain),
        )

    @property
    def plain_review_share(self) -> float:
        return self.plain_reviewed / max(self.plain, 1)

    def __str__(self) -> str:
        return (
            f"{self.answers:,} answers, {self.answers - self.plain:,} awkward; lost {self.lost}; "
            f"silently wrong {share(self.wrong, self.answers)}; "
            f"plain reviewed {share(self.plain_reviewed, self.plain)}"
        )


def share(part: int, whole: int) -> str:
    """With its exact (Clopper-Pearson) 95% interval."""
    if not whole:
        return "0 of 0"
    from scipy.stats import binomtest

    low, high = binomtest(part, whole).proportion_ci()
    return f"{part:,} of {whole:,} = {part / whole:.3%} ({low:.3%} to {high:.3%})"
