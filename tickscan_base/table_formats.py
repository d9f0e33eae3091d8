"""Turns a CSV, Excel, SPSS or Stata file into rows of text. The content tells the format, not the name."""

from __future__ import annotations

import csv
import datetime
import io
import math
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any

from tickscan_base.errors import TableError
from tickscan_base.files import decode_text, read_bytes
from tickscan_base.limits import MAX_TABLE_BYTES

Row = tuple[int, list[str]]
"""The row's number as a spreadsheet shows it, and its cells."""

_TOO_LARGE = (
    f"is larger than the limit of {MAX_TABLE_BYTES // 1024**2} MB once unpacked. Split it into parts."
)
_END = "\x00"  # no decoded text holds this
_UNCALCULATED = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


@dataclass(frozen=True)
class Reading:
    """One way to read the file: a sheet of a workbook, or the text cut at one delimiter."""

    rows: Callable[[], Iterator[Row]]
    sheet: str = ""
    delimiter: str = ""
    value_labels: dict[str, dict[str, str]] = field(default_factory=dict)
    date_cells: frozenset[tuple[int, int]] = frozenset()
    """The row's number and the column's place of each cell that a workbook holds as a date, not as text."""


class _DateCell(str):
    """The text of such a cell."""


def readings_of(path: Path) -> list[Reading]:
    data = read_bytes(path, MAX_TABLE_BYTES, TableError)
    if data.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise TableError(f"{path} is a PDF or a picture. Give a CSV, Excel or SPSS table.")
    if data.startswith(b"PK\x03\x04"):
        reader = _xlsx
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        reader = _xls
    elif data.startswith((b"$FL2", b"$FL3", b"<stata_dta>")):
        reader = _statistics
    else:
        return _delimited(path, data)
    try:
        with warnings.catch_warnings(action="ignore"):
            return reader(path, data)
    except TableError:
        raise
    except Exception as error:  # these libraries raise every kind of exception on a damaged file
        raise TableError(
            f"{path} is damaged, has a password, or is not an Excel or SPSS table. Open it, and save it "
            "again as .xlsx or CSV with no password."
        ) from error


def _delimited(path: Path, data: bytes) -> list[Reading]:
    text = decode_text(data, str(path), TableError)
    delimiters = ",;\t|"
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        delimiters, text = declared[1], text[declared.end() :]

    def cut_at(delimiter: str) -> Reading:
        return Reading(lambda: _csv_rows(path, text, delimiter), delimiter=delimiter)

    return [cut_at(delimiter) for delimiter in delimiters]


def _csv_rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    lines = (line.group() for line in re.finditer(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text))
    number = 1
    try:
        for cells in csv.reader(chain(lines, [_END]), delimiter=delimiter, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            yield number, cells
            number += 1
    except csv.Error:
        pass
    raise TableError(
        f'{path}, row {number}: a cell opens with " and is not closed. Close or remove the quote.'
    )


def _xlsx(path: Path, data: bytes) -> list[Reading]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
            raise TableError(f"{path} {_TOO_LARGE}")
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and (formula := _UNCALCULATED.search(archive.read(name))):
                raise TableError(
                    f"{path}: the formula in cell {formula[1].decode()} has never been calculated. Open the "
                    "file in Excel and save it, or format the cell as text if it is no formula."
                )
    readings = []
    for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs record a wrong size, and rows would be lost
            readings.append(_held(path, (map(_excel_text, row) for row in sheet.iter_rows()), sheet.title))
    is_own_export = [reading.sheet for reading in readings[:3]] == ["Data", "Missing", "Codebook"]
    return readings[:1] if is_own_export else readings


def _excel_text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if isinstance(cell.value, datetime.date):
        return _DateCell(_text(cell.value))
    return _with_zeros(_text(cell.value), cell.number_format if cell.data_type == "n" else "")


def _with_zeros(text: str, number_format: str) -> str:
    """An id such as 007 is often the number 7 in a cell with the format 000."""
    return text.zfill(len(number_format)) if text.isdigit() and set(number_format) == {"0"} else text


def _xls(path: Path, data: bytes) -> list[Reading]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _DateCell(_text(xlrd.xldate_as_datetime(cell.value, book.datemode)))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return _with_zeros(
                _text(cell.value), book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            )
        return _text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    shown = (sheet for sheet in book.sheets() if not sheet.visibility)
    return [_held(path, (map(text, row) for row in sheet.get_rows()), sheet.name) for sheet in shown]


def _statistics(path: Path, data: bytes) -> list[Reading]:
    import pyreadstat

    read = pyreadstat.read_sav if data.startswith(b"$FL") else pyreadstat.read_dta
    _, about = read(io.BytesIO(data), metadataonly=True, output_format="dict")
    most_rows = MAX_TABLE_BYTES // max(
        sum(max(width, 8) for width in about.variable_storage_width.values()), 1
    )
    if (about.number_rows or 0) > most_rows:
        raise TableError(f"{path} {_TOO_LARGE}")
    columns, about = read(io.BytesIO(data), output_format="dict", row_limit=most_rows + 1)
    if any(len(values) > most_rows for values in columns.values()):
        raise TableError(f"{path} {_TOO_LARGE}")
    texts = []
    for name, values in columns.items():
        padded = re.fullmatch(r"N(\d+)(\.0)?", about.original_variable_types.get(name) or "")
        texts.append([_with_zeros(_text(value), "0" * int(padded[1]) if padded else "") for value in values])
    # The names are not a row in SPSS, where the first case is row 1.
    rows = [(0, list(columns)), *enumerate(map(list, zip(*texts, strict=True)), start=1)]
    labels = {
        name: {_text(value): label for value, label in labelled.items()}
        for name, labelled in about.variable_value_labels.items()
    }
    return [Reading(lambda: iter(rows), value_labels=labels)]


def _held(path: Path, rows: Iterable[Iterable[str]], sheet: str) -> Reading:
    held, count = [], 0
    for number, row in enumerate(rows, start=1):
        cells = list(row)
        count += len(cells) + 1
        if count > MAX_TABLE_BYTES // 8:
            raise TableError(f"{path} {_TOO_LARGE}")
        if any(cells):
            held.append((number, cells))
    dates = ((number, at) for number, cells in held for at, c in enumerate(cells) if type(c) is _DateCell)
    return Reading(lambda: iter(held), sheet, date_cells=frozenset(dates))


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else str(value)
