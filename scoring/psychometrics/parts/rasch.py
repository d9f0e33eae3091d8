"""Rasch analysis of each scale that adds up ordered categories."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from scoring.psychometrics import plots
from scoring.psychometrics.document import Plot, Strong, Table, Words, number, p_value, short, span
from scoring.psychometrics.options import RASCH_MODELS
from scoring.psychometrics.page import Draft
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.sample import Measure, Sample, Term
from scoring.psychometrics.statistics import trust
from scoring.psychometrics.statistics.rasch_models import (
    RaschFit,
    Whole,
    category_counts,
    fit_rasch,
    informative,
)
from scoring.psychometrics.statistics.rasch_residuals import SIMULATIONS, Residuals, rasch_residuals
from scoring.psychometrics.statistics.trust import NotComputable, complete, is_constant, need_cases

GOOD_FIT = (0.6, 1.4)
"""The usual range of mean squares for rating scales."""
_MOST_THRESHOLDS = 600
_UNUSED_NAMED = 6
DEPENDENT = 0.2
"""Two items whose residual correlation is this far above chance depend on each other (Christensen 2017)."""


def write_rasch(draft: Draft, sample: Sample, model: str) -> None:
    measures = [measure for measure in sample.measures if len(measure.terms) > 2]
    if not measures:
        draft.explain("Rasch analysis", "No scale is a sum or a mean of three or more items.")
    for measure in measures:
        with draft.attempt(sample.title(measure)):
            _analyse(draft, measure, sample.title(measure), model)
    fitted = {m: own for m in measures if (own := figures_of(draft, m).get("rasch"))}
    draft.add(
        Table(
            "Unidimensionality and residual correlations",
            span(own["n_non_extreme"] for own in fitted.values()),
            ["Scale", "n", "First eigenvalue", "By chance", "p", Words("Pairs: Q3 (above chance)")],
            "Q3 is the correlation of two items' standardised residuals, given the total. It, and the first "
            f"eigenvalue of those correlations, are compared with {SIMULATIONS} sets of answers simulated "
            "from the model with the same totals; “by chance” is their 95th percentile. The highest pair "
            f"is shown, and any that is starred: * more than {DEPENDENT} above chance.",
            "A p under 0.05 means that the items share more than one trait, and a starred pair that one "
            "answer follows from the other. With many people, a slight departure gives a small p.",
            [_residual_row(sample.title(measure), own) for measure, own in fitted.items()],
        )
    )


def _residual_row(name: str, figures: dict[str, Any]) -> list[str]:
    test, pairs = (
        figures["unidimensionality"],
        sorted(figures["residual_correlations"], key=lambda p: -p["excess"]),
    )
    told = "; ".join(
        f"{' and '.join(pair['between'])}: {number(pair['q3'])} "
        f"({number(pair['excess'])}){'*' * (pair['excess'] > DEPENDENT)}"
        for pair in pairs[: max(len(figures["dependent"]), 1)]
    )
    sizes = [
        number(test["eigenvalue"]),
        number(test["chance"]),
        "≤" * (test["p"] * SIMULATIONS < 1) + p_value(test["p"]),
    ]
    return [name, str(figures["n_non_extreme"]), *sizes, told]


def _analyse(draft: Draft, measure: Measure, name: str, model: str) -> None:
    if not all(term.levels for term in measure.terms):
        raise NotComputable("The model needs items with up to 11 ordered categories, which this scale lacks.")
    values = complete(*(term.values for term in measure.terms))
    need_cases(len(values), trust.FEWEST_FOR_RASCH)
    varied = {t: column for t, column in zip(measure.terms, values.T, strict=True) if not is_constant(column)}
    if constant := [term.id for term in measure.terms if term not in varied]:
        draft.explain(name, f"Everybody gave the same answer to {', '.join(constant)}: it is left out.")
    terms, tops = list(varied), [len(term.levels) - 1 for term in varied]
    if len(terms) < 3 or sum(tops) > _MOST_THRESHOLDS:
        raise NotComputable(
            f"The model needs three items that vary, and at most {_MOST_THRESHOLDS} thresholds."
        )
    answers = np.column_stack([np.abs(c[:, None] - t.levels).argmin(axis=1) for t, c in varied.items()])
    used = informative(answers, tops)
    need_cases(len(used), trust.FEWEST_FOR_RASCH, "complete cases between the lowest and the highest total")
    counts = category_counts(used, tops)
    model = _possible_model(draft, name, terms, counts, model)
    fit = fit_rasch(answers, tops, model)
    left = rasch_residuals(used, fit.thresholds)
    table = _table(name, terms, fit, left, model, len(used))
    table.notes.append(
        f"Person separation reliability {number(fit.separation_reliability)}. Left out, with the lowest or "
        f"highest possible total: {len(answers) - len(used)}."
    )
    if len(used) < trust.AMPLE_FOR_RASCH:
        table.notes.append(
            f"Caution: with fewer than {trust.AMPLE_FOR_RASCH} people, locations are imprecise."
        )
    pooled = counts if model == "pcm" else [np.sum(counts, axis=0)] * len(terms)
    if sparse := [t.id for t, own in zip(terms, pooled, strict=True) if own.min() < trust.SPARSE_CATEGORY]:
        table.notes.append(
            f"Caution: a category has fewer than {trust.SPARSE_CATEGORY} answers, so its thresholds are "
            f"unstable, in {', '.join(sparse)}."
        )
    draft.add(table)
    draft.add(
        Plot(
            f"Person-item map of {name} (n = {len(used)}). Bars are people, circles are numbered thresholds, "
            "and upright lines are item locations. Items measure best where thresholds lie under the bars.",
            f"Person-item map of {name}. People lie from {number(fit.measures[fit.people > 0].min())} to "
            f"{number(fit.measures[fit.people > 0].max())} logits, and thresholds from "
            f"{number(min(map(min, fit.thresholds)))} to {number(max(map(max, fit.thresholds)))}.",
            partial(
                plots.person_item_map,
                fit.measures,
                fit.people.tolist(),
                [t.id for t in terms],
                fit.thresholds,
            ),
        )
    )
    by_item = {"location": fit.locations, "se": fit.location_se, "infit": fit.infit, "outfit": fit.outfit}
    by_item |= {"infit_t": fit.infit_t, "outfit_t": fit.outfit_t}
    by_item |= {
        f"conditional_{key}": getattr(left, key) for key in ("infit", "outfit", "infit_t", "outfit_t")
    }
    pairs: list[dict[str, Any]] = [
        {
            "between": [terms[a].key, terms[b].key],
            "q3": left.correlations[a, b],
            "excess": float(left.excess[a, b]),
        }
        for a, b in combinations(range(len(terms)), 2)
    ]
    figures_of(draft, measure)["rasch"] = {
        "unidimensionality": {"eigenvalue": left.eigenvalue, "chance": left.chance_eigenvalue, "p": left.p},
        "residual_correlations": pairs,
        "dependent": [pair["between"] for pair in pairs if pair["excess"] > DEPENDENT],
        "model": model,
        "n": len(answers),
        "n_non_extreme": len(used),
        "log_likelihood": fit.log_likelihood,
        "separation_reliability": fit.separation_reliability,
        "items": {
            term.key: {"thresholds": fit.thresholds[at], **{key: own[at] for key, own in by_item.items()}}
            for at, term in enumerate(terms)
        },
        "measures": dict(enumerate(fit.measures, 1)),
    }


def _possible_model(draft: Draft, name: str, terms: Sequence[Term], counts: list[Whole], model: str) -> str:
    """Categories are never merged behind the reader's back. Shared thresholds can bridge one item's gap."""
    unused = [
        f"{short(term.levels[at])} of {term.id}"
        for term, own in zip(terms, counts, strict=True)
        for at in np.flatnonzero(own == 0)
    ]
    alike = len({term.levels for term in terms}) == 1
    bridged = alike and bool(np.sum(counts, axis=0).all())
    if not unused or (model == "rsm" and bridged):
        return model
    more = f" and {len(unused) - _UNUSED_NAMED} more" if len(unused) > _UNUSED_NAMED else ""
    reason = (
        "An unused category has no threshold, and nobody between the lowest and highest total has the value "
        f"{', '.join(unused[:_UNUSED_NAMED])}{more}."
    )
    if not bridged:
        raise NotComputable(f"{reason} Merge it with a neighbour by a recode in the instrument's file.")
    draft.explain(name, f"{reason} So the rating scale model is shown in place of the partial credit model.")
    return "rsm"


def _table(name: str, terms: Sequence[Term], fit: RaschFit, left: Residuals, model: str, n: int) -> Table:
    def fitted(mean_square: float, t: float) -> str:
        text = f"{number(mean_square)} ({number(t, 1)})"
        return text if GOOD_FIT[0] <= mean_square <= GOOD_FIT[1] else Strong(f"{text}*")

    table = Table(
        f"{RASCH_MODELS[model]} of {name}",
        str(n),
        ["Item", "Location", "SE", Words("Thresholds"), "Infit (t)", "Outfit (t)"],
        "Conditional maximum likelihood on complete cases, in logits, with the mean location at 0. Infit and "
        "outfit are mean squares given each person's total, which average 1 in a scale of any length. "
        f"* Outside {GOOD_FIT[0]} to {GOOD_FIT[1]}. † Thresholds out of order.",
        "A higher location takes more of the trait to score on, and a fit well above 1 marks an item that "
        "is erratic, well below 1 one that is redundant.",
    )
    for at, term in enumerate(terms):
        own = fit.thresholds[at]
        steps = ", ".join(map(number, own)) + ("\N{NO-BREAK SPACE}†" if (np.diff(own) < 0).any() else "")
        place = [number(fit.locations[at]), number(fit.location_se[at])]
        fits = [fitted(left.infit[at], left.infit_t[at]), fitted(left.outfit[at], left.outfit_t[at])]
        table.rows.append([term.label, *place, steps, *fits])
    return table
