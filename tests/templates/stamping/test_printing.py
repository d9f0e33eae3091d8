import io
import json

import numpy as np
import pikepdf
import pypdfium2
import pytest
import zxingcpp
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image
from reportlab.lib.colors import black
from reportlab.pdfgen.canvas import Canvas

from templates.definition.blanks import page_image
from templates.definition.instrument import Instrument
from templates.definition.loading import load_instrument
from templates.stamping.adopting import adopt_form, load_layout
from templates.stamping.pack_code import MAX_PACK, PageCode, parse_payload, parse_text
from templates.stamping.printing import PackToPrint, print_mixed_packs, print_packs
from templates.typesetting.design import design_form
from templates.typesetting.letters import fill_letter
from tests.shared_data import shared_path
from tickscan_base.errors import LayoutError, TickscanError
from tickscan_base.files import atomic_write

PACK = PackToPrint("K7QX", 1, 42, "007", "baseline")
YES_NO = [{"code": 1, "label": "Yes"}, {"code": 0, "label": "No"}]
OWN = Instrument(
    id="own", title="Own", items=[{"id": "q1", "text": "Well?", "type": "choice", "options": YES_NO}]
)
BOXES = [
    {
        "instrument": "own",
        "item": "q1",
        "kind": "tick",
        "code": code,
        "x_mm": x,
        "y_mm": 99,
        "width_mm": 5,
        "height_mm": 5,
    }
    for code, x in (("1", 60), ("0", 90))
]
LAYOUT = json.dumps(
    {"form": "f", "pages": [{"number": 1, "width_mm": 210, "height_mm": 297, "boxes": BOXES}]}, indent=1
)


@pytest.fixture(scope="module")
def one_page():
    return design_form("short", [load_instrument("aneurysm_tsq").with_optional(())])


@pytest.fixture
def adopt(tmp_path):
    def adopt(layout=LAYOUT, blank=None):
        (tmp_path / "layout.json").write_text(layout)
        (tmp_path / "blank").write_bytes(blank or png(Image.new("L", (840, 1188), 255)))
        return adopt_form("theirs", [OWN], tmp_path / "blank", load_layout(tmp_path / "layout.json"))

    return adopt


def png(image):
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def codes_on(path, number):
    return [
        parse_payload(found.text)
        for found in zxingcpp.read_barcodes(page_image(path.read_bytes(), number, 150))
    ]


def text_of(path, number):
    return pypdfium2.PdfDocument(path.read_bytes())[number - 1].get_textpage().get_text_range()


def assert_only_stamps_differ(form, path):
    for page in form.layout.pages:
        size = round(page.width_mm * 2), round(page.height_mm * 2)
        before, after = (
            np.asarray(
                page_image(data, page.number, 200).convert("L").resize(size, Image.Resampling.BOX), dtype=int
            )
            for data in (form.blank, path.read_bytes())
        )
        changed = abs(before - after) > 100
        for stamp in filter(None, (*page.qr_codes, page.printed_code, page.participant_line)):
            area = stamp.grown(0.6)
            place = np.s_[
                int(area.y_mm * 2) : int(area.bottom_mm * 2) + 1,
                int(area.x_mm * 2) : int(area.right_mm * 2) + 1,
            ]
            assert before[place].min() > 170, "a stamp covers print"
            changed[place] = False
        assert changed.mean() < 1e-4


def test_every_page_carries_two_symbols_and_its_code_as_text(one_page, tmp_path):
    packs = [PackToPrint("K7QX", 1, 1), PackToPrint("K7QX", 999, MAX_PACK, "=A1", "5 years")]
    print_packs(one_page, packs, tmp_path / "out.pdf")
    for number, pack in zip((1, 3), packs, strict=True):
        code = PageCode("K7QX", pack.form_number, pack.pack, 1)
        assert codes_on(tmp_path / "out.pdf", number) == [code, code]
        assert parse_text(text_of(tmp_path / "out.pdf", number)) == code
    assert "=A1 · 5 years" in text_of(tmp_path / "out.pdf", 3)
    assert_only_stamps_differ(one_page, tmp_path / "out.pdf")


