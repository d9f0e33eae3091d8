"""Lengths of time as a protocol spells them: 8 weeks, 1 year."""

from __future__ import annotations

import calendar
import re
from datetime import date, timedelta

_PERIOD = re.compile(r"([+-]?[0-9]{1,4}) ?(day|week|month|year)s?")
_LONGEST_DAYS = 36_600
_ABOUT_DAYS = {"day": 1, "week": 7, "month": 30.4375, "year": 365.25}


def checked_period(text: str) -> str:
    plain = " ".join(text.lower().split())
    if not _PERIOD.fullmatch(plain) or abs(about_days(plain)) > _LONGEST_DAYS:
        raise ValueError(
            f"'{text}' is not a length of time. Write it like 10 days, 8 weeks, 6 months or 1 year"
        )
    return plain


def _parts(period: str) -> tuple[int, str]:
    match = _PERIOD.fullmatch(period)
    assert match, "periods are checked when the protocol is read"
    return int(match[1]), match[2]


def about_days(period: str) -> float:
    count, unit = _parts(period)
    return count * _ABOUT_DAYS[unit]


def plus(start: date, period: str) -> date:
    """Months and years follow the calendar: a year after 29 February is 28 February."""
    count, unit = _parts(period)
    if unit in ("day", "week"):
        return start + timedelta(days=about_days(period))
    year, month = divmod(start.year * 12 + start.month - 1 + count * (12 if unit == "year" else 1), 12)
    return date(year, month + 1, min(start.day, calendar.monthrange(year, month + 1)[1]))
