from templates.definition.loading import load_instrument
from templates.stamping.adopting import adopt_form
from templates.typesetting.design import design_form


def test_a_layout_with_no_boxes_for_the_optional_items_is_adopted_without_them(tmp_path):
    whole = load_instrument("aneurysm_tsq")
    short = design_form("short", [whole.with_optional(())])
    (blank := tmp_path / "blank.pdf").write_bytes(short.blank)
    (adopted,) = adopt_form("own", [whole], blank, short.layout).instruments
    assert [item.id for item in adopted.items] == list(whole.scale("total").items)
