"""What one cell of a number, date or code holds, judged by a network from the scan beside the blank."""

from __future__ import annotations

from string import ascii_uppercase, digits

import cv2

from omr.arrays import Array, Window, px

CHARACTERS = digits + ascii_uppercase
EMPTY, OVERWRITTEN, NO_CHARACTER = range(len(CHARACTERS), len(CHARACTERS) + 3)
LIKE_DIGITS = "BDGIJLOQSTZ"
"""Capitals that some hands write just as others write a digit. Only the kind of cell tells them apart."""


def frame_of(cell: Window, ink: Array) -> Window:
    """A square round the ink in a cell, so that small and large writing look alike. `ink` covers the page."""
    near = cell.grown(0, px(1.5))
    left, top, width, height = cv2.boundingRect(near.cut_padded(ink))
    inked = Window(left, top, left + width, top + height).moved(near.left, near.top) if width else cell
    reach = round(max(0.72 * max(inked.width, inked.height), 0.5 * min(cell.width, cell.height), px(3)))
    x, y = map(round, inked.centre)
    return Window(x, y, x, y).grown(reach)
