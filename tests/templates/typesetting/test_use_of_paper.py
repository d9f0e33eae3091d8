from itertools import product

import pytest

from templates.definition.instrument import Instrument
from templates.definition.loading import load_instrument
from templates.typesetting.design import design_form

OFTEN = ["Never", "Rarely", "Sometimes", "Often", "Always"]


def instrument(name, labels_of_each, **more):
    items = [
        {
            "id": f"q{number}",
            "text": "How often did this trouble you in the past week?",
            "type": "choice",
            "options": [{"code": code, "label": label} for code, label in enumerate(labels)],
        }
        for number, labels in enumerate(labels_of_each)
    ]
    return Instrument.model_validate({"id": name, "title": name, "items": items, **more})


def pages_of(form, name):
    return {page.number for page in form.layout.pages for box in page.boxes if box.instrument == name}


def back_to_back(form):
    pages = form.layout.pages
    return [
        (front.number, one.item, other.item)
        for front, back in zip(pages[::2], pages[1::2], strict=False)
        for one, other in product(front.boxes, back.boxes)
        if {one.kind, other.kind} <= {"tick", "digit"}
        and abs(one.centre_mm[0] + other.centre_mm[0] - front.width_mm) < (one.width_mm + other.width_mm) / 2
        and abs(one.centre_mm[1] - other.centre_mm[1]) < (one.height_mm + other.height_mm) / 2
    ]


def in_sentences(eq5d):
    """Labels as long as a licensed wording's."""
    topics = (
        "in getting about",
        "bathing or clothing myself",
        "doing my everyday chores",
        "with aches",
        "with mood",
    )
    items = [
        item.model_copy(
            update={
                "options": tuple(
                    option.model_copy(update={"label": f"I have {degree} problems {topic}"})
                    for option, degree in zip(
                        item.options, ("no", "slight", "moderate", "severe", "extreme"), strict=True
                    )
                )
            }
        )
        for item, topic in zip(eq5d.items, topics, strict=False)
    ]
    return eq5d.model_copy(update={"items": (*items, eq5d.items[-1])})


@pytest.mark.parametrize("worded", [False, True])
@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_pack_of_three_instruments_takes_five_sides_with_eq5ds_five_on_one(worded, paper):
    eq5d = in_sentences(load_instrument("eq5d5l")) if worded else load_instrument("eq5d5l")
    own = instrument(
        "own", [[f"{label} {n}" for label in OFTEN] for n in range(14)] if worded else [OFTEN] * 14
    )
    form = design_form("a", [eq5d, load_instrument("aneurysm_tsq"), own], paper=paper)
    assert len(form.layout.pages) <= 5
    assert len({box.item for box in form.layout.pages[0].boxes}) == 5
    assert not back_to_back(form)


def test_short_instruments_share_a_side_and_one_that_fits_a_side_is_not_split():
    lengths = {"a": 2, "b": 3, "c": 10, "d": 1}
    form = design_form("a", [instrument(name, [OFTEN] * length) for name, length in lengths.items()])
    assert [pages_of(form, name) for name in lengths] == [{1}, {1}, {2}, {2}]


def test_instruments_in_different_languages_share_no_side():
    form = design_form("a", [instrument("a", [OFTEN]), instrument("b", [OFTEN], language="cy")])
    assert pages_of(form, "b") == {2}


@pytest.mark.parametrize(("shared", "labelled"), [(5, {False}), (2, {True})])
def test_a_section_is_all_grid_or_has_none(shared, labelled):
    lone = [["Good", "Fair", "Poor"], ["Up", "Level", "Down"], ["Hot", "Warm", "Cold"]]
    form = design_form("a", [instrument("a", [OFTEN] * shared + lone)])
    assert {box.label is not None for page in form.layout.pages for box in page.boxes} == labelled


@pytest.mark.parametrize("names", [("dvtqol", "sf36"), ("ccap1",), ("aneurysm_dqol",)])
def test_no_box_lies_behind_another(names):
    assert not back_to_back(design_form("a", [load_instrument(name) for name in names]))
