import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from templates.stamping.pack_code import (
    MAX_FORM,
    MAX_PACK,
    PageCode,
    new_study_id,
    parse_payload,
    parse_text,
    serial_of,
)
from tickscan_base.limits import MAX_FORM_PAGES

CROCKFORD = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
CODE = PageCode("K7QX", 1, 42, 3)
codes = st.builds(
    PageCode,
    st.text(CROCKFORD, min_size=4, max_size=4),
    st.integers(0, MAX_FORM),
    st.integers(1, MAX_PACK),
    st.integers(0, MAX_FORM_PAGES),
)


def test_the_printed_spellings_never_change():
    assert CODE.payload() == "TS1:K7QX-1-42-3"
    assert CODE.text() == "K7QX-P00042-01-03-808714"
    assert CODE.pack_name == "K7QX-P00042"


@settings(derandomize=True, deadline=None)
@given(codes)
def test_every_code_is_read_back_from_both_spellings(code):
    assert parse_payload(code.payload()) == code
    assert parse_text(f"007 · baseline\n{code.text()} Page 3 of 4") == code
    assert len(code.payload()) <= 29


@pytest.mark.parametrize(
    "text",
    [
        "k7qx p00042 01 03 808714",
        "K7QX—POOO42-Ol-O3-8O87I4",
        "K7QXP0004Z0103B08714",
        "K7QX-P00042-0|-03-808714.",
    ],
)
def test_usual_slips_of_ocr_and_typing_are_forgiven(text):
    assert parse_text(text) == CODE


def test_no_single_slip_gives_another_valid_code():
    text = CODE.text()
    for at in range(len(text)):
        slips = [text[:at] + other + text[at + end :] for other in ("", *CROCKFORD) for end in (0, 1)]
        slips.append(text[:at] + text[at : at + 2][::-1] + text[at + 2 :])
        assert {parse_text(slip) for slip in slips} <= {None, CODE}


def test_text_with_two_different_codes_names_neither():
    assert parse_text(f"{CODE.text()} {PageCode('K7QX', 1, 43, 3).text()}") is None


@settings(derandomize=True, deadline=None)
@given(st.text() | st.text(CROCKFORD + "-: ", max_size=60))
def test_other_text_is_no_code(text):
    assert parse_text(text) is None
    assert parse_payload(text) is None


@pytest.mark.parametrize("payload", ["TS2:K7QX-1-42-3", "TS1:K7QX-1-0-3", "TS1:K7QX-1-42", "TS1:K7QU-1-42-3"])
def test_a_payload_of_another_shape_is_not_ours(payload):
    assert parse_payload(payload) is None


def test_a_new_study_id_starts_with_a_letter_so_that_excel_keeps_it():
    assert all(PageCode(new_study_id(), 1, 1, 1).pack_name[0].isalpha() for _ in range(50))


def test_a_code_with_a_run_keeps_its_spellings_and_the_longest_fits_the_same_symbol():
    code = PageCode("K7QX", 1, serial_of(4829137, 42), 3)
    assert (code.payload(), code.text()[:-6]) == ("TS2:K7QX001003482913742", "K7QX-P00042-4829137-01-03-")
    longest = PageCode("WWWW", 999, serial_of(9_999_999, 99_999_999), 100)
    assert len(longest.payload()) <= 29
    for one in (code, longest):
        assert parse_payload(one.payload()) == parse_text(one.text().replace("-", "")) == one
    assert parse_text(code.text().replace("4829137", "4829138")) is None
