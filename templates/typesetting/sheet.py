"""The measures of a page of our own design, and the fixed places of its marks and codes."""

from __future__ import annotations

from dataclasses import dataclass

from templates.definition.layout import PageLayout, Rect
from templates.typesetting.drawing import rect
from tickscan_base.typeface import BLACK, Type

PAPERS_MM = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
QR_MODULES = 25
QR_MM = 15.0
QUIET_MODULES = 4
_EDGE_MM = 10.0
_CORNER_MM = 5.0
_INSET_MM = _EDGE_MM + _CORNER_MM + 4


@dataclass(frozen=True)
class Sheet:
    width_mm: float
    height_mm: float
    large_print: bool = False
    accent: str = BLACK

    left_mm = 15.0
    top_mm = 29.0
    box_gap_mm = 4.5

    @property
    def right_mm(self) -> float:
        return self.width_mm - self.left_mm

    @property
    def bottom_mm(self) -> float:
        return self.height_mm - _EDGE_MM - QR_MM - 2.5

    @property
    def text(self) -> Type:
        return Type(16 if self.large_print else 12)

    @property
    def bold(self) -> Type:
        return Type(self.text.size_pt, bold=True)

    @property
    def box_mm(self) -> float:
        return 7.0 if self.large_print else 6.0

    @property
    def cell_mm(self) -> tuple[float, float]:
        return (10.0, 13.0) if self.large_print else (9.0, 12.0)

    @property
    def header(self) -> Rect:
        return Rect.between(_INSET_MM + 1, _EDGE_MM, self.width_mm - _INSET_MM - QR_MM - 4, _EDGE_MM + QR_MM)

    @property
    def page_number(self) -> Rect:
        line = self.frame(1).printed_code
        assert line is not None
        return Rect.between(line.right_mm + 2, line.y_mm, self.width_mm - _INSET_MM - 1, line.bottom_mm)

    def frame(self, number: int) -> PageLayout:
        """A page with no items. The symbols keep away from the top left corner, where the staple goes."""
        far_x, far_y = self.width_mm - _EDGE_MM - _CORNER_MM, self.height_mm - _EDGE_MM - _CORNER_MM
        text_x, line_mm = _INSET_MM + QR_MM + 4, self.text.line_mm
        code_y = self.height_mm - _EDGE_MM - line_mm
        return PageLayout(
            number=number,
            width_mm=self.width_mm,
            height_mm=self.height_mm,
            corner_marks=tuple(
                rect(x, y, _CORNER_MM, _CORNER_MM) for y in (_EDGE_MM, far_y) for x in (_EDGE_MM, far_x)
            ),
            qr_codes=(
                rect(self.width_mm - _INSET_MM - QR_MM, _EDGE_MM, QR_MM, QR_MM),
                rect(_INSET_MM, self.height_mm - _EDGE_MM - QR_MM, QR_MM, QR_MM),
            ),
            printed_code=rect(text_x, code_y, self.text.size_pt * 5.7, line_mm),
            participant_line=rect(
                text_x, code_y - line_mm - 1.5, self.width_mm - _INSET_MM - text_x, line_mm
            ),
        )
