"""From answers to the whole report."""

from __future__ import annotations

import numpy as np

from scoring.psychometrics.inputs import Occasion, ReportInput
from scoring.psychometrics.naming import dropped_items
from scoring.psychometrics.options import ReportOptions
from scoring.psychometrics.page import Draft, Report
from scoring.psychometrics.pairing import Pairing
from scoring.psychometrics.parts.change import write_change
from scoring.psychometrics.parts.consistency import write_consistency
from scoring.psychometrics.parts.known_groups import write_known_groups
from scoring.psychometrics.parts.profiles import write_profiles
from scoring.psychometrics.parts.quality import write_quality
from scoring.psychometrics.parts.rasch import write_rasch
from scoring.psychometrics.parts.retest import write_retest
from scoring.psychometrics.parts.structure import write_structure
from scoring.psychometrics.parts.validity import comparators_of, write_validity
from scoring.psychometrics.sample import Sample, worked_sample


def build_report(given: ReportInput, options: ReportOptions) -> Report:
    """Raises ReportError only for an option that names nothing. What the data cannot give is explained."""
    dropped = dropped_items(given, options.drop)
    sample = worked_sample(given.first, dropped)

    def paired(occasion: Occasion | None) -> Pairing | None:
        return Pairing(sample, worked_sample(occasion, dropped)) if occasion else None

    retest, follow_up = paired(given.retest), paired(given.follow_up)
    comparators = comparators_of(sample, options.comparators)
    draft = Draft(_front(given, sample, options, {"Retest": retest, "Follow-up": follow_up}))
    with np.errstate(all="ignore"):  # each statistic tests for what would make it undefined
        write_quality(draft, sample, given)
        write_consistency(draft, sample, options)
        write_retest(draft, retest)
        write_structure(draft, sample, options)
        write_rasch(draft, sample, options.rasch_model)
        write_validity(draft, sample, comparators)
        write_known_groups(draft, sample, options.groups)
        write_change(draft, follow_up, comparators, options)
        write_profiles(draft, sample)
    return draft.report


def _front(
    given: ReportInput, sample: Sample, options: ReportOptions, pairings: dict[str, Pairing | None]
) -> Report:
    title = " and ".join(instrument.title for instrument in sample.instruments)
    report = Report(title, [("Data", given.source)], list(given.warnings), list(given.problems))
    wave = f", in the wave {given.first.name}" if given.first.name not in ("", given.source) else ""
    report.about.append(("Respondents", f"{len(given.first.people)}{wave}"))
    report.figures.update(n=len(given.first.people), dropped=options.drop, pairs={})
    for name, pairing in pairings.items():
        if pairing:
            text = (
                f"{pairing.second.occasion.name or 'No named wave'}, with {len(pairing.people)} people paired"
            )
            lone = (
                f" and {pairing.unpaired} left out, whose id has no single match" if pairing.unpaired else ""
            )
            report.about.append((name, text + lone))
            report.figures["pairs"][name.lower().replace("-", "_")] = {
                "name": pairing.second.occasion.name,
                "paired": len(pairing.people),
                "unpaired": pairing.unpaired,
            }
    for instrument in sample.instruments:
        if value_set := instrument.value_set:
            report.about.append(("Value set", f"{instrument.id}: {value_set.title or value_set.name}"))
    if options.drop:
        report.about.append(("Dropped", f"{', '.join(options.drop)}. Every scale is scored without them."))
        kept = {(i.id, scale.id) for i in sample.instruments for scale in i.scales}
        full = [responses.instrument for responses in given.first.responses]
        if lost := [scale.id for i in full for scale in i.scales if (i.id, scale.id) not in kept]:
            report.about.append(("Not scored", f"{', '.join(lost)}: their rules need what was dropped."))
    if options.ignore_windows:
        report.about.append(("Windows", "Returns outside their window are kept."))
    if left_out := sum(entry.packs for entry in given.left_out):
        report.about.append(("Returns left out", f"{left_out}, for the reasons under Data quality"))
    if given.problems:
        report.warnings.append(f"Cells that are no answer, and count as missing: {len(given.problems)}.")
    return report
