"""One snapshot of the study comes in; files of answers go out, each written whole or not at all."""

from __future__ import annotations

import os
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import func, select

from study.exports import codebook, fhir, long_tables, redcap, redcap_project, spreadsheets, statistics_files
from study.exports.wide import WideTable
from study.postal.returns import double_return_keys
from study.store import trail
from study.store.csv_files import check_outputs, write_rows
from study.store.folder import Study
from study.store.schema import packs, waiting
from tickscan_base.errors import StudyError
from tickscan_base.files import atomic_write

FORMATS = ("answers", "csv", "xlsx", "sav", "dta", "redcap", "fhir", "trail", "notes")
SUFFIXES = {name: f".{name}" if name in ("xlsx", "sav", "dta") else ".csv" for name in FORMATS} | {
    "fhir": ".json"
}
_LONG = {"answers": long_tables.answer_rows, "trail": long_tables.trail_rows, "notes": long_tables.note_rows}


@dataclass(frozen=True)
class Exported:
    files: list[Path]
    """The data first, then the codebook and dictionary that go with it."""
    packs: int
    pending: int
    superseded: int
    double_returns: int
    warnings: tuple[str, ...] = ()


def export(
    study: Study,
    format: str,
    output: str | os.PathLike[str],
    *,
    missing_codes: bool = False,
    who: str | None = None,
) -> Exported:
    """`missing_codes` puts them into csv, xlsx and redcap too, where a gap is otherwise an empty cell."""
    if format not in FORMATS:
        raise StudyError(f"{format!r} is not a format. The formats are {', '.join(FORMATS)}.")
    output = Path(output)
    extras = [] if format in (*_LONG, "xlsx", "fhir") else ["codebook"]
    if format == "redcap":
        with study.reading() as db:
            extras = [] if redcap_project.has_one(db) else ["codebook", "dictionary"]
    paths = [output, *(output.parent / f"{output.stem}_{extra}.csv" for extra in extras)]
    check_outputs(study, paths)
    with ExitStack() as unfinished, study.reading() as db:
        # Entered last, the data takes its place first: if it is open in Excel, nothing is replaced.
        temporary = [unfinished.enter_context(atomic_write(path)) for path in reversed(paths)][::-1]
        warnings: list[str] = []
        if format in _LONG:
            write_rows(temporary[0], _LONG[format](db))
        elif format == "fhir":
            fhir.write(db, temporary[0], warnings)
        elif format == "redcap" and not extras:
            write_rows(temporary[0], redcap_project.rows(db, missing_codes, warnings))
        else:
            _write_wide(table := WideTable(db, format), temporary, missing_codes)
            warnings = table.warnings()
        returned = select(func.count()).where(packs.c.returned_on != "")
        result = Exported(
            paths,
            db.scalar(returned),
            db.scalar(select(func.count()).select_from(waiting)),
            db.scalar(returned.where(packs.c.superseded)),
            len(double_return_keys(db)),
            tuple(warnings),
        )
    with study.writing(who) as db:
        trail.append(
            db, "exported", subject=format, new=f"{result.packs} packs, {result.pending} answers pending"
        )
    return result


def _write_wide(table: WideTable, paths: list[Path], missing_codes: bool) -> None:
    format = table.format
    if format == "xlsx":
        spreadsheets.write_xlsx(table, paths[0], missing_codes)
        return
    if format == "csv":
        write_rows(paths[0], spreadsheets.csv_rows(table, missing_codes))
    elif format == "redcap":
        write_rows(paths[0], redcap.data_rows(table, missing_codes))
        write_rows(paths[2], redcap.dictionary_rows(table))
    else:
        statistics_files.write(table, paths[0])
    write_rows(paths[1], codebook.rows(table, missing_codes or format in ("sav", "dta")), for_excel=True)
