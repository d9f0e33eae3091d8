"""Scores against other people's software, and against the tables of the papers."""

import csv
import re

import numpy as np
import pytest

from scoring.engine import item_values, score_columns
from scoring.typed import read_answers
from scoring.value_sets import index_of
from templates.definition.loading import load_instrument
from tests.shared_data import shared_path

DIMENSIONS = {"mobility": "MO", "self_care": "SC", "activities": "UA", "pain": "PD", "anxiety": "AD"}


def reference(name):
    with shared_path(f"reference/{name}").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("name", "states", "value_set", "column"),
    [
        ("eq5d3l", 243, None, "uk_tto"),
        ("eq5d3l", 243, "sweden", "sweden_tto"),
        ("eq5d5l", 3125, None, "uk_crosswalk"),
        ("eq5d5l", 3125, "england-2018", "england_2018"),
        ("eq5d5l", 3125, "uk-2026", "uk_2026"),
        ("eq5d5l", 3125, "sweden-2022", "sweden_2022"),
    ],
)
def test_eq5d_equals_the_reference_in_every_state(name, states, value_set, column):
    rows = reference(f"eq5d/{name}_expected_{states}.csv")
    answers = {item: [row[short] for row in rows] for item, short in DIMENSIONS.items()}
    scored = score_columns(load_instrument(name, value_set=value_set), answers)
    assert len(rows) == states
    assert scored["profile"].values == [row["state"] for row in rows]
    assert scored["index"].values == pytest.approx([float(row[column]) for row in rows], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "table", "count"),
    [("eq5d3l", "3l_tto", 33), ("eq5d5l", "5l_vt", 49), ("eq5d5l", "crosswalk", 13)],
)
def test_every_country_has_its_value_set_with_its_source(name, table, count):
    rows = reference(f"eq5d/all_{table}_expected.csv")
    profiles = [dict(zip(DIMENSIONS, row.pop("state"), strict=True)) for row in rows]
    assert len(rows[0]) == count
    for column in rows[0]:
        called = {"England": "england-2018", "UK": "uk-2026"}.get(column, column) if "5l" in table else column
        called += "_Crosswalk" * (table == "crosswalk")
        value_set = load_instrument(name, value_set=called).value_set
        assert value_set.name == called.lower().replace("_", "-")
        assert re.search("doi:|https:", value_set.source)
        found = [index_of(value_set, profile) for profile in profiles]
        assert found == pytest.approx([float(row[column]) for row in rows], abs=1e-4), column


def test_case_and_hyphens_in_the_name_of_a_value_set_do_not_matter():
    for spelt in ("South-Korea", "south korea", "SOUTHKOREA"):
        assert load_instrument("eq5d3l", value_set=spelt).value_set.name == "southkorea"


@pytest.mark.parametrize("name", ["reference_vectors.csv", "pain_grid.csv"])
def test_sf36_and_rand36_equal_the_reference(name):
    rows = [row for row in reference(f"sf36/{name}") if any(row.values())]
    sf36 = load_instrument("sf36")
    scored = score_columns(sf36, read_answers(sf36, shared_path(f"reference/sf36/{name}")).columns)
    columns = [column for column in rows[0] if column.startswith(("v1_", "rand_"))]
    assert len(columns) in (2, 18)
    for column in columns:
        expected = [pytest.approx(float(row[column]), abs=1e-6) if row[column] else None for row in rows]
        assert scored[column.removeprefix("v1_").lower()].values == expected, column


TABLES_5_AND_6 = """
    headaches feverish calf_pain abdominal_pain minor_illnesses depressed panic worried angry upset
    concentrating memory thinking tingling heavy_legs weak_legs swollen_legs poor_appetite lost_weight
    indigestion nausea flatulence bloated diarrhoea tired thigh_pain groin_pain buttock_pain back_pain
    wound_infection bruising unsteady dizzy trembling sex_interest sex_avoided sex_function sweating hot_cold
    sleep generally_weak gained_weight constipation urinating"""


def test_romaines_mean_bother_of_all_44_symptoms_follows_from_the_counts(tmp_path):
    paper = shared_path("papers/romaine-2019-aneurysm.txt").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^[^\t\n]+\t(\d\.\d\d)\t\d\.\d\d((?:\t\d+){5})\t\d+\t\d+$", paper)
    published = dict(zip(TABLES_5_AND_6.split(), rows, strict=True))
    typed = {}
    for symptom, (_, counts) in published.items():
        bothers = [bother for bother, count in enumerate(counts.split()) for _ in range(int(count))]
        bothers += [None] * (197 - len(bothers))
        typed[f"{symptom}_had"] = ["" if bother is None else "Yes" if bother else "No" for bother in bothers]
        typed[f"{symptom}_bother"] = [bother or "" for bother in bothers]
    with (tmp_path / "romaine.csv").open("w", newline="") as file:
        csv.writer(file).writerows([list(typed), *zip(*typed.values(), strict=True)])
    srq = load_instrument("aneurysm_srq")
    values = item_values(srq, read_answers(srq, tmp_path / "romaine.csv").columns)
    assert len(published) == 44
    for symptom, (mean, _) in published.items():
        assert np.nanmean(values[f"{symptom}_bother"]) == pytest.approx(float(mean), abs=0.00501), symptom
