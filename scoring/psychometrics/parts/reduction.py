"""One table of the evidence for dropping each item, gathered from the other parts."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from scoring.psychometrics.document import Strong, Table, Words, number, span
from scoring.psychometrics.page import Draft
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.parts.rasch import GOOD_FIT
from scoring.psychometrics.parts.structure import SALIENT
from scoring.psychometrics.sample import Measure, Named, Sample
from scoring.psychometrics.variables import opened, usual_items

_COLUMNS = {  # the key, and its heading, places, sound range and flag
    "missing_percent": ("Missing, %", 1, (0, 10), "often missing"),
    "commonest_percent": ("Commonest answer, %", 1, (0, 80), "little spread"),
    "item_total": ("Item-total r", 2, (0.3, 2), "low item-total"),
    "alpha_gain": ("Alpha gain if deleted", 3, (-math.inf, 0.01), "lowers alpha"),
    "highest_r": ("Highest r with another", 2, (-1, 0.8), "redundant"),
    "loading": ("Loading", 2, (SALIENT, math.inf), "weak loading"),
    "infit": ("Rasch infit", 2, GOOD_FIT, "misfit"),
    "retest": ("Retest kappa", 2, (0.4, 2), "unstable"),
}


def write_reduction(draft: Draft, sample: Sample) -> None:
    draft.begin("Item reduction")
    found = draft.figures["item_evidence"] = {}
    for instrument in sample.instruments:
        scales = [m for m in sample.measures if m.instrument is instrument and len(m.terms) > 1]
        homes = {
            t.key: m for m in sorted(scales, key=lambda m: len(m.leaves))[::-1] for t in opened(sample, m)
        }
        items, returned = usual_items(sample, instrument), sample.returned[instrument.id]
        evidence = {item.key: _evidence(draft, sample, item, homes.get(item.key)) for item in items}
        found.update(evidence)
        shown = [key for key in _COLUMNS if any(math.isfinite(own[key]) for own in evidence.values())]
        table = Table(
            sample.caption("Evidence for dropping each item", instrument),
            span([returned]),
            ["Item", *(_COLUMNS[key][0] for key in shown), Words("Flags")],
            "Each figure, with its n, is from its own part of the report, for the item's smallest scale. The "
            "loading is the largest exploratory one, and kappa is quadratic weighted. * Over 10% missing; "
            "over 80% alike; item-total under 0.3; a gain in alpha over 0.01; r over 0.8; a loading under "
            f"{SALIENT}; infit outside {GOOD_FIT[0]} to {GOOD_FIT[1]}; kappa under 0.4.",
            "An item with several flags is a candidate. Weigh what patients said of it, drop one item at a "
            "time, and make the report again.",
        )
        for item in items:
            cells = [number(evidence[item.key][key], _COLUMNS[key][1]) for key in shown]
            flags = evidence[item.key]["flags"]
            marked = [
                Strong(f"{c}*") if _COLUMNS[key][3] in flags else c
                for key, c in zip(shown, cells, strict=True)
            ]
            table.rows.append([item.label, *marked, ", ".join(flags)])
        draft.add(table)
    if not found:
        draft.explain("Item reduction", "No item has answers with a value.")


def _evidence(draft: Draft, sample: Sample, item: Named, home: Measure | None) -> dict[str, Any]:
    figures, known = draft.figures, item.values[~np.isnan(item.values)]
    scale, own = figures_of(draft, home) if home else {}, figures["items"].get(item.key, {})
    factors = figures.get("factors_by_instrument", {}).get(item.instrument.id, figures["factors"])
    returned = sample.returned[item.instrument.id]
    without = scale.get("alpha_if_deleted", {}).get(item.key)
    given = {
        "missing_percent": 100 * own.get("missing", returned - len(known)) / returned if returned else None,
        "commonest_percent": 100 * np.unique(known, return_counts=True)[1].max() / len(known)
        if len(known)
        else None,
        "item_total": scale.get("item_total", {}).get(item.key),
        "alpha_gain": None if without is None else without - scale["alpha"],
        "highest_r": scale.get("highest_r", {}).get(item.key),
        "loading": max(map(abs, factors.get("loadings", {}).get(item.key, ())), default=None),
        "infit": scale.get("rasch", {}).get("items", {}).get(item.key, {}).get("conditional_infit"),
        "retest": own.get("quadratic_kappa"),
    }
    found = {key: math.nan if value is None else float(value) for key, value in given.items()}
    flags = [
        flag for key, (*_, ends, flag) in _COLUMNS.items() if found[key] < ends[0] or found[key] > ends[1]
    ]
    flags += ["cross-loads"] * (item.key in list(factors.get("cross_loading", ())))
    flags += ["depends on another"] * any(
        item.key in pair for pair in scale.get("rasch", {}).get("dependent", ())
    )
    flags += [
        f"biased by {name}" for name, by in figures["dif"].items() if by.get(item.key, {}).get("important")
    ]
    return {**found, "flags": flags}
