"""A stored study and a printed pack from each released format open and read in this release."""

import shutil
from pathlib import Path

import pytest

from study.folder import Study
from study.intake import scan
from study.migrations import format_version
from study.review.decisions import decide
from study.review.queue import next_waiting
from study.verify import verify
from tests.studies import Clock, exported, read_csv


@pytest.mark.parametrize("version", range(1, format_version() + 1))
def test_an_old_study_keeps_its_answers_and_reads_a_pack_that_was_in_the_post(version, tmp_path):
    stored = Path(__file__).parent / "stored" / f"format-{version}"
    shutil.unpack_archive(stored / "study.zip", tmp_path)
    then = read_csv(stored / "answers.csv")
    with Study(tmp_path, clock=Clock("2026-02-02")) as study:
        assert [{column: row[column] for column in then[0]} for row in exported(study)] == then
        asked = next_waiting(study)
        decide(study, asked.ref, "confirmed", "1", version=asked.version)

        assert scan(study, sorted(stored.glob("in-the-post-*.jpg"))).pages["read"] == 2

        columns = ("participant", "visit_wait", "visit_travel", "visit_days", "visit_total", "flags")
        assert [[row[column] for column in columns] for row in exported(study, "csv")] == [
            ["007", "1", "1|-4", "4", "", "missing_pages late"],
            ["008", "2", "1|-4", "", "5", "late"],
        ]
        assert verify(study).problems == []
