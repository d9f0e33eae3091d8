"""All that a pack has besides its items: headers, footers, instructions, the cover and the closing words."""

from __future__ import annotations

from templates.definition.instrument import Instrument
from templates.definition.phrases import SPECIMEN_NOTICE, phrase
from templates.definition.stationery import Stationery
from templates.typesetting.drawing import Block, rect
from templates.typesetting.in_words import date_in_words
from templates.typesetting.pagination import Side
from templates.typesetting.sheet import Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.typeface import Type

_LOGO_MM = 38
_SMALL = Type(9)


def opening(instrument: Instrument, sheet: Sheet, *, explains: bool) -> Block:
    block, width_mm = Block(), sheet.right_mm - sheet.left_mm
    title = Type(sheet.text.size_pt + 6, bold=True, colour=sheet.accent)
    block.height_mm = block.write(instrument.title, sheet.left_mm, 0, width_mm, title).bottom_mm + 2
    if explains:
        block.append(_how_to_answer(instrument, sheet))
    if instrument.intro:
        intro = block.write(instrument.intro, sheet.left_mm, block.height_mm + 1, width_mm, sheet.text)
        block.height_mm = intro.bottom_mm + 2
    return block


def between(ended: Instrument, sheet: Sheet) -> Block:
    """What parts an instrument from the next one on the same side."""
    block = Block()
    y_mm = (
        block.write(ended.copyright, sheet.left_mm, 1, sheet.right_mm - sheet.left_mm, sheet.text).bottom_mm
        + 3
    )
    block.line((sheet.left_mm, y_mm), (sheet.right_mm, y_mm), width_mm=0.6)
    block.height_mm = y_mm + 4
    return block


def closing(instrument: Instrument, sheet: Sheet, stationery: Stationery | None, *, last: bool) -> Block:
    block, width_mm = Block(), sheet.right_mm - sheet.left_mm
    words = (stationery and stationery.closing if last else "") or phrase(
        instrument, "thanks" if last else "continue"
    )
    y_mm = block.write(words, sheet.left_mm, 2, width_mm, sheet.bold, "right").bottom_mm
    if last and stationery and not stationery.cover:
        y_mm = block.write(stationery.contact, sheet.left_mm, y_mm, width_mm, sheet.text, "right").bottom_mm
    block.height_mm = block.write(instrument.copyright, sheet.left_mm, y_mm, width_mm, sheet.text).bottom_mm
    return block


def cover(instrument: Instrument, sheet: Sheet, stationery: Stationery, room_mm: float) -> Block:
    block, left_mm, width_mm = Block(), sheet.left_mm, sheet.right_mm - sheet.left_mm
    y_mm = block.picture(stationery.logo, rect(left_mm, 4, 76, 30)).bottom_mm + 14
    title = Type(26, bold=True, colour=sheet.accent)
    y_mm = block.write(stationery.name or instrument.title, left_mm, y_mm, width_mm, title).bottom_mm + 4
    block.line((left_mm, y_mm), (sheet.right_mm, y_mm), width_mm=0.8, colour=sheet.accent)
    text = Type(max(sheet.text.size_pt, 14))
    block.height_mm = block.write(stationery.cover_text, left_mm, y_mm + 8, width_mm, text).bottom_mm + 8
    block.append(_how_to_answer(instrument, sheet))
    block.height_mm = block.write(stationery.contact, left_mm, block.height_mm + 5, width_mm, text).bottom_mm
    if block.height_mm > room_mm:
        raise LayoutError("The cover's words would not fit on one page. Shorten them.")
    return block


def frame(
    side: Side, first: Instrument, sheet: Sheet, stationery: Stationery | None, number: int, pages: int
) -> Block:
    """`first` speaks for a cover, which has no instrument of its own."""
    block, corner, instrument = Block(), sheet.page_number, (first, *side.instruments)[-1]
    for mark in sheet.frame(number).corner_marks:
        block.solid(mark)
    if side.instruments:
        block.place(_header(side, sheet, stationery), 0)
    label = phrase(instrument, "page", page=number, pages=pages)
    label = label if sheet.text.width_mm(label) <= corner.width_mm else f"{number} / {pages}"
    block.write(label, corner.x_mm, corner.y_mm, corner.width_mm, sheet.text, "right")
    ending = closing(instrument, sheet, stationery, last=number == pages)
    block.place(ending, sheet.bottom_mm - ending.height_mm)
    if stationery:
        block.place(footer(sheet, stationery), 0)
    return block


def footer(sheet: Sheet, stationery: Stationery) -> Block:
    block, line = Block(), sheet.frame(1).participant_line
    assert line is not None
    dated = date_in_words(stationery.dated, stationery.language) if stationery.dated else ""
    words = " · ".join(
        " ".join(part.split()) for part in (stationery.ethics, stationery.version, dated) if part
    )
    type = Type(min(_SMALL.size_pt, line.width_mm / (Type(1).width_mm(words) + 1)))
    block.write(words, line.x_mm, line.y_mm - _SMALL.line_mm - 1.7, line.width_mm, type)
    return block


def _header(side: Side, sheet: Sheet, stationery: Stationery | None) -> Block:
    block, header = Block(), sheet.header
    width_mm, y_mm = header.width_mm, header.y_mm
    specimens = [one.title for one in side.instruments if one.specimen]
    if stationery and stationery.logo:
        room_mm = min(_LOGO_MM, width_mm - 3 - sheet.bold.width_mm(SPECIMEN_NOTICE) * bool(specimens))
        place = rect(header.right_mm - room_mm, y_mm, room_mm, header.height_mm - 2)
        width_mm -= block.picture(stationery.logo, place, "right").width_mm + 3
    names = [stationery.name if stationery else "", side.instruments[0].title if side.continues else ""]
    if specimens:
        y_mm = block.write(SPECIMEN_NOTICE, header.x_mm, y_mm, header.width_mm, sheet.bold).bottom_mm
        names = specimens if len(specimens) < len(side.instruments) else names
    line = sheet.text.shortened(" · ".join(filter(None, names)), width_mm)
    block.write(line, header.x_mm, y_mm, width_mm, Type(sheet.text.size_pt, colour=sheet.accent))
    return block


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
