"""The real forms of `../shared/real`, read by the reader."""

from __future__ import annotations

import csv
from pathlib import Path

from benchmarks.outcomes import Outcome
from omr.decoding.scan_files import find_scan_files, split_pages
from omr.placing.library import FormLibrary
from omr.reader import read_page
from sample_scans.simulator.answers import Truth
from templates.definition.form import Form
from templates.definition.loading import load_instrument
from templates.stamping.adopting import adopt_form, load_layout

FORMS = ("kit-pages", "iu-b657", "inha-ticks", "sdaps-debug")


def real_form(folder: Path) -> Form:
    instrument, layout = load_instrument(folder / "instrument.yaml"), load_layout(folder / "layout.json")
    return adopt_form("main", [instrument], next(folder.glob("blank.*")), layout)


def real_trial(folder: Path) -> list[Outcome]:
    library = FormLibrary("TEST", {1: real_form(folder)})
    read = {
        (path.name, str(page.number), item.item): item
        for path in find_scan_files([folder / "pages"])
        for page in split_pages(path)
        for item in read_page(page, library, form_number=1).items
    }
    with (folder / "truth.csv").open(encoding="utf-8", newline="") as stream:
        return [
            Outcome(
                f"{row['file']}#{row['page']}:{row['item']}",
                folder.name,
                Truth("real", row["value"], awkward=row["unsure"] == "1"),
                read.get((row["file"], row["page"], row["item"])),
            )
            for row in csv.DictReader(stream)
        ]
