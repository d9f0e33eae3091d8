"""Cover letters: plain text with fields, set on the paper of the pack that they go with."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from templates.typesetting.drawing import Block
from templates.typesetting.sheet import Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.files import decode_text, read_bytes
from tickscan_base.limits import MAX_DEFINITION_BYTES

_MARGIN_MM = 22.0
_ADDRESS_TOP_MM = 48.0  # where the window of a C5 or DL envelope starts
_FIELD = re.compile(r"\{([^{}]+)\}")
_ADDRESS = re.compile(r"(?!.*(e.?mail|return|site|clinic)).*addr.*", re.IGNORECASE)
_PART_OF_ONE = re.compile(r".*(street|town|city|post.?code|zip).*", re.IGNORECASE)
_NOTHING = re.compile(r"\W*(n/?a|null|none|unknown|not known|0)?\W*", re.IGNORECASE)


def read_letter(path: Path) -> str:
    text = decode_text(read_bytes(path, MAX_DEFINITION_BYTES, LayoutError), str(path), LayoutError)
    return "\n".join(text.splitlines())


def fill_letter(template: str, fields: Mapping[str, str]) -> str:
    """Replace each {field}, named in any letter case. A line that holds only empty fields is left out.

    A letter whose name or whole address is empty is refused.
    """
    values = {name.strip().casefold(): value for name, value in fields.items()}

    def value_of(field: re.Match[str]) -> str:
        if (name := field[1].strip().casefold()) not in values:
            known = ", ".join(f"{{{name}}}" for name in fields)
            raise LayoutError(f"The letter holds {field[0]}, which is not a known field. Use one of {known}.")
        return values[name]

    lines = []
    for line in template.splitlines():
        filled = _FIELD.sub(value_of, line)
        if filled.strip() or not line.strip():
            first, *more = filled.splitlines() or [""]
            lines += [first if line.startswith("# ") else _never_bold(first), *map(_never_bold, more)]
    window = re.split(r"\n\s*\n", template.strip())[0].splitlines()
    _refuse_no_addressee(
        template, [line for line in window if not _FIELD.sub("", line).strip(" ,#")], value_of
    )
    return "\n".join(lines)


def _never_bold(line: str) -> str:
    """A field's own "# " is text, as in "# 12 Main St". An unprinted space of no width keeps it so."""
    return f"\u200b{line}" if line.startswith("# ") else line


def _refuse_no_addressee(template: str, window: list[str], value_of: Callable[[re.Match[str]], str]) -> None:
    """`window` holds the lines of the first paragraph that are only fields, whatever those are called."""
    fields = list(_FIELD.finditer(template))
    for needed in (
        [field for field in fields if _ADDRESS.fullmatch(field[1])]
        or [field for field in fields if _PART_OF_ONE.fullmatch(field[1])],
        [field for field in fields if field[1].strip().casefold() == "name"],
        [field for line in window[1:] for field in _FIELD.finditer(line)],
    ):
        if needed and all(_NOTHING.fullmatch(value_of(field)) for field in needed):
            raise LayoutError(
                f"The letter's {needed[0][0]} is empty for this participant. Fill it in, "
                "and import the table again."
            )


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
