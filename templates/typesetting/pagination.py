"""Sets one instrument's items on pages. No item is split, and a grid's heading is repeated on each page."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

from templates.definition.instrument import Instrument
from templates.typesetting import item_blocks
from templates.typesetting.drawing import Block, stacked
from templates.typesetting.item_blocks import Column
from templates.typesetting.option_blocks import Grid, options_block, plan_grid
from templates.typesetting.questions import Question, questions_of
from templates.typesetting.sheet import Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.typeface import Type

_RULE_GREY = 0.7


@dataclass(frozen=True)
class _Entry:
    question: Question
    lead: Block
    """The section heading and instruction that stand before the item."""
    body: Block
    grid: Grid | None
    reminder: Block
    """The heading and instruction that still apply, for when the item is the first of a page."""


def paginate(instrument: Instrument, sheet: Sheet, opening: Block, room_mm: float) -> list[Block]:
    """The content of each page, at most `room_mm` high. `opening` starts the first."""
    entries = _entries(instrument, sheet, room_mm, opening.height_mm)
    pages, previous = [stacked(opening)], None
    for group in _kept_together(entries, sheet, room_mm):
        piece = _set(group, previous, sheet, new_page=False)
        if pages[-1].height_mm + piece.height_mm > room_mm:
            piece = _set(group, None, sheet, new_page=True)
            if piece.height_mm > room_mm:
                piece = _set(group, None, sheet, new_page=False)
            pages.append(Block())
        if max(piece.height_mm, opening.height_mm) > room_mm:
            part = (
                "its title and intro"
                if opening.height_mm > room_mm
                else f"item '{group[0].question.item.id}'"
            )
            raise LayoutError(
                f"{instrument.id}: {part} would not fit on one page. Shorten the text, or split it into "
                "several items."
            )
        pages[-1].append(piece)
        previous = group[-1]
    return pages


def _entries(instrument: Instrument, sheet: Sheet, room_mm: float, opening_mm: float) -> list[_Entry]:
    questions = questions_of(instrument)
    numbers_mm = max(sheet.bold.width_mm(question.number) for question in questions)
    column = Column(sheet, sheet.left_mm + min(numbers_mm, 25) + 3)
    entries: list[_Entry] = []
    heading = intro = ""
    # A short intro is usually the question that all the rows of a grid answer.
    stem = instrument.intro if len(sheet.text.wrap(instrument.intro, column.width_mm)) <= 2 else ""
    for _, members in groupby(questions, key=_grid_key):
        run = list(members)
        wanted = len(run) > 1 or run[0].item.layout == "grid"
        grid = (
            plan_grid(column, run[0].item.options, beside=True) if wanted and _may_join_grid(run[0]) else None
        )
        if not entries or not grid:
            intro = ""
        for question in run:
            item = question.item
            lead = _lead(sheet, item.heading, item.intro)
            still_asked = "" if item.intro else (intro if not item.heading else "") or (stem if grid else "")
            reminder = _lead(sheet, "" if item.heading else heading, still_asked)
            room_left = room_mm - lead.height_mm - (0 if entries else opening_mm)
            body = grid.row(question) if grid else _body(column, question, room_left)
            entries.append(_Entry(question, lead, body, grid, reminder))
            if item.heading or item.intro:
                heading, intro = item.heading or heading, item.intro
        intro = ""
    return entries


def _may_join_grid(question: Question) -> bool:
    item = question.item
    return len(item.options) > 1 and item.layout in ("auto", "grid") and not question.go_to


def _grid_key(question: Question) -> object:
    labels = tuple((option.code, option.label) for option in question.item.options)
    return labels if _may_join_grid(question) else question.item.id


def _body(column: Column, question: Question, room_mm: float) -> Block:
    item = question.item
    if item.options:
        return options_block(column, question, room_mm)
    if item.type == "vas" and item.layout == "upright":
        return item_blocks.upright_line_block(column, question, room_mm)
    return {
        "vas": item_blocks.level_line_block,
        "number": item_blocks.number_block,
        "date": item_blocks.date_block,
        "time": item_blocks.time_block,
        "code": item_blocks.code_block,
        "text": item_blocks.text_block,
    }[item.type](column, question)


def _lead(sheet: Sheet, heading: str, intro: str) -> Block:
    block, width_mm = Block(), sheet.right_mm - sheet.left_mm
    for text, type, above_mm in (
        (heading, Type(sheet.text.size_pt + 2, bold=True), 4),
        (intro, sheet.text, 2.5),
    ):
        if text:
            y_mm = block.height_mm or above_mm
            block.height_mm = block.write(text, sheet.left_mm, y_mm, width_mm, type).bottom_mm + 1.5
    return block


def _kept_together(entries: list[_Entry], sheet: Sheet, room_mm: float) -> list[list[_Entry]]:
    """The parts of a question share a page, unless they would leave much of the one before empty."""
    groups: list[list[_Entry]] = []
    for entry in entries:
        if groups and entry.question.item.continues:
            groups[-1].append(entry)
        else:
            groups.append([entry])
    kept: list[list[_Entry]] = []
    for group in groups:
        fits = _set(group, None, sheet, new_page=True).height_mm <= room_mm * 0.55
        kept += [group] if fits else [[entry] for entry in group]
    return kept


def _set(group: list[_Entry], previous: _Entry | None, sheet: Sheet, *, new_page: bool) -> Block:
    piece = stacked(group[0].reminder) if new_page else Block()
    for entry in group:
        piece.append(entry.lead)
        starts_grid = entry.grid and (not previous or previous.grid is not entry.grid or entry.lead.height_mm)
        if entry.grid and starts_grid:
            piece.append(entry.grid.heading())
        # The parts of one question are not ruled off from each other, except as rows of a grid.
        if entry.grid or not (previous and entry.question.item.continues and not entry.lead.height_mm):
            y_mm = piece.height_mm
            piece.line((sheet.left_mm, y_mm), (sheet.right_mm, y_mm), width_mm=0.15, grey=_RULE_GREY)
        piece.append(entry.body)
        previous = entry
    return piece
