"""What a reviewer asks for: against R on the bfi data, and on simulated answers whose truth is known."""

import io
import json

import docx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import tickscan
from scoring.psychometrics.options import ReportError, ReportOptions
from scoring.psychometrics.statistics.confirmatory import confirm
from scoring.psychometrics.statistics.rasch_models import fit_rasch, informative
from scoring.psychometrics.statistics.rasch_residuals import rasch_residuals
from scoring.psychometrics.statistics.trust import NotComputable
from templates.definition.loading import load_instrument
from tests.respondents import answers_to, rating_instrument, ratings, write_table
from tests.shared_data import shared_path

BFI = rating_instrument({t: [f"{t}{n}" for n in range(1, 6)] for t in "ACENO"}, range(1, 7))
ONE = rating_instrument({"total": "abcd"}, higher_is="worse")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def make(tmp_path):
    def make(columns, instrument=ONE, retest=None, follow_up=None, **options):
        tables = {"data": columns, "retest": retest, "follow_up": follow_up}
        paths = {name: write_table(tmp_path / f"{name}.csv", own) for name, own in tables.items() if own}
        return tickscan.report(None, ReportOptions(**options), instrument=instrument, **paths)

    return make


def four(trait, rng):
    return dict(zip("abcd", ratings(trait, 4, rng).T, strict=True))


def tables(report):
    return [block for part in report.parts for block in part.blocks if hasattr(block, "rows")]


def verdicts(document):
    return {entry["property"]: entry["verdict"] for entry in document["cosmin"]}


def in_r(name):
    path = shared_path("reference/psychometrics/expected_structure.json")
    return json.loads(path.read_text())["cases"][name]["expected"]


def close(found, expected):
    for key, value in expected.items():
        if key not in ("item", "items"):
            assert_allclose(found[key], value, atol=1e-3, rtol=0, err_msg=key)


def test_the_report_on_the_bfi_data_agrees_with_lavaan_proc_and_mass(tmp_path):
    folder = shared_path("reference/psychometrics")
    data = pd.read_csv(folder / "bfi_keyed_complete.csv").merge(pd.read_csv(folder / "bfi_people.csv"))
    data.to_csv(path := tmp_path / "bfi.csv", index=False)
    found = tickscan.report(None, ReportOptions(groups="gender"), instrument=BFI, data=path).as_json()
    close(found["cfa"], in_r("cfa_five_factors"))
    close({key: scale["omega"] for key, scale in found["scales"].items()}, in_r("omega"))
    close(found["scales"]["N"], {"polychoric": in_r("polychoric_N")})
    close(found["scales"]["N"]["known_groups"]["gender"]["roc"], in_r("auc_N_by_gender"))
    for item in in_r("dif_N_by_gender"):
        close(found["dif"]["gender"][item["item"]], item)


def test_pairwise_figures_agree_with_r():
    path = shared_path("reference/psychometrics/bfi_raw.csv")
    found = tickscan.report(None, ReportOptions(missing="pairwise"), instrument=BFI, data=path).as_json()
    close(
        {"eigenvalues": found["factors"]["eigenvalues"], "alpha_N": found["scales"]["N"]["alpha"]},
        in_r("pairwise"),
    )
    assert "each pair of items on the" in found["scales"]["N"]["alpha_basis"]


