"""Points, headings and the polygon operations that every layer shares."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum
from functools import cached_property

import shapely
from shapely import Polygon
from shapely.affinity import affine_transform
from shapely.geometry.base import BaseGeometry

GRID = 1e-6  # mm

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]  # left, bottom, right, top


class Layer(IntEnum):
    """The GDSII layer numbers; DXF uses the names."""

    MASK = 1
    FINISHED = 2
    VIA = 3
    RESISTOR = 4
    DIELECTRIC = 5
    BRIDGE = 6
    OUTLINE = 20


FURTHER_LEVELS = (Layer.RESISTOR, Layer.DIELECTRIC, Layer.BRIDGE)


class Heading(Enum):
    RIGHT = (1, 0)
    UP = (0, 1)
    LEFT = (-1, 0)
    DOWN = (0, -1)

    def __init__(self, dx: int, dy: int) -> None:
        self.dx, self.dy = dx, dy

    @property
    def word(self) -> str:
        return self.name.lower()

    @cached_property
    def opposite(self) -> "Heading":
        return next(way for way in Heading if (way.dx, way.dy) == (-self.dx, -self.dy))

    @property
    def horizontal(self) -> bool:
        return self.dy == 0

    def move(self, point: Point, distance: float) -> Point:
        return point[0] + self.dx * distance, point[1] + self.dy * distance

    def turn_to(self, other: "Heading") -> int:
        """1 for a left turn, -1 for a right turn, else 0."""
        return self.dx * other.dy - self.dy * other.dx


@dataclass(frozen=True)
class Frame:
    """Local coordinates: x along `heading`, y to its left, or to its right when mirrored."""

    origin: Point
    heading: Heading
    mirrored: bool = False

    def point(self, local: Point) -> Point:
        a, b, c, d, x, y = self._matrix()
        return a * local[0] + b * local[1] + x, c * local[0] + d * local[1] + y

    def bounds(self, local: Bounds) -> Bounds:
        return bounds_of(self.point(local[:2]), self.point(local[2:]))

    def shape(self, local: Polygon) -> Polygon:
        return affine_transform(local, self._matrix())

    def _matrix(self) -> tuple[float, float, float, float, float, float]:
        dx, dy = self.heading.dx, self.heading.dy
        hand = -1 if self.mirrored else 1
        return dx, -dy * hand, dy, dx * hand, *self.origin


def bounds_of(first: Point, second: Point) -> Bounds:
    (x0, y0), (x1, y1) = first, second
    return min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)


def bar(start: float, end: float, width: float) -> Polygon:
    """A rectangle along the x axis."""
    return shapely.box(start, -width / 2, end, width / 2)


def disc(centre: Point, diameter: float) -> Polygon:
    return shapely.Point(centre).buffer(diameter / 2, quad_segs=16)


def polygons(shape: BaseGeometry) -> list[Polygon]:
    """The areas of any geometry."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def joined(*shapes: Polygon) -> Polygon:
    """Of shapes that overlap, without the hairs that rounding leaves where their edges agree."""
    [whole] = polygons(shapely.union_all(shapes, grid_size=GRID / 1000))
    return shapely.set_precision(whole, 0)


def unite(shapes: Iterable[BaseGeometry]) -> shapely.MultiPolygon:
    """One outline a conductor, snapped to the grid once, with no idle vertices."""
    # Round figures often fall halfway between grid points. The nudge sends them all one way.
    nudged = shapely.transform(shapely.union_all(list(shapes)), lambda xy: xy + GRID / 47)
    snapped = shapely.set_precision(nudged, GRID)
    # Normalising first starts each ring at a corner: simplifying keeps the starting vertex.
    tidy = shapely.set_precision(snapped, 0).normalize().simplify(GRID / 100)
    return shapely.MultiPolygon(polygons(tidy.normalize()))


def without_holes(shape: BaseGeometry) -> Iterator[Polygon]:
    """Cut through each hole. Mask shops fill an outline that lies inside another."""
    for polygon in polygons(shape):
        if not polygon.interiors:
            yield polygon
            continue
        left, bottom, right, top = polygon.bounds
        cut = round(Polygon(polygon.interiors[0]).centroid.x, 6)
        for x0, x1 in ((left - 1, cut), (cut, right + 1)):
            half = shapely.box(x0, bottom - 1, x1, top + 1)
            yield from without_holes(unite(polygons(polygon & half)))


def grown(shape: BaseGeometry, distance: float) -> BaseGeometry:
    """Every edge moved outwards by `distance`, with sharp corners."""
    return shape.buffer(distance, join_style="mitre") if distance else shape
