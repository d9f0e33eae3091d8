"""Valid, unique variable names for each program."""

from __future__ import annotations

import re
import unicodedata

_LONGEST = {"sav": 64, "dta": 32, "redcap": 100}
_LONGEST_LABELLED_IN_STATA = 28
"""pyreadstat names a variable's set of labels after it, with a serial number, and that too must fit in 32."""
_END_KEPT = 10
_RESERVED = {
    "sav": "all and by eq ge gt le lt ne not or to with",
    "dta": "_all _b byte _coef _cons double float if in int long _n _pi _pred _rc _se _skip strl using with",
    "redcap": "redcap_event_name redcap_repeat_instrument redcap_repeat_instance redcap_data_access_group "
    "redcap_survey_identifier",
}


class Namer:
    """Hands out names, each once. Those that differ only in case count as the same."""

    def __init__(self, format: str) -> None:
        self.format = format
        self.taken = set(_RESERVED.get(format, "").split())

    def name(self, wanted: str, *, labelled: bool = False) -> str:
        stem, longest = self._allowed(wanted), _LONGEST.get(self.format)
        if labelled and self.format == "dta":
            longest = _LONGEST_LABELLED_IN_STATA
        name, attempt = _shortened(stem, longest), 1
        while name.casefold() in self.taken:
            attempt += 1
            name = _shortened(f"{stem}_v{attempt}", longest)  # a bare number would pass for an option's code
        self.taken.add(name.casefold())
        return name

    def _allowed(self, wanted: str) -> str:
        if self.format not in _LONGEST:
            return wanted
        unaccented = unicodedata.normalize("NFKD", wanted).encode("ascii", "ignore").decode()
        name = re.sub("[^A-Za-z0-9_]", "_", unaccented).strip("_")
        if self.format == "redcap":
            name = re.sub("_+", "_", name.lower())
        return name if name[:1].isalpha() and not re.fullmatch("str[0-9]+", name) else f"v_{name}".rstrip("_")


def _shortened(name: str, longest: int | None) -> str:
    """The middle goes, since the end tells an item from its neighbours."""
    if longest is None or len(name) <= longest:
        return name
    return f"{name[: longest - _END_KEPT - 1].rstrip('_')}_{name[-_END_KEPT:].lstrip('_')}"
