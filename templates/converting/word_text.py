"""A Word document as lines and tables of plain text, in which every kind of box is one character."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from tickscan_base.errors import InstrumentError

BOX, FIELD = "\ue000", "\ue001"
"""A place to tick, and a place to write."""
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_BOXES = re.compile(r"[☐☑☒□▢◻◽⬜❏❐❑❒○◯⚪❍◦⃝⃞🔲🔘🞎🞏⎕]\ufe0f?|\[[ \xa0_]{0,4}\]|\([ \xa0]{1,4}\)")
_SYMBOL_BOXES = {
    "wingdings": {0x6D, 0x6F, 0x70, 0x71, 0x72, 0xA1, 0xA2, 0xA6, 0xA8, 0xFD, 0xFE},
    "wingdings 2": {0x2A, 0x30, 0x35, 0x52, 0x54, 0x81, 0x99, 0x9A, 0xA3, 0xA4},
    "webdings": {0x31, 0x63},
    "symbol": {0x7F, 0x80, 0x8F, 0x90, 0xA0, 0xF0, 0xFF},
}
_EMU_PER_MM, _LARGEST_BOX_MM, _MOST_COLUMNS = 36_000, 12, 64
_UNSEEN = {"del", "moveFrom", "pPr", "rPr", "Fallback", "sdtPr", "instrText", "delText"}


@dataclass
class Line:
    text: str
    listed: tuple[str, str] | None = None
    """Its automatic list, and its level there."""
    numbered: bool = False
    """That list counts 1, 2, 3."""
    heading: bool = False
    floating: int = 0
    """Drawn boxes that are anchored to it, but have no place in its text."""
    menu: list[str] = field(default_factory=list)
    """The entries of a drop-down field."""


@dataclass
class Cell:
    columns: range
    blocks: list[Block]

    @property
    def text(self) -> str:
        lines = [block for block in self.blocks if isinstance(block, Line)]
        return " ".join(" ".join(BOX * line.floating + line.text for line in lines).split())


Block = Line | list[list[Cell]]


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _value(element: Any, path: str, attribute: str = "val") -> str:
    found = None if element is None else element.find("/".join(_W + step for step in path.split("/")))
    return "" if found is None else str(found.get(_W + attribute, "on"))


def _in_font(text: str, font: str) -> str:
    """A symbol font's boxes are letters, or those letters moved up to U+F000."""
    boxes = _SYMBOL_BOXES.get(font.lower())
    if boxes is None or (font.lower() == "symbol" and text.isascii()):
        return re.sub(
            "[\uf000-\uf0ff]", lambda c: BOX if ord(c[0]) & 0xFF in _SYMBOL_BOXES["wingdings"] else "", text
        )
    return "".join(
        BOX if ord(c) & 0xFF in boxes else c if c.isspace() or 0xFF < ord(c) < 0xE000 else "" for c in text
    )


