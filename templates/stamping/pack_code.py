"""The code on every printed side. It names a study, a form, a pack and a page, and nothing about a person.

Paper stays in the post for years, so both spellings are fixed for ever:

    in the QR symbol    TS1:K7QX-1-42-3            version, study, form, pack, page
    printed as text     K7QX-P00042-01-03-482913   study, pack, form, page, six check digits
"""

from __future__ import annotations

import re
import secrets
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from tickscan_base.limits import MAX_FORM_PAGES

MAX_FORM = 999
MAX_PACK = 99_999_999

_STUDY = "[0-9A-HJKMNP-TV-Z]{4}"  # Crockford's base 32
_PAYLOAD = re.compile(rf"TS1:({_STUDY})-(0|[1-9][0-9]{{0,2}})-([1-9][0-9]{{0,7}})-(0|[1-9][0-9]{{0,2}})")
_CHECK_PRIME = 999_983
_AS_CROCKFORD = str.maketrans("OIL", "011")
_AS_DIGITS = str.maketrans("QDZSGB", "002568")


@dataclass(frozen=True)
class PageCode:
    study: str
    form: int
    pack: int
    page: int
    """The layout's page number, or 0 for a side with nothing to read, such as a cover letter."""

    def __post_init__(self) -> None:
        in_range = (
            0 <= self.form <= MAX_FORM and 1 <= self.pack <= MAX_PACK and 0 <= self.page <= MAX_FORM_PAGES
        )
        if not in_range or not re.fullmatch(_STUDY, self.study):
            raise ValueError(f"{self!r} cannot be written as a pack code")

    @property
    def pack_name(self) -> str:
        """The pack's name in manifests and exports. No spreadsheet takes it for a number or a date."""
        return pack_name(self.study, self.pack)

    def payload(self) -> str:
        """What the QR symbol holds: at most 25 alphanumeric characters, which fit version 2 at level Q."""
        return f"TS1:{self.study}-{self.form}-{self.pack}-{self.page}"

    def text(self) -> str:
        """The code as it is printed for people, and for OCR when both symbols are lost."""
        return f"{self.pack_name}-{self.form:02d}-{self.page:02d}-{self._check()}"

    def _check(self) -> str:
        # A remainder by a prime changes with any one wrong character and any swap of two neighbours.
        number = int(f"{self.study}{self.pack:08d}{self.form:03d}{self.page:03d}", 36)
        return f"{(number * 618_031 + 1) % _CHECK_PRIME:06d}"


def pack_name(study: str, pack: int) -> str:
    return f"{study}-P{pack:05d}"


def new_study_id() -> str:
    """Four random characters, from those that OCR tells apart and that spell no word."""
    letters = "CDFHJKMNRTVWXY"
    return secrets.choice(letters) + "".join(secrets.choice(letters + "34679") for _ in range(3))


def parse_payload(payload: str) -> PageCode | None:
    """The code in a QR symbol's text, or None if the symbol is somebody else's."""
    match = _PAYLOAD.fullmatch(payload.strip())
    return PageCode(match[1], int(match[2]), int(match[3]), int(match[4])) if match else None


def parse_text(text: str) -> PageCode | None:
    """The printed code within typed or OCR text, or None unless exactly one code has the right check."""
    plain = unicodedata.normalize("NFKC", text).upper().replace("|", "1")
    squeezed = re.sub("[^0-9A-Z]", "", plain).translate(_AS_CROCKFORD)
    found = {
        code
        for match in re.finditer(rf"(?=({_STUDY})P([0-9QDZSGB]{{15,20}}))", squeezed)
        for code in _checked_readings(match[1], match[2].translate(_AS_DIGITS))
    }
    return found.pop() if len(found) == 1 else None


def _checked_readings(study: str, digits: str) -> Iterator[PageCode]:
    """Hyphens are often lost, so every way to cut the digits into their fields is tried."""
    for pack_end in range(5, 9):
        for form_end in (pack_end + 2, pack_end + 3):
            for page_end in (form_end + 2, form_end + 3):
                if len(digits) < page_end + 6 or int(digits[:pack_end]) == 0:
                    continue
                pack, form, page = digits[:pack_end], digits[pack_end:form_end], digits[form_end:page_end]
                code = PageCode(study, int(form), int(pack), int(page))
                if code.text() == f"{study}-P{pack}-{form}-{page}-{digits[page_end : page_end + 6]}":
                    yield code
