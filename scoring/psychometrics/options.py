"""What may be asked of a report. It is public Python, so a field may be added and none renamed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from tickscan_base.errors import TickscanError

EXTRACTIONS = {"paf": "Principal axis factoring", "pca": "Principal components", "ml": "Maximum likelihood"}
ROTATIONS = {"oblimin": "Direct oblimin", "varimax": "Varimax", "promax": "Promax", "none": "No rotation"}
FACTOR_ON = {"items": "The items of each instrument", "scales": "The scales of all the instruments"}
RASCH_MODELS = {"pcm": "Partial credit model", "rsm": "Rating scale model"}
MISSING = {"complete": "People with every item", "pairwise": "Everybody with both of a pair"}
CORRELATIONS = {"pearson": "Pearson's", "polychoric": "Polychoric"}
NO_WAVE = "none"


class ReportError(TickscanError):
    """A report cannot be made as it was asked for."""


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """An item or scale is named by its id, or as INSTRUMENT_ID where two instruments share the id."""

    instruments: Sequence[str] = ()
    """Of a study, the instruments to report on, the one being validated first. By default, all."""
    wave: str | None = None
    """Of a study, the wave that is analysed. By default, the first with returns."""
    retest: str | None = None
    follow_up: str | None = None
    """Of a study, the waves that are paired with it. None finds them, and "none" leaves them out."""
    ignore_windows: bool = False
    """Of a study, keep the returns that fell outside their window."""
    drop: Sequence[str] = ()
    """Items to leave out. Their scales are scored again without them."""
    factors: int | None = None
    """How many to extract. By default, as many as parallel analysis supports."""
    extraction: str = "paf"
    rotation: str = "oblimin"
    factor_on: str = "items"
    variables: Sequence[str] = ()
    """The only items or scales that enter the factor analysis."""
    rasch_model: str = "pcm"
    comparators: Sequence[str] = ()
    """Instruments, scales, items or columns. By default, the scales of every instrument but the first."""
    groups: Sequence[str] = ()
    """Choice items or columns that define known groups. By default, a study's sites."""
    anchors: Sequence[str] = ()
    """Each is NAME=CODE,CODE (an answer at follow-up) or NAME=LOW..HIGH (after − before, in a score)."""
    reference: str | None = None
    """The scale whose relative efficiency is 1. By default, the first comparator, or else the first scale."""
    list_people: bool = False
    """Print the ids of those who changed by more than the SDC. The JSON always has them."""
    missing: str = "complete"
    """Whom reliability and factors rest on: "complete" cases, or "pairwise"."""
    correlations: str = "pearson"
    """What the exploratory factor analysis runs on: "pearson" or "polychoric"."""
    where: Sequence[str] = ()
    """Each is NAME=VALUE,VALUE or NAME=LOW..HIGH, of a column or an item. People must meet them all."""
    expect: Sequence[str] = ()
    """Each is [SCALE:]COMPARATOR=positive, negative or unrelated. By default, `higher_is` decides."""

    def __post_init__(self) -> None:
        for name in (
            "instruments",
            "drop",
            "variables",
            "comparators",
            "groups",
            "anchors",
            "where",
            "expect",
        ):
            given = getattr(self, name)
            object.__setattr__(
                self, name, (given,) if isinstance(given, str) else tuple(dict.fromkeys(given))
            )
        for name, known in (
            ("extraction", EXTRACTIONS),
            ("rotation", ROTATIONS),
            ("factor_on", FACTOR_ON),
            ("rasch_model", RASCH_MODELS),
            ("missing", MISSING),
            ("correlations", CORRELATIONS),
        ):
            if getattr(self, name) not in known:
                raise ReportError(
                    f"'{getattr(self, name)}' is no choice for {name.replace('_', ' ')}. "
                    f"Use one of: {', '.join(known)}."
                )
        if self.factors is not None and self.factors < 1:
            raise ReportError("The number of factors must be at least 1. Leave it out to have it chosen.")
