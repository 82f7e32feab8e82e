"""What is drawn on a page, in millimetres from its lower left corner."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, Point
from synth.records import record

DASHES = {"hidden": (1.6, 0.8), "centre": (5.0, 0.8, 0.8, 0.8)}  # mm of dash and of gap, in turn
CHARACTER = 0.6  # a generous mean width of a character, as a fraction of the font size


@record
class Fill:
    """An area filled with one colour. `layer` is its layer in a DXF file."""

    shape: BaseGeometry
    colour: str = "black"
    layer: str = "NOTES"


@record
class Stroke:
    """A line through these points."""

    points: Sequence[Point]
    width: float = 0.15
    style: Literal["solid", "hidden", "centre"] = "solid"


@record
class Circle:
    centre: Point
    radius: float
    width: float = 0.15


@record
class Label:
    """One line of text."""

    text: str
    at: Point  # on its baseline
    size: float = 2.8  # of the font
    align: Literal["left", "center", "right"] = "left"
    upright: bool = False  # it reads from the bottom of the page to the top
    bold: bool = False
    room: float | None = None  # the font shrinks until the text is no longer than this
    clip: Bounds | None = None  # in a PDF, only what lies inside this is printed


@record
class Dimension:
    """A dimension line for the distance between two points along x, or along y if it is upright."""

    start: Point
    end: Point
    line: float  # the y of its line, or the x of an upright one
    figure: str
    upright: bool = False
    tolerance: str = ""
    gap: float = 0.8  # between each point and its extension line
    size: float = 3.2  # of the font

    @property
    def text(self) -> str:
        return f"{self.figure} {self.tolerance}".strip()

    def on_line(self, along: float, off: float = 0.0) -> Point:
        """The point `along` the dimension line, moved `off` it towards its text."""
        return (self.line - off, along) if self.upright else (along, self.line + off)

    @property
    def ends(self) -> list[float]:
        return sorted((self.start[self.upright], self.end[self.upright]))

    @property
    def middle(self) -> float:
        """Where the middle of the text lies along the line. It is beyond the far end if the text
        does not fit between the two."""
        (low, high), length = self.ends, CHARACTER * self.size * len(self.text)
        return (low + high) / 2 if length + 1 < high - low else high + 3 + length / 2


Item = Fill | Stroke | Circle | Label | Dimension


@record
class Page:
    size: Point
    items: Sequence[Item]
    stretch: Point = (1.0, 1.0)  # about the centre; a negative factor mirrors, text included


@record
class Scaled:
    """The pages of a drawing, with the scale at which they show the object."""

    pages: Sequence[Page]
    scale: float
    origin: Point  # where the object's origin lies on the first page


def frame(bounds: Bounds, width: float = 0.15) -> Stroke:
    """A rectangle's outline."""
    left, bottom, right, top = bounds
    return Stroke(
        [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)], width
    )


def arrow(start: Point, end: Point) -> list[Stroke]:
    """A horizontal or vertical line with an arrowhead at each end."""
    strokes = [Stroke([start, end])]
    for (x, y), (to_x, to_y) in ((start, end), (end, start)):
        length = abs(to_x - x) + abs(to_y - y)
        dx, dy = ((b - a) / length * min(2.5, length / 3) for a, b in ((x, to_x), (y, to_y)))
        barbs = [(x + dx - side * dy / 4, y + dy + side * dx / 4) for side in (1, -1)]
        strokes.append(Stroke([barbs[0], (x, y), barbs[1]]))
    return strokes


def plain(items: Iterable[Item]) -> list[Fill | Stroke | Circle | Label]:
    """The items with each dimension expanded into lines and a label, and with all text last."""
    return sorted(_expand_dimensions(items), key=lambda item: isinstance(item, Label))


def _expand_dimensions(items: Iterable[Item]) -> Iterator[Fill | Stroke | Circle | Label]:
    for item in items:
        if not isinstance(item, Dimension):
            yield item
            continue
        low, high = item.ends
        yield from arrow(item.on_line(low), item.on_line(high))
        if item.middle > high:
            yield Stroke([item.on_line(high), item.on_line(2 * item.middle - high - 3)])
        for point in map(np.array, (item.start, item.end)):
            foot = np.array(item.on_line(point[int(item.upright)]))
            out = np.sign(foot - point)
            yield Stroke([tuple(point + out * item.gap), tuple(foot + out * 1.5)])
        yield Label(item.text, item.on_line(item.middle, 1), item.size, "center", item.upright)
