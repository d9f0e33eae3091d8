"""Dates in any usual spelling. 01/02/2024 is never guessed: its column or the user settles the order."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

DateOrder = Literal["dmy", "mdy", "ymd"]

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
    "november", "december",
)  # fmt: skip
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+"
_TIME = r"(t|,?\s+(at\s+)?)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|gmt|[+-]\d\d:?(\d\d)?)?$"
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_YEARS_AHEAD = 10
"""A two-digit year is taken to be at most this far in the future, so that 45 is 1945."""


class AmbiguousDateError(ValueError):
    """The text is one date with the day first, and another with the month first."""


@dataclass(frozen=True)
class DateColumn:
    dates: list[date | None]
    """None for an empty cell, and for one that has a problem."""
    problems: dict[int, str]
    """The cause and the remedy, by position in the column."""
    ambiguous: frozenset[int]
    """The problems that knowing the order would settle."""


def parse_date(text: str, order: DateOrder | None = None) -> date:
    """Raises ValueError, with a message for the user, unless the text is exactly one date."""
    readings = _readings(text, order)
    dates = sorted(set(readings.values()))
    if len(dates) > 1:
        spelt = " or ".join(f"{day.day} {_MONTHS[day.month - 1].title()} {day.year}" for day in dates)
        raise AmbiguousDateError(f"'{text}' could be {spelt}. Write it as YYYY-MM-DD, or name the month.")
    if not dates:
        raise ValueError(f"'{text[:40]}' is not a date. Write it as YYYY-MM-DD, such as 2025-03-31.")
    return dates[0]


def read_dates(cells: Sequence[str], order: DateOrder | None = None) -> DateColumn:
    """A column's dates. One such as 25/03/2025 settles the order for all, unless another contradicts it."""
    distinct = {cell for cell in cells if cell.strip()}
    if order is None:
        proven = {next(iter(found)) for cell in distinct if len(found := _readings(cell, None)) == 1} - {
            "ymd"
        }
        order = proven.pop() if len(proven) == 1 else None
    dates: dict[str, date] = {}
    errors: dict[str, ValueError] = {}
    for cell in distinct:
        try:
            dates[cell] = parse_date(cell, order)
        except ValueError as error:
            errors[cell] = error
    problems = {at: str(errors[cell]) for at, cell in enumerate(cells) if cell in errors}
    ambiguous = frozenset(at for at in problems if isinstance(errors[cells[at]], AmbiguousDateError))
    return DateColumn([dates.get(cell) for cell in cells], problems, ambiguous)


def shows_its_order(text: str) -> bool:
    """Like 25/03/2025: a spreadsheet that expects the other order cannot take it, and leaves it as text."""
    return set(_readings(text, None)) in ({"dmy"}, {"mdy"})


def swapped(text: str) -> date | None:
    """The other date that the same day and month could make, if there is one."""
    day = _readings(text, None).get("ymd")
    return day.replace(month=day.day, day=day.month) if day and day.month != day.day <= 12 else None


def _readings(text: str, order: DateOrder | None) -> dict[DateOrder, date]:
    """The date under each order that gives one. A spelling that fixes its own order is listed as ymd."""
    plain = re.sub(_TIME, "", re.sub(_WEEKDAY, "", text.strip().lower()[:80])).removeprefix("'")
    if serial := re.fullmatch(r"([1-6][0-9]{4})([.,][0-9]+)?", plain):
        return {"ymd": _EXCEL_DAY_ZERO + timedelta(days=int(serial[1]))}
    if not re.fullmatch(r"[0-9a-z\s,./‐-―-]+", plain):
        return {}
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b|\bof\b", " ", plain))
    candidates: dict[DateOrder, tuple[str, str, str]] = {}
    if len(parts) == 1 and len(digits := parts[0]) == 8:
        candidates = {
            "ymd": (digits[:4], digits[4:6], digits[6:]),
            "dmy": (digits[4:], digits[2:4], digits[:2]),
            "mdy": (digits[4:], digits[:2], digits[2:4]),
        }
    elif len(parts) == 3:
        first, second, third = parts
        if first.isalpha():
            candidates = {"ymd": (third, first, second)}
        elif len(first) == 4 or (order == "ymd" and len(third) <= 2):
            candidates = {"ymd": (first, second, third)}
        elif second.isalpha():
            candidates = {"ymd": (third, second, first)}
        else:
            candidates = {"dmy": (third, second, first), "mdy": (third, first, second)}
    readings: dict[DateOrder, date] = {}
    for name, fields in candidates.items():
        if order in (None, name) or name == "ymd":
            with suppress(ValueError, OverflowError):
                readings[name] = _date(*fields)
    return readings


def _date(year: str, month: str, day: str) -> date:
    named = [number for number, name in enumerate(_MONTHS, 1) if len(month) >= 3 and name.startswith(month)]
    number = int(year)
    if len(year) == 2:
        latest = date.today().year + _YEARS_AHEAD
        number = latest - (latest - number) % 100
    if not 1880 <= number <= 2199:
        raise ValueError(year)
    return date(number, named[0] if named else int(month), int(day))
