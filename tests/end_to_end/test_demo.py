import json

import sample_scans
from tests.shared_data import shared_path
from tests.studies import read_csv, run


def test_the_demo_reads_the_samples_as_their_truth_says(tmp_path):
    done = run("demo", tmp_path / "demo", "--no-serve")
    assert done.returncode == 0, done.stderr
    answers = {
        (row["participant"], row["instrument"], row["item"]): row
        for row in read_csv(tmp_path / "demo/answers.csv")
    }
    truth = read_csv(sample_scans.FOLDER / "truth.csv")
    assert len(answers) == len(truth)
    for meant in truth:
        row = answers[meant["participant"], meant["instrument"], meant["item"]]
        if row["status"] != "pending":
            assert (row["value"], meant["needs_a_person"]) == (meant["value"], "0"), meant
    assert 4 <= sum(row["status"] == "pending" for row in answers.values()) <= 9
    assert run("demo", tmp_path / "demo", "--no-serve").returncode == 0


def test_the_demo_keeps_out_of_a_folder_that_is_in_use(tmp_path):
    run("init", tmp_path / "real")
    for folder in (tmp_path, tmp_path / "real"):
        refused = run("demo", folder, "--no-serve")
        assert (refused.returncode, "new folder" in refused.stderr) == (2, True)


def test_the_samples_stay_small():
    assert sum(path.stat().st_size for path in sample_scans.RETURNS.iterdir()) < 3_000_000


def test_a_blank_goes_from_detect_to_answers(tmp_path):
    real = shared_path("real/inha-ticks")
    steps = [
        (
            "detect",
            real / "blank.png",
            "--id",
            "trial",
            "-o",
            "l.json",
            "--draft",
            "i.yaml",
            "--overlay",
            "o.png",
        ),
        ("init", "study"),
        (
            "form",
            "add",
            "study",
            "main",
            "--instrument",
            "i.yaml",
            "--blank",
            real / "blank.png",
            "--layout",
            "l.json",
        ),
        ("scan", "study", real / "pages", "--form", "main", "--jobs", 1),
        ("export", "study", "--format", "answers", "-o", "answers.csv"),
    ]
    for step in steps:
        done = run(*step, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
    truth = {(f"{row['file']}#1", row["item"]): row["value"] for row in read_csv(real / "truth.csv")}
    settled = {
        (r["source"], r["item"]): r["value"]
        for r in read_csv(tmp_path / "answers.csv")
        if r["status"] != "pending"
    }
    assert settled.items() <= truth.items()
    assert len(settled) >= 0.95 * len(truth)
    assert (tmp_path / "o.png").stat().st_size > 0


def test_detect_prints_a_layout_and_names_a_file_that_is_no_blank(tmp_path):
    layout = json.loads(run("detect", sample_scans.FOLDER / "blank.pdf").stdout)
    assert {box["kind"] for page in layout["pages"] for box in page["boxes"]} == {"tick", "digit", "vas"}
    (tmp_path / "letter.pdf").write_text("Dear colleague")
    refused = run("detect", tmp_path / "letter.pdf")
    assert (refused.returncode, "letter.pdf" in refused.stderr, "Traceback" in refused.stderr) == (
        2,
        True,
        False,
    )
