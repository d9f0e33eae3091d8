"""A piece of a page: what is drawn on it and where people write, in millimetres from its own top."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, BinaryIO, Literal

from reportlab.pdfgen.canvas import Canvas

from templates.definition.layout import Box, ItemArea, Rect
from tickscan_base.typeface import POINTS_PER_MM, Type

Align = Literal["left", "centre", "right"]
Point = tuple[float, float]
OUTLINE_MM = 0.3


@dataclass(frozen=True)
class Stroke:
    points: tuple[Point, ...]
    width_mm: float = OUTLINE_MM
    grey: float = 0
    closed: bool = False
    filled: bool = False


@dataclass(frozen=True)
class Words:
    text: str
    x_mm: float
    baseline_mm: float
    type: Type


@dataclass
class Block:
    height_mm: float = 0
    drawn: list[tuple[float, Stroke | Words]] = field(default_factory=list)
    """Each thing with how far it has been moved down."""
    boxes: list[Box] = field(default_factory=list)
    areas: list[ItemArea] = field(default_factory=list)

    def write(
        self, text: str, x_mm: float, y_mm: float, width_mm: float, type: Type, align: Align = "left"
    ) -> Rect:
        """Set a text in a column, and give the rectangle that it fills."""
        share = {"left": 0.0, "centre": 0.5, "right": 1.0}[align]
        lines = type.wrap(text, width_mm)
        for number, line in enumerate(lines):
            left = x_mm + (width_mm - type.width_mm(line)) * share
            self.drawn.append((0, Words(line, left, y_mm + number * type.line_mm + type.baseline_mm, type)))
        widest = max(map(type.width_mm, lines), default=0)
        left = x_mm + (width_mm - widest) * share
        return Rect.between(left, y_mm, left + widest, y_mm + len(lines) * type.line_mm)

    def line(self, *points: Point, width_mm: float = OUTLINE_MM, grey: float = 0) -> None:
        self.drawn.append((0, Stroke(points, width_mm, grey)))

    def outline(self, rect: Rect) -> None:
        self.drawn.append((0, Stroke(_corners(rect), closed=True)))

    def fill(self, *points: Point) -> None:
        self.drawn.append((0, Stroke(points, closed=True, filled=True)))

    def solid(self, rect: Rect) -> None:
        self.fill(*_corners(rect))

    def place(self, other: Block, y_mm: float) -> None:
        self.drawn += [(down + y_mm, thing) for down, thing in other.drawn]
        self.areas += [area.model_copy(update={"y_mm": round(area.y_mm + y_mm, 3)}) for area in other.areas]
        for box in other.boxes:
            label = box.label and box.label.model_copy(update={"y_mm": round(box.label.y_mm + y_mm, 3)})
            self.boxes.append(box.model_copy(update={"y_mm": round(box.y_mm + y_mm, 3), "label": label}))

    def append(self, other: Block) -> None:
        self.place(other, self.height_mm)
        self.height_mm += other.height_mm

    def draw(self, canvas: Any, page_height_mm: float) -> None:
        for down, thing in self.drawn:
            top = page_height_mm - down
            if isinstance(thing, Words):
                canvas.setFont(thing.type.font_name, thing.type.size_pt)
                canvas.drawString(
                    thing.x_mm * POINTS_PER_MM, (top - thing.baseline_mm) * POINTS_PER_MM, thing.text
                )
                continue
            path = canvas.beginPath()
            for number, (x, y) in enumerate(thing.points):
                (path.lineTo if number else path.moveTo)(x * POINTS_PER_MM, (top - y) * POINTS_PER_MM)
            if thing.closed:
                path.close()
            canvas.setLineWidth(thing.width_mm * POINTS_PER_MM)
            canvas.setStrokeGray(thing.grey)
            canvas.drawPath(path, stroke=int(not thing.filled), fill=int(thing.filled))


def stacked(*blocks: Block) -> Block:
    whole = Block()
    for block in blocks:
        whole.append(block)
    return whole


def rect(x_mm: float, y_mm: float, width_mm: float, height_mm: float) -> Rect:
    return Rect.between(x_mm, y_mm, x_mm + width_mm, y_mm + height_mm)


def new_canvas(file: BinaryIO, title: str, *, compressed: bool = True) -> Any:
    """A canvas whose bytes depend only on what is drawn, and that names no font but the embedded one."""
    canvas = Canvas(file, invariant=True, pageCompression=int(compressed), initialFontName=Type(12).font_name)
    canvas.setTitle(title)
    canvas.setCreator("Tickscan")
    canvas.setAuthor("")
    canvas.setSubject("")
    return canvas


def _corners(box: Rect) -> tuple[Point, ...]:
    return (
        (box.x_mm, box.y_mm),
        (box.right_mm, box.y_mm),
        (box.right_mm, box.bottom_mm),
        (box.x_mm, box.bottom_mm),
    )
