import itertools

import numpy as np
import pytest

from scoring.double_ticks import resolve_double_tick
from scoring.engine import Score, format_score, scale_range, score, work_out
from scoring.explain import explain
from scoring.routing import route
from templates.definition.instrument import Instrument
from templates.definition.instrument_checks import find_mistakes
from templates.definition.loading import load_instrument

YES_NO = [{"code": 1, "label": "Yes"}, {"code": 0, "label": "No"}]
FIVE = [*({"code": n, "label": n} for n in range(1, 6)), {"code": 9, "label": "N/A", "not_applicable": True}]
ITEMS = [
    {"id": "works", "text": "In work?", "type": "choice", "options": YES_NO},
    {
        "id": "absent",
        "text": "Off?",
        "type": "choice",
        "options": YES_NO,
        "asked_if": {"item": "works", "one_of": 1},
    },
    {"id": "days", "text": "Days", "type": "number", "max": 30, "asked_if": {"item": "absent", "one_of": 1}},
    *({"id": name, "text": name, "type": "choice", "options": FIVE} for name in "abc"),
    {"id": "aids", "text": "Aids", "type": "multi", "options": FIVE[:3]},
]


def with_scale(items, method="sum", top=None, **rule):
    scale = {"id": "s", "method": method, "items": items.split(), **rule}
    instrument = Instrument(id="own", title="Own", items=ITEMS, scales=[scale], **(top or {}))
    assert find_mistakes(instrument) == []
    return instrument


@pytest.mark.parametrize(
    ("instrument", "answers", "expected"),
    [
        (with_scale("a b", reverse=["b"]), {"a": "1", "b": "2"}, 5),
        (with_scale("a b", recode={1: 10, 2: 5, 3: 2, 4: 1, 5: 0}, reverse=["a"]), {"a": "3", "b": "2"}, 13),
        (with_scale("a b", rescale=[0, 100]), {"a": "1", "b": "4"}, 37.5),
        (with_scale("a b", rescale=[100, 0]), {"a": "1", "b": "4"}, 62.5),
        (with_scale("a b c", max_missing=1), {"a": "1", "b": "4"}, 7.5),
        (with_scale("a b c", "mean"), {"a": "1", "b": "4", "c": "9"}, 2.5),
        (with_scale("a b c", "mean"), {"a": "1", "b": "4"}, None),
        (with_scale("a b c"), {"a": "1", "b": "4", "c": "9"}, None),
        (with_scale("a b c", not_applicable_as=0), {"a": "1", "b": "4", "c": "9"}, 5),
        (with_scale("a b", "mean"), {"a": "9", "b": "9"}, None),
        (
            with_scale("a days", "weighted_sum", weights={"a": -2, "days": 0.5}, add=1),
            {"a": "2", "days": "7"},
            0.5,
        ),
        (with_scale("aids"), {"aids": "1|3"}, 2),
        (with_scale("works absent"), {"days": "3"}, 2),
        (with_scale("days", not_applicable_as=0), {"works": "0", "absent": "1", "days": "3"}, 0),
    ],
)
def test_a_declared_rule_gives_the_value_worked_out_by_its_definition(instrument, answers, expected):
    assert score(instrument, answers)["s"].value == expected


def test_a_pending_answer_or_gate_empties_a_score_that_could_bear_its_loss():
    instrument, answers = with_scale("a b days", max_missing=1), {"a": "1", "b": "2", "days": "3"}
    assert score(instrument, answers, pending=["c"])["s"] == Score(6)
    for item in ("b", "absent", "works"):
        assert score(instrument, answers, pending=[item])["s"] == Score(None, f"pending review: {item}")


def test_pending_reaches_through_scales_and_conditional_recodes():
    sf36 = load_instrument("sf36")
    scored = score(sf36, {item.id: "1" for item in sf36.items}, pending=["q21"])
    assert {name for name, result in scored.items() if result.reason == "pending review: q21"} == {
        "bp",
        "pcs",
        "mcs",
        "rand_bp",
    }


def test_a_value_that_is_no_answer_is_never_passed_over_as_missing():
    result = score(with_scale("a b days", max_missing=1), {"a": "1", "b": "2", "days": "31"})["s"]
    assert result == Score(None, "not a possible answer: days")


def test_the_range_allows_for_a_mean_of_unlike_items_with_some_missing():
    assert scale_range(with_scale("works days", "mean", max_missing=1), "s") == (0, 30)


def test_keyed_values_are_reversed_and_have_no_value_where_nothing_applies():
    keyed = work_out(with_scale("a b", reverse=["b"]), {"a": ["1", "9"], "b": ["2", None]}).worked["s"].terms
    np.testing.assert_equal(list(keyed), [[1, np.nan], [4, np.nan]])


def test_a_closed_gate_passes_by_all_beneath_it_and_an_answer_there_is_a_conflict():
    routing = route(with_scale("a"), {"works": "0", "days": "3"})
    assert routing.skipped == {"absent", "days"}
    assert routing.conflicts == {
        "days": "It is answered, but the answer “No” to “In work?” says to pass it by."
    }
    assert not route(with_scale("a"), {"days": "3"}).skipped
    assert not route(with_scale("a"), {"works": "0", "days": "3"}, pending=["works"]).skipped


def test_routing_and_scoring_agree_on_every_conflict():
    instrument = with_scale("days")
    for row in itertools.product(("1", "0", None), ("1", "0", None), ("3", None)):
        answers = dict(zip(("works", "absent", "days"), row, strict=True))
        conflicts = work_out(instrument, {item: [value] for item, value in answers.items()}).answers.conflicts
        assert {item for item, rows in conflicts.items() if rows[0]} == set(
            route(instrument, answers).conflicts
        )


@pytest.mark.parametrize(
    ("rule", "marks", "expected"),
    [
        ("worse", "12", "2"), ("better", "12", "1"), ("nearer", "45", "4"), ("missing", "12", None),
        ("nearer", "24", "no ruling"), ("worse", "19", "no ruling"), ("worse", "123", "no ruling"),
        (None, "12", "no ruling"),
    ],
)  # fmt: skip
def test_a_double_tick_is_settled_only_as_far_as_the_instruments_rule_goes(rule, marks, expected):
    ruling = resolve_double_tick(
        with_scale("a", top={"double_ticks": rule, "higher_is": "worse"}), "a", list(marks)
    )
    assert (ruling.code if ruling else "no ruling") == expected


def test_an_explanation_shows_each_step():
    text = explain(with_scale("a b c", max_missing=1, reverse=["b"], rescale=[0, 100]), {"a": "1", "b": "2"})
    steps = [
        "a: 1 → 1",
        "b: 2, reversed → 4",
        "c: missing",
        "(1 + 4) ÷ 2 × 3 = 7.5",
        "(7.5 - 3) ÷ 12 × 100 + 0 = 37.5",
    ]
    assert [line.strip() for line in text.splitlines()[1:]] == [*steps, "s = 37.5000"]


def test_an_index_is_explained_by_its_terms():
    answers = dict(zip(("mobility", "self_care", "activities", "pain", "anxiety"), "11113", strict=True))
    assert "1 (start) -0.236 (anxiety 3) -0.081 (any 2 or 3) -0.269 (any 3) = 0.414" in explain(
        load_instrument("eq5d3l"), answers
    )


@pytest.mark.parametrize(
    ("value", "text"), [(3.0, "3"), (-0.594, "-0.5940"), (1 / 3, "0.3333333333"), (None, "")]
)
def test_a_score_that_is_not_whole_has_at_least_four_places(value, text):
    assert format_score(value) == text