def test_each_pack_and_each_letter_starts_a_new_sheet(one_page, tmp_path):
    two_pages = design_form("long", [load_instrument("dvtqol")], paper="letter")
    with_letter = PackToPrint("K7QX", 1, 7, "P1", letter="Annwyl Siân,\n\nDŵr a tŷ <b>")
    rows = print_mixed_packs(
        [(one_page, with_letter), (two_pages, PackToPrint("K7QX", 2, 8))], tmp_path / "out.pdf"
    )
    assert [(row.pdf_page, row.pack[-1], row.form, row.page) for row in rows] == [
        (1, "7", "short", None), (2, "7", "short", None), (3, "7", "short", 1), (4, "7", "short", None),
        (5, "8", "long", 1), (6, "8", "long", 2),
    ]  # fmt: skip
    assert codes_on(tmp_path / "out.pdf", 1) == [PageCode("K7QX", 1, 7, 0)] * 2
    assert "Dŵr a tŷ <b>" in text_of(tmp_path / "out.pdf", 1)
    assert page_image((tmp_path / "out.pdf").read_bytes(), 2).convert("L").getextrema() == (255, 255)
    assert codes_on(tmp_path / "out.pdf", 6) == [PageCode("K7QX", 2, 8, 2)] * 2


def test_a_long_letter_runs_on_and_loses_no_line(one_page, tmp_path):
    lines = [f"Line {number}." for number in range(100)]
    rows = print_packs(one_page, [PackToPrint("K7QX", 1, 7, letter="\n".join(lines))], tmp_path / "out.pdf")
    assert [row.page for row in rows] == [None, None, None, None, 1, None]
    printed = "".join(text_of(tmp_path / "out.pdf", number) for number in (1, 2, 3))
    assert all(line in printed for line in lines)


def test_a_letters_fields_are_filled_once_and_an_unknown_one_is_refused():
    fields = {"Name": "{town}", "street": "", "town": "Bala"}
    assert fill_letter("{name}\n{street}\n{TOWN}\n\nHello", fields) == "{town}\nBala\n\nHello"
    with pytest.raises(LayoutError, match="nmae"):
        fill_letter("Dear {nmae}", fields)


def test_the_blank_is_stored_once_however_many_packs_show_it(one_page, tmp_path):
    print_packs(one_page, [PackToPrint("K7QX", 1, pack) for pack in range(1, 6)], tmp_path / "out.pdf")
    with pikepdf.open(tmp_path / "out.pdf") as document:
        assert len({page.Resources.XObject.Blank0.objgen for page in document.pages[::2]}) == 1


def test_different_subsets_of_the_font_have_different_names(one_page, tmp_path):
    packs = [(one_page, PACK), (design_form("other", [OWN]), PackToPrint("K7QX", 2, 43))]
    print_mixed_packs(packs, tmp_path / "out.pdf")
    with pikepdf.open(tmp_path / "out.pdf") as document:
        names = [
            str(o.BaseFont)
            for o in document.objects
            if isinstance(o, pikepdf.Dictionary) and "/BaseFont" in o
        ]
    assert len(set(names)) == len(names) >= 5


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "out.pdf").write_text("earlier")
    with pytest.raises(TickscanError, match="No space"), atomic_write(tmp_path / "out.pdf") as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.pdf", "earlier")]


@pytest.mark.parametrize("name", ["kit-pages", "iu-b657", "inha-ticks", "sdaps-debug"])
def test_a_real_form_is_adopted_and_stamped_with_nothing_else_changed(name, tmp_path):
    folder = shared_path(f"real/{name}")
    instruments, layout = [load_instrument(folder / "instrument.yaml")], load_layout(folder / "layout.json")
    form = adopt_form("theirs", instruments, next(folder.glob("blank.*")), layout)
    print_packs(form, [PACK], tmp_path / "out.pdf")
    for page in form.layout.pages:
        assert PageCode("K7QX", 1, 42, page.number) in codes_on(tmp_path / "out.pdf", page.number)
    assert_only_stamps_differ(form, tmp_path / "out.pdf")


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
def test_a_rotated_and_cropped_pdf_is_stamped_as_a_viewer_shows_it(adopt, tmp_path, turn):
    document = pikepdf.new()
    page = document.add_blank_page(page_size=(1000, 1000))
    page.CropBox = [50, 70, 891.9, 665.3] if turn % 180 else [50, 70, 645.3, 911.9]
    page.TrimBox, page.Rotate = [200, 200, 400, 400], turn
    page.Contents = document.make_stream(b"120 150 200 60 re f 0 0 1000 60 re f")
    document.save(file := io.BytesIO())
    form = adopt(blank=file.getvalue())
    print_packs(form, [PACK], tmp_path / "out.pdf")
    assert codes_on(tmp_path / "out.pdf", 1) == [PageCode("K7QX", 1, 42, 1)] * 2
    assert_only_stamps_differ(form, tmp_path / "out.pdf")


