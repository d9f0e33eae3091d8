"""What a PDF says of its own page: its words, its box characters, its closed shapes and its form fields."""

from __future__ import annotations

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
import pypdfium2 as pdfium

from omr.detect import settings
from omr.detect.page_parts import Outline, Place, Word, level
from templates.definition.layout import Rect

_SYMBOL = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2022\u20de\u25a0-\u27bf\u2b00-\u2bff\ud800-\uf8ff\ufffd-\U0010ffff]"
)
_SYMBOL_FONT = re.compile(rb"(?i)dings|dingbat|sorts")
_LEADER = re.compile(r"[._…]{3,}|[_…]+")
_HIDDEN = 0b100011  # an annotation's flags: invisible, hidden, or not to be viewed


@dataclass(frozen=True)
class _Letter:
    text: str
    ink: Rect
    rect: Rect
    bold: bool
    turned: bool


def _shown(page: pdfium.PdfPage, size_mm: tuple[float, float], bounds: tuple[float, ...]) -> Rect:
    """From PDF points to millimetres of the page as it is shown, cropped and turned."""
    steps = [round(side * 100) for side in size_mm]
    corners = []
    for point in (bounds[:2], bounds[2:]):
        x, y = ctypes.c_int(), ctypes.c_int()
        pdfium.raw.FPDF_PageToDevice(page, 0, 0, *steps, 0, *point, x, y)
        corners.append((x.value / 100, y.value / 100))
    return Rect.between(*np.min(corners, axis=0), *np.max(corners, axis=0))


def closed_shapes(page: pdfium.PdfPage, size_mm: tuple[float, float]) -> Iterator[Outline]:
    raw = pdfium.raw
    for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1):
        filled, stroked = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(path, filled, stroked)
        total = raw.FPDFPath_CountSegments(path)
        if not stroked.value or not settings.FEWEST_SEGMENTS <= total <= settings.MOST_SEGMENTS:
            continue
        points, curved, matrix = [], 0, path.get_matrix()
        for index in range(total):
            segment, x, y = raw.FPDFPath_GetPathSegment(path, index), ctypes.c_float(), ctypes.c_float()
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            points.append(matrix.on_point(x.value, y.value))
            curved += raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_BEZIERTO
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        closed = np.allclose(points[0], points[-1], atol=settings.CLOSED_WITHIN_PT)
        least_area = settings.DRAWN_BOX_SHARE * np.prod(high - low)
        if closed and cv2.contourArea(np.array(points, np.float32)) > least_area > 0:
            yield Outline(_shown(page, size_mm, (*low, *high)), oval=curved == total - 1)


def text_of(page: pdfium.PdfPage, size_mm: tuple[float, float]) -> tuple[list[Word], list[Rect]]:
    """The words, and the ink of each symbol. Only the picture can tell which symbols are boxes."""
    runs: list[list[_Letter]] = [[]]
    symbols = []
    for letter in _letters(page, size_mm):
        if letter is None or not letter.text:
            symbols += [letter.ink] if letter else []
            runs.append([])
            continue
        if runs[-1] and not letter.turned:
            last = runs[-1][-1]
            gap_mm = letter.ink.x_mm - last.ink.right_mm
            if (
                not level(last.rect, letter.rect)
                or not -settings.LETTER_OVERLAP_HEIGHTS
                < gap_mm / letter.rect.height_mm
                < settings.LETTER_GAP_HEIGHTS
            ):
                runs.append([])
        runs[-1].append(letter)
    words = {}
    for run in runs:
        text = _LEADER.sub(lambda found: " " * len(found[0]), "".join(letter.text for letter in run))
        for found in re.finditer(r"\S+", text):
            own = run[found.start() : found.end()]
            rect, spelt = Rect.around(letter.rect for letter in own), unicodedata.normalize("NFKC", found[0])
            if spelt != "." and 0 <= rect.x_mm < size_mm[0] and 0 <= rect.y_mm < size_mm[1]:
                word = Word(
                    spelt, rect, Rect.around(letter.ink for letter in own), own[0].bold, own[0].turned
                )
                words[spelt, round(rect.x_mm), round(rect.y_mm)] = word  # some bold is one word drawn twice
    inkless = sum(symbol.height_mm < settings.NO_HEIGHT_MM for symbol in symbols)
    if inkless > max(len(words) * settings.INKLESS_SYMBOL_SHARE, settings.FEW_INKLESS_SYMBOLS):
        # Its fonts do not say what their letters are, not even the space. So the picture must be read.
        return [], []
    return list(words.values()), symbols


