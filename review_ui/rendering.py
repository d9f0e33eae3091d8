"""The pages' templates. Everything put into one is escaped."""

from __future__ import annotations

from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from review_ui import screen_words
from scoring.engine import format_score


def address(*parts: object, **query: object) -> str:
    """An address within the application, whatever characters its parts hold."""
    path = "/" + "/".join(quote(str(part), safe="") for part in parts)
    asked = urlencode({name: value for name, value in query.items() if value not in ("", None)})
    return f"{path}?{asked}" if asked else path


def _moment(stamp: str) -> str:
    """A stored time, in this computer's time zone."""
    return datetime.fromisoformat(stamp).astimezone().strftime("%Y-%m-%d %H:%M") if "T" in stamp else stamp


def _score(value: float | str | None) -> str:
    return f"{round(value, 3) + 0:.10g}" if isinstance(value, float) else format_score(value)


_environment = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("pages")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_environment.globals.update(
    address=address,
    zip=zip,
    counted=screen_words.counted,
    answer_words=screen_words.answer_words,
    QUEUES=screen_words.QUEUES,
    STATUSES=screen_words.STATUSES,
)
_environment.filters.update(
    moment=_moment, score=_score, for_screen=screen_words.for_screen, thousands="{:,}".format
)


def render(template: str, **shown: Any) -> str:
    return _environment.get_template(f"{template}.html").render(shown)
