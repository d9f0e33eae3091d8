"""Times `tickscan score` on 100,000 rows of the SF-36, and the printing of 1,000 packs.

    python -m benchmarks.scoring

It exits with status 1 if either misses its target.
"""

from __future__ import annotations

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from templates.definition.loading import load_instrument, load_instruments
from templates.stamping.printing import PackToPrint, print_packs
from templates.typesetting.design import design_form

ROWS, SCORING_TARGET_S = 100_000, 10
PACKS, PRINTING_TARGET_S = 1_000, 60
MISSING_SHARE = 0.05


def time_scoring(folder: Path) -> float:
    """The whole command, from starting Python to the written file."""
    items, rng = load_instrument("sf36").items, np.random.default_rng(1)
    columns = [np.where(rng.random(ROWS) < MISSING_SHARE, "", rng.choice(item.codes, ROWS)) for item in items]
    with (folder / "typed.csv").open("w", newline="") as file:
        rows = zip(range(ROWS), *(column.tolist() for column in columns), strict=True)
        csv.writer(file).writerows([["id", *(item.id for item in items)], *rows])
    started = time.perf_counter()
    command = [sys.executable, "-m", "tickscan", "score", "sf36", "typed.csv", "-o", "scores.csv"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    seconds = time.perf_counter() - started
    scored = len((folder / "scores.csv").read_bytes().splitlines()) - 1
    print(f"Scored {scored:,} rows of sf36 in {seconds:.1f} s (target {SCORING_TARGET_S} s)")
    return seconds


def time_printing(folder: Path) -> float:
    form = design_form("baseline", load_instruments(["ccap1", "eq5d5l"]))
    packs = [PackToPrint("K7QX", 1, n, f"{n:04d}", "baseline") for n in range(1, PACKS + 1)]
    started = time.perf_counter()
    pages = len(print_packs(form, packs, folder / "packs.pdf"))
    seconds = time.perf_counter() - started
    size_mb = (folder / "packs.pdf").stat().st_size / 1e6
    print(
        f"Printed {PACKS:,} packs ({pages:,} pages, {size_mb:.0f} MB) "
        f"in {seconds:.1f} s (target {PRINTING_TARGET_S} s)"
    )
    return seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scoring_s, printing_s = time_scoring(Path(name)), time_printing(Path(name))
    sys.exit(scoring_s >= SCORING_TARGET_S or printing_s >= PRINTING_TARGET_S)
