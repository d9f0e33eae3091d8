"""Change: responsiveness, the minimal important difference, and who really changed."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.document import Table, Words, mean_sd, number, p_value, share, span
from scoring.psychometrics.naming import find, unknown
from scoring.psychometrics.options import ReportError, ReportOptions
from scoring.psychometrics.page import Draft
from scoring.psychometrics.pairing import Pairing
from scoring.psychometrics.parts.important_change import Change, write_important_change
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.sample import Mask, Measure, Sample
from scoring.psychometrics.statistics.agreement import differences
from scoring.psychometrics.statistics.trust import NotComputable, is_constant, small_sample_caution


def write_change(
    draft: Draft, pairing: Pairing | None, own: Sample, comparators: Sequence[Measure], options: ReportOptions
) -> None:
    if pairing is None:
        if options.anchors or options.reference:
            raise ReportError("An anchor or a reference scale needs a follow-up. Give one, or leave it out.")
        draft.explain("Responsiveness", "There is no follow-up. Choose a follow-up wave or table.")
        return
    references = list(comparators) + pairing.first.scores
    if options.reference:
        if (named := find(options.reference, pairing.first.scores)) is None:
            raise unknown(options.reference, "to be the reference", [m.key for m in pairing.first.scores])
        references = [named]
    if not pairing.first.scores:
        draft.explain("Responsiveness", "The instrument has no scale.")
    changes = _responsiveness(draft, pairing, references)
    for hidden in (False, True):
        chosen = [change for change in changes if (change.measure not in own.measures) == hidden]
        with draft.unprinted(hidden):
            if chosen or not hidden:
                write_important_change(draft, pairing, chosen, options.anchors)
                _individuals(draft, pairing, chosen, options.list_people)


def _responsiveness(draft: Draft, pairing: Pairing, references: Sequence[Measure]) -> list[Change]:
    table = Table(
        "Responsiveness",
        "",
        ["Scale", "n", "Before, mean (SD)", "After, mean (SD)", "Before − after", "p", "ES", "SRM", "RE"],
        "People with both scores; p is from the paired t test. The effect size (ES) is the mean of before − "
        "after ÷ the SD before, and the standardised response mean (SRM) is the same ÷ the SD of the change, "
        "so a fall in the score is positive. Relative efficiency (RE) is (t ÷ the reference's t)².",
        "In either sign 0.2 is small, 0.5 moderate and 0.8 large, and an RE above 1 beats the reference.",
    )
    changes: dict[Measure, Change] = {}
    for measure in pairing.first.measures:
        with draft.attempt(name := pairing.first.title(measure), table):
            before, after = pairing.scores(measure)
            both = ~np.isnan(before - after)
            fall = differences(after[both], before[both])
            changes[measure] = Change(measure, name, both, before[both], after[both], fall)
    reference = next((changes[m] for m in references if m in changes and abs(changes[m].fall.t) > 1e-9), None)
    for measure, change in changes.items():
        fall, places = change.fall, measure.places
        effect = math.nan if is_constant(change.before) else fall.mean / change.before.std(ddof=1)
        srm = fall.mean / fall.sd if fall.sd else math.nan
        efficiency = (fall.t / reference.fall.t) ** 2 if reference else math.nan
        entry = figures_of(draft, measure)
        entry.update(change_n=len(change.before), mean_change=fall.mean, sd_change=fall.sd, change_t=fall.t)
        entry.update(change_p=fall.t_p, effect_size=effect, srm=srm, relative_efficiency=efficiency)
        means = [mean_sd(own.mean(), own.std(ddof=1), places) for own in (change.before, change.after)]
        means.append(mean_sd(fall.mean, fall.sd, places))
        sizes = map(number, (effect, srm, efficiency))
        table.rows.append([change.name, str(len(change.before)), *means, p_value(fall.t_p), *sizes])
        if math.isnan(effect + srm):
            draft.explain(change.name, "An SD is zero, so what is divided by it is not defined.", table)
    if reference:
        draft.figures["efficiency_reference"] = reference.measure.key
        table.notes.append(f"The reference is {reference.name}.")
        if reference.fall.t_p >= 0.05 and len(changes) > 1:
            table.notes.append("Caution: the reference did not change significantly, so RE is unstable.")
    elif changes:
        draft.explain("Relative efficiency", "The reference scale shows no change to compare with.", table)
    counts = [len(change.before) for change in changes.values()]
    table.n = span(counts)
    table.notes += small_sample_caution(counts)
    draft.add(table)
    return [change for change in changes.values() if not change.measure.is_product]


def _individuals(draft: Draft, pairing: Pairing, changes: Sequence[Change], list_people: bool) -> None:
    method = "Each person's change is compared with the smallest detectable change (SDC) of the retest."
    header = ["Scale", "n", "SDC", "Fell, n (%)", "Within error, n (%)", "Rose, n (%)", Words("Better is")]
    reading = "Only a change beyond the SDC can be told from measurement error in one person."
    table = Table("People who changed by more than the SDC", "", header, method, reading)
    listed = Table(
        "Who changed by more than the SDC", "", ["Scale", Words("Fell"), Words("Rose")], method, reading
    )
    for change in changes:
        with draft.attempt(f"Change beyond the SDC in {change.name}", table):
            rise = np.round(change.after - change.before, 9)
            sdc, beyond, source = _beyond_error(draft, change, rise, table)
            people = pairing.people[change.has_both]
            fell, rose = people[beyond & (rise < 0)], people[beyond & (rise > 0)]
            shares = [share(count, len(rise)) for count in (len(fell), int((~beyond).sum()), len(rose))]
            better = {"better": "higher", "worse": "lower"}.get(change.measure.higher_is or "", "not stated")
            shown = number(sdc, change.measure.places) + "†" * (source == "published")
            table.rows.append([change.name, str(len(rise)), shown, *shares, better])
            listed.rows.append([change.name, ", ".join(fell), ", ".join(rose)])
            found = {"sdc": sdc, "source": source, "fell": fell, "rose": rose}
            figures_of(draft, change.measure)["beyond_sdc"] = found
    table.n = listed.n = span(int(row[1]) for row in table.rows)
    draft.add(table)
    if list_people:
        draft.add(listed)


def _beyond_error(draft: Draft, change: Change, rise: Floats, table: Table) -> tuple[float, Mask, str]:
    if measured := figures_of(draft, change.measure)["sdc"]:
        return measured, np.abs(rise) > measured, "retest"
    published = change.measure.scale.change if change.measure.scale else None
    if published is None or published.detectable is None:
        raise NotComputable("There is no SDC, since that needs a retest whose differences vary.")
    table.notes.append(
        f"† The instrument's published value; a change of at least this counts. {published.note}"
    )
    return published.detectable, np.abs(rise) >= published.detectable, "published"
