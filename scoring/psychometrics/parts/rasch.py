"""Rasch analysis of each scale that adds up ordered categories."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from scoring.psychometrics import plots
from scoring.psychometrics.document import Plot, Strong, Table, Words, number, short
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
from scoring.psychometrics.statistics.trust import NotComputable, complete, is_constant, need_cases

GOOD_FIT = (0.6, 1.4)
"""The usual range of mean squares for rating scales."""
_MOST_THRESHOLDS = 600
_UNUSED_NAMED = 6
_SHORT_SCALE = 10
"""Each person's measure is fitted to their own answers, which takes up about one item's residual."""


def write_rasch(draft: Draft, sample: Sample, model: str) -> None:
    draft.begin("Rasch")
    measures = [measure for measure in sample.measures if len(measure.terms) > 2]
    if not measures:
        draft.explain("Rasch analysis", "No scale is a sum or a mean of three or more items.")
    for measure in measures:
        with draft.attempt(sample.title(measure)):
            _analyse(draft, measure, sample.title(measure), model)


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
    table = _table(name, terms, fit, model, len(used))
    table.notes.append(
        f"Person separation reliability {number(fit.separation_reliability)}. Left out, with the lowest or "
        f"highest possible total: {len(answers) - len(used)}."
    )
    if len(terms) < _SHORT_SCALE:
        table.notes.append("In so short a scale, mean squares run below 1 even for items that fit well.")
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
    figures_of(draft, measure)["rasch"] = {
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


def _table(name: str, terms: Sequence[Term], fit: RaschFit, model: str, n: int) -> Table:
    def fitted(mean_square: float, t: float) -> str:
        text = f"{number(mean_square)} ({number(t, 1)})"
        return text if GOOD_FIT[0] <= mean_square <= GOOD_FIT[1] else Strong(f"{text}*")

    table = Table(
        f"{RASCH_MODELS[model]} of {name}",
        str(n),
        ["Item", "Location", "SE", Words("Thresholds"), "Infit (t)", "Outfit (t)"],
        "Conditional maximum likelihood on complete cases, in logits, with the mean location at 0. Infit and "
        f"outfit are mean squares. * Outside {GOOD_FIT[0]} to {GOOD_FIT[1]}. † Thresholds out of order.",
        "A higher location takes more of the trait to score on, and a fit well above 1 marks an item that "
        "is erratic, well below 1 one that is redundant.",
    )
    for at, term in enumerate(terms):
        own = fit.thresholds[at]
        steps = ", ".join(map(number, own)) + ("\N{NO-BREAK SPACE}†" if (np.diff(own) < 0).any() else "")
        place = [number(fit.locations[at]), number(fit.location_se[at])]
        fits = [fitted(fit.infit[at], fit.infit_t[at]), fitted(fit.outfit[at], fit.outfit_t[at])]
        table.rows.append([term.label, *place, steps, *fits])
    return table
