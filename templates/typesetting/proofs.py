"""Pictures of how a letter or a page will look, before anything is printed."""

from __future__ import annotations

import io

from templates.definition.blanks import page_image
from templates.definition.instrument import Instrument
from templates.definition.stationery import Stationery
from templates.typesetting.design import design_form
from templates.typesetting.drawing import new_canvas
from templates.typesetting.letters import letter_pages
from templates.typesetting.sheet import PAPERS_MM, Sheet
from tickscan_base.typeface import POINTS_PER_MM

_DPI = 80
_MOST_PAGES = 4
_OPTIONS = [{"code": code, "label": label} for code, label in enumerate(("Never", "Sometimes", "Often"))]
_QUESTIONS = ("I slept well", "I could do my usual activities", "I felt worried about my health")


def letter_proof(text: str, stationery: Stationery | None, language: str) -> list[bytes]:
    sheet, file = Sheet(*PAPERS_MM["a4"]), io.BytesIO()
    pages = letter_pages(text, sheet, stationery and stationery.spoken_in(language))[:_MOST_PAGES]
    canvas = new_canvas(file, "Proof")
    for page in pages:
        canvas.setPageSize((sheet.width_mm * POINTS_PER_MM, sheet.height_mm * POINTS_PER_MM))
        page.draw(canvas, sheet.height_mm)
        canvas.showPage()
    canvas.save()
    return _pictures(file.getvalue(), len(pages))


def form_proof(stationery: Stationery, language: str) -> list[bytes]:
    """A made-up questionnaire of one page, behind the cover if there is one."""
    items = [
        {"id": f"q{number}", "text": text, "type": "choice", "options": _OPTIONS}
        for number, text in enumerate(_QUESTIONS)
    ]
    sample = Instrument.model_validate({"id": "sample", "title": "Your last week", "items": items})
    form = design_form("Proof", [sample], stationery=stationery, language=language)
    return _pictures(form.blank, len(form.layout.pages))


def _pictures(pdf: bytes, count: int) -> list[bytes]:
    pictures = []
    for number in range(1, count + 1):
        page_image(pdf, number, _DPI).save(png := io.BytesIO(), "PNG", compress_level=1)
        pictures.append(png.getvalue())
    return pictures
