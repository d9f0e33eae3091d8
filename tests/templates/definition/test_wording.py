import csv

import openpyxl
import pypdfium2
import pytest

from scoring.engine import score
from templates.definition.loading import builtin_ids, load_instrument, load_instruments
from templates.definition.wording import wording_template, write_wording_template
from templates.typesetting.design import design_form
from tickscan_base.errors import InstrumentError


@pytest.fixture
def wording(tmp_path):
    """The template of an instrument, with each text given as "Ŵ" and the specimen's, then the changes."""

    def write(name, changes=None, orders=None):
        header, *rows = wording_template(load_instrument(name))
        texts = {key: f"Ŵ {current}" if current else "" for _, key, current, _, _ in rows}
        texts |= {"language": "cy", **(changes or {})}
        with (tmp_path / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            lines = [(name, key, "", text, (orders or {}).get(key, "")) for key, text in texts.items()]
            csv.writer(file).writerows([header, *lines])
        return tmp_path / f"{name}.csv"

    return write


def test_a_wording_with_no_rows_for_the_optional_items_makes_a_form_without_them(wording):
    path = wording("aneurysm_tsq")
    rows = path.read_text("utf-8").splitlines()
    path.write_text(
        "\n".join(r for r in rows if "repair_applies" not in r and "other_aspects" not in r), "utf-8"
    )
    items = load_instrument("aneurysm_tsq", wording=path).items
    assert len(items) == 11 and not any(item.asked_if for item in items)


@pytest.mark.parametrize("name", builtin_ids())
def test_a_filled_template_replaces_every_text_and_no_rule(wording, name):
    specimen, worded = load_instrument(name), load_instrument(name, wording=wording(name))
    assert (worded.specimen, worded.language, worded.scales) == (False, "cy", specimen.scales)
    assert all(
        text.startswith("Ŵ")
        for item in worded.items
        for text in (item.text, *(o.label for o in item.options))
    )


def test_welsh_prints_with_the_forms_own_instructions_and_no_specimen_notice(wording):
    changes = {"item.mobility": "Symudedd: dŵr, ty\u0302", "form.page": "Tudalen {page} o {pages}"}
    form = design_form("cy", [load_instrument("eq5d5l", wording=wording("eq5d5l", changes))])
    text = pypdfium2.PdfDocument(form.blank)[0].get_textpage().get_text_range()
    assert "Symudedd: dŵr, tŷ" in text
    assert "Tudalen 1 o 2" in text
    assert "Ŵ Made a mistake?" in text
    assert "Specimen" not in text


def test_a_wording_sets_the_order_and_one_items_own_labels(wording):
    changes = {"item.support.option.6": "Excellent", "item.stay.heading": "(none)"}
    worded = load_instrument(
        "aneurysm_tsq", wording=wording("aneurysm_tsq", changes, {"item.support": "0,5"})
    )
    assert [item.id for item in worded.items[:2]] == ["support", "treatment"]
    assert [item.options[0].label for item in worded.items[:2]] == ["Excellent", "Ŵ Very satisfied"]
    assert worded.item("stay").heading == ""
    assert score(worded, dict.fromkeys(worded.scale("total").items, "6"))["total"].value == 66


def test_shared_labels_can_change_from_an_item_on(wording):
    worded = load_instrument(
        "dvtqol", wording=wording("dvtqol", {"options.q8.1": "Never", "options.q16.1": "No"})
    )
    labels = [item.options[0].label for item in worded.items]
    assert labels == ["Ŵ Not at all, or never"] * 7 + ["Never"] * 8 + ["No"] * 14


def test_in_a_pack_only_the_worded_instrument_stops_being_a_specimen(wording):
    pack = load_instruments(["ccap1", "eq5d5l"], wordings=[wording("eq5d5l")])
    assert [instrument.specimen for instrument in pack] == [True, False]
    with pytest.raises(InstrumentError, match="has no text for ccap1"):
        load_instrument("ccap1", wording=wording("eq5d5l"))


@pytest.mark.parametrize(
    ("changes", "orders", "words"),
    [
        ({"item.tired_had": ""}, {}, "row 6: 'item.tired_had' .* has no text"),
        ({"form.thanks": ""}, {}, "'form.thanks' .* has no text"),
        ({"form.go_to": "Ewch i"}, {}, "must hold {number}"),
        ({"item.tried_had": "x"}, {}, "Did you mean 'item.tired_had'"),
        ({"title": "痛"}, {}, "row 3: .*U\\+75DB"),
        ({}, {"item.tired_had": "50"}, "must come before"),
        ({}, {"item.tired_had": "first"}, "not a number"),
    ],
)
def test_a_wording_with_a_gap_or_a_mistake_is_refused(wording, changes, orders, words):
    with pytest.raises(InstrumentError, match=words):
        load_instrument("aneurysm_srq", wording=wording("aneurysm_srq", changes, orders))


def test_a_template_is_filled_in_excel_and_is_never_overwritten(tmp_path):
    path = tmp_path / "wording.xlsx"
    write_wording_template(load_instrument("eq5d3l"), path)
    book = openpyxl.load_workbook(path)
    for _, _, current, text, _ in book.active.iter_rows(min_row=3):
        text.value = current.value and current.value.replace("Mobility", "Getting about")
    book.save(path)
    assert load_instrument("eq5d3l", wording=path).item("mobility").text == "Getting about"
    with pytest.raises(InstrumentError, match="already exists"):
        write_wording_template(load_instrument("eq5d3l"), path)