def test_the_boxes_of_a_fillable_pdf_are_printed(adopt, tmp_path):
    canvas = Canvas(file := io.BytesIO())
    for x in (170, 255):
        canvas.acroForm.checkbox(
            name=f"box{x}", x=x, y=547, size=14, borderWidth=3, borderColor=black, forceBorder=False
        )
    canvas.showPage()
    canvas.save()
    print_packs(adopt(blank=file.getvalue()), [PACK], tmp_path / "out.pdf")
    printed = page_image((tmp_path / "out.pdf").read_bytes(), 1, 72).convert("L")
    assert printed.crop((165, 275, 190, 300)).getextrema()[0] < 60


def test_a_page_that_the_layout_leaves_out_is_printed_unstamped(adopt, tmp_path):
    cover, form_page = Image.new("L", (840, 1188), 128), Image.new("L", (840, 1188), 255)
    cover.save(file := io.BytesIO(), "TIFF", save_all=True, append_images=[form_page])
    rows = print_packs(
        adopt(LAYOUT.replace('"number": 1', '"number": 2'), file.getvalue()), [PACK], tmp_path / "out.pdf"
    )
    assert [row.page for row in rows] == [None, 2]
    assert page_image((tmp_path / "out.pdf").read_bytes(), 1).getpixel((400, 400)) == (128, 128, 128)
    assert [len(codes_on(tmp_path / "out.pdf", number)) for number in (1, 2)] == [0, 2]


def test_a_blank_with_no_free_margin_is_adopted_but_not_printed(adopt, tmp_path):
    ruled = np.full((1188, 840), 255, np.uint8)
    ruled[::40] = 0
    form = adopt(blank=png(Image.fromarray(ruled)))
    with pytest.raises(LayoutError, match="no free margin"):
        print_packs(form, [PACK], tmp_path / "out.pdf")
    assert not (tmp_path / "out.pdf").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"q1"', '"q2"', "no item 'q2'"),
        ('"own"', '"owm"', "Did you mean 'own'"),
        ('"code": "0"', '"code": "2"', "Give one for each of 1, 0"),
        ('"tick"', '"text"', "takes boxes of kind tick"),
        ('"x_mm": 90', '"x_mm": 900', "box 2 .* outside the page"),
        ('"x_mm": 90', '"x_mm": 60', "2 boxes centred"),
        ('"x_mm": 90', '"x_mm": NaN', "page 1, box 2: 'x_mm'"),
        ('"x_mm": 90', '"x_mm": 90, "x_mm": 80', "given twice"),
        ('"x_mm": 90,', '"x_mm": 90', "line 2[0-9]: this is not valid JSON"),
        ('"number": 1', '"number": 2', "has no page 2"),
        ('"f"', "[" * 40 + "]" * 40, "32 deep"),
        ('"f"', "[" * 100_000, "32 deep"),
    ],
    ids=lambda value: value[:20],
)
def test_a_layout_that_does_not_fit_is_refused_with_the_cause(adopt, old, new, words):
    with pytest.raises(LayoutError, match=words):
        adopt(LAYOUT.replace(old, new))


@pytest.mark.parametrize(
    ("blank", "words"),
    [
        (b"%PDF-1.4 cut short", "damaged"),
        (b"words", "no PDF or image"),
        (png(Image.new("L", (297, 210))), "upright"),
    ],
    ids=["cut short", "text", "sideways"],
)
def test_a_blank_that_cannot_be_used_is_refused_with_the_cause(adopt, blank, words):
    with pytest.raises(LayoutError, match=words):
        adopt(blank=blank)


@settings(derandomize=True, deadline=None, max_examples=100)
@given(st.integers(0, len(LAYOUT)), st.integers(0, 8), st.text('{}[]:,"-e1 ', max_size=3))
def test_a_damaged_layout_is_read_or_refused_and_never_crashes(tmp_path_factory, at, cut, inserted):
    path = tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_text(LAYOUT[:at] + inserted + LAYOUT[at + cut :])
    try:
        assert load_layout(path).pages[0].number >= 1
    except LayoutError as error:
        assert "damaged.json" in str(error)
