"""Internal consistency, and how many missing answers a scale can bear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.document import Strong, Table, Words, interval, number, span
from scoring.psychometrics.options import ReportOptions
from scoring.psychometrics.page import Draft
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.sample import Measure, Named, Sample, separate
from scoring.psychometrics.statistics.reliability import (
    ACCEPTABLE_ALPHA,
    Consistency,
    consistency,
    missing_tolerance,
)
from scoring.psychometrics.statistics.trust import complete, is_constant, need_cases, small_sample_caution

N = TypeVar("N", bound=Named)


def write_consistency(draft: Draft, sample: Sample, options: ReportOptions) -> None:
    draft.begin("Internal consistency")
    summed = [measure for measure in sample.measures if len(measure.terms) > 1]
    if not summed:
        draft.explain("Alpha", "No scale is a sum or a mean of two or more items.")
        return
    table = Table(
        "Cronbach's alpha",
        "",
        ["Scale", "Items", "n", "Alpha", "95% CI", "Standardised alpha"],
        "People who answered all of the scale's items, recoded and reversed as the scale has them. "
        "The interval is Feldt's.",
        "From 0.70 to 0.95 is usual for items that measure one thing; above that, some may be redundant.",
    )
    details: list[Table] = []
    for measure in summed:
        name = sample.title(measure)
        with draft.attempt(name, table):
            terms, values = _varying(draft, name, measure.terms, table)
            result = consistency(values)
            table.rows.append(_row(name, values, result))
            details.append(_item_table(name, terms, result, len(values)))
            keys, nothing = [term.key for term in terms], dict.fromkeys(term.key for term in measure.terms)
            figures_of(draft, measure).update(
                alpha=result.alpha,
                alpha_n=len(values),
                alpha_ci=result.interval,
                alpha_standardised=result.standardised,
                alpha_if_deleted=nothing | dict(zip(keys, result.if_deleted, strict=True)),
                item_total=nothing | dict(zip(keys, result.item_total, strict=True)),
            )
            if result.alpha < 0:
                table.notes.append(f"{name}: a negative alpha means that items pull in opposite directions.")
    if options.factor_on == "scales":
        _across_scales(draft, sample, table)
    counts = [int(row[2]) for row in table.rows]
    table.n = span(counts)
    table.notes += small_sample_caution(counts)
    for block in (table, *details):
        draft.add(block)
    _tolerance(draft, sample, [m for m in summed if len(m.terms) > 2 and figures_of(draft, m)["alpha"]])


def _varying(draft: Draft, name: str, terms: Sequence[N], table: Table) -> tuple[list[N], Floats]:
    values = complete(*(term.values for term in terms))
    need_cases(len(values))
    varies = np.array([not is_constant(column) for column in values.T])
    if constant := [term.id for term, keep in zip(terms, varies, strict=True) if not keep]:
        reason = f"Everybody gave the same answer to {', '.join(constant)}: a constant item is left out."
        draft.explain(name, reason, table)
    return [term for term, keep in zip(terms, varies, strict=True) if keep], values[:, varies]


def _row(name: str, values: Floats, result: Consistency) -> list[str]:
    sizes = [str(size) for size in reversed(values.shape)]
    return [
        name,
        *sizes,
        number(result.alpha, 3),
        interval(result.interval, 3),
        number(result.standardised, 3),
    ]


def _across_scales(draft: Draft, sample: Sample, table: Table) -> None:
    found = draft.figures["alpha_across_scales"] = {}
    for instrument in sample.instruments:
        scales = separate(m for m in sample.scores if m.instrument is instrument and m.terms)
        name = f"The scale scores of {instrument.id}, taken as items"
        if len(scales) > 1:
            with draft.attempt(name, table):
                values = _varying(draft, name, scales, table)[1]
                result = consistency(values)
                table.rows.append(_row(name, values, result))
                found[instrument.id] = result.alpha


def _item_table(name: str, terms: Sequence[Named], result: Consistency, n: int) -> Table:
    table = Table(
        f"Items of {name}, alpha {number(result.alpha, 3)}",
        str(n),
        ["Item", "Corrected item-total correlation", "Alpha if deleted"],
        "Pearson's correlation with the sum of the other items. * Alpha rises without the item.",
        "An item that correlates below 0.3, or is starred, adds little to the scale.",
    )
    for term, correlation, alpha in zip(terms, result.item_total, result.if_deleted, strict=True):
        without = Strong(f"{number(alpha, 3)}*") if alpha > result.alpha else number(alpha, 3)
        table.rows.append([term.label, number(correlation, 3), without])
    if against := [term.id for term, r in zip(terms, result.item_total, strict=True) if r < 0]:
        table.notes.append(f"Running against the rest: {', '.join(against)}. Check whether to reverse it.")
    if len(terms) == 2:
        table.notes.append("Deleting one of two items leaves no alpha.")
    return table


def _tolerance(draft: Draft, sample: Sample, measures: Sequence[Measure]) -> None:
    table = Table(
        "Tolerance for missing answers",
        "",
        ["Scale", "Items", "n", Words("Dropped in turn (alpha without them)"), "May be missing"],
        "The item whose loss lowers alpha most is dropped, again and again, until alpha falls under "
        f"{ACCEPTABLE_ALPHA} or half of the items are gone. Where a scale's rule for missing answers counts "
        "only its core items, only those are used.",
        "A score stays reliable with this many answers missing, even if they are the strongest items.",
    )
    for measure in measures:
        name, core = sample.title(measure), measure.scale.missing_among if measure.scale else ()
        with draft.attempt(name, table):
            terms, values = _varying(
                draft, name, [t for t in measure.terms if not core or t.id in core], table
            )
            result = missing_tolerance(values)
            steps = [(terms[at], alpha) for at, alpha in zip(result.dropped, result.alphas, strict=True)]
            told = ", ".join(f"{term.id} ({number(alpha, 3)})" for term, alpha in steps)
            told = told or f"None: alpha is under {ACCEPTABLE_ALPHA} already"
            table.rows.append([name, str(len(terms)), str(len(values)), told, str(result.tolerated)])
            figures_of(draft, measure)["missing_tolerance"] = {
                "items": result.tolerated,
                "alpha_after_dropping": {term.key: alpha for term, alpha in steps},
            }
    table.n = span(int(row[2]) for row in table.rows)
    draft.add(table)
