"""From a blank to a draft of its layout and instrument, and pictures to check them by."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import cv2

from omr.detect.grouping import Group, group_places
from omr.detect.places import find_places, numbers_to_ring
from omr.detect.sheet import FINE_PX_PER_MM, Sheet, ocr_words, sheets_of
from omr.overlays import label, outline
from templates.definition.layout import Box, Layout, PageLayout

_TICK_ALL = re.compile(r"all that apply|all which apply|one or more|as many as", re.IGNORECASE)
_COLOURS = ((70, 135, 0), (190, 100, 20), (150, 40, 170))


@dataclass(frozen=True)
class Draft:
    layout: Layout
    instrument: dict[str, Any]
    """As an instrument file holds it."""
    overlays: tuple[bytes, ...]
    """A PNG of each page with its items drawn on it."""


def draft_form(blank: bytes, pages: int, instrument_id: str = "draft") -> Draft:
    layouts, overlays = [], []
    items: list[dict[str, Any]] = []
    for number, sheet in enumerate(sheets_of(blank, pages), 1):
        places = find_places(sheet)
        words = sheet.words or ocr_words(sheet, [place.rect for place in places if place.kind != "text"])
        boxes: list[Box] = []
        for group in group_places(sheet, places + numbers_to_ring(words, places), words):
            items.append(_item(group, len(items) + 1))
            boxes += _boxes(group, instrument_id, items[-1])
        layouts.append(
            PageLayout(number=number, width_mm=sheet.width_mm, height_mm=sheet.height_mm, boxes=tuple(boxes))
        )
        overlays.append(_overlay(sheet, layouts[-1]))
    instrument = {"id": instrument_id, "title": instrument_id, "items": items}
    return Draft(Layout(form=instrument_id, pages=tuple(layouts)), instrument, tuple(overlays))


def _item(group: Group, number: int) -> dict[str, Any]:
    item = {
        "id": f"q{number}",
        "text": group.text if re.search(r"[^\W\d]", group.text) else f"Question {number}",
    }
    cells = len(group.places)
    if group.kind == "tick":
        codes = _printed_codes(group.labels) or range(1, cells + 1)
        options = [
            {"code": code, "label": text or f"Box {code}"}
            for code, text in zip(codes, group.labels, strict=True)
        ]
        return {
            **item,
            "type": "multi" if cells == 1 or _TICK_ALL.search(group.text) else "choice",
            "options": options,
        }
    if group.kind == "digit" and cells in (6, 8):
        return {**item, "type": "date"}
    if group.kind == "text":
        return {**item, "type": "text"}
    return {
        **item,
        "type": "vas" if group.kind == "vas" else "number",
        "min": 0,
        "max": 100 if group.kind == "vas" else 10**cells - 1,
    }


def _printed_codes(labels: list[str]) -> list[int]:
    """The form's own numbers, where each label has just one and they count up or down."""
    numbers = [re.findall(r"(?<![\w.,])-?[0-9]{1,2}(?![\w.,])", label) for label in labels]
    codes = [int(found[0]) for found in numbers if len(found) == 1]
    steps = {after - before for before, after in pairwise(codes)}
    return codes if len(codes) == len(labels) and steps in ({1}, {-1}) else []


def _boxes(group: Group, instrument_id: str, item: dict[str, Any]) -> list[Box]:
    boxes = []
    for position, place in enumerate(group.places):
        further: dict[str, Any] = {}
        if place.kind == "tick":
            further = {
                "code": str(item["options"][position]["code"]),
                "shape": "oval" if place.oval else "square",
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
