"""The code on every printed side. It names a study, a form, a pack and a page, and nothing about a person.

Paper stays in the post for years, so these spellings are fixed for ever:

    in the QR symbol    TS2:K7QX001003482913742            version, study, form (3), page (3), run (7), pack
    printed as text     K7QX-P00042-4829137-01-03-649018   study, pack, run, form, page, six check digits

The run is drawn at random for each print run, so that two copies of a study, which count their packs alike,
give them different codes. A pack with no run is spelt TS1:K7QX-1-42-3 and K7QX-P00042-01-03-808714.
"""

from __future__ import annotations

import re
import secrets
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise, product

from tickscan_base.limits import MAX_FORM_PAGES

MAX_FORM = 999
MAX_PACK = 99_999_999
_RUNS = range(1_000_000, 10_000_000)

_STUDY = "[0-9A-HJKMNP-TV-Z]{4}"  # Crockford's base 32
_PAYLOAD = re.compile(rf"TS1:({_STUDY})-(0|[1-9][0-9]{{0,2}})-([1-9][0-9]{{0,7}})-(0|[1-9][0-9]{{0,2}})")
_PAYLOAD_WITH_RUN = re.compile(rf"TS2:({_STUDY})([0-9]{{3}})([0-9]{{3}})([1-9][0-9]{{6}})([1-9][0-9]{{0,7}})")
_CHECK_PRIME = 999_983
_AS_CROCKFORD = str.maketrans("OIL", "011")
_AS_DIGITS = str.maketrans("QDZSGB", "002568")


@dataclass(frozen=True)
class PageCode:
    study: str
    form: int
    pack: int
    """Its serial, which holds the run above the eight digits of its number: see `serial_of`."""
    page: int
    """The layout's page number, or 0 for a side with nothing to read, such as a cover letter."""

    def __post_init__(self) -> None:
        run, number = _run_and_number(self.pack)
        in_range = 0 <= self.form <= MAX_FORM and 0 <= self.page <= MAX_FORM_PAGES
        if not (in_range and number and (run == 0 or run in _RUNS)) or not re.fullmatch(_STUDY, self.study):
            raise ValueError(f"{self!r} cannot be written as a pack code")

    @property
    def pack_name(self) -> str:
        """The pack's name in manifests and exports. No spreadsheet takes it for a number or a date."""
        return pack_name(self.study, self.pack)

    def payload(self) -> str:
        """What the QR symbol holds: at most 29 alphanumeric characters, which fit version 2 at level Q."""
        run, number = _run_and_number(self.pack)
        if run:
            return f"TS2:{self.study}{self.form:03d}{self.page:03d}{run}{number}"
        return f"TS1:{self.study}-{self.form}-{self.pack}-{self.page}"

    def text(self) -> str:
        """The code as it is printed for people, and for OCR when both symbols are lost."""
        return f"{self.pack_name}-{self.form:02d}-{self.page:02d}-{self._check()}"

    def _check(self) -> str:
        # A remainder by a prime changes with any one wrong character and any swap of two neighbours.
        number = int(f"{self.study}{self.pack:08d}{self.form:03d}{self.page:03d}", 36)
        return f"{(number * 618_031 + 1) % _CHECK_PRIME:06d}"


def new_run() -> int:
    return secrets.choice(_RUNS)


def serial_of(run: int, number: int) -> int:
    return run * (MAX_PACK + 1) + number


def _run_and_number(serial: int) -> tuple[int, int]:
    return divmod(serial, MAX_PACK + 1)


def pack_name(study: str, pack: int) -> str:
    run, number = _run_and_number(pack)
    return f"{study}-P{number:05d}" + (f"-{run}" if run else "")


def new_study_id() -> str:
    """Four random characters, from those that OCR tells apart and that spell no word."""
    letters = "CDFHJKMNRTVWXY"
    return secrets.choice(letters) + "".join(secrets.choice(letters + "34679") for _ in range(3))


def parse_payload(payload: str) -> PageCode | None:
    """The code in a QR symbol's text, or None if the symbol is somebody else's."""
    if match := _PAYLOAD_WITH_RUN.fullmatch(payload.strip()):
        return PageCode(match[1], int(match[2]), serial_of(int(match[4]), int(match[5])), int(match[3]))
    match = _PAYLOAD.fullmatch(payload.strip())
    return PageCode(match[1], int(match[2]), int(match[3]), int(match[4])) if match else None


def parse_text(text: str) -> PageCode | None:
    """The printed code within typed or OCR text, or None unless exactly one code has the right check."""
    plain = unicodedata.normalize("NFKC", text).upper().replace("|", "1")
    squeezed = re.sub("[^0-9A-Z]", "", plain).translate(_AS_CROCKFORD)
    found = {
        code
        for match in re.finditer(rf"(?=({_STUDY})P([0-9QDZSGB]{{15,27}}))", squeezed)
        for code in _checked_readings(match[1], match[2].translate(_AS_DIGITS))
    }
    return found.pop() if len(found) == 1 else None


def _checked_readings(study: str, digits: str) -> Iterator[PageCode]:
    """Hyphens are often lost, so every way to cut the digits into their fields is tried."""
    for widths in product(range(5, 9), (0, 7), (2, 3), (2, 3), (6,)):
        if len(digits) < sum(widths):
            continue
        number, run, form, page, _ = fields = [digits[a:b] for a, b in pairwise((0, *accumulate(widths)))]
        if int(number) and not run.startswith("0"):
            code = PageCode(study, int(form), serial_of(int(run or 0), int(number)), int(page))
            if code.text() == f"{study}-P" + "-".join(filter(None, fields)):
                yield code
