"""Times the whole psychometric report on the 25 items of the bfi data (2,800 people).

    python -m benchmarks.report [--keep FOLDER]

The data have no second occasion, so a retest and a follow-up are simulated from them: every part of the
report then has work to do. It exits with status 1 if the target is missed.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

BFI = Path(__file__).parents[2] / "shared" / "reference" / "psychometrics" / "bfi_raw.csv"
TARGET_S = 20
TRAITS = {
    "A": "Agreeableness",
    "C": "Conscientiousness",
    "E": "Extraversion",
    "N": "Neuroticism",
    "O": "Openness",
}
REVERSED = ("A1", "C4", "C5", "E1", "E2", "O2", "O5")


def prepare(folder: Path) -> None:
    options = [{"code": code, "label": str(code)} for code in range(1, 7)]
    names = {trait: [f"{trait}{n}" for n in range(1, 6)] for trait in TRAITS}
    items = [{"id": n, "text": n, "type": "choice", "options": options} for ns in names.values() for n in ns]
    scales = [
        {
            "id": t,
            "label": TRAITS[t],
            "method": "sum",
            "items": ns,
            "reverse": [n for n in ns if n in REVERSED],
        }
        for t, ns in names.items()
    ]
    instrument = {"id": "bfi", "title": "Big Five", "items": items, "scales": scales}
    (folder / "bfi.yaml").write_text(json.dumps(instrument))
    data, rng = pd.read_csv(BFI, index_col="id"), np.random.default_rng(1)
    for name, shift in (("retest", 0), ("follow_up", -0.4)):
        (data + rng.normal(shift, 0.8, data.shape)).round().clip(1, 6).to_csv(folder / f"{name}.csv")


def time_report(folder: Path) -> float:
    """The whole command, from starting Python to the written page and the JSON."""
    arguments = ["--instrument", "bfi.yaml", "--data", str(BFI), "--retest", "retest.csv", "--factors", "5"]
    arguments += ["--follow-up", "follow_up.csv", "--comparator", "N", "--comparator", "E", "--groups", "O1"]
    arguments += ["--anchor", "N=-5..-3", "-o", "report.html", "--json"]
    started = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "tickscan", "report", *arguments],
        cwd=folder,
        check=True,
        stdout=subprocess.DEVNULL,
    )
    seconds = time.perf_counter() - started
    page = (folder / "report.html").read_text(encoding="utf-8")
    print(
        f"{page.count('<table')} tables and {page.count('<img')} plots ({len(page) / 1e6:.1f} MB) in "
        f"{seconds:.1f} s (target {TARGET_S} s)"
    )
    return seconds


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the report and its inputs here")
    kept = parser.parse_args().keep
    if not BFI.exists():
        sys.exit(f"The bfi data are not at {BFI}.")
    with tempfile.TemporaryDirectory() as name:
        (place := kept or Path(name)).mkdir(parents=True, exist_ok=True)
        prepare(place)
        sys.exit(time_report(place) >= TARGET_S)
