"""A FHIR R4 Questionnaire, or a Bundle of them, into questionnaires. Nothing is fetched from elsewhere."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from typing import Any, cast

from templates.converting import fhir_rules
from templates.converting.fhir_options import Json, extension, extensions, options_of
from templates.converting.formulas import NotCarriedError, as_value
from templates.converting.gathering import Gathering, shortened, slug, without_html
from templates.definition.documents import Document
from tickscan_base.errors import InstrumentError
from tickscan_base.files import decode_text
from tickscan_base.limits import MAX_DEFINITION_DEPTH

_PLAIN_KEYS: dict[str, Document] = {
    "date": {"type": "date"},
    "time": {"type": "time"},
    "text": {"type": "text"},
    "string": {"type": "text", "lines": 1},
}
_ANSWER_KINDS = {"integer": "Integer", "decimal": "Decimal", "quantity": "Quantity"}


def from_fhir(data: bytes, name: str, stem: str) -> list[Gathering]:
    try:
        whole = _parsed(decode_text(data, name, InstrumentError))
        resources = whole if isinstance(whole, list) else [whole]
        resources += [entry.get("resource", {}) for each in resources for entry in each.get("entry", ())]
        found = [each for each in resources if each.get("resourceType") == "Questionnaire"]
        if not found:
            raise InstrumentError(f"{name} holds no FHIR Questionnaire. Check that it is the right file.")
        return [_Walk(each, [*each.get("contained", ()), *resources], stem).gathering for each in found]
    except json.JSONDecodeError as error:
        raise InstrumentError(
            f"{name}, line {error.lineno}: this is damaged, or is not JSON ({error.msg}). Download it again."
        ) from None
    except RecursionError:
        raise InstrumentError(
            f"{name} is nested too deep for a questionnaire. Is it the right file?"
        ) from None
    except (AttributeError, TypeError, KeyError, ValueError, OverflowError) as error:
        raise InstrumentError(
            f"{name} is not laid out as a FHIR R4 Questionnaire is ({shortened(str(error))}). "
            "Export it again as R4."
        ) from None


def _parsed(text: str) -> Any:
    """JSON can spell half a character, as where an emoji was cut. No file or page can hold that."""
    spelt_out = json.dumps(json.loads(text), ensure_ascii=False)
    return json.loads(spelt_out.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))


class _Walk:
    def __init__(self, questionnaire: Json, resources: Sequence[Json], stem: str) -> None:
        title = without_html(questionnaire.get("title") or questionnaire.get("name") or stem)
        url = questionnaire.get("url") or (f"Questionnaire/{own}" if (own := questionnaire.get("id")) else "")
        self.gathering = Gathering(
            slug(questionnaire.get("name") or questionnaire.get("id") or title),
            title,
            language=questionnaire.get("language"),
            copyright=" ".join(questionnaire.get("copyright", "").split()),
            origin={"kind": "fhir", "name": url},
        )
        self.resources = resources
        self.items: dict[str, Document] = {}
        self.variables: dict[str, str] = {}
        self.calculated: list[tuple[Json, tuple[str, ...]]] = []
        self._children(questionnaire, (), None)
        for item, within in self.calculated:
            self._calculate(item, within)

    def _children(self, parent: Json, within: tuple[str, ...], gate: Document | None) -> None:
        if len(within) > MAX_DEFINITION_DEPTH:
            raise RecursionError
        for variable in extensions(parent, "variable"):
            self.variables[variable.get("name", "")] = variable.get("expression", "")
        for item in parent.get("item", ()):
            name, text = str(item["linkId"]), _text_of(item)
            if _calculation(item):
                self.calculated.append((item, within))
            elif _is_true(extension(item, "questionnaire-hidden")):
                self.gathering.lose(name, "Left out, with all that it holds. The questionnaire hides it.")
                continue
            own = self._gate(item, gate)
            if item["type"] == "group":
                self.gathering.put_before_next("heading" if len(text) <= 80 else "intro", text)
                if _is_true(item.get("repeats")):
                    self.gathering.lose(name, "The group may be repeated, but is printed once.")
            elif item["type"] == "display":
                self._display(item, text, self.items.get(within[-1]) if within else None)
            elif not _calculation(item) and (keys := self._keys(name, item)):
                origin = {"name": name, "kind": _ANSWER_KINDS.get(item["type"]), "within": list(within)}
                keys |= {"asked_if": own, "number": str(item.get("prefix", "")).strip(" .)")}
                keys["origin"] = {key: value for key, value in origin.items() if value}
                self.items[name] = self.gathering.add_item(name, text, keys)
            self._children(item, (*within, name), own)

    def _display(self, item: Json, text: str, question: Document | None) -> None:
        """Text inside a question is about that question."""
        end = {"lower": "low_label", "upper": "high_label"}.get(_control(item))
        if question is None:
            self.gathering.put_before_next("intro", text)
        elif end and question["type"] == "vas":
            question[end] = text
        elif text:
            question["text"] += f"\n{text}"

    def _gate(self, item: Json, inherited: Document | None) -> Document | None:
        name = str(item["linkId"])
        try:
            if extension(item, "sdc-questionnaire-enableWhenExpression"):
                raise NotCarriedError("it is an expression")
            if not item.get("enableWhen"):
                return inherited
            own = fhir_rules.condition(item["enableWhen"], item.get("enableBehavior", "all"), self.items)
        except NotCarriedError as cause:
            self.gathering.lose(name, f"Its enableWhen is left out: {cause}.")
            return inherited
        gates, chain = {each["id"]: each.get("asked_if") for each in self.gathering.items}, [own]
        while above := gates.get(chain[-1]["item"]):
            chain.append(above)
        if inherited and inherited not in chain:
            self.gathering.lose(name, "It keeps its own enableWhen, but not that of the item that holds it.")
        return own

    def _keys(self, name: str, item: Json) -> Document | None:
        kind, gathering = item["type"], self.gathering
        if kind in ("choice", "open-choice", "coding", "boolean") or item.get("answerOption"):
            try:
                options = gathering.options(name, options_of(item, self.resources))
            except NotCarriedError as cause:
                gathering.lose(name, f"Left out: {cause}.")
                return None
            if kind == "open-choice":
                gathering.lose(name, "The room for an answer in other words is left out.")
            return {"type": "multi" if _is_true(item.get("repeats")) else "choice", "options": options}
        if _is_true(item.get("repeats")):
            gathering.lose(name, "It may be answered several times, but has room for one answer.")
        if kind in _ANSWER_KINDS:
            return self._number(name, item)
        if kind in ("dateTime", "url"):
            return gathering.written(name, kind)
        if kind not in _PLAIN_KEYS:
            gathering.lose(name, f"Left out. An item of type {kind} cannot go on paper.")
        return dict(_PLAIN_KEYS.get(kind, {}))

    def _number(self, name: str, item: Json) -> Document:
        low, high = (self._bound(name, item, end) for end in ("min", "max"))
        if _control(item) == "slider" and low is not None and high is not None:
            return {"type": "vas", "min": low, "max": high}
        places = 0 if item["type"] == "integer" else extension(item, "maxDecimalPlaces")
        stated = isinstance(places, int) and places >= 0
        keys = self.gathering.number(name, low, high, decimals=places if stated else None)
        unit = extension(item, "questionnaire-unit") or {}
        return keys | {"number_label": str(unit.get("display") or unit.get("code") or "")}

    def _bound(self, name: str, item: Json, end: str) -> float | None:
        given = extension(item, f"{end}Value", f"sdc-questionnaire-{end}Quantity")
        bound = given.get("value", given) if isinstance(given, dict) else given
        bound = as_value(bound) if isinstance(bound, str) else bound
        if bound is None or type(bound) in (int, float):
            return cast("float | None", bound)
        self.gathering.lose(name, f"Its {end}, {shortened(str(bound))}, is no number, and is left out.")
        return None

    def _calculate(self, item: Json, within: tuple[str, ...]) -> None:
        name, expression = str(item["linkId"]), _calculation(item)
        try:
            keys = fhir_rules.scale(expression, self.variables, self.items)
        except NotCarriedError as cause:
            self.gathering.lose(name, f"The calculation is left out: {cause}. {shortened(expression)}")
            return
        origin = {"name": name, "kind": _ANSWER_KINDS.get(item["type"], "Decimal"), "within": list(within)}
        self.gathering.add_scale(name, {"label": _text_of(item)} | keys | {"origin": origin})
        self.gathering.note(name, keys["assumed"])


def _is_true(value: object) -> bool:
    """Some programs write true and false as text."""
    return str(value).lower() == "true"


def _text_of(item: Json) -> str:
    named = next((code["display"] for code in item.get("code", ()) if code.get("display")), "")
    rendered = extension(item.get("_text", {}), "rendering-xhtml")
    return re.sub(r"[ \t]+", " ", without_html(item.get("text") or rendered or named))


def _control(item: Json) -> str:
    control = extension(item, "questionnaire-itemControl") or {}
    return str(next((coding.get("code", "") for coding in control.get("coding", ())), ""))


def _calculation(item: Json) -> str:
    found = extension(item, "sdc-questionnaire-calculatedExpression", "questionnaire-calculatedExpression")
    return str(found.get("expression", "?") if isinstance(found, dict) else found or "")
