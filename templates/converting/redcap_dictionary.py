"""A REDCap data dictionary into one questionnaire for each of its forms, with its own names and codes."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from templates.converting import redcap_rules
from templates.converting.formulas import Node, NotCarriedError, as_value, parse
from templates.converting.gathering import MOST_FIELDS, Gathering, shortened, without_html
from templates.definition.documents import Document
from tickscan_base.errors import InstrumentError
from tickscan_base.tables import Table, read_table

_HEADERS = {
    "name": ("Variable / Field Name", "field_name"),
    "form": ("Form Name", "form_name"),
    "type": ("Field Type", "field_type"),
    "label": ("Field Label", "field_label"),
    "section": ("Section Header",),
    "choices": ("Choices, Calculations, OR Slider Labels", "select_choices_or_calculations",
                "Choices OR Calculations"),
    "note": ("Field Note",),
    "validation": ("Text Validation Type OR Show Slider Number", "Text Validation Type"),
    "min": ("Text Validation Min",),
    "max": ("Text Validation Max",),
    "branching": ("Branching Logic (Show field only if...)", "branching_logic"),
    "number": ("Question Number (surveys only)", "question_number"),
    "ranking": ("Matrix Ranking?",),
    "annotation": ("Field Annotation",),
}  # fmt: skip
_DECIMALS = {
    "integer": 0,
    "int": 0,
    "number": None,
    "float": None,
    **{f"number_{n}dp": n for n in range(1, 5)},
}
_NEEDED = ("name", "form", "type", "label")
_FIXED_CHOICES = {"yesno": "1, Yes | 0, No", "truefalse": "1, True | 0, False"}
_NAMES_A_RECORD = re.compile(r"(?i)id\b|record|subject|participant|patient|study|number|code|mrn")
_LONGEST_HEADING = 80
Field = dict[str, str]


def from_redcap(path: Path, *, whole_project: bool) -> list[Gathering]:
    """The first field of a `whole_project` is its record id. One instrument's ZIP does not have that."""
    table = read_table(path, expect=[name for names in _HEADERS.values() for name in names])
    fields = _fields(path, table)
    forms: dict[str, list[Field]] = {}
    for field in fields:
        forms.setdefault(field["form"], []).append(field)
    first = fields[0]
    named = first["type"] == "text" and _NAMES_A_RECORD.search(f"{first['name']} {first['label']}")
    has_id = bool(whole_project and (named or (first["type"] == "text" and len(forms) > 1)))
    record_id = first["name"] if has_id or first["name"] == "record_id" else "record_id"
    gatherings = []
    for form, own in forms.items():
        origin = {"kind": "redcap", "name": form, "record_id": record_id}
        gatherings.append(gathering := Gathering(form, form.replace("_", " ").capitalize(), origin=origin))
        if first["name"] != record_id and first in own:
            gathering.note(form, "The file names no record id, so exports call it record_id.")
        elif first in own:
            gathering.note(record_id, "The record id is not asked. Exports put the participant's id there.")
            own = own[1:]
        _gather(gathering, own)
    for warning in table.warnings:
        gatherings[-1].lose("The file may be cut short", warning.replace(f"{path}, ", ""))
    return gatherings


