import datetime
import io
import zipfile

import openpyxl
import pandas
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tickscan_base.errors import TableError
from tickscan_base.tables import parse_date, read_dates, read_table, spreadsheet_safe, write_csv

CLEAN = "participant,name\n007,Siân\n1E5,Zoë\n"
MARCH_4 = datetime.date(2025, 3, 4)


@pytest.fixture
def read(tmp_path):
    def read(content, expect=("participant",)):
        (tmp_path / "table.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / "table.csv", expect=expect)

    return read


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", " , ")),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\r\r\n", ",,\n", "\n\n,\n")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Clinic list, March, 2025\n\n" + CLEAN.replace(",", ";"),
        "Participant\n" + CLEAN,
        CLEAN.replace("participant,name", " PARTICIPANT\xa0,Name"),
        CLEAN.replace("007", '="007"').replace("â", "a\u0302"),
        CLEAN.replace("1E5", "participant,name\n1E5"),
    ],
)
def test_a_table_saved_in_any_usual_way_reads_as_the_clean_one(read, content):
    table = read(content)
    assert (table.column("participant"), table.column("name")) == (["007", "1E5"], ["Siân", "Zoë"])


def test_rows_keep_the_numbers_that_a_spreadsheet_shows(read):
    assert read('Title\n\nparticipant,note\n1,"two\nlines"\n\n2,\n').row_numbers == [4, 6]


def test_a_workbook_is_read_from_the_sheet_that_has_the_columns(read):
    rows = [
        ["Title"],
        [],
        [None, "Participant", "seen", "n"],
        [None, 7, MARCH_4, 3.0],
        [None, "1E5", None, 2.5],
    ]
    book = workbook([["Read me"]], rows)
    book.worksheets[1]["B4"].number_format = "000"
    assert read(saved(book)).records() == [
        {"Participant": "007", "seen": "2025-03-04", "n": "3"},
        {"Participant": "1E5", "seen": "", "n": "2.5"},
    ]


def test_an_spss_file_keeps_its_text_ids_and_its_missing_codes_are_empty(tmp_path):
    frame = pandas.DataFrame({"ID": ["007", "8"], "q1": [3.0, 99.0], "seen": [MARCH_4, MARCH_4]})
    pyreadstat.write_sav(frame, tmp_path / "données.sav", missing_ranges={"q1": [99]})
    table = read_table(tmp_path / "données.sav", expect=["id"])
    assert (table.column("id"), table.column("q1")) == (["007", "8"], ["3", ""])
    assert table.column("seen") == ["2025-03-04"] * 2


def test_a_stata_file_is_read(read, tmp_path):
    pyreadstat.write_dta(pandas.DataFrame({"participant": ["007"], "q1": [3.0]}), tmp_path / "a.dta")
    assert read((tmp_path / "a.dta").read_bytes()).records() == [{"participant": "007", "q1": "3"}]


def unpacks_too_large():
    archive = zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/worksheets/sheet1.xml", "w") as member:
        for _ in range(201):
            member.write(bytes(1024**2))
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: "participant,q1\n1,3,0\n", "row 2: it has 3 cells"),
        (lambda: 'participant,q1\n1,"3\n2,4\n', "row 2: .* not closed"),
        (lambda: "participant,Participant,participant\n1,2,3\n", "3 columns named"),
        (lambda: "name,age\nA,80\n", "no column named 'participant'"),
        (lambda: "\n,\n", "no column named|holds no table"),
        (lambda: CLEAN.encode() + b"\x92", "line 2: .* mixes encodings"),
        (lambda: "participant\nИванов\n".encode("cp1251"), "line 2: .* Save it again as UTF-8"),
        (lambda: b"%PDF-1.7", "is a PDF"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "password"),
        (lambda: saved(workbook([["participant"], [1]]))[:900], "damaged"),
        (lambda: saved(workbook([["participant"], [1]], [["participant"], [2]])), "same columns"),
        (lambda: saved(workbook([["participant"], ["=1+1"]])), "cell A2 has never been calculated"),
        (unpacks_too_large, "200 MB"),
    ],
)
def test_a_table_that_could_be_misread_is_refused_with_the_cause(read, content, words):
    with pytest.raises(TableError, match=f"table.csv.*({words})"):
        read(content()).column("participant")


