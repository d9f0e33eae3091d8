"""Valid, unique variable names for each program."""

from __future__ import annotations

from tickscan_base.variable_names import LONGEST, LONGEST_LABELLED_IN_STATA, allowed, shortened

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

    def name(self, wanted: str, *, labelled: bool = False, ending: str = "") -> str:
        stem, longest = allowed(wanted, self.format), LONGEST.get(self.format)
        if labelled and self.format == "dta":
            longest = LONGEST_LABELLED_IN_STATA
        if ending:  # it is kept whole where it can be, and so is the end of the name before it
            room = longest and max(longest - len(ending), longest * 2 // 3)
            stem = allowed(shortened(stem, room) + ending, self.format)
        name, attempt = shortened(stem, longest), 1
        while name.casefold() in self.taken:
            attempt += 1
            name = shortened(f"{stem}_v{attempt}", longest)  # a bare number would pass for an option's code
        self.taken.add(name.casefold())
        return name
