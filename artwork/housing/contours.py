"""Outlines of straight lines and true arcs, as a cutter can make them."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import Polygon

from artwork.core.geometry import Bounds, Point

# x, y, and DXF's bulge of the segment that starts there: the tangent of a quarter of its angle.
Vertex = tuple[float, float, float]

_LEAST_LAND = 1.0  # of straight wall between two reliefs, for the plate to lie against
_QUARTER = math.tan(math.pi / 8)
_WAYS = ((0, -1), (1, 0), (0, 1), (-1, 0), (0, -1))  # into and out of each corner


@dataclass(frozen=True)
class Contour:
    """Anticlockwise, around a rectangle whose corners are rounded or relieved."""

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
    """The radius shrinks to what the rectangle can hold."""
    radius = max(0.0, min(radius, *(side / 2 for side in _sides(bounds))))
    return Contour(bounds, _vertices(bounds, [(radius, radius)] * 4, _QUARTER), radius)


def relieved(bounds: Bounds, radius: float, spared: tuple[bool, bool]) -> Contour | None:
    """With a half circle through each corner; None if the rectangle is too small for them.

    The left and the right wall are left whole where `spared` says so: a ridge is too thin to
    be cut into.
    """
    length, width = _sides(bounds)
    # What a relief takes of the wall along x, and of the wall along y.
    diagonal, sideways, endways = (math.sqrt(2) * radius,) * 2, (2 * radius, 0.0), (0.0, 2 * radius)
    for relief in (diagonal, sideways, endways):
        left, right = (sideways if whole else relief for whole in spared)
        lands = (length - left[0] - right[0], width - 2 * max(left[1], right[1]))
        if min(lands) >= _LEAST_LAND and min(length, width) >= 2 * radius:
            vertices = _vertices(bounds, [left, right, right, left], 1.0)
            ends = np.array(vertices)[:, :2].reshape(4, 2, 2)
            return Contour(bounds, vertices, radius, tuple((x, y) for x, y in ends.mean(axis=1)))
    return None


def _sides(bounds: Bounds) -> Point:
    return bounds[2] - bounds[0], bounds[3] - bounds[1]


def _vertices(bounds: Bounds, taken: list[Point], bulge: float) -> tuple[Vertex, ...]:
    left, bottom, right, top = bounds
    corners = ((left, bottom), (right, bottom), (right, top), (left, top))
    vertices = []
    for index, ((x, y), (along_x, along_y)) in enumerate(zip(corners, taken, strict=True)):
        (in_x, in_y), (out_x, out_y) = _WAYS[index : index + 2]
        vertices.append((x - in_x * along_x, y - in_y * along_y, bulge))
        vertices.append((x + out_x * along_x, y + out_y * along_y, 0.0))
    following = (*vertices[1:], vertices[0])
    return tuple(
        vertex
        for vertex, after in zip(vertices, following, strict=True)
        if math.dist(vertex[:2], after[:2]) > 1e-9
    )