class WordText:
    def __init__(self, data: bytes, name: str) -> None:
        import docx

        try:
            document = docx.Document(io.BytesIO(data))
            parts = {rel.reltype.rpartition("/")[2]: rel for rel in document.part.rels.values()}
            numbering = parts["numbering"].target_part.element if "numbering" in parts else []
            self._styles = {style.get(_W + "styleId"): style for style in document.styles.element}
            body = list(document.element.body)
        except Exception:  # python-docx lets through whatever its ZIP and XML readers raise
            raise InstrumentError(
                f"{name} is damaged, or is a template or has macros. Open it in Word, and save it as a .docx."
            ) from None
        kinds = {each.get(_W + "abstractNumId"): each for each in numbering if _name(each) == "abstractNum"}
        self._levels = {
            (each.get(_W + "numId"), level.get(_W + "ilvl")): level
            for each in numbering
            for level in kinds.get(_value(each, "abstractNumId"), ())
            if _name(level) == "lvl"
        }
        self.pictures = 0
        self.blocks = list(self._blocks(body))

    def _blocks(self, parent: Any) -> Iterator[Block]:
        for child in parent:
            if _name(child) == "p":
                yield from self._lines(child)
            elif _name(child) == "tbl":
                yield [self._row(row) for row in _within(child, "tr")]
            elif _name(child) in ("sdt", "sdtContent", "customXml", "ins"):
                yield from self._blocks(child)

    def _row(self, row: Any) -> list[Cell]:
        cells, column = [], _count(_value(row, "trPr/gridBefore"), 0)
        for cell in _within(row, "tc"):
            span = _count(_value(cell, "tcPr/gridSpan"), 1)
            cells.append(Cell(range(column, column + span), list(self._blocks(cell))))
            column += span
        return cells

    def _lines(self, paragraph: Any) -> Iterator[Block]:
        style_name = _value(paragraph, "pPr/pStyle")
        owner = paragraph if _value(paragraph, "pPr/numPr/numId") else self._styles.get(style_name)
        listed = _value(owner, "pPr/numPr/numId"), _value(owner, "pPr/numPr/ilvl") or "0"
        level = self._levels.get(listed)
        runs = [run for run in paragraph.findall(_W + "r") if run.findtext(_W + "t", "").strip()]
        bold = bool(runs) and all(_value(run, "rPr/b") in ("on", "1", "true") for run in runs)
        first = Line("", listed if level is not None else None, _value(level, "numFmt").startswith("decimal"))
        first.heading = bold or style_name.lower().startswith(("heading", "title"))
        framed: list[Block] = []
        text = _BOXES.sub(BOX, "".join(self._pieces(paragraph, first, framed)))
        text = re.sub(rf"(?:_{{3,}}|[.…]{{5,}}|…{{2,}}|{FIELD})[_.…/ \u2002{FIELD}]*", f"{FIELD} ", text)
        bullet = _value(level, "lvlText")
        if BOX in _BOXES.sub(BOX, _in_font(bullet, _value(level, "rPr/rFonts", "ascii"))) and BOX not in text:
            text, first.listed = BOX + text, None
        first.text, *others = (line.strip() for line in text.replace("\xa0", " ").split("\n"))
        yield first
        yield from (Line(other) for other in others)
        yield from framed

    def _pieces(self, parent: Any, line: Line, framed: list[Block]) -> Iterator[str]:
        for child in parent:
            name = _name(child)
            if name in _UNSEEN or _value(child, "rPr/vanish") in ("on", "1", "true"):
                continue
            if name == "t":
                yield _in_font(child.text or "", _value(parent, "rPr/rFonts", "ascii"))
            elif name == "sym" and re.fullmatch("[0-9A-Fa-f]{2,4}", code := child.get(_W + "char", "")):
                yield _in_font(chr(int(code, 16)), child.get(_W + "font", ""))
            elif name in ("tab", "br", "cr", "noBreakHyphen", "checkBox", "textInput"):
                yield {"tab": "\t", "noBreakHyphen": "-", "checkBox": BOX, "textInput": FIELD}.get(name, "\n")
            elif name == "ddList":
                line.menu += [entry.get(_W + "val", "") for entry in child.iter(_W + "listEntry")]
            elif name == "sdt" and (control := self._control(child, line)) is not None:
                yield control
            elif name in ("drawing", "pict", "object"):
                yield self._drawing(child, line, framed)
            else:
                yield from self._pieces(child, line, framed)

    def _control(self, control: Any, line: Line) -> str | None:
        settings = {_name(each): each for part in control.findall(_W + "sdtPr") for each in part}
        if "checkbox" in settings:
            return BOX
        if (menu := settings.get("dropDownList", settings.get("comboBox"))) is not None:
            line.menu += [
                e.get(_W + "displayText") or e.get(_W + "value") for e in menu if e.get(_W + "value")
            ]
            return ""
        return FIELD if settings.keys() & {"showingPlcHdr", "date"} else None

    def _drawing(self, drawing: Any, line: Line, framed: list[Block]) -> str:
        parts = {_name(each): each for each in reversed(list(drawing.iter()))}
        if "control" in parts:
            return BOX if re.match("CheckBox|OptionButton", parts["control"].get(_W + "name", "")) else FIELD
        if "txbxContent" in parts and "".join(parts["txbxContent"].itertext()).strip():
            framed += self._blocks(parts["txbxContent"])
            return ""
        style = next((each.get("style") for each in drawing if each.get("style")), "")
        if "extent" in parts:
            sides = [_count(parts["extent"].get(key, ""), 0, 10**9) / _EMU_PER_MM for key in ("cx", "cy")]
        else:
            sides = [
                float(pt) * 25.4 / 72
                for pt in re.findall(r"(?:^|;)(?:width|height):(\d+(?:\.\d+)?)pt", style)
            ]
        if sides and min(sides) > 1.5 and max(sides) <= _LARGEST_BOX_MM:
            floats = "anchor" in parts or "position:absolute" in style
            line.floating += floats
            return "" if floats else BOX
        if parts.keys() & {"pic", "imagedata", "chart", "wgp"}:
            self.pictures += 1
            return ""
        return FIELD if sides and min(sides) > 3 else ""


def _count(text: str, otherwise: int, most: int = _MOST_COLUMNS) -> int:
    return min(int(text), most) if re.fullmatch("[0-9]{1,12}", text) else otherwise


def _within(parent: Any, name: str) -> Iterator[Any]:
    """A table's rows or a row's cells, which content controls may wrap."""
    for child in parent:
        if _name(child) == name:
            yield child
        elif _name(child) in ("sdt", "sdtContent", "customXml"):
            yield from _within(child, name)
