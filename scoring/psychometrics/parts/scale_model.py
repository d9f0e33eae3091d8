"""Whether an instrument's own scales, as correlated factors, fit the answers."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import Any

from scoring.psychometrics import plots
from scoring.psychometrics.cases import cases_of
from scoring.psychometrics.document import Plot, Strong, Table, Words, interval, number, p_value
from scoring.psychometrics.page import Draft
from scoring.psychometrics.sample import Sample, separate
from scoring.psychometrics.statistics import trust
from scoring.psychometrics.statistics.confirmatory import Fit, confirm
from scoring.psychometrics.statistics.trust import NotComputable, is_constant
from scoring.psychometrics.variables import opened
from templates.definition.instrument import Instrument

_WEAK = 0.4
_METHOD = (
    "Maximum likelihood on Pearson's correlations. Each scale is a factor, the factors correlate, each item "
    "loads on its own scale alone, and no errors correlate. A total of subscales is no factor."
)


def write_scale_model(draft: Draft, sample: Sample, missing: str) -> None:
    found: dict[str, dict[str, Any]] = {}
    for instrument in sample.instruments:
        found[instrument.id] = dict.fromkeys(("cfi", "tli", "rmsea", "srmr"))
        with draft.attempt(sample.caption("Confirmatory factor analysis", instrument)):
            _analyse(draft, sample, instrument, missing, found[instrument.id])
    draft.figures.update(cfa=next(iter(found.values())), cfa_by_instrument=found)


def _analyse(
    draft: Draft, sample: Sample, instrument: Instrument, missing: str, figures: dict[str, Any]
) -> None:
    caption = partial(sample.caption, instrument=instrument)
    scales = separate(m for m in sample.measures if m.instrument is instrument and len(m.terms) > 1)
    if not scales:
        raise NotComputable("No scale is a sum or a mean of two or more items, so there is no model to test.")
    owners = {term: scale for scale in scales for term in opened(sample, scale)}
    cases = cases_of([term for term in owners if not is_constant(term.values)] or list(owners), missing)
    cases.need_for_factors()
    members = {scale: [v for v in cases.variables if owners[v] is scale] for scale in scales}
    if thin := [scale.id for scale, own in members.items() if len(own) < 2]:
        raise NotComputable(f"A factor needs two items that vary, which {', '.join(thin)} lacks.")
    factor_of = [scales.index(owners[variable]) for variable in cases.variables]
    model, names = (
        confirm(cases.moments.correlation, factor_of, cases.moments.n),
        list(map(sample.title, scales)),
    )
    figures.update(
        asdict(model.fit),
        n=cases.moments.n,
        basis=cases.basis,
        proper=model.is_proper,
        good_fit=model.fit.is_good if model.is_proper and model.fit.df else None,
        scales=[scale.key for scale in scales],
        items=[variable.key for variable in cases.variables],
        standardised_loadings=model.loadings,
        factor_correlations=model.correlations,
    )
    fit = _fit_table(caption("Fit of the confirmatory factor model"), cases.n, model.fit, len(scales))
    fit.notes.append(cases.basis)
    if constant := [term.id for term in owners if term not in cases.variables]:
        draft.explain("Left out", f"{', '.join(constant)}, since a constant item has no correlations.", fit)
    if not model.fit.df:
        draft.explain(
            "Fit", "One factor with three items fits any answers, so there is nothing to test.", fit
        )
    if not model.is_proper:
        fit.notes.append(
            "Caution: the solution is improper, with a negative error variance (a Heywood case) or factors "
            "that cannot be told apart. It is no evidence for the model, whatever its fit."
        )
    if cases.moments.n < max(trust.AMPLE_FOR_FACTORS, trust.AMPLE_A_VARIABLE * len(factor_of)):
        fit.notes.append("Caution: with so few people, the fit and the loadings are imprecise.")
    draft.add(fit)
    rows = [
        [
            v.label,
            names[at],
            Strong(f"{number(own, 3)}*") if own < _WEAK else number(own, 3),
            number(error, 3),
        ]
        for v, at, own, error in zip(cases.variables, factor_of, model.loadings, model.residuals, strict=True)
    ]
    header = ["Item", Words("Scale"), "Loading", "Error variance"]
    method, reading = (
        f"The model above, standardised. * Under {_WEAK}.",
        "A starred item says little of its scale.",
    )
    draft.add(Table(caption("Confirmatory loadings"), cases.n, header, method, reading, rows))
    if len(scales) > 1:
        rows = [[f"{at + 1}. {names[at]}", *map(number, row)] for at, row in enumerate(model.correlations)]
        header = ["Factor", *(str(at + 1) for at in range(len(names)))]
        reading = "Factors that correlate above 0.85 are hard to tell apart."
        draft.add(
            Table(
                caption("Correlations between the confirmatory factors"),
                cases.n,
                header,
                "The model above.",
                reading,
                rows,
            )
        )
    draft.add(
        Plot(
            f"{caption('Path diagram')} (n = {cases.n}). Ovals are factors and boxes are items. Straight "
            "arrows carry standardised loadings and error variances, and curves join factors that may "
            "correlate.",
            f"Path diagram of {len(factor_of)} items on the factors {', '.join(names)}. The tables give its "
            "numbers.",
            partial(
                plots.path_diagram, names, [variable.id for variable in cases.variables], factor_of, model
            ),
        )
    )


def _fit_table(caption: str, n: str, fit: Fit, factors: int) -> Table:
    indices = [number(value, 3) for value in (fit.cfi, fit.tli, fit.rmsea)]
    row = [str(factors), number(fit.chi2, 1), str(fit.df), p_value(fit.p), *indices]
    return Table(
        caption,
        n,
        ["Factors", "χ²", "df", "p", "CFI", "TLI", "RMSEA", "90% CI", "SRMR"],
        f"{_METHOD} CFI is the comparative fit index, TLI the Tucker-Lewis index, RMSEA the root mean square "
        "error of approximation, and SRMR the standardised root mean square residual.",
        "A good fit has a CFI and TLI above 0.95, an RMSEA under 0.06 and an SRMR under 0.08. Items are "
        "taken as continuous, so with few options or skewed answers the fit looks worse than it is.",
        [[*row, interval(fit.rmsea_ci90, 3), number(fit.srmr, 3)]] if fit.df else [],
    )
