"""A block with pockets and holes in its faces. The plates lie along x, and z is up."""

import math
from collections.abc import Iterator
from enum import Enum
from functools import cached_property
from typing import cast

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from artwork.core.geometry import Bounds, Point, disc
from artwork.design.hardware import Thread, rounded_up
from artwork.housing.contours import Contour
from synth.constants import Floats
from synth.records import record

Size = tuple[float, float, float]

_DRILL_POINT = 0.3  # the height of a 118° drill point, in diameters
_RUN_OUT = 2.5  # pitches between the last full thread and the bottom of its hole


_UNIT_CIRCLE = shapely.get_coordinates(disc((0, 0), 1))


def circle(centre: Point, diameter: float) -> Polygon:
    """The same polygon as `disc`, made several times faster: a housing needs thousands."""
    return cast(Polygon, shapely.polygons(_UNIT_CIRCLE * diameter + centre))


class Face(Enum):
    """A face of the block: the axis that it is normal to, and whether it is at the far end."""

    TOP = (2, True)
    BOTTOM = (2, False)
    LEFT = (0, False)
    RIGHT = (0, True)
    FRONT = (1, False)
    BACK = (1, True)

    def __init__(self, axis: int, far: bool) -> None:
        self.axis, self.far = axis, far
        # A point on a face is given by the block's own coordinates along these two axes.
        self.plane = tuple(other for other in range(3) if other != axis)

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def mirrored(self) -> bool:
        """Whether one of its coordinates runs backwards when it is seen from outside."""
        return self in (Face.BOTTOM, Face.LEFT, Face.BACK)

    def extent(self, size: Size) -> Point:
        return size[self.plane[0]], size[self.plane[1]]

    def seen(self, point: Point, size: Size) -> Point:
        """A point as seen from outside: the sides upright, the bottom after a roll about x."""
        (u, v), (width, height) = point, self.extent(size)
        if self is Face.BOTTOM:
            return u, height - v
        return (width - u if self.mirrored else u), v


SIDES = (Face.LEFT, Face.RIGHT, Face.FRONT, Face.BACK)


@record
class Pocket:
    """A milled recess with a flat floor."""

    name: str
    face: Face
    contour: Contour
    depth: float
    cutter: float
    start: float = 0.0  # the depth that another pocket has cleared above it
    open_sides: tuple[Face, ...] = ()  # those that it runs out through
    islands: tuple[tuple[str, Contour], ...] = ()  # that are left standing in it, with their names

    @cached_property
    def outline(self) -> Polygon:
        if not self.islands:
            return self.contour.polygon
        standing = shapely.union_all([island.polygon for _, island in self.islands])
        return cast(Polygon, self.contour.polygon - standing)

    @property
    def reach(self) -> float:
        return self.depth


@record
class Hole:
    """A drilled hole. A blind one ends in the drill's point, and any other ends flat."""

    name: str  # of what it is for; like holes share it
    face: Face
    at: Point
    diameter: float  # as drilled
    depth: float  # from the face; of the full thread, if it has one
    thread: Thread | None = None
    opens: tuple[str, ...] = ()  # the names of the cuts that it is meant to meet
    through: bool = False  # it passes through the whole block
    metal: float | None = None  # the length that lies in metal, if it runs out into a pocket
    counterbore: tuple[float, float] | None = None  # diameter and depth
    fit: str = ""  # the tolerance of its diameter, if that matters

    @property
    def blind(self) -> bool:
        return not (self.opens or self.through)

    @property
    def radius(self) -> float:
        """Its outer radius: to the root of its thread, if it has one."""
        return (self.thread.major if self.thread else self.diameter) / 2

    @cached_property
    def drilled(self) -> float:
        """The depth of the drill's full diameter."""
        if self.thread and self.blind:
            return rounded_up(self.depth + _RUN_OUT * self.thread.pitch, 0.1)
        return self.depth

    @cached_property
    def reach(self) -> float:
        """The depth of the drill's point."""
        return self.drilled + self.blind * _DRILL_POINT * self.diameter

    @property
    def cylinders(self) -> list[tuple[float, float]]:
        """The radii and depths of a few cylinders that enclose it closely."""
        if not (self.thread and self.blind):
            return [(self.radius, self.reach)]
        return [
            (self.radius, self.depth + self.thread.pitch),
            (self.diameter / 2, (self.drilled + self.reach) / 2),
            (self.diameter / 4, self.reach),
        ]

    @cached_property
    def outline(self) -> Polygon:
        return circle(self.at, 2 * self.radius)


def tapped(name: str, face: Face, at: Point, thread: Thread, depth: float | None) -> Hole:
    """A blind tapped hole, by default with two diameters of thread."""
    return Hole(name, face, at, thread.tap_drill, depth or rounded_up(2 * thread.major), thread)


Cut = Pocket | Hole


@record
class Fitting:
    """The room that a flange, a screw's head or a plate takes on a face."""

    name: str
    face: Face
    outline: Polygon


