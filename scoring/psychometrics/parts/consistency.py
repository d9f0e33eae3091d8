"""Internal consistency, and how many missing answers a scale can bear."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.cases import Cases, cases_of
from scoring.psychometrics.document import Strong, Table, Words, interval, number, span
from scoring.psychometrics.options import ReportOptions
from scoring.psychometrics.page import Draft
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.sample import Measure, Named, Sample, separate
from scoring.psychometrics.statistics.confirmatory import confirm, omega
from scoring.psychometrics.statistics.polychoric import polychoric
from scoring.psychometrics.statistics.reliability import (
    ACCEPTABLE_ALPHA,
    Consistency,
    alpha_of,
    consistency,
    missing_tolerance,
)
from scoring.psychometrics.statistics.trust import small_sample_caution

_WIDEST_MATRIX = 8


def write_consistency(draft: Draft, sample: Sample, options: ReportOptions) -> None:
    summed = [measure for measure in sample.measures if len(measure.terms) > 1]
    if not summed:
        draft.explain("Alpha", "No scale is a sum or a mean of two or more items.")
        return
    table = Table(
        "Cronbach's alpha and McDonald's omega",
        "",
        ["Scale", "Items", "n", "Alpha", "95% CI", "Standardised alpha", "Ordinal alpha", "Omega"],
        "Items are recoded and reversed as the scale has them; the table of each scale says whom it rests "
        "on. The interval is Feldt's. Ordinal alpha is from polychoric correlations, and omega from a "
        "one-factor model by maximum likelihood.",
        "From 0.70 to 0.95 is usual for items that measure one thing; above that, some may be redundant.",
    )
    details, counts = [], []
    for measure in summed:
        with draft.attempt(name := sample.title(measure), table):
            cases = _varying(draft, name, measure.terms, options.missing, table)
            result, entry = consistency(cases.values), figures_of(draft, measure)
            entry.update(_figures(measure, cases, result))
            ordinal = None
            with draft.attempt(f"Omega of {name}", table):
                cases.need_for_factors()
                model = confirm(cases.moments.correlation, [0] * len(cases.variables), cases.moments.n)
                entry["omega"] = omega(model, np.sqrt(np.diag(cases.moments.covariance)))
                entry["one_factor_fits"] = model.fit.is_good if model.fit.df else None
            with draft.attempt(f"Ordinal alpha of {name}", table):
                cases.need_for_factors()
                ordinal = polychoric(cases.values)
                entry.update(ordinal_alpha=alpha_of(ordinal), polychoric=ordinal)
            table.rows.append(_row(name, cases, result, entry))
            details.append(_item_table(name, cases, result, ordinal))
            counts += [cases.moments.n, cases.moments.most]
            if result.alpha < 0:
                table.notes.append(f"{name}: a negative alpha means that items pull in opposite directions.")
    if options.factor_on == "scales":
        _across_scales(draft, sample, options.missing, table)
    table.n = span(counts)
    table.notes += small_sample_caution(counts)
    for block in (table, *details):
        draft.add(block)
    longer = [m for m in summed if len(m.terms) > 2 and figures_of(draft, m)["alpha"]]
    _tolerance(draft, sample, longer, options.missing)


def _figures(measure: Measure, cases: Cases, result: Consistency) -> dict[str, Any]:
    keys, nothing = [term.key for term in cases.variables], dict.fromkeys(term.key for term in measure.terms)
    highest = (cases.moments.correlation - 2 * np.eye(len(keys))).max(axis=1)
    return {
        "alpha": result.alpha,
        "alpha_n": cases.moments.n,
        "alpha_basis": cases.basis,
        "alpha_items": keys,
        "alpha_ci": result.interval,
        "alpha_standardised": result.standardised,
        "alpha_if_deleted": nothing | dict(zip(keys, result.if_deleted, strict=True)),
        "item_total": nothing | dict(zip(keys, result.item_total, strict=True)),
        "highest_r": dict(zip(keys, highest, strict=True)),
    }


def _varying(draft: Draft, name: str, terms: Sequence[Named], missing: str, table: Table) -> Cases:
    cases = cases_of(terms, missing)
    if constant := [term.id for term in cases.constant]:
        reason = f"Everybody gave the same answer to {', '.join(constant)}: a constant item is left out."
        draft.explain(name, reason, table)
    return cases


def _row(name: str, cases: Cases, result: Consistency, entry: dict[str, Any]) -> list[str]:
    others = [
        number(value, 3) for value in (result.standardised, entry.get("ordinal_alpha"), entry.get("omega"))
    ]
    return [
        name,
        str(len(cases.variables)),
        cases.n,
        number(result.alpha, 3),
        interval(result.interval, 3),
        *others,
    ]


def _across_scales(draft: Draft, sample: Sample, missing: str, table: Table) -> None:
    found = draft.figures.setdefault("alpha_across_scales", {})
    for instrument in sample.instruments:
        scales = separate(m for m in sample.scores if m.instrument is instrument and m.terms)
        name = f"The scale scores of {instrument.id}, taken as items"
        if len(scales) > 1:
            with draft.attempt(name, table):
                cases = _varying(draft, name, scales, missing, table)
                result = consistency(cases.values)
                table.rows.append(_row(name, cases, result, {}))
                found[instrument.id] = result.alpha


def _item_table(name: str, cases: Cases, result: Consistency, ordinal: Floats | None) -> Table:
    terms, header = cases.variables, ["Item", "Corrected item-total correlation", "Alpha if deleted"]
    method = "Pearson's correlation with the sum of the other items. * Alpha rises without the item."
    labels, more = [term.label for term in terms], [list[str]() for _ in terms]
    if ordinal is not None and len(terms) <= _WIDEST_MATRIX:
        header += [f"With {place}" for place in range(1, len(terms))]
        method += " The last columns are polychoric correlations with the numbered items."
        labels = [f"{place}. {label}" for place, label in enumerate(labels, 1)]
        more = [[*map(number, row[:at]), *[""] * (len(row) - 1 - at)] for at, row in enumerate(ordinal)]
    elif ordinal is not None:
        header.append("Polychoric r with the others")
        more = [
            [interval(np.percentile(np.delete(row, at), [0, 100]).tolist())] for at, row in enumerate(ordinal)
        ]
    reading = "An item that correlates below 0.3, or is starred, adds little to the scale."
    table = Table(f"Items of {name}, alpha {number(result.alpha, 3)}", cases.n, header, method, reading)
    table.notes.append(cases.basis)
    for label, correlation, alpha, cells in zip(
        labels, result.item_total, result.if_deleted, more, strict=True
    ):
        without = Strong(f"{number(alpha, 3)}*") if alpha > result.alpha else number(alpha, 3)
        table.rows.append([label, number(correlation, 3), without, *cells])
    if against := [term.id for term, r in zip(terms, result.item_total, strict=True) if r < 0]:
        table.notes.append(f"Running against the rest: {', '.join(against)}. Check whether to reverse it.")
    if len(terms) == 2:
        table.notes.append("Deleting one of two items leaves no alpha.")
    return table


def _tolerance(draft: Draft, sample: Sample, measures: Sequence[Measure], missing: str) -> None:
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
            cases = _varying(
                draft, name, [t for t in measure.terms if not core or t.id in core], missing, table
            )
            terms, result = cases.variables, missing_tolerance(cases.values)
            steps = [(terms[at], alpha) for at, alpha in zip(result.dropped, result.alphas, strict=True)]
            told = ", ".join(f"{term.id} ({number(alpha, 3)})" for term, alpha in steps)
            told = told or f"None: alpha is under {ACCEPTABLE_ALPHA} already"
            table.rows.append([name, str(len(terms)), cases.n, told, str(result.tolerated)])
            figures_of(draft, measure)["missing_tolerance"] = {
                "items": result.tolerated,
                "alpha_after_dropping": {term.key: alpha for term, alpha in steps},
            }
    table.n = span(int(n) for row in table.rows for n in row[2].split(" to "))
    draft.add(table)
