"""Prints packs: each side is the form's stored blank, untouched, with that pack's codes stamped over it."""

from __future__ import annotations

import io
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pikepdf

from templates.definition.blanks import is_pdf, page_image, page_sizes
from templates.definition.form import Form
from templates.definition.layout import PageLayout
from templates.stamping.pack_code import PageCode
from templates.stamping.stamps import stamp
from templates.typesetting.drawing import Block, new_canvas
from templates.typesetting.letters import letter_pages
from templates.typesetting.sheet import Sheet
from tickscan_base.errors import LayoutError
from tickscan_base.files import atomic_write
from tickscan_base.typeface import POINTS_PER_MM


@dataclass(frozen=True)
class PackToPrint:
    study: str
    form_number: int
    pack: int
    participant: str = ""
    wave: str = ""
    letter: str | None = None
    """The finished text of a cover letter, which gets a sheet of its own."""


@dataclass(frozen=True)
class ManifestRow:
    pdf_page: int
    pack: str
    participant: str
    wave: str
    form: str
    page: int | None
    """The layout's page number, or None for a side with nothing to read."""


@dataclass(frozen=True)
class _Side:
    form: Form
    pack: PackToPrint
    frame: PageLayout
    page: int | None = None
    letter: Block | None = None
    shows_blank: bool = False

    @property
    def code(self) -> PageCode:
        return PageCode(self.pack.study, self.pack.form_number, self.pack.pack, self.page or 0)


def print_packs(form: Form, packs: Sequence[PackToPrint], output: Path) -> list[ManifestRow]:
    return print_mixed_packs([(form, pack) for pack in packs], output)


def print_mixed_packs(packs: Sequence[tuple[Form, PackToPrint]], output: Path) -> list[ManifestRow]:
    """Packs of any forms, in the given order, in one PDF that is written whole or not at all."""
    if not packs:
        raise LayoutError("There are no packs to print.")
    forms = {id(form): form for form, _ in packs}
    frames = {key: _frames(form) for key, form in forms.items()}
    sides = [side for form, pack in packs for side in _sides(form, frames[id(form)], pack)]
    with pikepdf.open(_stamps(sides)) as document:
        blanks = _Blanks(document)
        for page, side in zip(document.pages, sides, strict=True):
            if side.shows_blank:
                blanks.lay_under(page, side.form, side.frame)
        document.Root.ViewerPreferences = pikepdf.Dictionary(PrintScaling=pikepdf.Name("/None"))
        with atomic_write(output) as temporary, temporary.open("wb") as file:
            document.save(file, min_version="1.6", deterministic_id=True)
    return [
        ManifestRow(
            number, side.code.pack_name, side.pack.participant, side.pack.wave, side.form.name, side.page
        )
        for number, side in enumerate(sides, start=1)
    ]


def check_stampable(form: Form) -> None:
    for page in form.layout.pages:
        if not page.qr_codes or page.printed_code is None:
            raise LayoutError(
                f"Page {page.number} of the form '{form.name}' has no free margin for a pack's codes, which "
                "need an empty square of 19 mm and a strip of 45 × 4 mm. Add the form again with a blank "
                "that has room, or print the blank as it is and read the returns with 'scan --form'."
            )


def _frames(form: Form) -> list[PageLayout]:
    """Every page of the blank. One that the layout leaves out, such as a cover, is printed with no stamp."""
    check_stampable(form)
    listed, first = {page.number: page for page in form.layout.pages}, form.layout.pages[0]
    frames = []
    for number, size in enumerate(page_sizes(form.blank, form.name), start=1):
        scale = 1 if is_pdf(form.blank) else max(first.width_mm, first.height_mm) / max(size)
        unlisted = PageLayout(number=number, width_mm=size[0] * scale, height_mm=size[1] * scale)
        frames.append(listed.get(number, unlisted))
    return frames


def _sides(form: Form, frames: list[PageLayout], pack: PackToPrint) -> Iterator[_Side]:
    """The letter and the form each fill whole sheets, so printing on both sides never joins two packs."""
    first = form.layout.pages[0]
    if pack.letter and pack.letter.strip():
        sheet = Sheet(first.width_mm, first.height_mm, form.layout.large_print)
        letter = letter_pages(pack.letter, sheet)
        yield from (_Side(form, pack, sheet.frame(1), letter=block) for block in letter)
        if len(letter) % 2:
            yield _Side(form, pack, first)
    for frame in frames:
        yield _Side(form, pack, frame, frame.number if frame.qr_codes else None, shows_blank=True)
    if len(frames) % 2:
        yield _Side(form, pack, frames[-1])