@record
class Piece:
    """One machined part: a block, and what is cut from it."""

    name: str
    size: Size
    pockets: tuple[Pocket, ...] = ()
    holes: tuple[Hole, ...] = ()
    fittings: tuple[Fitting, ...] = ()

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return (*self.pockets, *self.holes)

    @property
    def proud(self) -> float:
        """How far its bosses stand out of its underside."""
        return max((pocket.depth for pocket in self.pockets if pocket.islands), default=0.0)

    @property
    def worked_faces(self) -> list[Face]:
        return [face for face in Face if any(cut.face is face for cut in self.cuts)]

    def span(self, cut: Cut) -> tuple[float, float]:
        """The range of a cut along its own axis."""
        whole = self.size[cut.face.axis]
        return (whole - cut.reach, whole) if cut.face.far else (0.0, cut.reach)

    def box(self, cut: Cut) -> list[tuple[float, float]]:
        """The range of a cut along x, y and z."""
        if isinstance(cut, Hole):
            ranges = [(centre - cut.radius, centre + cut.radius) for centre in cut.at]
        else:
            bounds: Bounds = cut.outline.bounds
            ranges = [(bounds[0], bounds[2]), (bounds[1], bounds[3])]
        ranges.insert(cut.face.axis, self.span(cut))
        return ranges

    def close_pairs(self, limit: float) -> Iterator[tuple[Cut, Cut]]:
        """Each cut with each earlier one whose box is less than `limit` from its own."""
        cuts = self.cuts
        low, high = np.transpose([self.box(cut) for cut in cuts], (2, 0, 1))
        gaps = (low[:, None] - high).max(axis=2)
        close = np.tril(np.maximum(gaps, gaps.T) < limit, -1)
        return ((cuts[later], cuts[earlier]) for later, earlier in np.argwhere(close))

    def between(self, first: Cut, second: Cut) -> float:
        """The thickness of the metal between two cuts; 0 if they meet."""
        if first.face.axis == second.face.axis:
            apart = first.outline.distance(second.outline)
            return math.hypot(apart, _gap(self.span(first), self.span(second)))
        other, hole = (first, second) if isinstance(second, Hole) else (second, first)
        assert isinstance(hole, Hole)
        # A lid's screw passes close to a connector's holes, so its true shape counts.
        if isinstance(other, Hole) and other.face in SIDES and hole.face not in SIDES:
            other, hole = hole, other
        if isinstance(other, Hole) and other.face not in SIDES:
            return min(
                self._to_crossing_hole(circle(other.at, 2 * radius), other.face, depth, hole)
                for radius, depth in other.cylinders
            )
        return self._to_crossing_hole(other.outline, other.face, other.reach, hole)

    def _to_crossing_hole(self, outline: Polygon, face: Face, depth: float, hole: Hole) -> float:
        """The distance from a prism in a face to a hole at right angles, taken slice by slice."""
        whole, box = self.size[face.axis], self.box(hole)
        low, high = (whole - depth, whole) if face.far else (0.0, depth)
        centre = sum(box[face.axis]) / 2
        nearest = np.clip(np.clip(centre, low, high), *box[face.axis])
        levels = np.linspace(nearest, centre, 24 if nearest != centre else 1)
        narrowing = hole.radius - np.sqrt(
            np.maximum(hole.radius**2 - (levels - centre) ** 2, 1e-12)
        )
        shrink = [narrowing * (axis != hole.face.axis) for axis in face.plane]
        x0, y0 = (box[axis][0] + by for axis, by in zip(face.plane, shrink, strict=True))
        x1, y1 = (box[axis][1] - by for axis, by in zip(face.plane, shrink, strict=True))
        across = shapely.distance(shapely.box(x0, y0, x1, y1), outline)
        return float(np.hypot(across, levels - np.clip(levels, low, high)).min())

    def has_room(
        self, face: Face, points: Floats, cylinders: list[tuple[float, float]], limit: float
    ) -> NDArray[np.bool_]:
        """Whether a hole at each point of the top or the bottom keeps `limit` from every cut."""
        free, height = np.ones(len(points), bool), self.size[2]
        for cut in self.cuts:
            distance = 0.0  # from the outline of a cut in the top or the bottom
            for radius, depth in cylinders:
                span = (height - depth, height) if face.far else (0.0, depth)
                if isinstance(cut, Hole) and cut.face in SIDES:
                    above = _gap(span, (cut.at[1], cut.at[1]))
                    if above < cut.radius + limit:
                        beside = math.sqrt((cut.radius + limit) ** 2 - above**2) + radius
                        (low, high), along = self.span(cut), points[:, cut.face.axis]
                        free &= ~(
                            (np.abs(points[:, 1 - cut.face.axis] - cut.at[0]) < beside - 1e-6)
                            & (along > low - limit - radius)
                            & (along < high + limit + radius)
                        )
                elif (above := _gap(span, self.span(cut))) < limit:
                    distance = max(distance, math.sqrt(limit**2 - above**2) + radius)
            if distance:
                free &= clear_of(cut.outline, points, distance)
        return free


def clear_of(shape: Polygon, points: Floats, distance: float) -> NDArray[np.bool_]:
    """Whether each point is at least `distance` from a shape."""
    left, bottom, right, top = shape.bounds
    x, y = points.T
    clear: NDArray[np.bool_] = (x < left - distance) | (x > right + distance)
    clear |= (y < bottom - distance) | (y > top + distance)
    if (near := ~clear).any():
        shapely.prepare(shape)
        clear[near] = ~shapely.dwithin(shape, shapely.points(points[near]), distance - 1e-6)
    return clear


def _gap(first: tuple[float, float], second: tuple[float, float]) -> float:
    """The distance between two ranges; 0 if they overlap."""
    return max(first[0] - second[1], second[0] - first[1], 0.0)
