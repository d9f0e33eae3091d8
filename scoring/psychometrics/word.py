"""A report as a Word document. Tables are Word's own, ruled as journals rule them."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from itertools import count
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from scoring.psychometrics.document import Part, Plot, Prose, Strong, Table, Words

_WIDTH_MM = 174
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_word(
    title: str, about: Sequence[tuple[str, str]], notices: Sequence[str], parts: Sequence[Part], footer: str
) -> bytes:
    document = _styled()
    document.core_properties.title = _clean(title)[:255]
    document.core_properties.author = document.core_properties.comments = ""
    document.add_heading(_clean(title), 0)
    for name, text in about:
        _paragraph(document, text, "Note", f"{name}: ")
    for notice in notices:
        _paragraph(document, notice, "Note")
    tables, plots = count(1), count(1)
    for place, part in enumerate(parts):
        document.add_heading(part.title, 1).paragraph_format.page_break_before = place == 1
        for block in part.blocks:
            if isinstance(block, Table):
                _table(document, block, next(tables))
            elif isinstance(block, Plot):
                picture = document.add_picture(io.BytesIO(block.draw()), width=Mm(150))
                picture._inline.docPr.set("descr", _clean(block.alt))
                document.paragraphs[-1].paragraph_format.keep_with_next = True
                _paragraph(document, block.caption, "Caption", f"Figure {next(plots)}. ")
            else:
                _paragraph(document, block, "Normal" if isinstance(block, Prose) else "Note")
    _paragraph(document, footer, "Note")
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _styled() -> Any:
    document = docx.Document()
    page, styles = document.sections[0], document.styles
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm((210 - _WIDTH_MM) / 2)
    styles["Normal"].font.name, styles["Normal"].font.size = "Calibri", Pt(10.5)
    styles["Title"].font.size = Pt(17)
    caption = styles["Caption"]
    caption.font.bold, caption.font.color.rgb, caption.font.size = False, RGBColor(0, 0, 0), Pt(10)
    caption.paragraph_format.space_before, caption.paragraph_format.space_after = Pt(12), Pt(3)
    for name in ("Note", "Words", "Figures"):
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size = styles["Normal"], Pt(8.5)
        style.paragraph_format.space_before = style.paragraph_format.space_after = Pt(1.5)
        style.paragraph_format.line_spacing = 1
    styles["Figures"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    return document


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def _paragraph(document: Any, text: str, style: str, lead: str = "") -> Any:
    paragraph = document.add_paragraph()
    paragraph._p.style = style  # by name, python-docx would search all the styles each time
    if lead:
        paragraph.add_run(_clean(lead)).bold = True
    paragraph.add_run(_clean(text))
    return paragraph


def _table(document: Any, table: Table, number: int) -> None:
    caption = _paragraph(document, f" (n = {table.n})", "Caption", f"Table {number}. {table.caption}")
    caption.paragraph_format.keep_with_next = True
    grid = document.add_table(0, len(table.header))
    grid.autofit = False
    needs = [
        max(min(max(len(row[at]) for row in table.rows), 30), *map(len, heading.split()), 2) + 3
        for at, heading in enumerate(table.header)
    ]
    for column, need in zip(grid.columns, needs, strict=True):
        column.width = Mm(_WIDTH_MM * need / sum(needs))
    for place, texts in enumerate([table.header, *table.rows]):
        row = grid.add_row()
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit" if place else "w:tblHeader"))
        rules = ["top", "bottom"] if place == 0 else ["bottom"] * (place == len(table.rows))
        for at, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = "Words" if at == 0 or isinstance(table.header[at], Words) else "Figures"
            run = paragraph.add_run(_clean(text))
            if place == 0 or isinstance(text, Strong):
                run.bold = True
            if rules:
                cell._tc.get_or_add_tcPr().append(borders := OxmlElement("w:tcBorders"))
                for side in rules:
                    borders.append(OxmlElement(f"w:{side}", {qn("w:val"): "single", qn("w:sz"): "6"}))
    for note in dict.fromkeys(table.notes):
        _paragraph(document, note, "Note")
    _paragraph(document, table.method, "Note", "Method. ")
    _paragraph(document, table.reading, "Note", "How to read it. ")