def _fields(path: Path, table: Table) -> list[Field]:
    spelt = {re.sub(r"[\W_]", "", column.lower()): column for column in table.columns}
    columns = {}
    for key, names in _HEADERS.items():
        found = next(filter(None, (spelt.get(re.sub(r"[\W_]", "", name.lower())) for name in names)), None)
        if not found and key in _NEEDED:
            raise InstrumentError(f"{path} has no column '{names[0]}'. Download the dictionary from REDCap.")
        columns[key] = table.column(found) if found else [""] * len(table)
    if not 0 < len(table) <= MOST_FIELDS:
        raise InstrumentError(f"{path} has {len(table):,} fields. A dictionary needs 1 to {MOST_FIELDS:,}.")
    fields, seen = (
        [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        set(),
    )
    for number, field in zip(table.row_numbers, fields, strict=True):
        field["type"], field["form"] = field["type"].lower(), field["form"].lower()
        if not (field["name"] and field["form"] and field["type"]) or field["name"] in seen:
            raise InstrumentError(
                f"{path}, row {number}: a field needs a name of its own, a form and a type. "
                "The file may be damaged or cut short. Download it from REDCap again."
            )
        seen.add(field["name"])
    return fields


def _gather(gathering: Gathering, fields: list[Field]) -> None:
    parts: dict[str, Document] = {}
    formulas: dict[str, Node] = {}
    for field in fields:
        name, label, section = field["name"], without_html(field["label"]), without_html(field["section"])
        gathering.put_before_next("heading" if len(section) <= _LONGEST_HEADING else "intro", section)
        if field["type"] == "calc":
            with suppress(NotCarriedError):  # it is named with the calculations
                formulas[name] = parse(field["choices"])
            continue
        if re.search(
            r"(?i)<(img|video|audio|iframe)\b", field["label"] + field["section"] + field["choices"]
        ):
            gathering.lose(name, "Its picture is left out.")
        if re.search(r"\[[a-z]\w*(:\w+)?\]|\{[a-z]\w*(:\w+)?\}", label):
            gathering.lose(name, "Its label takes in another field, which paper cannot do. Reword it.")
        if field["type"] == "descriptive":
            gathering.put_before_next("intro", label)
            if field["branching"]:
                gathering.lose(name, "Its branching is left out: the text is printed for everybody.")
        elif re.search(r"(?i)@CALC(TEXT|DATE)", field["annotation"]):
            gathering.lose(name, "Left out. REDCap works it out with @CALCTEXT or @CALCDATE.")
        elif field["type"] not in _KEYS_OF_TYPE:
            gathering.lose(name, f"Left out. A field of type {field['type']} cannot go on paper.")
        elif keys := _KEYS_OF_TYPE[field["type"]](gathering, field):
            keys |= {"number": field["number"].rstrip(".)"), "origin": {"name": name}}
            note = without_html(field["note"])
            item = gathering.add_item(name, f"{label or name} ({note})" if note else label, keys)
            _branch(gathering, field, item, parts, formulas)
            parts[name] = item
            if re.search(r"(?i)@HIDDEN", field["annotation"]):
                gathering.note(name, "REDCap hides it, but it is printed. Remove it if it is for staff.")
    _calculate(gathering, [field for field in fields if field["type"] == "calc"], parts)


def _branch(
    gathering: Gathering, field: Field, item: Document, parts: redcap_rules.Parts, formulas: dict[str, Node]
) -> None:
    try:
        if field["branching"]:
            item["asked_if"] = redcap_rules.condition(parse(field["branching"]).spelt_out(formulas), parts)
    except NotCarriedError as cause:
        logic = shortened(field["branching"])
        gathering.lose(field["name"], f"Its branching is left out, so everybody is asked: {cause}. {logic}")


def _calculate(gathering: Gathering, fields: list[Field], parts: dict[str, Document]) -> None:
    """One calculation may use another that comes later, so those that fail are tried again."""
    causes: dict[str, str] = {}
    while fields:
        for field in fields:
            try:
                parts[field["name"]] = _scale(gathering, field, parts)
            except NotCarriedError as cause:
                causes[field["name"]] = f"{cause}. {shortened(field['choices'])}"
        if (failed := [field for field in fields if field["name"] not in parts]) == fields:
            break
        fields = failed
    for field in fields:
        gathering.lose(field["name"], f"The calculation is left out: {causes[field['name']]}")


def _scale(gathering: Gathering, field: Field, parts: redcap_rules.Parts) -> Document:
    name, tree = field["name"], parse(field["choices"])
    rounded = tree.kind == "round()"
    keys = redcap_rules.scale(tree.parts[0] if rounded else tree, parts)
    if rounded:
        gathering.lose(name, "Its rounding is left out: the score keeps its decimals.")
    if field["branching"]:
        gathering.lose(name, "Its branching is left out: the score is worked out for everybody.")
    if "assumed" in keys:
        gathering.note(name, keys["assumed"])
    return gathering.add_scale(name, {"label": without_html(field["label"])} | keys)


def _ticked(gathering: Gathering, field: Field) -> Document | None:
    text = _FIXED_CHOICES.get(field["type"], field["choices"])
    entries = [
        entry.partition(",") for entry in re.split(r"\|" if "|" in text else r"\\n|\n", text) if entry.strip()
    ]
    if not entries or not all(code.strip() and comma for code, comma, _ in entries):
        gathering.lose(field["name"], "Left out. Its choices are not each a code, a comma and a label.")
        return None
    given = [{"code": code.strip(), "label": without_html(label)} for code, _, label in entries]
    options = [
        option if option == old else option | {"origin": {"name": old["code"]}}
        for option, old in zip(gathering.options(field["name"], given), given, strict=True)
    ]
    if field["ranking"]:
        gathering.lose(field["name"], "Its ranking is left out: two rows may be given the same column.")
    return {"type": "multi" if field["type"] == "checkbox" else "choice", "options": options}


def _bounds(gathering: Gathering, field: Field, decimals: int | None) -> tuple[float | None, float | None]:
    """REDCap writes no separator of thousands, but a spreadsheet may have put one in."""
    grouped = r"-?[1-9][0-9]{0,2}" + ("," if decimals is None or decimals >= 3 else "[.,]") + "[0-9]{3}"
    bounds: list[float | None] = []
    for key in ("min", "max"):
        value, cause = as_value(field[key].replace(",", ".")), "is no number"
        if re.fullmatch(grouped, field[key]):
            value, cause = field[key], "could be thousands or decimals"
        bounds.append(value if isinstance(value, float) else None)
        if isinstance(value, str):
            gathering.lose(field["name"], f"Its {key}, {shortened(field[key])}, {cause}, and is left out.")
    return bounds[0], bounds[1]


def _typed(gathering: Gathering, field: Field) -> Document:
    name, validation = field["name"], field["validation"].lower()
    if field["choices"]:
        return gathering.written(name, "field that looks up its answers")
    if validation in ("date", "date_ymd", "date_dmy", "date_mdy"):
        if field["min"] or field["max"]:
            gathering.lose(name, "Its earliest and latest dates are left out.")
        return {"type": "date"}
    if validation == "time":
        if field["min"] or field["max"]:
            gathering.lose(name, "Its earliest and latest times are left out.")
        return {"type": "time"}
    if validation in _DECIMALS:
        low, high = _bounds(gathering, field, _DECIMALS[validation])
        return gathering.number(name, low, high, decimals=_DECIMALS[validation])
    return (
        gathering.written(name, f"field of the kind {validation}")
        if validation
        else {"type": "text", "lines": 1}
    )


def _slider(gathering: Gathering, field: Field) -> Document:
    low, high = _bounds(gathering, field, 0)
    labels = [without_html(label) for label in field["choices"].split("|")]
    if len(labels) > 2 and labels[1]:
        gathering.lose(field["name"], f"The label at the middle of its line is left out: “{labels[1]}”")
    return {
        "type": "vas",
        "min": low or 0,
        "max": 100 if high is None else high,
        "low_label": labels[0],
        "high_label": labels[-1] if len(labels) > 1 else "",
    }


_KEYS_OF_TYPE: dict[str, Callable[[Gathering, Field], Document | None]] = {
    **dict.fromkeys(("radio", "dropdown", "select", "checkbox", "yesno", "truefalse"), _ticked),
    **dict.fromkeys(("notes", "textarea"), lambda gathering, field: {"type": "text"}),
    "text": _typed,
    "slider": _slider,
}
