"""Where things stand on a form's pages, in millimetres from the top left corner of the upright page."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class Rect(_Frozen):
    x_mm: float
    y_mm: float
    width_mm: float = Field(ge=0)
    height_mm: float = Field(ge=0)

    @property
    def right_mm(self) -> float:
        return self.x_mm + self.width_mm

    @property
    def bottom_mm(self) -> float:
        return self.y_mm + self.height_mm

    @property
    def centre_mm(self) -> tuple[float, float]:
        return self.x_mm + self.width_mm / 2, self.y_mm + self.height_mm / 2

    def grown(self, by_mm: float) -> Rect:
        return Rect.between(
            self.x_mm - by_mm, self.y_mm - by_mm, self.right_mm + by_mm, self.bottom_mm + by_mm
        )

    @staticmethod
    def between(left_mm: float, top_mm: float, right_mm: float, bottom_mm: float) -> Rect:
        return Rect(
            x_mm=round(left_mm, 3),
            y_mm=round(top_mm, 3),
            width_mm=round(max(right_mm - left_mm, 0), 3),
            height_mm=round(max(bottom_mm - top_mm, 0), 3),
        )

    @staticmethod
    def around(rects: Iterable[Rect]) -> Rect:
        left, top, right, bottom = zip(
            *((r.x_mm, r.y_mm, r.right_mm, r.bottom_mm) for r in rects), strict=True
        )
        return Rect.between(min(left), min(top), max(right), max(bottom))


class Box(Rect):
    """One place where a person writes."""

    instrument: str
    item: str
    kind: Literal["tick", "digit", "vas", "text"]
    code: str | None = None
    shape: Literal["square", "oval", "ring", "cell"] = "square"
    """`ring` is a printed number or word to ring; `cell` is a bare table cell, or a line to tick."""
    position: int | None = None
    start: float | None = None
    end: float | None = None
    label: Rect | None = None
    """Where the option's own label is printed, if it has one beside the box."""


class ItemArea(Rect):
    """All that is printed for one item: its question, labels and boxes."""

    instrument: str
    item: str


class PageLayout(_Frozen):
    number: int = Field(ge=1)
    width_mm: float = Field(gt=0)
    height_mm: float = Field(gt=0)
    boxes: tuple[Box, ...] = ()
    areas: tuple[ItemArea, ...] = ()
    corner_marks: tuple[Rect, ...] = ()
    """Solid black squares that are part of the blank."""
    qr_codes: tuple[Rect, ...] = ()
    """Where a pack's QR symbols are stamped, upright and without their quiet zone. Not in the blank."""
    printed_code: Rect | None = None
    """Where a pack's code is stamped as text. Not in the blank."""
    participant_line: Rect | None = None
    """Where the participant's id and the wave are stamped. Not in the blank."""

    def boxes_by_item(self) -> dict[tuple[str, str], list[Box]]:
        """The boxes of each (instrument, item), in the layout's order."""
        grouped: dict[tuple[str, str], list[Box]] = {}
        for box in self.boxes:
            grouped.setdefault((box.instrument, box.item), []).append(box)
        return grouped


class Layout(_Frozen):
    form: str = ""
    pages: tuple[PageLayout, ...] = Field(min_length=1)
    date_order: Literal["dmy", "mdy", "ymd"] = "dmy"
    """The order of day, month and year in the six or eight cells of a date."""
    large_print: bool = False
    wave_in_words: bool = Field(default=False, exclude_if=lambda value: not value)
    """False for forms of format 1, whose packs keep the wave's name as it was typed."""

    def page(self, number: int) -> PageLayout:
        return next(page for page in self.pages if page.number == number)
