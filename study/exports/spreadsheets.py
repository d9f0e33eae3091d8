"""The wide table as CSV and as an Excel workbook."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from study.exports import codebook
from study.exports.wide import Gap, WideTable, csv_cell
from tickscan_base.errors import StudyError

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def csv_rows(table: WideTable, missing_codes: bool) -> Iterator[Sequence[object]]:
    yield [column.name for column in table.columns]
    for row in table.rows():
        yield [cell if type(cell) in (int, str) else csv_cell(table, cell, missing_codes) for cell in row]


def write_xlsx(table: WideTable, path: Path, missing_codes: bool) -> None:
    """A gap is an empty cell, so that Excel's own averages are right. The sheet Missing says why."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    if len(table.columns) > _MOST_COLUMNS:
        raise StudyError(f"Excel holds {_MOST_COLUMNS:,} columns, and this study has more. Export it as csv.")
    book = Workbook(write_only=True)
    data, missing, legend = (book.create_sheet(title) for title in ("Data", "Missing", "Codebook"))
    names = [column.name for column in table.columns]
    for sheet, widths in ((data, names), (missing, names), (legend, ["n" * n for n in codebook.WIDTHS])):
        sheet.freeze_panes = "B2"
        for place, name in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(place)].width = max(len(name) + 2, 13)
    for sheet in (data, missing):
        sheet.append([_xlsx_cell(sheet, name, heading=True) for name in names])
    for count, row in enumerate(table.rows(), 1):
        if count > _MOST_ROWS:
            raise StudyError(f"Excel holds {_MOST_ROWS:,} rows, and this study has more. Export it as csv.")
        gaps = table.missing_codes if missing_codes else {}
        data.append([gaps.get(cell) if isinstance(cell, Gap) else _xlsx_cell(data, cell) for cell in row])
        missing.append([row[0], *(cell.name if isinstance(cell, Gap) else None for cell in row[1:])])
    for number, line in enumerate(codebook.rows(table, missing_codes)):
        legend.append([_xlsx_cell(legend, cell, heading=number == 0) for cell in line])
    book.save(path)


def _xlsx_cell(sheet: Any, value: str | float | Decimal | date | None, *, heading: bool = False) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    if not isinstance(value, str) or not value:
        return None if value == "" else value
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
    cell.data_type = "s"  # openpyxl would take a leading = for a formula
    if len(value) <= 255:  # a longer cell in the text format shows as ####
        cell.number_format = "@"
    if value[0] in "=+-@":
        cell.quotePrefix = True
    if heading:
        cell.font = Font(bold=True)
    return cell
