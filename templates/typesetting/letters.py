"""Cover letters: plain text with fields, set on the paper of the pack that they go with."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path

from templates.typesetting.drawing import Block
from templates.typesetting.sheet import Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.files import decode_text, read_bytes
from tickscan_base.limits import MAX_DEFINITION_BYTES

_MARGIN_MM = 22.0
_ADDRESS_TOP_MM = 48.0  # where the window of a C5 or DL envelope starts


def read_letter(path: Path) -> str:
    text = decode_text(read_bytes(path, MAX_DEFINITION_BYTES, LayoutError), str(path), LayoutError)
    return "\n".join(text.splitlines())


def fill_letter(template: str, fields: Mapping[str, str]) -> str:
    """Replace each {field}, named in any letter case. A line that holds only empty fields is left out."""
    values = {name.strip().casefold(): value for name, value in fields.items()}

    def value_of(field: re.Match[str]) -> str:
        if (name := field[1].strip().casefold()) not in values:
            known = ", ".join(f"{{{name}}}" for name in fields)
            raise LayoutError(f"The letter holds {field[0]}, which is not a known field. Use one of {known}.")
        return values[name]

    lines = [(line, re.sub(r"\{([^{}]+)\}", value_of, line)) for line in template.splitlines()]
    return "\n".join(filled for line, filled in lines if filled.strip() or not line.strip())


def letter_pages(text: str, sheet: Sheet) -> list[Block]:
    """A line that starts with "# " is bold. The first lines show in an envelope's window."""
    width_mm = sheet.width_mm - 2 * _MARGIN_MM
    pages, y_mm = [Block()], _ADDRESS_TOP_MM
    for paragraph in text.rstrip().splitlines():
        type = sheet.bold if paragraph.startswith("# ") else sheet.text
        for line in type.wrap(paragraph.removeprefix("# "), width_mm) or [""]:
            if y_mm + type.line_mm > sheet.bottom_mm:
                pages.append(Block())
                y_mm = sheet.top_mm
            pages[-1].write(line, _MARGIN_MM, y_mm, width_mm + 1, type)
            y_mm += type.line_mm
    return pages
