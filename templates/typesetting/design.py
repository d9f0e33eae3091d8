"""Lays out a pack of instruments. The same instruments always give the same layout and the same blank."""

from __future__ import annotations

import io
from collections.abc import Sequence

from templates.definition.form import Form
from templates.definition.instrument import Instrument
from templates.definition.layout import Layout
from templates.definition.phrases import SPECIMEN_NOTICE, phrase
from templates.typesetting.drawing import Block, new_canvas, rect
from templates.typesetting.pagination import paginate
from templates.typesetting.sheet import PAPERS_MM, Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.limits import MAX_FORM_PAGES
from tickscan_base.typeface import POINTS_PER_MM, Type

_MOST_DIGITS = 10


def design_form(
    name: str, instruments: Sequence[Instrument], *, paper: str = "a4", large_print: bool = False
) -> Form:
    """Each instrument starts on a new page, so that its notices and its language stay its own."""
    _check_printable(instruments, paper)
    sheet = Sheet(*PAPERS_MM[paper.lower()], large_print)
    contents = [
        (instrument, index == 0, content)
        for position, instrument in enumerate(instruments)
        for index, content in enumerate(_contents(instrument, instruments[:position], sheet))
    ]
    if len(contents) > MAX_FORM_PAGES:
        raise LayoutError(
            f"The form would have more than {MAX_FORM_PAGES} pages. Split it into several forms."
        )
    file = io.BytesIO()
    canvas = new_canvas(file, name)
    pages = []
    for number, (instrument, is_first, content) in enumerate(contents, start=1):
        page = _furniture(instrument, sheet, number, len(contents), is_first)
        page.place(content, sheet.top_mm)
        canvas.setPageSize((sheet.width_mm * POINTS_PER_MM, sheet.height_mm * POINTS_PER_MM))
        page.draw(canvas, sheet.height_mm)
        canvas.showPage()
        pages.append(
            sheet.frame(number).model_copy(update={"boxes": tuple(page.boxes), "areas": tuple(page.areas)})
        )
    canvas.save()
    layout = Layout(form=name, pages=tuple(pages), large_print=large_print)
    return Form(name, tuple(instruments), layout, file.getvalue())


def _check_printable(instruments: Sequence[Instrument], paper: str) -> None:
    if paper.lower() not in PAPERS_MM:
        raise LayoutError(f"'{paper}' is not a paper size. Use a4 or letter.")
    if not instruments or len({instrument.id for instrument in instruments}) < len(instruments):
        raise LayoutError("A form needs at least one instrument, and holds each one once.")
    for instrument in instruments:
        for item in instrument.items:
            has_cells = item.type == "number" or item.with_number
            if has_cells and not 0 <= (item.min or 0) < (item.max or 0) < 10 ** (
                _MOST_DIGITS - item.decimals
            ):
                raise LayoutError(
                    f"{instrument.id}: the cells of '{item.id}' can hold up to {_MOST_DIGITS} digits and no "
                    "minus sign. Change its min or max, or make it a choice or a text item."
                )


def _contents(instrument: Instrument, earlier: Sequence[Instrument], sheet: Sheet) -> list[Block]:
    width_mm = sheet.right_mm - sheet.left_mm
    opening = Block()
    title = Type(sheet.text.size_pt + 6, bold=True)
    opening.height_mm = opening.write(instrument.title, sheet.left_mm, 0, width_mm, title).bottom_mm + 2
    if all(phrase(other, "how_to_mark") != phrase(instrument, "how_to_mark") for other in earlier):
        opening.append(_how_to_answer(instrument, sheet))
    if instrument.intro:
        intro = opening.write(instrument.intro, sheet.left_mm, opening.height_mm + 1, width_mm, sheet.text)
        opening.height_mm = intro.bottom_mm + 2
    closing_mm = max(_closing(instrument, sheet, key).height_mm for key in ("continue", "thanks"))
    return paginate(instrument, sheet, opening, sheet.bottom_mm - sheet.top_mm - closing_mm)


def _how_to_answer(instrument: Instrument, sheet: Sheet) -> Block:
    """Two lines with pictures. The boxes in them are smaller than real ones, so that nobody answers there."""
    block, size_mm, y_mm = Block(), 4.2, 4.0
    text_x = sheet.left_mm + 19
    for key in ("how_to_mark", "how_to_correct"):
        words = block.write(phrase(instrument, key), text_x, y_mm, sheet.right_mm - text_x - 2, sheet.text)
        top = y_mm + (sheet.text.line_mm - size_mm) / 2
        first, second = (rect(sheet.left_mm + x, top, size_mm, size_mm) for x in (3, 10.5))
        block.outline(first)
        block.outline(second)
        cross = (first if key == "how_to_mark" else second).grown(-0.7)
        block.line((cross.x_mm, cross.y_mm), (cross.right_mm, cross.bottom_mm), width_mm=0.45)
        block.line((cross.x_mm, cross.bottom_mm), (cross.right_mm, cross.y_mm), width_mm=0.45)
        if key == "how_to_mark":
            block.line(
                *((second.x_mm + x, top + y) for x, y in ((0.7, 2.2), (1.7, 3.4), (3.6, 0.7))), width_mm=0.45
            )
        else:
            block.solid(first)
        y_mm = words.bottom_mm + 1.5
    left, right, bottom = sheet.left_mm, sheet.right_mm, y_mm + 1
    block.line(
        (left, 1.5), (right, 1.5), (right, bottom), (left, bottom), (left, 1.5), width_mm=0.2, grey=0.45
    )
    block.height_mm = bottom + 3
    return block


def _closing(instrument: Instrument, sheet: Sheet, key: str) -> Block:
    block, width_mm = Block(), sheet.right_mm - sheet.left_mm
    y_mm = block.write(phrase(instrument, key), sheet.left_mm, 2, width_mm, sheet.bold, "right").bottom_mm
    block.height_mm = block.write(instrument.copyright, sheet.left_mm, y_mm, width_mm, sheet.text).bottom_mm
    return block


def _furniture(instrument: Instrument, sheet: Sheet, number: int, pages: int, is_first: bool) -> Block:
    """All that a page has besides its items."""
    block, header, corner = Block(), sheet.header, sheet.page_number
    for mark in sheet.frame(number).corner_marks:
        block.solid(mark)
    y_mm = header.y_mm
    if instrument.specimen:
        y_mm = block.write(SPECIMEN_NOTICE, header.x_mm, y_mm, header.width_mm, sheet.bold).bottom_mm
    if not is_first:
        block.write(
            sheet.text.shortened(instrument.title, header.width_mm),
            header.x_mm,
            y_mm,
            header.width_mm,
            sheet.text,
        )
    label = phrase(instrument, "page", page=number, pages=pages)
    label = label if sheet.text.width_mm(label) <= corner.width_mm else f"{number} / {pages}"
    block.write(label, corner.x_mm, corner.y_mm, corner.width_mm, sheet.text, "right")
    closing = _closing(instrument, sheet, "thanks" if number == pages else "continue")
    block.place(closing, sheet.bottom_mm - closing.height_mm)
    return block
