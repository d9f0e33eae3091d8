import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer
from PIL import Image
from typer.testing import CliRunner

import tickscan as library
from sample_scans.simulator import fill_in, save_scans
from templates.definition.layout import Layout
from tests.studies import VISIT, Desk, pack, read_csv, scanned_again, sheet
from tickscan.cli import app


@pytest.fixture
def tickscan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0, typed=None):
        result = CliRunner().invoke(app, shlex.split(line), input=typed, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def desk(tmp_path):
    made = Desk(tmp_path)
    with made.study:
        yield made


def test_from_init_to_export_in_a_folder_with_spaces_and_accents(tickscan):
    study = "'Ysbyty Tŷ Gwyn'"
    Path("people.csv").write_text("participant\n007\n")
    tickscan(f"init {study}")
    tickscan(f"form add {study} visit --instrument '{VISIT}' --paper letter")
    layout = Layout.model_validate_json(tickscan(f"layout {study} visit").stdout)
    tickscan(f"print {study} visit --participants people.csv --wave first -o packs.pdf --manifest packs.csv")
    manifest = read_csv("packs.csv")
    assert list(manifest[0]) == ["pdf_page", "pack", "participant", "wave", "form", "page"]
    answers = {("visit", "wait"): "2", ("visit", "pain"): "1|3"}
    pages = [
        fill_in(Path("packs.pdf"), int(r["pdf_page"]), layout.page(int(r["page"])), answers) for r in manifest
    ]
    save_scans(pages, Path("retours é.pdf"))
    Path("broken.pdf").write_bytes(b"%PDF-1.4 and no more")

    scanned = tickscan(f"scan {study} ret*.pdf broken.pdf --json", status=1)

    assert scanned.stderr.startswith("broken.pdf: ")
    for report in (json.loads(scanned.stdout), json.loads(tickscan(f"status {study} --json").stdout)):
        assert report["pages"] == {
            "total": 2,
            "read": 2,
            "duplicate": 0,
            "blank": 0,
            "unidentified": 0,
            "unreadable": 0,
        }
        assert (report["files"], report["pending"]) == ({"total": 2, "failed": 1}, 1)
    assert "1 answer waits" in tickscan(f"export {study} --format answers -o answers.csv").stderr
    header = "pack,participant,wave,form,instrument,item,value,status,reason,confidence,source"
    assert Path("answers.csv").read_text(encoding="utf-8").startswith(header)
    tickscan(f"pack correct {study} {manifest[0]['pack']} pain --value 3 --why 'The first is crossed out.'")
    tickscan(f"export {study} -o data.csv")
    assert [(row["participant"], row["visit_total"]) for row in read_csv("data.csv")] == [("007", "5")]
    assert re.search(r"visit.total +5", tickscan(f"pack show {study} {manifest[0]['pack']}").stdout)
    tickscan(f"page draw {study} 'retours é.pdf#2' -o page.png")
    assert Image.open("page.png").width > 1000
    tickscan(f"backup {study} copy")
    assert "All is sound" in tickscan("verify copy").stdout
    next(Path("copy").glob("scans/*/*")).unlink()
    assert "is missing" in tickscan("verify copy", status=1).stdout


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("init study", "is a study already"),
        ("status nowhere", "is not a study"),
        ("layout study other", "Its forms are: visit"),
        ("print study visit -o out.pdf", "--count"),
        ("print study visit --count 0 -o out.pdf", "from 1 to"),
        ("print study visit --participants none.csv -o out.pdf", "none.csv does not exist"),
        ("form add study new --instrument dvtqol --blank packs.pdf", "go together"),
        ("scan study typo.pdf", "typo.pdf does not exist"),
        ("scan study packs.pdf --form other", "no form named"),
        ("scan study packs.pdf --received 01/02/2026", "could be"),
        ("scan study", "Name the scan files"),
        ("risk study 0.5", "between 0 and 0.5"),
        ("due study", "no protocol"),
        ("export study -o out.pdf", "--format"),
        ("participant withdraw study 7", "007 is not 7"),
        ("page draw study none.pdf#1 -o out.png", "No page"),
        ("batch take-back study 99999999999999999999 --why slip", "no number"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(tickscan, desk, line, said):
    before = desk.rows("trail")
    result = tickscan(line, status=2)
    assert (result.stdout, said in result.stderr) == ("", True), result.stderr
    assert desk.rows("trail")[:-1] == before
    assert not Path("out.pdf").exists()


def test_a_postal_round_from_the_command_line(tickscan, desk):
    tickscan("protocol example -o protocol.yaml")
    assert "no form named before" in tickscan("protocol set study protocol.yaml").stderr
    Path("again.yaml").write_text(tickscan("protocol show study").stdout, encoding="utf-8")
    tickscan("protocol set study again.yaml")
    assert [row["action"] for row in desk.rows("trail")].count("protocol set") == 1
    Path("people.csv").write_text(
        "participant,name,address,enrolled\nA,=Ann,1 Road,2020-01-01\nB,Bo,2 Road,2020-01-01\n"
    )
    assert "2 added" in tickscan("participant import study people.csv").stdout
    assert "cannot be printed" in tickscan("due study", status=1).stdout
    tickscan(f"form add study before --instrument '{VISIT}'")
    tickscan("participant withdraw study B --on 2021-01-01")
    assert re.search("B .* withdrawn 2021-01-01", tickscan("participant list study").stdout)

    (printed,) = json.loads(tickscan("due study -o post.pdf --json").stdout)["packs"]

    assert [(row["pack"], row["name"]) for row in read_csv("post_mailing.csv")] == [(printed, "'=Ann")]
    assert "Nothing to post" in tickscan("due study").stdout
    tickscan(f"pack reprint study {printed} -o again.pdf")
    tickscan("participant erase study A --why asked", status=2, typed="n\n")
    assert "Erased 1 pack" in tickscan("participant erase study A --why asked", typed="y\n").stdout
    assert printed not in tickscan("pack list study").stdout
    tickscan("verify study")


def test_the_queues_of_pages_from_the_command_line(tickscan, desk):
    noise = np.random.default_rng(1).integers(0, 255, (1200, 850), dtype=np.uint8)
    desk.save(
        "post.pdf", sheet(1, 2, note=True), sheet(1, 2, seed=7, pain="1"), noise, scanned_again(sheet(2, 1))
    )
    assert "post.pdf#3: " in tickscan("scan study scans", status=1).stderr
    assert re.search(rf"{pack(1)} +007 +first +page 1", tickscan("status study").stdout)
    assert "post.pdf#1, post.pdf#2" in tickscan("page rivals study").stdout
    assert "post.pdf#3" in tickscan("page unknown study").stdout
    tickscan("page set-aside study post.pdf#3 --why 'An invoice.'")
    tickscan("page choose study post.pdf#2")
    for note in json.loads(tickscan("note list study --json").stdout):
        tickscan(f"note draw study {note['id']} -o note.png")
        tickscan(f"note seen study {note['id']} --text Thanks")
    tickscan(f"pack give study {pack(2)} 007 --why 'The wrong envelope.'")
    assert f"{pack(1)} {pack(2)}" in tickscan("pack doubles study").stdout
    tickscan(f"pack choose study {pack(1)} --why Earlier")
    assert "Nothing waits" in tickscan("status study").stdout
    assert desk.answer(1, "pain") == ("read", "1")
    assert "0 changes" in tickscan("scan study --reread").stdout
    assert "post.pdf" in tickscan("batch list study").stdout
    assert "4 pages" in tickscan("batch take-back study 1 --why mistake").stdout
    tickscan("verify study")


def test_the_first_account_is_an_administrators(tickscan, desk):
    for name in ("ann", "bob"):
        tickscan(f"account add study {name}", typed="correct horse battery\n")
    tickscan("account change study bob --disable")
    assert tickscan("account list study").stdout.split()[2:] == [
        "ann",
        "administrator",
        "bob",
        "reviewer",
        "disabled",
    ]


def every_command(command=None, words=()):
    command = command or typer.main.get_command(app)
    for name, inner in getattr(command, "commands", {}).items():
        yield from every_command(inner, (*words, name))
    if not hasattr(command, "commands"):
        yield " ".join(words)


def test_every_command_has_help_and_is_in_the_manual(tickscan):
    manual = (Path(__file__).parents[2] / "docs" / "commands.md").read_text(encoding="utf-8")
    for name in every_command():
        assert "Usage" in tickscan(f"{name} --help").stdout
        assert f"`{name} " in manual or f"`{name}`" in manual, name


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("tickscan.cli", "numpy pydantic sqlalchemy"),
        ("study.intake.scanning", "alembic pandas reportlab scipy pikepdf"),
    ],
)
def test_starting_imports_nothing_heavy(module, heavy):
    code = f"import sys, {module}; print(*set(sys.modules) & set({heavy.split()}))"
    assert (
        subprocess.run(
            [sys.executable, "-c", code], capture_output=True, text=True, check=True
        ).stdout.split()
        == []
    )


def test_the_public_python_does_the_job(desk, tmp_path):
    with library.Study(desk.study.folder) as study:
        assert library.scan(study, [str(desk.save("one.jpg", sheet(1, 1)))]).pages["read"] == 1
        assert library.export(study, "csv", str(tmp_path / "data.csv")).packs == 1
        assert (library.status(study).pending, library.verify(study).problems) == (0, [])
    assert library.score(library.load_instrument(VISIT), {"wait": "1", "pain": "3"}) == {
        "total": library.Score(4)
    }
    with pytest.raises(library.TickscanError):
        library.Study(tmp_path / "nowhere")
