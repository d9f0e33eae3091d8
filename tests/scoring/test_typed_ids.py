import pytest

from scoring.typed import read_answers, scored_table
from templates.definition.loading import load_instrument
from tests.studies import VISIT


def scored(tmp_path, text):
    (path := tmp_path / "typed.csv").write_text(text, encoding="utf-8")
    typed = read_answers(instrument := load_instrument(VISIT), path)
    assert typed.problems == []
    return [row[:-1] for row in scored_table(instrument, typed)]


@pytest.mark.parametrize("name", ["record_id", "participant", "Record ID"])
def test_the_tables_own_ids_are_carried_over(tmp_path, name):
    assert scored(tmp_path, f"wait,{name},pain\n1,042,2\n3,007,3\n") == [
        ["id", name, "total"],
        ["042", "042", "3"],
        ["007", "007", "6"],
    ]


def test_every_column_that_a_merge_needs_is_kept(tmp_path):
    text = "id,record_id,redcap_event_name,wait,pain\n1,9,baseline,1,2\n"
    assert scored(tmp_path, text)[1] == ["1", "9", "baseline", "3"]


@pytest.mark.parametrize("import_ids", ["", ",".join(['"{""ImportId"":""QID1""}"'] * 4) + "\n"])
def test_the_extra_header_rows_of_qualtrics_are_no_respondents(tmp_path, import_ids):
    head = "StartDate,ResponseId,wait,pain\nStart Date,Response ID,How long did you wait?,How was the pain?\n"
    assert scored(tmp_path, f"{head}{import_ids}2025-01-01,R_1x,Too long,1\n")[1:] == [["R_1x", "R_1x", "4"]]


def test_a_row_of_means_is_named_although_its_cells_are_answers(tmp_path):
    (path := tmp_path / "typed.csv").write_text("Response ID,wait,pain\nR_1,1,1\nR_2,3,3\nMean,2,2\n")
    typed = read_answers(load_instrument(VISIT), path)
    assert typed.ids[:2] == ["R_1", "R_2"]
    assert "row 4: 'Mean' seems to be a row of totals" in typed.warnings[-1]
