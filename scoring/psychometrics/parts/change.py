"""Change: responsiveness, the minimal important difference, and who really changed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scoring.answer_columns import Floats
from scoring.psychometrics.anchors import anchored
from scoring.psychometrics.document import Table, Words, interval, mean_sd, number, p_value, share, span
from scoring.psychometrics.naming import find, unknown
from scoring.psychometrics.options import ReportError, ReportOptions
from scoring.psychometrics.page import Draft
from scoring.psychometrics.pairing import Pairing
from scoring.psychometrics.parts.quality import figures_of
from scoring.psychometrics.sample import Mask, Measure
from scoring.psychometrics.statistics.agreement import Differences, differences
from scoring.psychometrics.statistics.trust import NotComputable, is_constant, small_sample_caution


@dataclass(frozen=True)
class _Change:
    measure: Measure
    name: str
    has_both: Mask
    before: Floats
    after: Floats
    fall: Differences
    """Of before − after."""


def write_change(
    draft: Draft, pairing: Pairing | None, comparators: Sequence[Measure], options: ReportOptions
) -> None:
    draft.begin("Change")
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
    _important_differences(draft, pairing, changes, options.anchors)
    _individuals(draft, pairing, changes, options.list_people)


def _responsiveness(draft: Draft, pairing: Pairing, references: Sequence[Measure]) -> list[_Change]:
    table = Table(
        "Responsiveness",
        "",
        ["Scale", "n", "Before, mean (SD)", "After, mean (SD)", "Before − after", "p", "ES", "SRM", "RE"],
        "People with both scores; p is from the paired t test. The effect size (ES) is the mean of before − "
        "after ÷ the SD before, and the standardised response mean (SRM) is the same ÷ the SD of the change, "
        "so a fall in the score is positive. Relative efficiency (RE) is (t ÷ the reference's t)².",
        "In either sign 0.2 is small, 0.5 moderate and 0.8 large, and an RE above 1 beats the reference.",
    )
    changes: dict[Measure, _Change] = {}
    for measure in pairing.first.measures:
        with draft.attempt(name := pairing.first.title(measure), table):
            before, after = pairing.scores(measure)
            both = ~np.isnan(before - after)
            fall = differences(after[both], before[both])
            changes[measure] = _Change(measure, name, both, before[both], after[both], fall)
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


def _important_differences(
    draft: Draft, pairing: Pairing, changes: Sequence[_Change], anchors: Sequence[str]
) -> None:
    if not anchors:
        draft.explain("Minimal important difference", "No anchor was chosen.")
        return
    table = Table(
        "Minimal important difference (MID)",
        "",
        ["Scale", Words("Anchor"), "n", "Before − after", "95% CI", "r with the anchor"],
        "The mean change of those who meet each anchor, and the mean of those means. r is the correlation, "
        "among everybody paired, between the change and meeting the anchor.",
        "The MID is the least change that matters to people; an anchor with r near 0 is a weak guide to it.",
    )
    groups, counts = {}, []
    for anchor in anchors:
        with draft.attempt(anchor, table):
            groups[anchor] = anchored(pairing, anchor)
    for change in changes:
        means, places = {}, change.measure.places
        for anchor, group in groups.items():
            with draft.attempt(f"{change.name} by {anchor}", table):
                if group.leaves & change.measure.leaves:
                    raise NotComputable("A scale cannot be anchored on its own items.")
                who = group.members[change.has_both]
                fall = differences(change.after[who], change.before[who])
                means[anchor] = fall.mean
                counts.append(int(who.sum()))
                link = number(np.corrcoef(who, change.before - change.after)[0, 1])
                size = [number(fall.mean, places), interval(fall.interval, places)]
                table.rows.append([change.name, group.words, str(who.sum()), *size, link])
        if len({bool(mean > 0) for mean in means.values()}) > 1:
            draft.explain(
                change.name, "The anchors point in opposite directions, so they have no mean.", table
            )
            figures_of(draft, change.measure).update(mid=None, mid_by_anchor=means)
        elif means:
            mid = float(np.mean(list(means.values())))
            figures_of(draft, change.measure).update(mid=mid, mid_by_anchor=means)
            if len(means) > 1:
                table.rows.append([change.name, "Mean of the anchors", "", number(mid, places), "", ""])
    table.n = span(counts)
    table.notes += small_sample_caution(counts)
    draft.add(table)


def _individuals(draft: Draft, pairing: Pairing, changes: Sequence[_Change], list_people: bool) -> None:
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


def _beyond_error(draft: Draft, change: _Change, rise: Floats, table: Table) -> tuple[float, Mask, str]:
    if measured := figures_of(draft, change.measure)["sdc"]:
        return measured, np.abs(rise) > measured, "retest"
    published = change.measure.scale.change if change.measure.scale else None
    if published is None or published.detectable is None:
        raise NotComputable("There is no SDC, since that needs a retest whose differences vary.")
    table.notes.append(
        f"† The instrument's published value; a change of at least this counts. {published.note}"
    )
    return published.detectable, np.abs(rise) >= published.detectable, "published"
