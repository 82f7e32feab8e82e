"""What is drawn on a page, in millimetres from its lower left corner."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from shapely.geometry.base import BaseGeometry

from artwork.geometry import Bounds, Point


@dataclass(frozen=True)
class Fill:
    shape: BaseGeometry
    colour: str = "black"
    layer: str = "NOTES"


@dataclass(frozen=True)
class Stroke:
    points: Sequence[Point]
    width: float = 0.15


@dataclass(frozen=True)
class Label:
    text: str
    at: Point  # on its baseline
    size: float = 2.8  # of the font
    align: Literal["left", "center", "right"] = "left"
    upright: bool = False  # it reads from the bottom of the page to the top
    bold: bool = False
    room: float | None = None  # the font shrinks until the text is no longer than this


@dataclass(frozen=True)
class Dimension:
    """The distance between two points that are level or plumb, shown below or to their left."""

    start: Point
    end: Point
    offset: float
    text: str


Item = Fill | Stroke | Label | Dimension


@dataclass(frozen=True)
class Page:
    size: Point
    items: Sequence[Item]
    stretch: Point = (1.0, 1.0)  # about the centre; a negative factor mirrors, text included


def frame(bounds: Bounds, width: float = 0.15) -> Stroke:
    left, bottom, right, top = bounds
    return Stroke(
        [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], width
    )


def arrow(start: Point, end: Point) -> list[Stroke]:
    """A level or plumb line with a head at each end."""
    strokes = [Stroke([start, end])]
    for (x, y), (to_x, to_y) in ((start, end), (end, start)):
        length = abs(to_x - x) + abs(to_y - y)
        dx, dy = ((b - a) / length * min(2.5, length / 3) for a, b in ((x, to_x), (y, to_y)))
        barbs = [(x + dx - side * dy / 4, y + dy + side * dx / 4) for side in (1, -1)]
        strokes.append(Stroke([barbs[0], (x, y), barbs[1]]))
    return strokes
