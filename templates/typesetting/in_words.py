"""Dates and the names of waves, as a patient reads them."""

from __future__ import annotations

import re
from datetime import date
from functools import lru_cache

from tickscan_base.typeface import unprintable


@lru_cache(4096)
def date_in_words(day: date, language: str) -> str:
    """In a language that is not known it stays as 2026-03-31, which nobody can take the wrong way round."""
    from babel import Locale, UnknownLocaleError
    from babel.dates import format_date

    codes = {name.casefold(): code for code, name in Locale("en").languages.items()}
    code = codes.get(language.casefold(), language.replace("-", "_") or "en")
    try:
        words = format_date(day, "long", Locale.parse("en_GB" if code.casefold() == "en" else code))
    except (UnknownLocaleError, ValueError):
        return day.isoformat()
    return day.isoformat() if unprintable(words) else words


def name_in_words(name: str) -> str:
    """`six_weeks` is "Six weeks", and `week6` is "Week 6"."""
    words = re.sub(r"_+|(?<=[^\W\d_]{3})(?=\d)|(?<=\d)(?=[^\W\d_]{3})", " ", name).strip()
    return words[:1].upper() + words[1:]
