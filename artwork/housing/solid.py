"""A block with pockets and holes in its faces. The plates lie along x, and z is up."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

import numpy as np
import shapely
from shapely import Polygon

from artwork.core.geometry import Bounds, Point, disc
from artwork.design.hardware import Thread, rounded_up
from artwork.housing.contours import Contour

Size = tuple[float, float, float]

_POINT = 0.3  # the height of a 118° drill point, in diameters
_RUN_OUT = 2.5  # pitches between the last full thread and the bottom of its hole


class Face(Enum):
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
        return self in (Face.BOTTOM, Face.LEFT, Face.BACK)

    def extent(self, size: Size) -> Point:
        return size[self.plane[0]], size[self.plane[1]]

    def seen(self, point: Point, size: Size) -> Point:
        """From outside: the sides upright, and the bottom as after a roll about x."""
        (u, v), (width, height) = point, self.extent(size)
        if self is Face.BOTTOM:
            return u, height - v
        return (width - u if self.mirrored else u), v


SIDES = (Face.LEFT, Face.RIGHT, Face.FRONT, Face.BACK)


@dataclass(frozen=True)
class Pocket:
    name: str
    face: Face
    contour: Contour
    depth: float
    cutter: float
    start: float = 0.0  # the depth that another pocket has cleared above it
    open_sides: tuple[Face, ...] = ()  # those that it runs out through

    @property
    def outline(self) -> Polygon:
        return self.contour.polygon

    @property
    def reach(self) -> float:
        return self.depth


@dataclass(frozen=True)
class Hole:
    name: str  # of what it is for; like holes share it
    face: Face
    at: Point
    diameter: float  # as drilled
    depth: float  # from the face; of the full thread, if it has one
    thread: Thread | None = None
    opens: tuple[str, ...] = ()  # the pockets that it is meant to meet
    through: bool = False  # the whole block
    metal: float | None = None  # the length of it that lies in metal, if not all
    counterbore: tuple[float, float] | None = None  # diameter and depth

    @property
    def blind(self) -> bool:
        return not (self.opens or self.through)

    @property
    def radius(self) -> float:
        """To the root of its thread."""
        return (self.thread.major if self.thread else self.diameter) / 2

    @property
    def drilled(self) -> float:
        if self.thread and self.blind:
            return rounded_up(self.depth + _RUN_OUT * self.thread.pitch, 0.1)
        return self.depth

    @property
    def reach(self) -> float:
        """To the drill's point."""
        return self.drilled + self.blind * _POINT * self.diameter

    @cached_property
    def outline(self) -> Polygon:
        return disc(self.at, 2 * self.radius)


def tapped(name: str, face: Face, at: Point, thread: Thread, depth: float | None) -> Hole:
    """A blind hole, by default with two diameters of thread."""
    return Hole(name, face, at, thread.tap_drill, depth or rounded_up(2 * thread.major), thread)


Cut = Pocket | Hole


@dataclass(frozen=True)
class Fitting:
    """The room that a flange, a screw's head or a plate takes on a face."""

    name: str
    face: Face
    outline: Polygon


@dataclass(frozen=True)
class Piece:
    name: str
    size: Size
    pockets: tuple[Pocket, ...] = ()
    holes: tuple[Hole, ...] = ()
    fittings: tuple[Fitting, ...] = ()

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return (*self.pockets, *self.holes)

    @property
    def worked_faces(self) -> list[Face]:
        return [face for face in Face if any(cut.face is face for cut in self.cuts)]

    def span(self, cut: Cut) -> tuple[float, float]:
        """Along its own axis."""
        whole = self.size[cut.face.axis]
        return (whole - cut.reach, whole) if cut.face.far else (0.0, cut.reach)

    def box(self, cut: Cut) -> list[tuple[float, float]]:
        """Its range along each axis."""
        if isinstance(cut, Hole):
            ranges = [(centre - cut.radius, centre + cut.radius) for centre in cut.at]
        else:
            bounds: Bounds = cut.outline.bounds
            ranges = [(bounds[0], bounds[2]), (bounds[1], bounds[3])]
        ranges.insert(cut.face.axis, self.span(cut))
        return ranges

    def neighbours(self, cut: Cut, others: tuple[Cut, ...], limit: float) -> Iterator[Cut]:
        """Those with less than `limit` of metal between them and `cut`."""
        box = self.box(cut)
        for other in others:
            near = all(_apart(a, b) < limit for a, b in zip(box, self.box(other), strict=True))
            if near and self.between(cut, other) < limit - 1e-6:
                yield other

    def between(self, first: Cut, second: Cut) -> float:
        """The thickness of the metal between two cuts; 0 if they meet."""
        if first.face.axis == second.face.axis:
            apart = first.outline.distance(second.outline)
            return math.hypot(apart, _apart(self.span(first), self.span(second)))
        # Of two cuts at right angles one is a hole. Its slices along the other are rectangles.
        other, hole = (first, second) if isinstance(second, Hole) else (second, first)
        assert isinstance(hole, Hole)
        (low, high), box = self.span(other), self.box(hole)
        centre = sum(box[other.face.axis]) / 2
        nearest = np.clip(np.clip(centre, low, high), *box[other.face.axis])
        levels = np.linspace(nearest, centre, 24)
        narrowing = hole.radius - np.sqrt(
            np.maximum(hole.radius**2 - (levels - centre) ** 2, 1e-12)
        )
        shrink = [narrowing * (axis != hole.face.axis) for axis in other.face.plane]
        x0, y0 = (box[axis][0] + by for axis, by in zip(other.face.plane, shrink, strict=True))
        x1, y1 = (box[axis][1] - by for axis, by in zip(other.face.plane, shrink, strict=True))
        across = shapely.distance(shapely.box(x0, y0, x1, y1), other.outline)
        return float(np.hypot(across, levels - np.clip(levels, low, high)).min())


def _apart(first: tuple[float, float], second: tuple[float, float]) -> float:
    return max(first[0] - second[1], second[0] - first[1], 0.0)
