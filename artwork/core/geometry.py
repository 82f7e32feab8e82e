"""Points, layers and the polygon operations that every layer shares."""

from collections.abc import Iterable, Iterator
from enum import IntEnum

import shapely
from shapely import Polygon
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


def drawable(dimension: float) -> float:
    """Round a dimension to 0.01 µm, so that both edges of a strip fall on the grid."""
    return round(float(dimension), 5)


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
        # A plane with many holes is halved, or the work would grow as their number squared.
        holes = polygon.interiors
        cut = round(Polygon(holes[len(holes) // 2 if len(holes) > 16 else 0]).centroid.x, 6)
        for x0, x1 in ((left - 1, cut), (cut, right + 1)):
            half = shapely.box(x0, bottom - 1, x1, top + 1)
            yield from without_holes(unite(polygons(polygon & half)))


def grown(shape: BaseGeometry, distance: float, steps: int = 1) -> BaseGeometry:
    """Move every edge outwards by `distance`, and keep the corners sharp.

    GEOS first smooths away dents under 1 % of the distance, so a fine curve needs several steps.
    """
    for _ in range(steps if distance else 0):
        shape = shape.buffer(distance / steps, join_style="mitre")
    return shape


def envelope(boxes: Iterable[Bounds]) -> Bounds:
    left, bottom, right, top = zip(*boxes, strict=True)
    return min(left), min(bottom), max(right), max(top)
