"""How SPSS, Stata and REDCap need a variable's name spelt: for writing their files, and reading them back."""

from __future__ import annotations

import re
import unicodedata

LONGEST = {"sav": 64, "dta": 32, "redcap": 100}
LONGEST_LABELLED_IN_STATA = 28
"""pyreadstat names a variable's set of labels after it, with a serial number, and that too must fit in 32."""
_END_KEPT = 10


def allowed(wanted: str, format: str) -> str:
    if format not in LONGEST:
        return wanted
    unaccented = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
    name = re.sub("[^A-Za-z0-9_]", "_", unaccented).strip("_")
    if format == "redcap":
        name = re.sub("_+", "_", name.lower())
    return name if name[:1].isalpha() and not re.fullmatch("str[0-9]+", name) else f"v_{name}".rstrip("_")


def shortened(name: str, longest: int | None) -> str:
    """The middle goes, since the end tells an item from its neighbours."""
    if longest is None or len(name) <= longest:
        return name
    return f"{name[: longest - _END_KEPT - 1].rstrip('_')}_{name[-_END_KEPT:].lstrip('_')}"


def spellings(wanted: str) -> list[str]:
    """The name itself, then each form that an export may have given it."""
    limits = [*LONGEST.items(), ("dta", LONGEST_LABELLED_IN_STATA)]
    return list(dict.fromkeys([wanted, *(shortened(allowed(wanted, f), most) for f, most in limits)]))
