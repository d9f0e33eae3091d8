"""FHIR's enableWhen and calculated totals as declared rules. An expression is matched, and never run."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping, Sequence

from templates.converting.fhir_options import Json, spelt, typed_value
from templates.converting.formulas import NotCarriedError
from templates.converting.gathering import ALL_NEEDED
from templates.definition.documents import Document

Items = Mapping[str, Document]
"""By linkId."""
_ORDERS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_LONGEST_EXPRESSION = 100_000
_ITEM = r"(?:%\w+\.)?(?:(?:item|repeat\(item\)|descendants\(\))(?:\.where\(linkId='[^']*'\))?\.){0,12}?"
_NAMED = _ITEM + r"where\(linkId='([^']*)'\)"
_WEIGHT_URL = r"'[^']*(?:ordinalValue|itemWeight)'"
_EXTENSION = rf"\.extension(?:\.where\(url={_WEIGHT_URL}\)|\({_WEIGHT_URL}\))\.value(?:Decimal)?"
_CODING = r"\.answer\.value(?:Coding)?"
_WEIGHED = (
    rf"{_NAMED}\.answerOption\.where\(value(?:Coding)?\.code={_NAMED}{_CODING}\.code\){_EXTENSION}",
    rf"{_NAMED}(?:\.answer(?:\.value(?:Coding)?)?)?\.(?:weight|ordinal)\(\)",
    rf"{_NAMED}{_CODING}{_EXTENSION}",
)


def condition(tests: Sequence[Json], behaviour: str, items: Items) -> Document:
    names = {test["question"] for test in tests}
    if len(names) > 1:
        raise NotCarriedError("it depends on more than one question")
    gate = items.get(names.pop(), {})
    if not gate.get("options"):
        raise NotCarriedError("it does not test an earlier question with boxes")
    holding = [{option["code"] for option in gate["options"] if _holds(test, option)} for test in tests]
    codes = set.union(*holding) if behaviour == "any" else set.intersection(*holding)
    negative = [test["operator"] == "!=" for test in tests]
    if not codes or (gate["type"] == "multi" and (any(negative) or (behaviour != "any" and tests[1:]))):
        raise NotCarriedError("it is not met by ticking one of some boxes")
    return {"item": gate["id"], "one_of": [o["code"] for o in gate["options"] if o["code"] in codes]}


def _holds(test: Json, option: Document) -> bool:
    (kind, wanted), sign, origin = typed_value(test, "answer"), test["operator"], option["origin"]
    if sign == "exists":
        return wanted is True
    if sign in _ORDERS and kind in ("Integer", "Decimal") and origin["kind"] == "Integer":
        return bool(_ORDERS[sign](int(origin["name"]), wanted))
    if sign not in ("=", "!="):
        raise NotCarriedError(f"it compares with {sign}")
    if kind == "Coding":
        systems = {wanted.get("system"), origin.get("system")} - {None}
        same = origin["name"] == spelt(wanted.get("code", wanted.get("display"))) and len(systems) < 2
    else:
        same = origin["name"] == spelt(wanted).strip()
    return bool(same == (sign == "="))


def scale(expression: str, variables: Mapping[str, str], items: Items) -> Document:
    """A sum of answers' weights or of numbers, in the ways that form builders write one."""
    text = _compact(expression)
    for _ in range(4):
        if len(text) * max(map(len, variables.values()), default=0) > _LONGEST_EXPRESSION * 1000:
            break
        text = re.sub(r"%(\w+)", lambda found: _compact(variables.get(found[1], found[0])), text)
    if len(text) > _LONGEST_EXPRESSION or "§" in text:
        raise NotCarriedError("it is no plain sum of answers")
    used: list[str] = []

    def mark(found: re.Match[str], weighed: bool) -> str:
        item = items.get(found[1], {})
        options = item.get("options", ())
        usable = (
            all("points" in o for o in options) and options
            if weighed
            else item.get("type") in ("number", "vas")
        )
        if len(set(found.groups())) > 1 or not usable:
            raise NotCarriedError(f"{found[1]} does not have a value for every answer")
        used.extend([] if item["id"] in used else [item["id"]])
        return f"§{used.index(item['id'])}§"

    for pattern in _WEIGHED:
        text = re.sub(pattern, lambda found: mark(found, True), text)
    text = re.sub(
        rf"{_NAMED}\.answer\.value(?:Integer|Decimal)?(?![\w.])", lambda found: mark(found, False), text
    )
    if re.fullmatch(
        r"%\w+\.(repeat\(item\)|descendants\(\))\.answer(\.value)?\.(weight|ordinal)\(\)\.sum\(\)", text
    ):
        used = [
            i["id"] for i in items.values() if i.get("options") and all("points" in o for o in i["options"])
        ]
        text = "+".join(f"§{place}§" for place in range(len(used)))
    text = re.sub(r"iif\((§\d+§)\.exists\(\),\1,0\)", r"\1", text)
    text = re.sub(r"^iif\(§\d+§\.exists\(\)(?:or§\d+§\.exists\(\))*,(.*),\{\}\)$", r"\1", text)
    text = re.sub(r"\((§\d+§)\)", r"\1", text)
    terms = re.sub(r"^\((.*)\)$", r"\1", text).split("+")
    if not all(re.fullmatch(r"§\d+§", term) for term in terms):
        raise NotCarriedError("it is no plain sum of answers")
    return {"method": "sum", "items": [used[int(term.strip("§"))] for term in terms], "assumed": ALL_NEEDED}


def _compact(expression: str) -> str:
    return re.sub(r"('[^']*')|\s+", lambda found: found[1] or "", expression)
