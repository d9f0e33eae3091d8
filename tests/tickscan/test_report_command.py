"""`tickscan report` on typed tables, as a user runs it."""

import json

import docx
import pandas as pd
import pytest
from pytest import approx
from typer.testing import CliRunner

from tests.respondents import rating_instrument, write_table
from tests.shared_data import shared_path
from tests.studies import run
from tickscan.cli import app


def instrument_file(folder, scales, codes):
    """With the core keys alone."""
    path = folder / "own.yaml"
    path.write_text(rating_instrument(scales, codes).model_dump_json(exclude_defaults=True))
    return path


def invoke(*arguments):
    return CliRunner().invoke(app, ["report", *map(str, arguments)])


def test_the_json_of_the_bfi_data_agrees_with_r(tmp_path):
    folder = shared_path("reference/psychometrics")
    r = {
        name: case["expected"]
        for file in ("factor", "reliability")
        for name, case in json.loads((folder / f"expected_{file}.json").read_text())["cases"].items()
    }
    own = instrument_file(tmp_path, {t: [f"{t}{n}" for n in range(1, 6)] for t in "ACENO"}, range(1, 7))
    done = run(
        "report",
        "--instrument",
        own,
        "--data",
        folder / "bfi_raw.csv",
        "--factors",
        5,
        "--json",
        cwd=tmp_path,
    )
    assert (done.returncode, done.stderr, [path.name for path in tmp_path.iterdir()]) == (0, "", ["own.yaml"])
    document = json.loads(done.stdout)
    scale, found, alpha = document["scales"]["A"], document["factors"], r["alpha_A_not_reversed_listwise"]
    assert scale["alpha"] == approx(alpha["alpha_raw"])
    assert list(scale["alpha_if_deleted"].values()) == approx(alpha["alpha_if_deleted"])
    assert list(scale["item_total"].values()) == approx(alpha["corrected_item_total_r"])
    assert (found["kmo"], found["bartlett_chi2"]) == approx((r["kmo"]["kmo"], r["bartlett"]["chisq"]))
    assert found["eigenvalues"] == approx(r["eigenvalues"])
    assert list(found["communalities"].values()) == approx(
        r["paf_unrotated_converged"]["communalities"], abs=1e-4
    )
    assert [document["items"]["N1"][key] for key in ("n", "missing")] == [2778, 22]


def test_a_shuffled_retest_table_gives_the_icc_of_r(tmp_path):
    folder = shared_path("reference/psychometrics")
    r = json.loads((folder / "expected_reliability.json").read_text())["cases"]["icc_epi"]["expected"]["ICC2"]
    data = pd.read_csv(folder / "epiR_maps_neuroticism_retest.csv", index_col="id")
    for time in (1, 2):
        own = data.filter(regex=f"^V.*_t{time}").rename(columns=lambda name: name[:-3])
        own.sample(frac=1, random_state=time).to_csv(tmp_path / f"{time}.csv")
    tables = ["--data", tmp_path / "1.csv", "--retest", tmp_path / "2.csv", "--follow-up", tmp_path / "2.csv"]
    done = invoke("--instrument", instrument_file(tmp_path, {"n": own.columns}, (1, 2)), *tables, "--json")
    scale, fall = json.loads(done.stdout)["scales"]["n"], data.total_t1 - data.total_t2
    assert [scale["icc"], *scale["icc_ci"]] == approx([r["icc"], *r["ci95"]])
    assert (scale["sem"], scale["sdc"]) == approx((fall.std() / 2**0.5, 1.96 * fall.std()))
    assert (scale["effect_size"], scale["srm"]) == approx(
        fall.mean() / pd.Series([data.total_t1.std(), fall.std()])
    )


@pytest.fixture
def typed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_table(tmp_path / "data.csv", {"a": [0, 1, 2, 2, 1, 0], "b": [0, 1, 2, 1, 1, 7]})
    return ["--instrument", instrument_file(tmp_path, {"total": "ab"}, range(3)), "--data", "data.csv"]


def test_a_cell_that_is_no_code_is_named_and_the_report_is_still_written(typed, tmp_path):
    done = invoke(*typed)
    assert done.exit_code == 1 and "row 7, column b" in done.stderr
    assert "row 7, column b" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert json.loads(invoke(*typed, "--json", "-o", "more.html").stdout)["items"]["b"]["missing"] == 1


def test_a_subset_is_written_as_word(typed, tmp_path):
    done = invoke(*typed, "--where", "a=1,2", "--missing", "pairwise", "-o", "paper.docx", "--json")
    assert [json.loads(done.stdout)[key] for key in ("n", "missing")] == [4, "pairwise"]
    assert "Subset: a=1,2" in [p.text for p in docx.Document(tmp_path / "paper.docx").paragraphs]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "no Tickscan report"),
        (["-o", "data.csv"], "Give -o data.html"),
        (["--json", "--factors", 0], "at least 1"),
        (["--json", "--retest", "lost.csv"], "lost.csv does not exist"),
        (["--json", "--drop", "a,c"], "no 'c' to drop"),
        (["--json", "study"], "for typed tables"),
    ],
)
def test_a_refusal_says_what_to_do_and_changes_nothing(typed, tmp_path, arguments, message):
    (tmp_path / "report.html").write_text("Somebody's own page")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = invoke(*typed, *arguments)
    assert (done.exit_code, done.stdout) == (2, "") and message in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
