"""A blank's pages as detection sees them: darkness, the PDF's own closed shapes, and words."""

from __future__ import annotations

import ctypes
import re
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np
import pypdfium2 as pdfium

from omr.arrays import Array
from omr.decoding.decode import decode
from omr.decoding.encoded_page import suffix_of
from omr.decoding.image_files import open_picture
from omr.placing import tesseract
from omr.placing.darkness import darkness
from templates.definition.layout import Rect
from tickscan_base.pdfium_lock import PDFIUM_LOCK

FINE_PX_PER_MM = 10
_MM_PER_POINT = 25.4 / 72
_LETTER_MM, _A4_LONG_MM = (215.9, 279.4), 297


@dataclass(frozen=True)
class Word:
    text: str
    rect: Rect


@dataclass(frozen=True)
class Outline:
    rect: Rect
    oval: bool = False


@dataclass(frozen=True)
class Sheet:
    width_mm: float
    height_mm: float
    grey: Array
    darkness: Array
    drawn: list[Outline]
    words: list[Word]

    def cut(self, picture: Array, rect: Rect) -> Array:
        left, top, right, bottom = (
            max(round(edge * FINE_PX_PER_MM), 0)
            for edge in (rect.x_mm, rect.y_mm, rect.right_mm, rect.bottom_mm)
        )
        return picture[top:bottom, left:right]


def sheets_of(blank: bytes, pages: int) -> Iterator[Sheet]:
    for index in range(pages):
        grey = decode(blank, index, sharp=True)
        drawn: list[Outline] = []
        words: list[Word] = []
        if suffix_of(blank[:1024]) == ".pdf":
            with PDFIUM_LOCK, pdfium.PdfDocument(blank) as document:
                page = document[index]
                size_mm = _as_paper([side * _MM_PER_POINT for side in page.get_size()])
                drawn, words = list(_closed_shapes(page, size_mm)), list(_pdf_words(page, size_mm))
        else:
            picture = open_picture(blank)
            dpi = float(picture.info.get("dpi", (0,))[0]) or 1.0
            size_mm = _as_paper(
                [side * max(picture.size) / max(grey.shape) / dpi * 25.4 for side in grey.shape[::-1]]
            )
        size = round(size_mm[0] * FINE_PX_PER_MM), round(size_mm[1] * FINE_PX_PER_MM)
        grey = cv2.resize(
            grey, size, interpolation=cv2.INTER_AREA if grey.shape[1] > size[0] else cv2.INTER_CUBIC
        )
        yield Sheet(*size_mm, grey, darkness(grey, 7), drawn, words)


def ocr_words(sheet: Sheet, boxes: list[Rect]) -> list[Word]:
    """The boxes are painted out first, or they would be read as letters."""
    grey = cv2.bitwise_not(sheet.darkness)
    for box in boxes:
        sheet.cut(grey, box.grown(0.4))[:] = 255
    return [
        Word(word.text, Rect.between(*(edge / FINE_PX_PER_MM for edge in (w.left, w.top, w.right, w.bottom))))
        for word in tesseract.read_words(grey)
        if (w := word.window) and word.confidence > 0.6 and re.search(r"\w", word.text)
    ]


def _as_paper(size_mm: list[float]) -> tuple[float, float]:
    """A size that no form has comes from a wrong resolution tag, so the picture is taken as Letter or A4."""
    if not 100 <= max(size_mm) <= 440:
        is_letter = abs(max(size_mm) / min(size_mm) - _LETTER_MM[1] / _LETTER_MM[0]) < 0.02
        size_mm = [side / max(size_mm) * (_LETTER_MM[1] if is_letter else _A4_LONG_MM) for side in size_mm]
    return round(size_mm[0], 2), round(size_mm[1], 2)


def _shown(page: pdfium.PdfPage, size_mm: tuple[float, float], bounds: tuple[float, ...]) -> Rect:
    """From PDF points to millimetres of the page as it is shown, cropped and turned."""
    steps = [round(side * 100) for side in size_mm]
    corners = []
    for point in (bounds[:2], bounds[2:]):
        x, y = ctypes.c_int(), ctypes.c_int()
        pdfium.raw.FPDF_PageToDevice(page, 0, 0, *steps, 0, *point, x, y)
        corners.append((x.value / 100, y.value / 100))
    return Rect.between(*np.min(corners, axis=0), *np.max(corners, axis=0))


def _closed_shapes(page: pdfium.PdfPage, size_mm: tuple[float, float]) -> Iterator[Outline]:
    raw = pdfium.raw
    for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH], max_depth=1):
        filled, stroked = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(path, filled, stroked)
        total = raw.FPDFPath_CountSegments(path)
        if not stroked.value or not 4 <= total <= 20:
            continue
        points, curved, matrix = [], 0, path.get_matrix()
        for index in range(total):
            segment, x, y = raw.FPDFPath_GetPathSegment(path, index), ctypes.c_float(), ctypes.c_float()
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            points.append(matrix.on_point(x.value, y.value))
            curved += raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_BEZIERTO
        low, high = np.min(points, axis=0), np.max(points, axis=0)
        closed = np.allclose(points[0], points[-1], atol=0.1)
        if closed and cv2.contourArea(np.array(points, np.float32)) > 0.8 * np.prod(high - low) > 0:
            yield Outline(_shown(page, size_mm, (*low, *high)), oval=curved == total - 1)


def _pdf_words(page: pdfium.PdfPage, size_mm: tuple[float, float]) -> Iterator[Word]:
    text = page.get_textpage()
    letters = "".join(chr(pdfium.raw.FPDFText_GetUnicode(text, i) or 32) for i in range(text.count_chars()))
    for found in re.finditer(r"[^\s\x00-\x1f\u25a0-\u25ff\u2610-\u2612\u274f-\u2752\ud800-\uf8ff]+", letters):
        bounds = np.array([text.get_charbox(i, loose=True) for i in range(*found.span())])
        yield Word(found[0], _shown(page, size_mm, (*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0))))
