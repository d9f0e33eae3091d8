"""The report's plots, as PNG: Word takes that from a browser, and not SVG."""

from __future__ import annotations

import io
import warnings
from collections.abc import Sequence
from itertools import combinations
from textwrap import fill
from typing import TYPE_CHECKING, Any

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.document import number
from scoring.psychometrics.statistics.confirmatory import Confirmed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BLUE, ORANGE, GREY = "#17456e", "#b34d00", "#555555"
WIDTH_IN, DPI = 6.8, 200


def scree(observed: Floats, chance: Floats) -> bytes:
    figure = _figure(3.3)
    axes, numbers = figure.subplots(), np.arange(1, len(observed) + 1)
    axes.axhline(1, color=GREY, linewidth=0.7, linestyle=":", label="Eigenvalue of 1")
    axes.plot(numbers, chance, "--", color=ORANGE, label="Random data, 95th percentile")
    axes.plot(numbers, observed, "o-", color=BLUE, markersize=4, label="These data")
    axes.set(xlabel="Component", ylabel="Eigenvalue", ylim=(0, None), xlim=(0.5, len(observed) + 0.5))
    axes.locator_params(axis="x", integer=True)
    axes.legend(frameon=False, reverse=True)
    return _png(figure)


def bland_altman(pairs: Floats, bias: float, limits: tuple[float, float], places: int) -> bytes:
    figure = _figure(2.9)
    axes = figure.subplots()
    points = np.column_stack([pairs.mean(axis=1), pairs[:, 1] - pairs[:, 0]]).round(9)
    spots, counts = np.unique(points, axis=0, return_counts=True)
    area = counts * min(14, 250 / counts.max())
    axes.scatter(spots[:, 0], spots[:, 1], s=area, color=BLUE, alpha=0.7, linewidths=0)
    for name, level, style in (("Upper", limits[1], "--"), ("Bias", bias, "-"), ("Lower", limits[0], "--")):
        axes.axhline(level, color=ORANGE, linewidth=1, linestyle=style)
        label = f"{name} {number(level, places)}"
        axes.text(1.01, level, label, transform=axes.get_yaxis_transform(), va="center", fontsize=9)
    axes.set(xlabel="Mean of test and retest", ylabel="Retest − test")
    return _png(figure)


def person_item_map(
    measures: Floats, people: Sequence[int], names: Sequence[str], thresholds: Sequence[Floats]
) -> bytes:
    heights = [1.0, 0.3 + 0.24 * len(names)]
    figure = _figure(sum(heights) + 0.7)
    above, below = figure.subplots(2, sharex=True, height_ratios=heights)
    width = max(min(np.diff(measures), default=0.2) * 0.8, np.ptp(measures) / 300)
    above.bar(measures, people, width=width, color=BLUE)
    above.set_ylabel("People")
    above.locator_params(axis="y", integer=True, nbins=3)
    order = np.argsort([-own.mean() for own in thresholds])
    for row, item in enumerate(order):
        own = thresholds[item]
        below.plot([own.min(), own.max()], [row, row], color=GREY, linewidth=0.7)
        for step, place in enumerate(own if len(own) > 1 else (), 1):
            ring = {"boxstyle": "circle,pad=0.12", "facecolor": "white", "edgecolor": BLUE, "linewidth": 0.7}
            below.text(place, row, str(step), ha="center", va="center", fontsize=7, bbox=ring)
        below.plot(own.mean(), row, "|", color=ORANGE, markersize=15, markeredgewidth=2)
    _name_rows(below, [names[item] for item in order])
    below.set_xlabel("Logits")
    return _png(figure)


def bars(names: Sequence[str], values: Sequence[float], axis: str, ends: tuple[float, float]) -> bytes:
    """Bars start at zero, or at the lowest possible value if that is above zero."""
    figure = _figure(0.8 + 0.2 * len(names))
    axes, base = figure.subplots(), max(ends[0], 0)
    axes.barh(range(len(names)), np.subtract(values, base), left=base, color=BLUE, height=0.65)
    axes.axvline(base, color=GREY, linewidth=0.8)
    axes.set(xlabel=axis, xlim=ends, axisbelow=True)
    axes.grid(axis="x", color="#dddddd")
    _name_rows(axes, names)
    return _png(figure)


def path_diagram(
    factors: Sequence[str], items: Sequence[str], factor_of: Sequence[int], model: Confirmed
) -> bytes:
    """Items run down the page, so that a long instrument stays legible."""
    rows = np.arange(len(items)) + 0.8 * np.array(factor_of)
    figure = _figure(min(0.5 + 0.25 * (rows[-1] + 1), 9.2))
    axes = figure.subplots()
    axes.set(xlim=(0, 1), ylim=(rows[-1] + 1, -1))
    axes.set_axis_off()
    size = min(8.5, 400 / (rows[-1] + 1))
    style: dict[str, Any] = {"va": "center", "fontsize": size, "parse_math": False}
    plain = {"bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.5}, "ha": "center", **style}
    line: dict[str, Any] = {"color": GREY, "linewidth": 0.7}
    beside = 0.73 + 0.0013 * size * min(max(map(len, items)), 26)
    middles = [rows[np.equal(factor_of, at)].mean() for at in range(len(factors))]
    for name, middle in zip(factors, middles, strict=True):
        oval = {"boxstyle": "ellipse,pad=0.25", "facecolor": "white", "edgecolor": BLUE}
        axes.text(0.3, middle, fill(name, 16), ha="center", bbox=oval, zorder=4, **style)
    for at, (name, row) in enumerate(zip(items, rows, strict=True)):
        middle, box = middles[factor_of[at]], {"facecolor": "white", "edgecolor": BLUE, "pad": 2}
        axes.text(0.705, row, name[:26], bbox=box, **style)
        axes.plot([0.3, 0.57], [middle, row], **line)
        axes.annotate("", (0.7, row), (0.57, row), arrowprops={"arrowstyle": "->", "shrinkA": 0, **line})
        axes.text(0.63, row, number(model.loadings[at]), **plain)
        axes.text(beside, row, f"← {number(model.residuals[at])}", **style)
    for a, b in combinations(range(len(factors)), 2):
        turn, reach = np.linspace(0, np.pi, 40), 0.12 + 0.16 * (b - a) / (len(factors) - 1)
        across = 0.3 - reach * np.sin(turn) ** 0.6
        axes.plot(across, middles[a] + (middles[b] - middles[a]) * (1 - np.cos(turn)) / 2, **line)
        axes.text(0.3 - reach, (middles[a] + middles[b]) / 2, number(model.correlations[a, b]), **plain)
    return _png(figure)


def _name_rows(axes: Any, names: Sequence[str]) -> None:
    cut = [name if len(name) <= 45 else name[:44] + "…" for name in names]
    axes.set_yticks(range(len(names)), cut, parse_math=False, fontsize=8.5)
    axes.set_ylim(len(names) - 0.3, -0.7)


def _figure(height_in: float) -> Figure:
    from matplotlib.figure import Figure  # slow to load, and JSON needs none of it

    return Figure(figsize=(WIDTH_IN, height_in), dpi=DPI, layout="constrained")


def _png(figure: Figure) -> bytes:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # the table beside it has the words
        figure.savefig(buffer, format="png", metadata={"Software": None})
    return buffer.getvalue()
