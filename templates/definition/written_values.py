"""What is written a character to a cell: which character each cell takes, and which values there can be."""

from __future__ import annotations

import re
from decimal import Decimal

from templates.definition.instrument import Item

_CHARACTERS = {"A": "[A-Z]", "9": "[0-9]", "X": "[A-Z0-9]"}
_CHECKS = {"nhs": "an NHS number", "luhn": "a number with a Luhn check digit"}


def cell_count(item: Item) -> int:
    """How many cells Tickscan prints for the item."""
    if item.type == "code":
        return len(item.pattern)
    return {"date": 8, "time": 4}.get(item.type) or len(str(int(item.max or 0))) + item.decimals


def cell_kinds(item: Item, cells: int) -> str:
    """For each of its cells from the left: A for a capital, 9 for a digit, X for either."""
    return item.pattern.ljust(cells, "X")[:cells] if item.type == "code" else "9" * cells


def passes_its_check(item: Item, text: str) -> bool:
    """Whether the last digit is the one that the others call for. True of an item with no such rule."""
    if item.check_digit is None:
        return True
    digits = [int(character) for character in reversed(text) if character in "0123456789"]
    if len(text) != len(item.pattern) or not digits:
        return False
    if item.check_digit == "nhs":
        return len(digits) == 10 and sum(at * digit for at, digit in enumerate(digits, start=1)) % 11 == 0
    return (sum(digits[::2]) + sum(sum(divmod(2 * digit, 10)) for digit in digits[1::2])) % 10 == 0


def plain_code(text: str) -> str:
    """Without the case, spaces and dashes that cells cannot hold."""
    return re.sub(r"[\s./‐-―_-]", "", text).upper()


def typed_code(item: Item, typed: str) -> str:
    """Raises ValueError, with a message for the user. Initials or a postcode may leave cells empty."""
    code, all_digits = plain_code(typed), set(item.pattern) == {"9"}
    cells = iter(item.pattern)
    fits = all(any(re.fullmatch(_CHARACTERS[kind], character) for kind in cells) for character in code)
    if not code or not fits or (all_digits and len(code) != len(item.pattern)):
        raise ValueError(f"'{typed[:40]}' does not fit this question, which takes {describe_code(item)}.")
    if item.check_digit and not passes_its_check(item, code):
        raise ValueError(
            f"'{code}' is not {_CHECKS[item.check_digit]}: its last digit does not fit the rest."
        )
    return code


def describe_code(item: Item) -> str:
    if len(set(item.pattern)) > 1:
        return f"a code like {item.pattern}, where A is a letter, 9 a digit and X either"
    count, kind = len(item.pattern), item.pattern[0]
    one, many = {"A": ("letter", "letters"), "9": ("digit", "digits")}.get(
        kind, ("letter or digit", "letters or digits")
    )
    return f"1 {one}" if count == 1 else f"{'' if kind == '9' else 'up to '}{count} {many}"


def typed_time(typed: str) -> str:
    """HH:MM from 0930, 9.30, 09:30:00 or 9:30 pm. Raises ValueError, with a message for the user."""
    found = re.fullmatch(
        r"([0-9]{1,2})[:.h ]?([0-5][0-9])(?::00)?\s*(?:([ap])\.?m\.?)?", typed.strip().lower()
    )
    if not found or int(found[1]) not in (range(1, 13) if found[3] else range(24)):
        raise ValueError(f"'{typed[:40]}' is not a time. Write it by the 24-hour clock, such as 14:30.")
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return f"{hour:02}:{found[2]}"


def spelt_number(item: Item, number: Decimal | float) -> str:
    """With as many decimal places as the item has cells for: 72.0, not 72."""
    return f"{number + 0:.{item.decimals}f}"
