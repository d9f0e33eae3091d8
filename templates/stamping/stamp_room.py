"""Finds empty margin on somebody else's form, where a pack's codes can be stamped."""

from __future__ import annotations

import math

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from templates.definition.layout import PageLayout, Rect
from templates.typesetting.drawing import Point, rect
from templates.typesetting.sheet import QR_MM, QR_MODULES, QUIET_MODULES
from tickscan_base.typeface import Type

_CELLS_PER_MM = 4
_UNPRINTABLE_MM = 5.0
"""Office printers leave this much at each edge."""
_WELCOME_MM = 9.0
"""A stamp is put this far in where it can be, since feeders and photocopiers also clip the edges."""
_MARGIN_MM = 45.0
_AROUND_ANSWERS_MM = 4.0
_QR_SIZES_MM = (QR_MM, 0.55 * QR_MODULES)
_CODE_SIZES_PT = (12, 10, 8)


def with_stamp_room(page: PageLayout, blank: Image.Image) -> PageLayout:
    """The page with places for up to two symbols, the printed code and the participant, as room allows."""
    room = _Room(page, blank)
    symbols: list[Rect] = []
    for corner in ((page.width_mm, 0.0), (0.0, page.height_mm)):
        for size_mm in _QR_SIZES_MM:
            if place := room.take(size_mm, size_mm, size_mm / QR_MODULES * QUIET_MODULES, corner):
                symbols.append(place)
                break
    code = participant = None
    for size_pt in _CODE_SIZES_PT if symbols else ():
        size = size_pt * 5.4, Type(size_pt).line_mm
        if code := room.take(*size, 1, (page.width_mm / 2, page.height_mm)):
            nearest = room.take(*size, 1, code.centre_mm)
            if nearest and math.dist(nearest.centre_mm, code.centre_mm) < 1.5 * code.width_mm:
                participant = nearest
            break
    return page.model_copy(
        update={"qr_codes": tuple(symbols), "printed_code": code, "participant_line": participant}
    )


class _Room:
    def __init__(self, page: PageLayout, blank: Image.Image) -> None:
        self._page = page
        self._taken = _ink(
            blank, (round(page.width_mm * _CELLS_PER_MM), round(page.height_mm * _CELLS_PER_MM))
        )
        for boxes in page.boxes_by_item().values():
            self._block(Rect.around(boxes).grown(_AROUND_ANSWERS_MM))
        if page.boxes:  # a gap between two questions is no margin
            self._block(Rect.around(page.boxes))
        for used in (*page.areas, *page.corner_marks):
            self._block(used)

    def take(self, width_mm: float, height_mm: float, clear_mm: float, near: Point) -> Rect | None:
        """The free place nearest to a point, with `clear_mm` of empty paper round it."""
        across, down = (math.ceil((mm + 2 * clear_mm) * _CELLS_PER_MM) for mm in (width_mm, height_mm))
        sums = np.pad(self._taken.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
        covered = (
            sums[down:, across:] - sums[:-down, across:] - sums[down:, :-across] + sums[:-down, :-across]
        )
        y, x = (cells / _CELLS_PER_MM + clear_mm for cells in np.nonzero(covered == 0))
        inset_x = np.minimum(x, self._page.width_mm - x - width_mm)
        inset_y = np.minimum(y, self._page.height_mm - y - height_mm)
        inset = np.minimum(inset_x, inset_y)
        cost = np.hypot(x + width_mm / 2 - near[0], y + height_mm / 2 - near[1])
        cost += 10 * (np.maximum(_WELCOME_MM - inset_x, 0) + np.maximum(_WELCOME_MM - inset_y, 0))
        allowed = (inset >= _UNPRINTABLE_MM) & (inset <= _MARGIN_MM)
        if not allowed.any():
            return None
        best = np.where(allowed, cost, np.inf).argmin()
        place = rect(float(x[best]), float(y[best]), width_mm, height_mm)
        self._block(place.grown(clear_mm))
        return place

    def _block(self, used: Rect) -> None:
        left, top = (max(math.floor(mm * _CELLS_PER_MM), 0) for mm in (used.x_mm, used.y_mm))
        right, bottom = (max(math.ceil(mm * _CELLS_PER_MM), 0) for mm in (used.right_mm, used.bottom_mm))
        self._taken[top:bottom, left:right] = True


def _ink(blank: Image.Image, size: tuple[int, int]) -> NDArray[np.bool_]:
    """What is printed, tints included. A blank may be a scan, so it is compared with the paper near it."""
    grey = np.asarray(blank.convert("L").resize(size, Image.Resampling.BOX))
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((25 * _CELLS_PER_MM + 1,) * 2, np.uint8))
    ink: NDArray[np.bool_] = (grey < 0.88 * paper) | (grey < 0.6 * np.percentile(grey, 95))
    return ink
