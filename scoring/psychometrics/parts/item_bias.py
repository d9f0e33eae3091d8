"""Whether groups with the same total answer an item differently."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from scoring.psychometrics.document import Strong, Table, Words, number, p_value, span
from scoring.psychometrics.naming import find
from scoring.psychometrics.page import Draft
from scoring.psychometrics.parts.known_groups import members_of
from scoring.psychometrics.sample import Sample
from scoring.psychometrics.statistics.ordinal import BIAS_P, IMPORTANT_R2, item_bias
from scoring.psychometrics.statistics.trust import AMPLE_FOR_BIAS, FEWEST_FOR_BIAS, NotComputable
from scoring.psychometrics.variables import opened


def write_item_bias(draft: Draft, sample: Sample, own: Sample, names: Sequence[str]) -> None:
    draft.begin("Item bias")
    draft.figures["dif"] = {name: {} for name in names}
    if not names:
        draft.explain("Differential item functioning", "No groups were chosen.")
    elif not any(len(measure.terms) > 1 for measure in own.measures):
        draft.explain("Differential item functioning", "It needs a scale, on whose total people are matched.")
    else:
        for name in names:
            _by_group(draft, sample, own, name)


def _by_group(draft: Draft, sample: Sample, own: Sample, name: str) -> None:
    table = Table(
        f"Differential item functioning by {name}",
        "",
        ["Item", Words("Matched on"), "n", "Uniform χ²", "p", "Non-uniform χ²", "p", "Change in R²"],
        "Ordinal logistic regression of each item on the total of its smallest scale, among people with "
        "all of that scale's items. The group is added (uniform), and then its product with the total "
        f"(non-uniform). * Together they raise McFadden's R² by {IMPORTANT_R2} or more, with p under "
        f"{BIAS_P}.",
        "A starred item is answered differently by groups that are alike in what the scale measures. In a "
        "large sample, a small p alone can be a trivial difference.",
    )
    members, source, found = members_of(sample, name), find(name, sample.items), draft.figures["dif"][name]
    done: set[str] = set()
    for measure in sorted((m for m in own.measures if len(m.terms) > 1), key=lambda m: len(m.leaves)):
        terms, title = opened(own, measure), own.title(measure)
        if done.issuperset(term.key for term in terms):
            continue
        with draft.attempt(title, table):
            if source and (source.instrument.id, source.id) in measure.leaves:
                raise NotComputable("The groups come from one of its own items.")
            total = np.sum([term.values for term in terms], axis=0)
            every = [(label, who & ~np.isnan(total)) for label, who in members]
            groups = {label: who for label, who in every if who.sum() >= FEWEST_FOR_BIAS}
            if len(groups) < 2:
                raise NotComputable(f"Too few people: two groups need {FEWEST_FOR_BIAS} complete cases each.")
            places = np.array(list(groups.values()))
            used = places.any(axis=0)
            if len(groups) < sum(bool(who.any()) for _, who in every):
                table.notes.append(f"Groups of fewer than {FEWEST_FOR_BIAS} are left out.")
            if places.sum(axis=1).min() < AMPLE_FOR_BIAS:
                table.notes.append(
                    f"Caution: with fewer than {AMPLE_FOR_BIAS} in a group, bias can be missed."
                )
            table.notes.append(f"The groups are {', '.join(groups)}, so each χ² has {len(groups) - 1} df.")
            for term in (term for term in terms if term.key not in done):
                done.add(term.key)
                with draft.attempt(term.id, table):
                    bias = item_bias(term.values[used], total[used], places.argmax(axis=0)[used])
                    found[term.key] = {"scale": measure.key, **asdict(bias)}
                    change = number(bias.mcfadden_r2_change, 4)
                    tests = [number(bias.uniform_chi2), p_value(bias.uniform_p)]
                    tests += [number(bias.nonuniform_chi2), p_value(bias.nonuniform_p)]
                    table.rows.append(
                        [
                            term.label,
                            title,
                            str(bias.n),
                            *tests,
                            Strong(f"{change}*") if bias.important else change,
                        ]
                    )
    table.n = span(entry["n"] for entry in found.values())
    draft.add(table)
