"""The words of a page that is only a picture, as Tesseract reads them. Other print is kept, unread."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from omr.arrays import Array, above, square, widened
from omr.detect.page_parts import Word, level, overlap
from omr.detect.sheet import FINE_PX_PER_MM, Sheet, in_mm
from omr.placing import tesseract
from templates.definition.layout import Rect

_LOOKALIKES = str.maketrans("OoIl|", "00111")


def scanned_words(sheet: Sheet, boxes: Sequence[Rect]) -> list[Word]:
    """Boxes, rules and shading are painted out first, or they would be read as letters."""
    ink = cv2.morphologyEx(sheet.darkness, cv2.MORPH_TOPHAT, square(15))
    for shape in ((1, 71), (71, 1)):
        ink[widened(cv2.morphologyEx(above(ink, 50), cv2.MORPH_OPEN, np.ones(shape, np.uint8)), 5) > 0] = 0
    for box in boxes:
        sheet.cut(ink, box.grown(0.4))[:] = 0
    ink[_leaders(ink) > 0] = 0
    turned = _turned_words(sheet, ink)
    for each in turned:
        sheet.cut(ink, each.rect.grown(0.3))[:] = 0
    blots = cv2.morphologyEx(above(ink, 90), cv2.MORPH_CLOSE, np.ones((3, 13), np.uint8))
    rects = [
        in_mm(*stats[:4])
        for stats in cv2.connectedComponentsWithStats(blots)[2][1:]
        if 15 <= stats[3] <= 80 and stats[2] >= 4
    ]
    words = _lone_numbers(sheet, ink, rects)
    for word in tesseract.read_words(cv2.bitwise_not(ink)):
        w, text = word.window, "I" if word.text == "|" else re.sub(r"[._]{3,}.*|^[|_]+", "", word.text)
        rect = in_mm(w.left, w.top, w.right - w.left, w.bottom - w.top)
        known = any(overlap(rect, other.rect) for other in words if other.ink)
        if word.confidence > 0.6 and re.search(r"[\w=]", text) and rect.height_mm < 10 and not known:
            words.append(Word(text, rect))
    words += [Word("", rect) for rect in rects if _share_read(rect, words) < 0.5]
    return [*turned, *(replace(word, rect=_as_high_as_a_line(word.rect)) for word in words)]


def _share_read(rect: Rect, words: Sequence[Word]) -> float:
    return sum(overlap(rect, word.rect) for word in words) / (rect.width_mm * rect.height_mm)


def _leaders(ink: Array) -> Array:
    """The dots that lead from a label to its number."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(above(ink, 70))
    dots = (stats[:, 2:4].max(axis=1) <= 8)[labels].astype(np.uint8)
    lines = cv2.morphologyEx(widened(dots, 3), cv2.MORPH_CLOSE, np.ones((1, 15), np.uint8))
    return widened(cv2.morphologyEx(lines, cv2.MORPH_OPEN, np.ones((1, 71), np.uint8)), 3)


def _turned_words(sheet: Sheet, ink: Array) -> list[Word]:
    """Headings that read upwards. They are looked for only where letters stand one above another."""
    stats = cv2.connectedComponentsWithStats(cv2.morphologyEx(above(ink, 90), cv2.MORPH_CLOSE, square(9)))[2][
        1:
    ]
    tall = stats[(stats[:, 3] > 60) & (stats[:, 2] > 14) & (stats[:, 2] < 50)]
    if len(tall) < 3:
        return []
    kept = np.zeros_like(ink)
    for edges in tall:
        rect = in_mm(*edges[:4]).grown(0.3)
        sheet.cut(kept, rect)[:] = sheet.cut(ink, rect)
    return [
        Word(word.text, in_mm(w.top, len(ink) - w.right, w.bottom - w.top, w.right - w.left), turned=True)
        for word in tesseract.read_words(cv2.bitwise_not(cv2.rotate(kept, cv2.ROTATE_90_CLOCKWISE)))
        if (w := word.window) and word.confidence > 0.8 and re.search(r"[^\W\d]{3}", word.text)
    ]


def _as_high_as_a_line(rect: Rect) -> Rect:
    more_mm = max(3 - rect.height_mm, 0) / 2
    return Rect.between(rect.x_mm, rect.y_mm - more_mm, rect.right_mm, rect.bottom_mm + more_mm)


def _lone_numbers(sheet: Sheet, ink: Array, rects: Sequence[Rect]) -> list[Word]:
    """Tesseract passes over a digit that stands alone. So one of each look is set in a sentence, and read."""
    lone = [
        rect
        for rect in rects
        if rect.width_mm < 6
        and not any(o is not rect and overlap(o, rect.grown(2.2)) and level(o, rect) for o in rects)
    ]
    looks: list[tuple[Array, list[Rect]]] = []
    for rect in lone:
        (x, y), half = rect.centre_mm, rect.height_mm * 0.8
        look = cv2.resize(
            sheet.cut(ink, Rect.between(x - half, y - half, x + half, y + half)),
            (20, 20),
            interpolation=cv2.INTER_AREA,
        )
        for other, fellows in looks:
            if cv2.matchTemplate(look, other, cv2.TM_CCOEFF_NORMED)[0, 0] > 0.9:
                fellows.append(rect)
                break
        else:
            looks.append((look, [rect]))
    looks = sorted(looks, key=lambda look: -len(look[1]))[:60]
    pitch, line = 20 * FINE_PX_PER_MM, np.zeros((90, 20 * FINE_PX_PER_MM * len(looks) + 60), np.uint8)
    for index, (_, (rect, *_)) in enumerate(looks):
        cut = sheet.cut(ink, rect.grown(0.1))
        cut = cv2.resize(
            cut, (min(max(cut.shape[1] * 32 // cut.shape[0], 1), 70), 32), interpolation=cv2.INTER_CUBIC
        )
        cv2.putText(line, "Box", (index * pitch + 20, 60), cv2.FONT_HERSHEY_SIMPLEX, 1.3, 255, 2, cv2.LINE_AA)
        line[29:61, index * pitch + 125 : index * pitch + 125 + cut.shape[1]] = cut
    words = []
    for word in tesseract.read_words(cv2.bitwise_not(line), one_line=True) if looks else ():
        index, offset = divmod(word.window.left, pitch)
        if offset > 110 and index < len(looks) and (text := word.text.translate(_LOOKALIKES)).isdecimal():
            words += [Word(text, rect, rect) for rect in looks[index][1]]
    return words
