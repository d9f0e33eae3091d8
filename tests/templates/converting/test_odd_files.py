"""What a spreadsheet, a copy and paste or a fuzzer made of files that convert well."""

import pytest

from templates.definition.loading import load_instrument
from tests.sources import converted, dictionary, questionnaire
from tests.studies import VISIT


@pytest.mark.parametrize(
    ("validation", "typed", "highest"),
    [
        ("integer", "25,000", None),
        ("integer", "25.000", None),
        ("number", "1,500", None),
        ("number", "1.500", 1.5),
        ("number_1dp", "19,5", 19.5),
    ],
)
def test_a_bound_that_may_hold_thousands_is_never_guessed(tmp_path, validation, typed, highest):
    field = ("steps", "text", "Steps", "", "", validation, "0", typed)
    instrument, lost = converted(dictionary(tmp_path / "d.csv", field))
    assert instrument.items[0].max == (highest or 99_999)
    assert ("thousands or decimals" in lost.get("steps", "")) == (highest is None)


def test_fhir_numbers_and_truths_that_are_written_as_text_keep_their_meaning(tmp_path):
    bounds = [
        {"url": "x/minValue", "valueInteger": "1"},
        {"url": "x/sdc-questionnaire-maxQuantity", "valueQuantity": {"value": 30}},
    ]
    path = questionnaire(
        tmp_path / "q.json",
        {"linkId": "days", "type": "integer", "extension": bounds},
        {"linkId": "sad", "type": "boolean", "repeats": "false"},
        {"linkId": "age", "type": "integer", "extension": [{"url": "x/maxValue", "valueString": "old"}]},
    )
    path.write_text(f"```json\n{path.read_text()}\n```")
    instrument, lost = converted(path)
    days, sad, _ = instrument.items
    assert (days.min, days.max, sad.type, list(lost)) == (1, 30, "choice", ["age"])


def test_an_instrument_copied_with_its_code_fence_is_the_same(tmp_path):
    (path := tmp_path / "pasted.yaml").write_bytes(b"```yaml\r\n" + VISIT.read_bytes() + b"```\r\n")
    assert load_instrument(path) == load_instrument(VISIT)
