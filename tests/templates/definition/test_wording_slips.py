import pytest

from templates.definition.loading import load_instrument
from tests.studies import VISIT
from tickscan_base.errors import InstrumentError


def worded(tmp_path, rows):
    (path := tmp_path / "wording.csv").write_text(f"instrument,key,text\nvisit,title,Your stay\n{rows}\n")
    return load_instrument(VISIT, wording=path)


@pytest.mark.parametrize("slip", ["vist", "visit2", "stay", "sf36"])
def test_a_row_with_a_mistyped_instrument_is_refused(tmp_path, slip):
    with pytest.raises(InstrumentError, match=f"row 3: this form has no instrument '{slip}'.*'visit'"):
        worded(tmp_path, f"{slip},item.wait,Did you wait?")


def test_the_rows_of_other_instruments_are_passed_over(tmp_path):
    rows = "sf36,intro,About you\nvisit2,title,Again\nvisit2,item.wait,And now?\ndiary,item.sleep,Slept?"
    assert worded(tmp_path, rows).title == "Your stay"
