"""Small questionnaires as REDCap, FHIR and Word hold them."""

import csv
import json

import docx

from templates.converting.sources import convert_file
from templates.definition.documents import instrument_of

HEADER = (
    "field_name form_name field_type field_label select_choices_or_calculations branching_logic "
    "text_validation_type_or_show_slider_number text_validation_min text_validation_max"
)
OFTEN = "0, Never | 1, Sometimes, or so | 2, Often"


def dictionary(path, *fields):
    """Each field is its name, type, label, choices, branching, validation, min and max, as far as given."""
    rows = [(name, "mood", *rest) for name, *rest in (("study_id", "text", "Study ID"), *fields)]
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([HEADER.split(), *(row + ("",) * (9 - len(row)) for row in rows)])
    return path


def questionnaire(path, *items, **more):
    whole = {"resourceType": "Questionnaire", "name": "mood", "url": "urn:q:mood", "item": list(items)}
    path.write_text(json.dumps(whole | more), encoding="utf-8")
    return path


def weighed(code, weight):
    return {
        "code": code,
        "display": code.title(),
        "extension": [{"url": "x/itemWeight", "valueDecimal": weight}],
    }


def word_file(path, *blocks):
    """A block is a paragraph, a paragraph and its style, or a list of a table's rows."""
    document = docx.Document()
    for block in blocks:
        if isinstance(block, list):
            table = document.add_table(len(block), len(block[0]))
            for row, texts in zip(table.rows, block, strict=True):
                for cell, text in zip(row.cells, texts, strict=True):
                    cell.text = text
        else:
            document.add_paragraph(*([block] if isinstance(block, str) else block))
    document.save(path)
    return path


def converted(path):
    """The one instrument, and what was left out of each field."""
    (only,) = convert_file(path)
    return instrument_of(only.document), {each.field: each.text for each in only.remarks if each.lost}


def options(item):
    return [(option.code, option.label) for option in item.options]
