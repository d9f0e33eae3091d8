"""A report as one HTML page."""

from __future__ import annotations

from base64 import b64encode
from importlib.metadata import version
from itertools import count
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from scoring.psychometrics.document import Plot, Report, Strong, Table, Words


def render(report: Report) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.tests.update(
        table=lambda block: isinstance(block, Table),
        plot=lambda block: isinstance(block, Plot),
        strong=lambda cell: isinstance(cell, Strong),
        words=lambda heading: isinstance(heading, Words),
    )
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    return template.render(
        report=report,
        version=version("tickscan"),
        next_table=count(1).__next__,
        next_plot=count(1).__next__,
        encoded=lambda plot: b64encode(plot.draw()).decode(),
    )
