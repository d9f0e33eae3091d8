"""Where things go in the results' chart and on the protocol's timeline. The templates draw them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from study.exports.outcomes import Mean
from study.postal.periods import about_days
from study.postal.protocol import Protocol, Wave

MOST_SITES_DRAWN = 5
"""More cannot be told apart. The table has them all."""
_LANDMARKS = (
    "1 week",
    "2 weeks",
    "4 weeks",
    "8 weeks",
    "3 months",
    "6 months",
    "1 year",
    "2 years",
    "5 years",
    "10 years",
)
_LEAST_TICK_GAP_PERCENT = 11


@dataclass(frozen=True)
class MeansChart:
    waves: list[str]
    series: dict[str | None, list[Mean]]
    ticks: list[float]
    width = 760
    left, top, bottom = 56, 16, 300

    def y(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.bottom - share * (self.bottom - self.top), 1)

    def spelt(self, value: float) -> str:
        """To three figures of the axis's largest value."""
        largest = max(map(abs, self.ticks))
        return f"{value:.{1 if largest > 20 else 2 if largest > 2 else 3}f}".replace("-", "−")

    def x(self, wave: str, series: float | None = None) -> float:
        band = (self.width - self.left) / len(self.waves)
        aside = 0 if series is None else series - (len(self.series) - 1) / 2
        return round(self.left + band * (self.waves.index(wave) + 0.5) + aside * min(18, band / 8), 1)


def means_chart(means: Sequence[Mean]) -> MeansChart:
    """The axis holds every mean, and the intervals of all sites together. A longer interval is cut."""
    sites: list[str | None] = [*sorted({mean.site for mean in means if mean.site is not None})]
    drawn = [None, *sites] if 1 < len(sites) <= MOST_SITES_DRAWN else [None]
    shown = [mean for mean in means if mean.site in drawn]
    values = [mean.mean for mean in shown]
    values += [
        end for one in shown if one.interval and (one.site is None or one.count > 4) for end in one.interval
    ]
    series = {site: [mean for mean in shown if mean.site == site] for site in drawn}
    return MeansChart(
        list(dict.fromkeys(mean.wave for mean in means)), series, _ticks(min(values), max(values))
    )


def _ticks(low: float, high: float) -> list[float]:
    margin = (high - low) / 20 or abs(high) / 10 or 1
    low, high = low - margin, high + margin
    power = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(power * times for times in (1, 2, 5, 10) if (high - low) / (power * times) <= 6.001)
    return [round(n * step, 10) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


class Lane(NamedTuple):
    """One wave, in percent of the timeline's width."""

    wave: Wave
    start: float
    end: float | None
    reminders: list[tuple[float, str]]
    late_from: float | None


class Timeline(NamedTuple):
    counted_from: str
    ticks: list[tuple[float, str]]
    lanes: list[Lane]


def timelines(protocol: Protocol) -> list[Timeline]:
    starts = dict.fromkeys(wave.start for wave in protocol.waves)
    return [_timeline(start, [wave for wave in protocol.waves if wave.start == start]) for start in starts]


def _timeline(start: str, waves: Sequence[Wave]) -> Timeline:
    """Time goes by its square root, so that two weeks and five years both show."""

    def late(wave: Wave) -> float | None:
        return next((about_days(w.within) for w in wave.windows if w.within and w.of == start), None)

    def reminded(wave: Wave) -> list[float]:
        return [about_days(wave.after) + about_days(reminder.after) for reminder in wave.all_reminders]

    def root(days: float) -> float:
        return math.copysign(math.sqrt(abs(days)), days)

    days = [0.0, 28.0]
    for wave in waves:
        days += [
            about_days(wave.after),
            about_days(wave.until or wave.after),
            late(wave) or 0,
            *reminded(wave),
        ]
    low, high = root(min(days)), root(max(days)) * 1.06

    def at(day: float) -> float:
        return round(4 + 92 * (root(day) - low) / (high - low), 1)

    ticks = [(at(0), "Day 0")]
    for period in _LANDMARKS:
        if ticks[-1][0] + _LEAST_TICK_GAP_PERCENT <= at(about_days(period)) <= 95:
            ticks.append((at(about_days(period)), period))
    lanes = [
        Lane(
            wave,
            at(about_days(wave.after)),
            at(about_days(wave.until)) if wave.until else None,
            [(at(day), one.send) for day, one in zip(reminded(wave), wave.all_reminders, strict=True)],
            None if (limit := late(wave)) is None else at(limit),
        )
        for wave in waves
    ]
    return Timeline(start, ticks, lanes)