def _stamps(sides: Sequence[_Side]) -> io.BytesIO:
    file = io.BytesIO()
    canvas = new_canvas(file, ", ".join(dict.fromkeys(side.form.name for side in sides)), compressed=False)
    for side in sides:
        canvas.setPageSize((side.frame.width_mm * POINTS_PER_MM, side.frame.height_mm * POINTS_PER_MM))
        if side.letter:
            side.letter.draw(canvas, side.frame.height_mm)
        if side.letter or side.page:
            addressee = " · ".join(filter(None, (side.pack.participant, side.pack.wave)))
            stamp(canvas, side.frame, side.code, addressee)
        canvas.showPage()
    canvas.save()
    return file


class _Blanks:
    """Each page of each blank is put into the document once, however many packs show it."""

    def __init__(self, document: pikepdf.Pdf) -> None:
        self._document = document
        self._sources: dict[int, pikepdf.Pdf] = {}  # must stay open until the document is saved
        self._shared: dict[tuple[int, int], tuple[pikepdf.Object, pikepdf.Object]] = {}

    def lay_under(self, page: pikepdf.Page, form: Form, layout: PageLayout) -> None:
        key = id(form), layout.number
        if key not in self._shared:
            xobject, bounds = (self._from_pdf if is_pdf(form.blank) else self._from_image)(
                form, layout.number
            )
            across = layout.width_mm * POINTS_PER_MM / bounds.width
            up = layout.height_mm * POINTS_PER_MM / bounds.height
            matrix = f"{across:.6f} 0 0 {up:.6f} {-bounds.llx * across:.4f} {-bounds.lly * up:.4f}"
            self._shared[key] = xobject, self._document.make_stream(f"q {matrix} cm /Blank Do Q\n".encode())
        xobject, content = self._shared[key]
        page.obj.Resources.XObject = pikepdf.Dictionary(Blank=xobject)
        page.obj.Contents = pikepdf.Array([content, page.obj.Contents])

    def _from_pdf(self, form: Form, number: int) -> tuple[pikepdf.Object, pikepdf.Rectangle]:
        try:
            if id(form) not in self._sources:
                self._sources[id(form)] = source = pikepdf.open(io.BytesIO(form.blank))
                source.generate_appearance_streams()
                source.flatten_annotations("print")  # a fillable PDF's boxes are annotations
            page = self._sources[id(form)].pages[number - 1]
            media, crop = (pikepdf.Rectangle(pikepdf.Array(box)) for box in (page.mediabox, page.cropbox))
            page.obj.TrimBox = (shown := media & crop).as_array()
            page.contents_coalesce()
            xobject = self._document.copy_foreign(page.as_form_xobject())
            _retag_fonts(xobject, list(self._sources).index(id(form)) + 1)
        except pikepdf.PdfError as error:
            raise LayoutError(
                f"The blank of the form '{form.name}' cannot be printed from ({error}). Print it to a new "
                "PDF, and add the form again with that."
            ) from None
        matrix = (
            pikepdf.Matrix(*map(float, xobject.Matrix.as_list()))
            if "/Matrix" in xobject
            else pikepdf.Matrix()
        )
        return xobject, matrix.transform(shown)

    def _from_image(self, form: Form, number: int) -> tuple[pikepdf.Object, pikepdf.Rectangle]:
        image = page_image(form.blank, number)
        xobject = self._document.make_stream(
            zlib.compress(image.tobytes()),
            Type=pikepdf.Name.XObject,
            Subtype=pikepdf.Name.Image,
            Filter=pikepdf.Name.FlateDecode,
            Width=image.width,
            Height=image.height,
            BitsPerComponent=8,
            ColorSpace=pikepdf.Name.DeviceGray if image.mode == "L" else pikepdf.Name.DeviceRGB,
        )
        return xobject, pikepdf.Rectangle(0, 0, 1, 1)


def _retag_fonts(xobject: pikepdf.Object, serial: int) -> None:
    """reportlab gives every first subset of a font the same name, and printers cache fonts by name."""
    tag = "".join(chr(ord("B") + int(digit)) for digit in f"{serial:05d}")
    fonts = xobject.get("/Resources", pikepdf.Dictionary()).get("/Font", pikepdf.Dictionary())
    for _, font in fonts.items():
        name = str(font.get("/BaseFont", "")) if isinstance(font, pikepdf.Dictionary) else ""
        if name.startswith("/AAAAA") and "/FontDescriptor" in font:
            font.BaseFont = font.FontDescriptor.FontName = pikepdf.Name(f"/{tag}{name[6:]}")
