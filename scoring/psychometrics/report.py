"""From answers to the whole report."""

from __future__ import annotations

from scoring.psychometrics.document import Report
from scoring.psychometrics.inputs import ReportInput
from scoring.psychometrics.options import ReportOptions


def build_report(given: ReportInput, options: ReportOptions) -> Report:
    title = " and ".join(responses.instrument.title for responses in given.first.responses)
    return Report(title, [("Data", given.source)], list(given.warnings), list(given.problems))