def _letters(page: pdfium.PdfPage, size_mm: tuple[float, float]) -> Iterator[_Letter | None]:
    """None is a space, and a letter with no text is a symbol."""
    raw, text = pdfium.raw, page.get_textpage()
    font, matrix = ctypes.create_string_buffer(128), raw.FS_MATRIX()
    x, y = ctypes.c_double(), ctypes.c_double()
    for index in range(min(text.count_chars(), settings.MOST_LETTERS)):
        character = chr(min(raw.FPDFText_GetUnicode(text, index), 0x10FFFF))
        character = "-" if raw.FPDFText_IsHyphen(text, index) else character
        raw.FPDFText_GetFontInfo(text, index, font, len(font), None)
        is_symbol = _SYMBOL_FONT.search(font.value) or _SYMBOL.match(character)
        if character in " \r\n\t\xa0" or (character.isspace() and not is_symbol):
            yield None
            continue
        ink = _shown(page, size_mm, text.get_charbox(index))
        raw.FPDFText_GetMatrix(text, index, matrix)
        raw.FPDFText_GetCharOrigin(text, index, x, y)
        size = abs(raw.FPDFText_GetFontSize(text, index)) * math.hypot(matrix.c, matrix.d)
        angle = math.degrees(math.atan2(matrix.b, matrix.a)) - page.get_rotation()
        turned = abs((angle + 180) % 360 - 180) > settings.TURNED_DEGREES
        base_mm = _shown(page, size_mm, (x.value, y.value) * 2).y_mm
        em_mm = min(
            max(size * size_mm[0] / page.get_width(), settings.SMALLEST_EM_MM), settings.LARGEST_EM_MM
        )
        line = Rect.between(
            ink.x_mm,
            base_mm - settings.ASCENT_EMS * em_mm,
            ink.right_mm,
            base_mm + settings.DESCENT_EMS * em_mm,
        )
        bold = bool(re.search(rb"(?i)bold|black|heavy|demi", font.value))
        yield _Letter("" if is_symbol else character, ink, ink if turned else line, bold, turned)


def form_fields(
    document: pdfium.PdfDocument, page: pdfium.PdfPage, size_mm: tuple[float, float]
) -> Iterator[Place]:
    raw, form = pdfium.raw, document.formenv
    for index in range(raw.FPDFPage_GetAnnotCount(page) if form else 0):
        annotation, edges = raw.FPDFPage_GetAnnot(page, index), raw.FS_RECTF()
        kind, shown = (
            raw.FPDFAnnot_GetFormFieldType(form, annotation),
            not raw.FPDFAnnot_GetFlags(annotation) & _HIDDEN,
        )
        name = (ctypes.c_ushort * 256)()
        raw.FPDFAnnot_GetFormFieldName(form, annotation, name, ctypes.sizeof(name))
        raw.FPDFAnnot_GetRect(annotation, edges)
        raw.FPDFPage_CloseAnnot(annotation)
        rect = _shown(page, size_mm, (edges.left, edges.bottom, edges.right, edges.top))
        on_the_page = min(rect.x_mm, rect.y_mm, size_mm[0] - rect.right_mm, size_mm[1] - rect.bottom_mm) >= 0
        if not (shown and on_the_page and min(rect.width_mm, rect.height_mm) > settings.SMALLEST_FIELD_MM):
            continue
        if kind == raw.FPDF_FORMFIELD_RADIOBUTTON:
            yield Place("tick", rect, "oval", field=bytes(name).decode("utf-16-le", "replace").strip("\0"))
        elif kind in (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_TEXTFIELD):
            yield Place("tick" if kind == raw.FPDF_FORMFIELD_CHECKBOX else "text", rect)
