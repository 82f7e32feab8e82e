"""Outlines of straight lines and true arcs, as a cutter can make them."""

import cmath
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import product

import numpy as np
from shapely import Polygon

from artwork.core.geometry import Bounds, Point
from synth.records import record

# x, y, and DXF's bulge of the segment that starts there: the tangent of a quarter of its angle.
Vertex = tuple[float, float, float]

_LEAST_LAND = 1.0  # of straight wall between two reliefs, for the plate to lie against
_INTO_RIDGE = 0.85  # the largest relief that may cut into a ridge, to keep off a bore
_QUARTER_CIRCLE = math.tan(math.pi / 8)
_DIRECTIONS = ((0, -1), (1, 0), (0, 1), (-1, 0), (0, -1))  # into and out of each corner


@record
class Contour:
    """A rectangle whose corners are rounded or relieved. Its vertices run anticlockwise."""

    bounds: Bounds
    vertices: tuple[Vertex, ...]
    radius: float
    reliefs: tuple[Point, ...] = ()  # their centres

    @property
    def sides(self) -> Point:
        return _sides(self.bounds)

    @cached_property
    def polygon(self) -> Polygon:
        points: list[complex] = []
        following = (*self.vertices[1:], self.vertices[0])
        for (x, y, bulge), (to_x, to_y, _) in zip(self.vertices, following, strict=True):
            start, angle = complex(x, y), 4 * math.atan(bulge)
            if not bulge:
                points.append(start)
                continue
            centre = start + (complex(to_x, to_y) - start) / (1 - cmath.exp(1j * angle))
            turns = np.linspace(0, angle, round(angle / math.pi * 24), endpoint=False)
            points += list(centre + (start - centre) * np.exp(1j * turns))
        return Polygon([(point.real, point.imag) for point in points])


def rounded(bounds: Bounds, radius: float) -> Contour:
    """A rectangle with round corners. The radius shrinks to what the rectangle can hold."""
    radius = max(0.0, min(radius, *(side / 2 for side in _sides(bounds))))
    return Contour(bounds, _vertices(bounds, [(radius, radius)] * 4, _QUARTER_CIRCLE), radius)


def relieved(
    bounds: Bounds, radius: float, ridges: tuple[bool, bool], room: Sequence[Point]
) -> Contour | None:
    """A rectangle with a half circle through each corner; None if it is too small for them.

    The left and the right wall stay whole where `ridges` says so: a ridge is too thin to be cut
    into. `room` is how much of each wall a corner may take, along x and along y, from the lower
    left corner anticlockwise. A relief that would take more is turned into the other wall.
    """
    length, width = _sides(bounds)
    # What a relief takes of the wall along x, and of the wall along y.
    diagonal, sideways, endways = (math.sqrt(2) * radius,) * 2, (2 * radius, 0.0), (0.0, 2 * radius)
    kinds, at_ridge = (diagonal, sideways, endways), (*ridges, *ridges[::-1])

    def leaves_lands(taken: Sequence[Point]) -> bool:
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = taken
        lands = (length - x0 - x1, width - y1 - y2, length - x2 - x3, width - y3 - y0)
        return min(lands) >= _LEAST_LAND and min(length, width) >= 2 * radius

    alike = ([sideways if ridge else kind for ridge in at_ridge] for kind in kinds)
    if (plain := next(filter(leaves_lands, alike), None)) is None:
        return None

    def faults(taken: Sequence[Point]) -> tuple[int, int]:
        over = sum(x > most[0] or y > most[1] for (x, y), most in zip(taken, room, strict=True))
        return over, sum(ours != usual for ours, usual in zip(taken, plain, strict=True))

    choices = product(
        *([sideways] if ridge and radius > _INTO_RIDGE else kinds for ridge in at_ridge)
    )
    taken = min(filter(leaves_lands, choices), key=faults) if faults(plain)[0] else plain
    vertices = _vertices(bounds, taken, 1.0)
    ends = np.array(vertices)[:, :2].reshape(4, 2, 2)
    return Contour(bounds, vertices, radius, tuple((x, y) for x, y in ends.mean(axis=1)))


def _sides(bounds: Bounds) -> Point:
    return bounds[2] - bounds[0], bounds[3] - bounds[1]


def _vertices(bounds: Bounds, taken: Sequence[Point], bulge: float) -> tuple[Vertex, ...]:
    """A rectangle whose corners are replaced by arcs, each taking a length of both its sides."""
    left, bottom, right, top = bounds
    corners = ((left, bottom), (right, bottom), (right, top), (left, top))
    vertices = []
    for index, ((x, y), (along_x, along_y)) in enumerate(zip(corners, taken, strict=True)):
        (in_x, in_y), (out_x, out_y) = _DIRECTIONS[index : index + 2]
        vertices.append((x - in_x * along_x, y - in_y * along_y, bulge))
        vertices.append((x + out_x * along_x, y + out_y * along_y, 0.0))
    following = (*vertices[1:], vertices[0])
    return tuple(
        vertex
        for vertex, after in zip(vertices, following, strict=True)
        if math.dist(vertex[:2], after[:2]) > 1e-9
    )
