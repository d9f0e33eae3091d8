"""Structure: whether there are factors, how many, and what loads on them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics import plots
from scoring.psychometrics.cases import Cases, cases_of
from scoring.psychometrics.document import Plot, Strong, Table, Words, number, p_value
from scoring.psychometrics.options import CORRELATIONS, EXTRACTIONS, ROTATIONS, ReportOptions
from scoring.psychometrics.page import Draft
from scoring.psychometrics.sample import Measure, Named, Sample
from scoring.psychometrics.statistics import factors, trust
from scoring.psychometrics.statistics.polychoric import polychoric
from scoring.psychometrics.statistics.trust import NotComputable, is_constant
from scoring.psychometrics.variables import variable_sets

SALIENT, CROSS = 0.40, 0.32
"""A loading from the first belongs to its factor. A second one above the other is a cross-loading."""


def write_structure(draft: Draft, sample: Sample, own: Sample, options: ReportOptions) -> None:
    sets, found = variable_sets(sample, options), dict[str, dict[str, Any]]()
    titles = {instrument.id: instrument.title for instrument in own.instruments}
    for name, variables in sets.items():
        found[name] = {"kmo": None, "bartlett_chi2": None, "eigenvalues": [], "communalities": {}}
        of = f": {titles.get(name, name)}" if name and list(titles) != [name] else ""
        with draft.unprinted(name not in ("", *titles)), draft.attempt(f"Factor analysis{of}"):
            _Analysis(draft, sample, variables, of, found[name], options).write(options)
    draft.figures["factors"] = next(iter(found.values()))
    if len(found) > 1:
        draft.figures["factors_by_instrument"] = found


class _Analysis:
    def __init__(
        self,
        draft: Draft,
        sample: Sample,
        variables: Sequence[Named],
        of: str,
        figures: dict[str, Any],
        options: ReportOptions,
    ) -> None:
        self.draft, self.of, self.figures = draft, of, figures
        self.cases, self.kind = self._usable(variables, options.missing), CORRELATIONS[options.correlations]
        self.variables, self.n = self.cases.variables, self.cases.moments.n
        self.keys = [variable.key for variable in self.variables]
        self.names = [sample.title(v) if isinstance(v, Measure) else v.label for v in self.variables]
        self.ordinal = options.correlations == "polychoric"
        self.correlation = polychoric(self.cases.values) if self.ordinal else self.cases.moments.correlation
        if np.linalg.eigvalsh(self.correlation)[0] < -trust.SINGULAR:
            raise NotComputable(
                "The correlations, each found by itself, contradict one another (the matrix is not positive "
                "definite). Use complete cases and Pearson's correlations, or drop the items with most gaps."
            )
        self.redundant = [self.variables[at].id for at in factors.redundant(self.correlation)]
        self.msa = np.full(len(self.keys), np.nan)
        figures.update(n=self.n, basis=self.cases.basis, variables=self.keys)
        figures.update(correlations=options.correlations, correlation_matrix=self.correlation)

    def write(self, options: ReportOptions) -> None:
        with self.draft.attempt(f"KMO and Bartlett's test{self.of}"):
            self._adequacy()
        supported = self._eigenvalues(options.factors or 0)
        with self.draft.attempt(f"Loadings{self.of}"):
            self._solution(options, supported)
        if "msa" in self.figures and "loadings" not in self.figures:
            rows = [[name, number(msa, 3)] for name, msa in zip(self.names, self.msa, strict=True)]
            method, reading = (
                f"Kaiser's measure. {self.cases.basis}",
                "A variable under 0.5 shares too little.",
            )
            caption = f"Sampling adequacy of each variable{self.of}"
            self.draft.add(Table(caption, self.cases.n, ["Variable", "MSA"], method, reading, rows))

    def _solution(self, options: ReportOptions, supported: int) -> None:
        count = options.factors or supported
        if not count:
            raise NotComputable("Parallel analysis finds no factor. Give a number of factors to force some.")
        self.figures.update(count=count, extraction=options.extraction, rotation=options.rotation)
        if options.extraction != "paf":
            try:
                self._extracted(count, "paf")
            except NotComputable as error:
                self.figures["communalities_not_computed"] = str(error)
        self._loadings(self._extracted(count, options.extraction), options)

    def _usable(self, variables: Sequence[Named], missing: str) -> Cases:
        kept = [variable for variable in variables if not is_constant(variable.values)]
        if len(kept) >= 3:
            cases = cases_of(kept, missing)
            cases.need_for_factors()
            kept = cases.variables
        if len(kept) < 3:
            raise NotComputable(f"It needs at least three variables that vary, and there are {len(kept)}.")
        if flat := [variable.id for variable in variables if variable not in kept]:
            reason = (
                f"{', '.join(flat)}, since a variable that is constant or unanswered has no correlations."
            )
            self.draft.explain(f"Left out of the factor analysis{self.of}", reason)
        return cases

    def _need_inverse(self) -> None:
        if self.redundant:
            raise NotComputable(
                f"The correlation matrix is singular: one of {', '.join(self.redundant)} follows "
                "exactly from the others. Drop it, or use principal components."
            )

    def _adequacy(self) -> None:
        self._need_inverse()
        kmo, self.msa = factors.sampling_adequacy(self.correlation)
        test = factors.bartlett(self.correlation, self.n)
        self.figures.update(kmo=kmo, msa=dict(zip(self.keys, self.msa, strict=True)))
        self.figures.update(bartlett_chi2=test.chi2, bartlett_df=test.df, bartlett_p=test.p)
        weakest = f"{number(self.msa.min(), 3)} ({self.variables[int(self.msa.argmin())].id})"
        self.draft.add(
            Table(
                f"Suitability for factor analysis{self.of}",
                self.cases.n,
                ["Variables", "KMO", "Lowest MSA", "Bartlett's χ²", "df", "p"],
                f"{self.kind} correlations. KMO is the "
                "Kaiser-Meyer-Olkin measure of sampling adequacy, and MSA the same for one variable.",
                "A KMO above 0.6 and a p under 0.05 mean that it is worth looking for factors.",
                [
                    [
                        str(len(self.keys)),
                        number(kmo, 3),
                        weakest,
                        number(test.chi2, 1),
                        str(test.df),
                        p_value(test.p),
                    ]
                ],
                self._caution(),
            )
        )

    def _caution(self) -> list[str]:
        ample = max(trust.AMPLE_FOR_FACTORS, trust.AMPLE_A_VARIABLE * len(self.keys))
        text = f"Caution: with fewer than {ample} people, this structure may not recur in another sample."
        liberal = (
            "Polychoric correlations vary more by chance, so the tests and parallel analysis are liberal."
        )
        return [self.cases.basis, *[text] * (self.n < ample), *[liberal] * self.ordinal]

    def _eigenvalues(self, asked: int) -> int:
        size = len(self.keys)
        observed, chance = factors.eigenvalues(self.correlation), factors.chance_eigenvalues(self.n, size)
        supported, over_one = factors.above_chance(observed, chance), int((observed > 1).sum())
        self.figures.update(eigenvalues=observed, chance_eigenvalues=chance, parallel_factors=supported)
        percents = 100 * observed / size
        columns = zip(observed, chance, percents, percents.cumsum(), strict=True)
        rows = [
            [str(place), number(own, 3), number(random, 3), number(percent, 1), number(so_far, 1)]
            for place, (own, random, percent, so_far) in enumerate(columns, 1)
        ]
        verdict = f"Factors supported by parallel analysis: {supported}. Eigenvalues above 1: {over_one}."
        self.draft.add(
            Table(
                f"Eigenvalues and parallel analysis{self.of}",
                self.cases.n,
                ["Component", "Eigenvalue", "Random data", "Variance, %", "Cumulative, %"],
                "Horn's parallel analysis: the first eigenvalues of the correlation matrix, beside the 95th "
                f"percentile from {factors.PARALLEL_SAMPLES} random normal samples of the same size.",
                "Keep the components that come before the first whose eigenvalue random data can match.",
                rows[: max(supported, over_one, asked) + 2],
                [verdict],
            )
        )
        caption = f"Scree plot{self.of} (n = {self.n}). Points above the dashed line are beyond chance."
        self.draft.add(Plot(caption, f"Scree plot. {verdict}", partial(plots.scree, observed, chance)))
        return supported

    def _extracted(self, count: int, method: str) -> Floats:
        if method != "pca":
            self._need_inverse()
        loadings = factors.extract(self.correlation, count, method)
        if method == "paf":
            shared = np.where(factors.heywood(loadings), np.nan, (loadings**2).sum(axis=1))
            self.figures["communalities"] = dict(zip(self.keys, shared, strict=True))
        return loadings

    def _loadings(self, unrotated: Floats, options: ReportOptions) -> None:
        result, count = factors.rotate(unrotated, options.rotation), unrotated.shape[1]
        communalities, sizes = (unrotated**2).sum(axis=1), np.abs(result.loadings)
        improper = factors.heywood(unrotated) & (options.extraction != "pca")
        communalities[improper] = np.nan
        weak, crossed = sizes.max(axis=1) < SALIENT, (sizes > CROSS).sum(axis=1) > 1
        oblique = count > 1 and options.rotation in ("oblimin", "promax")
        names = [f"{'Component' if options.extraction == 'pca' else 'Factor'} {n + 1}" for n in range(count)]
        table = Table(
            f"{'Pattern loadings' if oblique else 'Loadings'}{self.of}",
            self.cases.n,
            ["Variable", *names, "Communality", "MSA", Words("Mark")],
            f"{_method(options, count)} Loadings of {SALIENT:.2f} or more are in bold. Weak: none reaches "
            f"{SALIENT:.2f}. Cross: more than one is above {CROSS}.",
            "In a clean structure, each variable loads on one factor, and each factor has at least three.",
            notes=self._caution(),
        )
        for at in np.lexsort((-sizes.max(axis=1), sizes.argmax(axis=1))):
            cells = [Strong(number(v, 3)) if abs(v) >= SALIENT else number(v, 3) for v in result.loadings[at]]
            mark = ", ".join(
                w for w, holds in (("weak", weak), ("cross", crossed), ("Heywood", improper)) if holds[at]
            )
            table.rows.append(
                [self.names[at], *cells, number(communalities[at], 3), number(self.msa[at], 3), mark]
            )
        if improper.any():
            reason = (
                "It ran to 1 (a Heywood case) and was held there. The solution is improper, so read its "
                "loadings with caution, and try fewer factors."
            )
            self.draft.explain(
                f"The communality of {', '.join(np.array(self.keys)[improper])}", reason, table
            )
        percents = 100 * result.variance / len(self.keys)
        table.rows.append(
            ["Variance explained, %", *(number(p, 1) for p in [*percents, percents.sum()]), "", ""]
        )
        belonging = np.bincount(sizes.argmax(axis=1)[~weak], minlength=count)
        if thin := [name for name, members in zip(names, belonging, strict=True) if members < 3]:
            table.notes.append(f"With fewer than three variables of its own: {', '.join(thin)}.")
        testable = options.extraction == "ml" and not (improper.any() or self.ordinal)
        if testable and (fit := factors.model_fit(self.correlation, unrotated, self.n)):
            table.notes.append(
                f"Test of exact fit: χ² {number(fit.chi2, 1)}, df {fit.df}, p {p_value(fit.p)}."
            )
            self.figures["fit"] = fit
        self.figures.update(
            loadings=dict(zip(self.keys, result.loadings, strict=True)),
            extracted_communalities=dict(zip(self.keys, communalities, strict=True)),
            variance=result.variance,
            factor_correlations=result.correlations,
            heywood=np.array(self.keys)[improper],
            weak=np.array(self.keys)[weak],
            cross_loading=np.array(self.keys)[crossed],
        )
        self.draft.add(table)
        if oblique:
            self._factor_correlations(names, result.correlations, options)

    def _factor_correlations(self, names: list[str], between: Floats, options: ReportOptions) -> None:
        rows = [[name, *(number(r, 3) for r in row)] for name, row in zip(names, between, strict=True)]
        reading = f"Correlations above {CROSS} mean that the factors overlap, and favour an oblique rotation."
        caption, method = f"Correlations between the factors{self.of}", _method(options, len(names))
        self.draft.add(Table(caption, self.cases.n, ["Factor", *names], method, reading, rows))


def _method(options: ReportOptions, count: int) -> str:
    chosen = "as asked for" if options.factors else "by parallel analysis"
    text = f"{EXTRACTIONS[options.extraction]}, extracting {count} {chosen}."
    if count == 1 or options.rotation == "none":
        return f"{text} No rotation."
    setting = {"oblimin": " (delta 0)", "promax": f" (power {factors.PROMAX_POWER})"}.get(
        options.rotation, ""
    )
    return f"{text} {ROTATIONS[options.rotation]} rotation{setting} with Kaiser normalisation."
