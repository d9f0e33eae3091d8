"""Times `tickscan scan` as a whole process against decoding alone: `python -m benchmarks.speed`.

The pages are simulated 300 dpi A4 scans. Run it on a machine that is otherwise idle.
"""

from __future__ import annotations

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
import pikepdf
import psutil
from PIL import Image

from sample_scans.simulator import sheets
from sample_scans.simulator.pens import Picture
from sample_scans.simulator.scanners import pick_scanner, scan
from study.postal.issuing import print_packs
from study.store.folder import Study
from study.store.forms import add_form
from templates.definition.form import Form
from templates.definition.loading import load_instruments
from templates.typesetting.design import design_form

_INSTRUMENTS = ["aneurysm_tsq", "dvtqol"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak of the largest process."""
    output: str


def tickscan(*words: object, one_core: bool = False) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, "-m", "tickscan", *map(str, words)], stdout=output)
        if one_core and hasattr(process, "cpu_affinity"):
            process.cpu_affinity(process.cpu_affinity()[:1])
        while True:
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                process.wait(0.2)
                break
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *(p.memory_info().rss for p in (process, *process.children(recursive=True))))
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(seconds, peak / 2**20, output.read())


def without_marks(form: Form) -> Form:
    """The same pages as a publisher would supply them: no corner marks, no codes, boxes alone."""
    with pikepdf.open(io.BytesIO(form.blank)) as pdf:
        for page, layout in zip(pdf.pages, form.layout.pages, strict=True):
            for mark in (rect.grown(1) for rect in layout.corner_marks):
                place = (mark.x_mm, layout.height_mm - mark.bottom_mm, mark.width_mm, mark.height_mm)
                page.contents_add(
                    f"q 1 g {' '.join(f'{mm * 72 / 25.4:.2f}' for mm in place)} re f Q".encode()
                )
        pdf.save(blank := io.BytesIO())
    bare = {"areas": (), "corner_marks": (), "qr_codes": (), "printed_code": None, "participant_line": None}
    layout = form.layout.model_copy(
        update={"pages": tuple(p.model_copy(update=bare) for p in form.layout.pages)}
    )
    return replace(form, layout=layout, blank=blank.getvalue(), adopted=True)


def returns(folder: Path, form: Form, pages: int) -> Iterator[Picture]:
    """Makes an empty study in `folder`, and yields returns of its packs."""
    with Study.create(folder) as study:
        add_form(study, form)
        sides = [(page.number, page.number) for page in form.layout.pages] * pages
        if not form.adopted:
            run = print_packs(
                study, form.name, folder / "packs.pdf", count=-(-pages // len(form.layout.pages))
            )
            sides = [(row.pdf_page, row.page) for row in run.manifest if row.page]
    for seed, (pdf_page, number) in enumerate(sides[:pages]):
        rng = np.random.default_rng(seed)
        scanner = replace(
            pick_scanner(rng, "office"), dpi=300, margin=0, quarter_turns=int(rng.choice([0, 2]))
        )
        paper = sheets.printed(
            form.blank if form.adopted else folder / "packs.pdf", pdf_page, scanner.px_per_mm
        )
        sheets.respond(
            paper,
            scanner.px_per_mm,
            sheets.questions_on(form, form.layout.page(number)),
            rng,
            awkward_share=0.03,
        )
        yield scan(paper, scanner, rng)


def write_jpegs(folder: Path, form: Form, pages: int) -> list[Path]:
    (folder / "jpeg").mkdir(parents=True)
    for index, grey in enumerate(returns(folder / "empty", form, pages)):
        cv2.imwrite(str(folder / "jpeg" / f"{index:05}.jpg"), grey, [cv2.IMWRITE_JPEG_QUALITY, 80])
    return sorted((folder / "jpeg").iterdir())


def write_pdf(jpegs: Sequence[Path], path: Path) -> Path:
    with pikepdf.new() as pdf:
        for jpeg in jpegs:
            with Image.open(jpeg) as picture:
                keys = {"Width": picture.width, "Height": picture.height, "BitsPerComponent": 8}
            names = {"Subtype": "/Image", "Filter": "/DCTDecode", "ColorSpace": "/DeviceGray"}
            image = pdf.make_stream(
                jpeg.read_bytes(), **keys, **{k: pikepdf.Name(v) for k, v in names.items()}
            )
            page = pdf.add_blank_page(page_size=(595, 842))
            page.Resources = pikepdf.Dictionary(XObject={"/Scan": image})
            page.Contents = pdf.make_stream(b"595 0 0 842 0 0 cm /Scan Do")
        pdf.save(path)
    return path


def write_tiffs(jpegs: Sequence[Path], folder: Path) -> list[Path]:
    folder.mkdir()
    for jpeg in jpegs:
        with Image.open(jpeg) as picture:
            one_bit = picture.point(lambda grey: 255 * (grey > 190), "1")
        one_bit.save(folder / f"{jpeg.stem}.tif", compression="group4", dpi=(300, 300))
    return sorted(folder.iterdir())


def decoding(paths: Sequence[Path]) -> float:
    start = time.perf_counter()
    for path in paths:
        cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    return time.perf_counter() - start


def scanning(folder: Path, scans: Path, pages: int, jobs: int = 1) -> Run:
    shutil.rmtree(folder / "study", ignore_errors=True)
    shutil.copytree(folder / "empty", folder / "study")
    run = tickscan("scan", folder / "study", scans, "--jobs", jobs, "--json", one_core=jobs == 1)
    if (read := json.loads(run.output)["pages"]["read"]) != pages:
        raise SystemExit(
            f"Only {read} of {pages} pages of {scans.name} were read, so the time means nothing."
        )
    return run


def best(measure: Callable[[], Run], times: int = 3) -> Run:
    return min((measure() for _ in range(times)), key=lambda run: run.seconds)


def compare(name: str, folder: Path, scans: Path, decoded: Sequence[Path]) -> Run:
    pages, floor = len(decoded), min(decoding(decoded) for _ in range(3))
    run = best(lambda: scanning(folder, scans, pages))
    each_ms, floor_ms = run.seconds / pages * 1000, floor / pages * 1000
    print(
        f"{name}: {each_ms:.1f} ms a page, decoding {floor_ms:.1f}: "
        f"{each_ms / floor_ms:.2f} times; {run.megabytes:.0f} MB",
        flush=True,
    )
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--long", action="store_true", help="also scan 2,000 pages, for memory and rescanning"
    )
    given = parser.parse_args()
    cv2.setNumThreads(1)
    form = design_form("speed", load_instruments(_INSTRUMENTS))
    print(f"--help: {best(lambda: tickscan('--help'), 5).seconds:.2f} s")
    with tempfile.TemporaryDirectory() as temporary:
        own, adopted = Path(temporary, "own"), Path(temporary, "adopted")
        every = write_jpegs(own, form, 2000 if given.long else 200)
        (own / "200").mkdir()
        jpegs = [Path(shutil.copy(jpeg, own / "200")) for jpeg in every[:200]]
        if hasattr(os, "sync"):
            os.sync()
        one = compare("Own form, JPEG", own, own / "200", jpegs)
        two = best(lambda: scanning(own, own / "200", 200, jobs=2))
        print(f"Two cores, 200 pages: {one.seconds / two.seconds:.2f} times one; {two.megabytes:.0f} MB")
        compare("Own form, one PDF", own, write_pdf(jpegs, own / "200.pdf"), jpegs)
        compare("Own form, black-and-white TIFF", own, own / "tiff", write_tiffs(jpegs, own / "tiff"))
        compare(
            "Adopted form, JPEG", adopted, adopted / "jpeg", write_jpegs(adopted, without_marks(form), 200)
        )
        printing = tickscan("print", own / "study", form.name, "--count", 1000, "-o", own / "1000.pdf")
        print(f"Printing 1,000 packs of {len(form.layout.pages)} pages: {printing.seconds:.1f} s")
        if given.long:
            runs = {
                "one PDF, one core": scanning(own, write_pdf(every, own / "2000.pdf"), 2000),
                "JPEG, one core": scanning(own, own / "jpeg", 2000),
                "JPEG, two cores": scanning(own, own / "jpeg", 2000, jobs=2),
                "the same files again": tickscan("scan", own / "study", own / "jpeg"),
            }
            for name, run in runs.items():
                print(f"2,000 pages, {name}: {run.seconds:.1f} s; {run.megabytes:.0f} MB")


if __name__ == "__main__":
    main()