@pytest.mark.parametrize(("after", "anchor"), [("after", "grc=2"), ("after_blank", "grc=1,2")])
def test_an_anchor_is_correlated_by_its_own_answers_among_those_who_gave_one(after, anchor):
    folder = shared_path("faults/anchor-correlation")
    paths = {"instrument": "instrument.yaml", "data": "before.csv", "follow_up": f"{after}.csv"}
    made = tickscan.report(None, ReportOptions(anchors=anchor), **{k: folder / v for k, v in paths.items()})
    found = made.as_json()["scales"]["total"]["anchors"][anchor]
    assert found["answered"] == pd.read_csv(folder / f"{after}.csv").grc.count()
    assert (found["r"], found["roc"]["r"]) == approx((-0.99, 0.86), abs=0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_roc_cut_lies_between_the_unchanged_and_those_who_changed_a_little(make, rng, sign):
    item = {"id": "x", "text": "x", "type": "number", "min": 0, "max": 200}
    own = rating_instrument({}, items=[item], scales=[{"id": "s", "method": "sum", "items": ["x"]}])
    feel, before = rng.integers(0, 3, 900), rng.integers(90, 110, 900)
    after = {"x": (before - sign * 10 * feel + rng.normal(0, 4, 900)).round(), "feel": feel}
    found = make({"x": before}, own, follow_up=after, anchors="feel=1").as_json()
    curve = found["scales"]["s"]["anchors"]["feel=1"]["roc"]
    assert curve["changed"] == (feel > 0).sum() and curve["threshold"] == approx(sign * 5.5, abs=1.5)
    assert curve["threshold_ci"][0] <= curve["threshold"] <= curve["threshold_ci"][1]
    assert verdicts(found)["Responsiveness"] == "sufficient"


def test_a_domain_that_does_not_apply_loses_nobody_and_changes_no_score(make, rng):
    dqol = load_instrument("aneurysm_dqol")
    columns = answers_to(dqol, rng.normal(size=120), rng)
    columns["food_impact"][:10] = [""] * 10
    found = make(columns, dqol).as_json()
    assert found["items"]["sex_impact"]["not_applicable"] > 30
    assert found["scales"]["sex_wi"]["n"] == 120 - found["items"]["sex_impact"]["not_applicable"]
    assert (found["scales"]["awi"]["alpha_n"], found["factors"]["n"], found["cfa"]["n"]) == (110, 110, 110)
    assert "110 of 120" in found["factors"]["basis"] and "no impact" in found["factors"]["basis"]


def test_groups_are_compared_item_by_item_where_there_is_no_scale(make):
    columns = {"cost": [6, 5] * 5 + [1, 2] * 5, "arm": ["x"] * 10 + ["y"] * 10}
    made = make(columns, "venous_tsq_early", groups="arm")
    assert made.as_json()["items"]["cost"]["known_groups"]["arm"]["rank_p"] < 0.001
    assert "Scores by arm" in [table.caption for table in tables(made)]


def test_typed_tables_of_the_two_c_cap_forms_are_paired(make, rng):
    forms, trait = [load_instrument(name) for name in ("ccap1", "ccap2")], rng.normal(size=40)
    before, after = (answers_to(form, trait - at, rng) for at, form in enumerate(forms))
    made = make(before, forms, retest=before, follow_up=after, anchors="change_1=2")
    scale = made.as_json()["scales"]["severity"]
    assert (scale["retest_n"], scale["change_n"], made.problems) == (40, 40, []) and scale["mid"] > 0


def test_a_correlation_of_the_wrong_sign_refutes_validity_and_comparators_get_no_tables(make, rng):
    eq5d, trait = load_instrument("eq5d3l"), rng.normal(size=80)
    own = four(trait, rng)
    right, wrong = (make(own | answers_to(eq5d, sign * trait, rng), [ONE, eq5d]) for sign in (1, -1))
    assert verdicts(right.as_json())["Construct validity"] == "sufficient"
    assert verdicts(wrong.as_json())["Construct validity"] == "insufficient"
    more = {table.caption for table in tables(right)} - {table.caption for table in tables(make(own))}
    assert all("comparators" in caption for caption in more) and len(more) == 3
    assert right.as_json()["scales"]["eq5d3l_index"]["n"] == 80
    stated = make(own | {"walk": -trait.round(2)}, comparators="walk", expect="total:walk=negative")
    assert [found["confirmed"] for found in stated.as_json()["hypotheses"]] == [True]


def test_a_biased_item_and_an_item_of_noise_are_flagged(make, rng):
    trait, sex = rng.normal(size=600), rng.integers(0, 2, 600)
    columns = dict(zip("abcdefg", ratings(trait, 7, rng).T, strict=True))
    columns |= {"a": ratings(trait + sex - 0.5, 1, rng)[:, 0], "h": rng.integers(0, 5, 600), "sex": sex}
    found = make(columns, rating_instrument({"total": "abcdefgh"}), groups="sex").as_json()
    assert [key for key, own in found["dif"]["sex"].items() if own["important"]] == ["a"]
    assert "biased by sex" in found["item_evidence"]["a"]["flags"]
    assert {"low item-total", "lowers alpha", "misfit"} <= set(found["item_evidence"]["h"]["flags"])
    assert verdicts(found)["Measurement invariance"] == "insufficient"


def test_a_subset_equals_a_table_of_those_people_alone(make, rng):
    columns = four(rng.normal(size=60), rng) | {"site": ["North"] * 40 + ["South"] * 20, "age": range(60)}
    chosen = make(columns, retest=columns, where=["site=north", "age=..29"]).as_json()
    few = {name: column[:30] for name, column in columns.items()}
    assert chosen["scales"] == make(few, retest=few).as_json()["scales"]
    assert [step["n"] for step in chosen["flow"][:3]] == [60, 30, 30]
    for where, message in (
        ("site=Nort", "Did you mean North"),
        ("age>=3", "whom to keep"),
        ("age=70..", "Nobody"),
    ):
        with pytest.raises(ReportError, match=message):
            make(columns, where=where)


def test_rasch_fit_is_unbiased_in_a_short_scale_and_a_second_trait_is_found(rng):
    def residuals(traits):
        weights = np.exp(traits[:, :, None] * np.arange(3) - [0, -0.7, 0]).cumsum(axis=2)
        answers = (weights < rng.random((*traits.shape, 1)) * weights[:, :, -1:]).sum(axis=2)
        fit = fit_rasch(answers, [2] * 4, "pcm")
        return fit, rasch_residuals(informative(answers, [2] * 4), fit.thresholds)

    traits = rng.normal(0, 1.3, (3000, 2))
    fit, left = residuals(traits[:, [0, 0, 0, 0]])
    assert fit.infit.mean() < 0.9 and left.infit == approx([1] * 4, abs=0.06)
    assert left.p > 0.05 and np.abs(left.excess).max() < 0.08
    left = residuals(traits[:, [0, 0, 1, 1]])[1]
    assert left.p < 0.01 and left.excess[0, 1] > 0.2


def test_a_model_that_the_answers_do_not_fix_gives_no_number():
    with pytest.raises(NotComputable, match="did not converge"):
        confirm(np.kron(np.eye(2), [[1, 0.5], [0.5, 1]]), [0, 0, 1, 1], 200)


def test_the_word_report_has_the_same_tables_and_says_only_what_was_done(make, rng):
    made = make(four(rng.normal(size=60), rng), ONE.model_copy(update={"title": "A <b> \x0b"}))
    word = docx.Document(io.BytesIO(made.docx()))
    cells = [[[cell.text for cell in row.cells] for row in table.rows] for table in word.tables]
    assert cells == [[list(table.header), *table.rows] for table in tables(made)]
    assert [part.title for part in made.parts[:2]] == ["Summary", "Sample"] and len(word.inline_shapes) == 4
    methods = next(p.text for p in word.paragraphs if p.text.startswith("Answers to"))
    assert "60 people" in methods and "omega" in methods and "retest" not in methods and "ROC" not in methods
