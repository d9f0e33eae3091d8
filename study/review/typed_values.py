"""Checking what a person typed or chose as an answer, and spelling it as the exports do."""

from __future__ import annotations

import re
import unicodedata
from datetime import date
from decimal import Decimal

from templates.definition.instrument import Item
from templates.definition.written_values import spelt_number, typed_code, typed_time
from tickscan_base.errors import StudyError

DECIDED = ("confirmed", "blank", "invalid")
MAX_TEXT_CHARACTERS = 10_000


class BadValueError(StudyError):
    """What was typed is no answer to this item."""


def checked_value(item: Item, status: str, typed: str, date_order: str = "dmy") -> str:
    if status not in DECIDED:
        raise BadValueError(f"A decision is one of {', '.join(DECIDED)}, and {status!r} is none of them.")
    typed = typed.strip()
    if status != "confirmed":
        return ""
    if not typed:
        raise BadValueError("Give the answer, or choose blank if there is none.")
    if item.type == "text":
        return checked_text(typed)
    if item.type in ("choice", "multi"):
        return _codes(item, typed)
    typed = unicodedata.normalize("NFKC", typed).replace("−", "-")
    if item.type in ("code", "time"):
        try:
            return typed_code(item, typed) if item.type == "code" else typed_time(typed)
        except ValueError as error:
            raise BadValueError(str(error)) from None
    return _date(typed, date_order) if item.type == "date" else _number(item, typed)


def checked_text(typed: str) -> str:
    if len(typed) > MAX_TEXT_CHARACTERS:
        raise BadValueError(f"The text is longer than {MAX_TEXT_CHARACTERS:,} characters. Shorten it.")
    lines = typed.strip().replace("\r\n", "\n").replace("\r", "\n")
    return re.sub("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", lines)


def _codes(item: Item, typed: str) -> str:
    chosen = {code.strip() for code in typed.split("|")}
    if not chosen <= set(item.codes):
        raise BadValueError(f"{typed!r} is not among this item's codes: {', '.join(item.codes)}.")
    if item.type == "choice" and len(chosen) > 1:
        raise BadValueError("This item takes one answer. Choose one, or say that there is no usable answer.")
    return "|".join(code for code in item.codes if code in chosen)


def _number(item: Item, typed: str) -> str:
    places = item.decimals
    with_a_point = rf"|[+-]?[0-9]{{0,15}}[.,][0-9]{{1,{places}}}" if places else ""
    if not re.fullmatch(r"[+-]?[0-9]{1,15}" + with_a_point, typed):
        wanted = f"a number like {spelt_number(item, item.max or 0)}" if places else "a whole number"
        raise BadValueError(f"{typed!r} is not {wanted}. Type digits, or say that there is no usable answer.")
    number = Decimal(typed.replace(",", "."))
    if item.min is not None and float(number) < item.min:
        raise BadValueError(f"{number} is below the item's lowest answer, {item.min}.")
    if item.max is not None and float(number) > item.max:
        raise BadValueError(f"{number} is above the item's highest answer, {item.max}.")
    return spelt_number(item, number)


def _date(typed: str, order: str) -> str:
    """ISO, or in the order of the form's own cells. The year has four digits: 47 could be either century."""
    parts = re.split(r"[-/. ]+", typed)
    if re.fullmatch(r"[0-9]{8}", typed):
        parts = [typed[:4], typed[4:6], typed[6:]] if order == "ymd" else [typed[:2], typed[2:4], typed[4:]]
    if len(parts) == 3 and all(re.fullmatch(r"[0-9]{1,4}", part) for part in parts):
        named = dict(zip("ymd" if len(parts[0]) == 4 else order, parts, strict=True))
        if len(named["y"]) == 4 and 1900 <= int(named["y"]) <= 2200:
            try:
                return date(int(named["y"]), int(named["m"]), int(named["d"])).isoformat()
            except ValueError:
                raise BadValueError(f"There is no such day as {typed}.") from None
    example = {"dmy": "31/12/2026", "mdy": "12/31/2026", "ymd": "2026-12-31"}[order]
    raise BadValueError(f"{typed!r} is not a date. Type it as {example}, with all four digits of the year.")