def test_a_row_that_ends_early_is_warned_of(read):
    assert "row 3" in read("participant,a,b\n1,2,3\n2,3\n").warnings[0]


@pytest.mark.parametrize(
    ("text", "safe"), [("=A1", "'=A1"), ("@x", "'@x"), ("-1+1", "'-1+1"), ("-0.594", "-0.594")]
)
def test_no_cell_is_a_formula_and_a_negative_number_stays_a_number(text, safe):
    assert spreadsheet_safe(text) == safe


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(
        st.text("=+-@'\",; \n07Eŵ", min_size=1, max_size=6).map(str.strip).filter(bool),
        min_size=1,
        max_size=4,
    )
)
def test_ids_come_back_exactly_from_a_table_that_we_wrote(tmp_path_factory, ids):
    path = tmp_path_factory.getbasetemp() / "ids.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, [["id", "n"], *([name, "1"] for name in ids)])
    assert read_table(path, expect=["id", "n"]).column("id") == ids


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.sampled_from([b"", b"id,", b"PK\x03\x04", b"$FL2", b"\xff\xfe"]), st.binary(max_size=60))
def test_any_bytes_are_read_or_refused_and_never_crash(tmp_path_factory, start, rest):
    path = tmp_path_factory.getbasetemp() / "noise.csv"
    path.write_bytes(start + rest)
    try:
        assert read_table(path).columns
    except TableError as error:
        assert "noise.csv" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-04", "2025/3/4", "20250304", "2025-03-04T09:30:00Z", "2025-03-04 00:00", "4 March 2025",
        "4th of March, 2025", "04-Mar-25", "04MAR2025", "March 4, 2025", "45720",
        "Tuesday, 4 Mar. 2025 2:15 PM",
    ],
)  # fmt: skip
def test_a_date_is_read_in_any_usual_spelling(text):
    assert parse_date(text) == MARCH_4


@pytest.mark.parametrize(
    ("text", "words"),
    [("04/03/2025", "4 March 2025 or 3 April"), ("31/02/2025", "not a date"), ("March 2025", "not a date")],
)
def test_a_date_is_never_guessed(text, words):
    with pytest.raises(ValueError, match=words):
        parse_date(text)


def test_a_column_settles_the_order_of_day_and_month_unless_it_contradicts_itself():
    assert read_dates(["04/03/2025", "25/03/2025", ""]).dates[::2] == [MARCH_4, None]
    assert read_dates(["3/4/25", "3/25/25"]).dates[0] == MARCH_4
    assert read_dates(["04/03/2025"], "dmy").dates == [MARCH_4]
    assert read_dates(["04/03/2025", "25/03/2025", "03/25/2025"]).ambiguous == {0}
    assert read_dates(["04/03/2025", "2025-03-25", "25 March 2025", "05/05/2025"]).ambiguous == {0}


def test_a_table_copied_with_its_code_fence_keeps_its_rows_and_their_numbers(tmp_path):
    (path := tmp_path / "pasted.csv").write_text("```csv\nid,pain\n007,2\n```\n")
    table = read_table(path, expect=["pain"])
    assert (table.records(), list(table.row_numbers)) == ([{"id": "007", "pain": "2"}], [3])


def test_a_qualtrics_export_with_a_column_added_still_loses_its_extra_headers(tmp_path):
    rows = ["pain,checked", "How bad?,y", '"{""ImportId"":""QID1""}",y', "2,y"]
    (path := tmp_path / "export.csv").write_text("\n".join(rows))
    assert read_table(path, expect=["pain"]).column("pain") == ["2"]
