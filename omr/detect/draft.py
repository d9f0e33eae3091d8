"""From a blank to a draft of its layout and instrument, and pictures to check them by."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Any

import cv2

from omr.detect import settings
from omr.detect.captions import caption
from omr.detect.grouping import Group, group_places
from omr.detect.lettering import Lettering
from omr.detect.page_parts import Place, holds
from omr.detect.places import find_places
from omr.detect.sheet import FINE_PX_PER_MM, Sheet, sheets_of
from omr.detect.unboxed import bare_cells, lines_to_tick, to_ring
from omr.overlays import label, outline
from templates.definition.layout import Box, Layout, PageLayout
from templates.definition.printed_words import BY_POSITION, printed_codes, split_number, takes_several
from tickscan_base.errors import ScanFileError
from tickscan_base.limits import MAX_FORM_PAGES

_COLOURS = ((70, 135, 0), (190, 100, 20), (150, 40, 170))


@dataclass(frozen=True)
class Draft:
    layout: Layout
    instrument: dict[str, Any]
    """As an instrument file holds it."""
    overlays: tuple[bytes, ...]
    """A PNG of each page with its items drawn on it."""


def draft_form(blank: bytes, pages: int, instrument_id: str = "draft") -> Draft:
    if pages > MAX_FORM_PAGES:
        raise ScanFileError(f"it has more than {MAX_FORM_PAGES} pages. Give one unfilled copy of the form")
    layouts, overlays = [], []
    items: list[dict[str, Any]] = []
    groups: list[Group] = []
    for number, sheet in enumerate(sheets_of(blank, pages), 1):
        places, lettering = _places_and_text(sheet)
        groups = caption(group_places(places, lettering), lettering, groups)
        boxes: list[Box] = []
        for group in groups:
            items.append(_item(group, len(items) + 1, lettering.is_scan))
            boxes += _boxes(group, instrument_id, items[-1])
        layouts.append(
            PageLayout(number=number, width_mm=sheet.width_mm, height_mm=sheet.height_mm, boxes=tuple(boxes))
        )
        overlays.append(_overlay(sheet, layouts[-1]))
    instrument = {"id": instrument_id, "title": instrument_id, "items": items}
    return Draft(Layout(form=instrument_id, pages=tuple(layouts)), instrument, tuple(overlays))


def _places_and_text(sheet: Sheet) -> tuple[list[Place], Lettering]:
    """What is printed comes first. A form field adds a place only where nothing printed was found."""
    places = find_places(sheet)
    lettering = Lettering(sheet, places)
    places = [replace(place, label=lettering.inside.get(id(place.rect), "")) for place in places]
    cells = bare_cells(lettering, places)
    places = [place for place in places if not any(holds(cell.rect, place.rect) for cell in cells)] + cells
    places += lines_to_tick(lettering, places)
    places += to_ring(lettering, places)
    for field in sheet.fields:
        found = [
            at
            for at, place in enumerate(places)
            if holds(field.rect.grown(settings.FIELD_MARGIN_MM), place.rect) or holds(place.rect, field.rect)
        ]
        for at in found:
            places[at] = replace(places[at], field=field.field)
        over_print = field.kind == "text" and any(holds(field.rect, w.rect) for w in lettering.words)
        places += [] if found or over_print else [field]
    lettering.without(places)
    return places, lettering


def _item(group: Group, number: int, is_scan: bool) -> dict[str, Any]:
    printed_number, text = split_number(group.text.lstrip("*"))
    worded = re.search(r"[^\W\d]", text)
    item = {"id": f"q{number}", "text": text if worded else f"Question {number}"}
    item |= {"number": printed_number} if printed_number else {}
    guesses = [*group.guesses, *([] if worded else ["Its question was not found."])]
    cells = len(group.places)
    keys: dict[str, Any]
    if group.kind == "tick":
        keys = _ticked(group, guesses, is_scan)
    elif group.kind == "digit" and cells in settings.DATE_CELLS:
        keys = {"type": "date"}
        guesses.append(f"Its {cells} cells are taken for a date.")
    elif group.kind == "text":
        keys = {"type": "text"}
    elif group.kind == "vas":
        keys = {"type": "vas", "min": 0, "max": 100}
        guesses.append("Its line is taken to run from 0 to 100.")
    else:
        keys = {"type": "number", "min": 0, "max": 10**cells - 1}
    return item | keys | ({"assumed": " ".join(guesses)} if guesses else {})


def _ticked(group: Group, guesses: list[str], is_scan: bool) -> dict[str, Any]:
    labels, cells = group.labels, len(group.places)
    codes = [number for number in group.numbers if number is not None]
    if len(set(codes)) < cells:
        if in_labels := printed_codes(labels):
            codes, labels = in_labels
        else:
            partly = "Its printed numbers do not give each option a code, so the codes count from 1."
            guesses += [partly if len(codes) > 1 else BY_POSITION] if cells > 1 else []
            codes = []
    if codes and is_scan:
        guesses.append("Its codes were read from a picture.")
    if not codes and not all(labels):
        guesses.append("The words of some options were not found.")
    options = [
        {"code": code, "label": label or (str(code) if codes else f"Box {code}")}
        for code, label in zip(codes or range(1, cells + 1), labels, strict=True)
    ]
    several = cells == 1 or (bool(group.beside) and takes_several(group.text, labels))
    return {"type": "multi" if several else "choice", "options": options}


def _boxes(group: Group, instrument_id: str, item: dict[str, Any]) -> list[Box]:
    boxes = []
    for position, place in enumerate(group.places):
        further: dict[str, Any] = {}
        if place.kind == "tick":
            further = {
                "code": str(item["options"][position]["code"]),
                "shape": place.shape,
            }
        elif place.kind == "digit":
            further = {"position": position}
        elif place.kind == "vas":
            level = place.rect.width_mm > place.rect.height_mm
            further = {"start": 0 if level else 100, "end": 100 if level else 0}
        boxes.append(
            Box(
                instrument=instrument_id,
                item=item["id"],
                kind=place.kind,
                **place.rect.model_dump(),
                **further,
            )
        )
    return boxes


def _overlay(sheet: Sheet, layout: PageLayout) -> bytes:
    picture = cv2.cvtColor(sheet.grey, cv2.COLOR_GRAY2BGR)
    for index, ((_, item), boxes) in enumerate(layout.boxes_by_item().items()):
        colour = _COLOURS[index % len(_COLOURS)]
        for box in boxes:
            outline(picture, box.grown(0.4), FINE_PX_PER_MM, colour, 3)
        label(picture, item, boxes[-1].grown(0.6), FINE_PX_PER_MM, colour)
    return cv2.imencode(".png", picture)[1].tobytes()
