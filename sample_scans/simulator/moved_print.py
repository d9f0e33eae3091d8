"""Print that has moved against the corner marks, as when a PDF is edited or goes through another program."""

from __future__ import annotations

import cv2
import numpy as np

from sample_scans.simulator.pens import Picture, Rng
from templates.definition.layout import Box, PageLayout, Rect

MOVES = ("all", "all by a row", "all by a column", "scaled", "from a row down", "columns", "boxes", "a line")
_FRAME_MM = 27


def moved_print(
    paper: Picture, px_per_mm: float, page: PageLayout, move: str, rng: Rng
) -> tuple[Picture, PageLayout]:
    """The sheet, and where its boxes now are. The page needs a grid, and a line scale for `a line`."""
    rows = [boxes for boxes in page.boxes_by_item().values() if len({b.y_mm for b in boxes}) < len(boxes)]
    row_mm, column_mm = rows[1][0].y_mm - rows[0][0].y_mm, rows[0][1].x_mm - rows[0][0].x_mm
    body = Rect.between(0, _FRAME_MM, page.width_mm, page.height_mm - _FRAME_MM)
    sign, scale, parts = float(rng.choice([-1, 1])), 1.0, [body]
    shift = rng.uniform(-9, 9, 2)
    if move == "all by a row":
        shift = np.array([0, sign * row_mm])
    elif move == "all by a column":
        shift = np.array([-min(column_mm, 14), 0])
    elif move == "scaled":
        scale, shift = rng.uniform(0.9, 1.03), shift / 3
    elif move == "from a row down":
        first = rows[rng.integers(1, len(rows))][0]
        parts = [Rect.between(0, first.centre_mm[1] - row_mm / 2, body.right_mm, body.bottom_mm)]
        shift = np.array([0, rng.choice([row_mm, rng.uniform(1, row_mm)])])
    elif move == "columns":
        grid = Rect.around(box for row in rows for box in row)
        parts = [Rect.between(grid.x_mm - 6, grid.y_mm - 11, grid.right_mm + 6, grid.bottom_mm + 2)]
        shift = np.array([rng.choice([-column_mm, rng.uniform(-column_mm, 8)]), 0])
    elif move == "boxes":
        parts = [box.grown(0.6) for row in rows[rng.integers(len(rows)) :] for box in row]
        shift = rng.uniform(-0.4, 0.4, 2) * (column_mm, row_mm)
    elif move == "a line":
        parts = [box.grown(1.5) for box in page.boxes if box.kind == "vas"]
        scale, shift = rng.choice([1, rng.uniform(0.88, 0.97)]), np.array([sign * rng.uniform(1, 7), 0])
    shift = shift + (1 - scale) * np.array(Rect.around(parts).centre_mm)
    lifted = np.full_like(paper, 255)
    paper = paper.copy()
    for part in parts:
        left, top, right, bottom = (
            round(edge * px_per_mm) for edge in (part.x_mm, part.y_mm, part.right_mm, part.bottom_mm)
        )
        lifted[top:bottom, left:right], paper[top:bottom, left:right] = paper[top:bottom, left:right], 255
    transform = np.column_stack([np.eye(2) * scale, shift * px_per_mm])
    paper = np.minimum(paper, cv2.warpAffine(lifted, transform, paper.shape[::-1], borderValue=(255,)))

    def now(box: Box) -> Box:
        x, y = box.centre_mm
        if not any(p.x_mm <= x <= p.right_mm and p.y_mm <= y <= p.bottom_mm for p in parts):
            return box
        place = {"x_mm": box.x_mm * scale + shift[0], "y_mm": box.y_mm * scale + shift[1]}
        return box.model_copy(
            update=place | {"width_mm": box.width_mm * scale, "height_mm": box.height_mm * scale}
        )

    return paper, page.model_copy(update={"boxes": tuple(map(now, page.boxes))})
