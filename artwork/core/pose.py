"""Directions and placements at any angle. Both are exact at multiples of 90°."""

import math
from functools import cached_property
from typing import ClassVar

from shapely import Polygon
from shapely.affinity import affine_transform

from artwork.core.geometry import Bounds, Point
from synth.records import public_record, record

_WORDS = {0.0: "right", 90.0: "up", 180.0: "left", 270.0: "down"}


@record
class Heading:
    """A direction on the plate. Get one from `Heading.of`."""

    RIGHT: ClassVar["Heading"]
    UP: ClassVar["Heading"]
    LEFT: ClassVar["Heading"]
    DOWN: ClassVar["Heading"]

    degrees: float  # anticlockwise from the x axis, from 0 up to 360

    @staticmethod
    def of(degrees: float) -> "Heading":
        return _SQUARE.get(round(degrees, 6) % 360) or Heading(round(degrees % 360, 10))

    @cached_property
    def vector(self) -> Point:
        x, y = math.cos(math.radians(self.degrees)), math.sin(math.radians(self.degrees))
        return (round(x), round(y)) if self.square else (x, y)

    @property
    def dx(self) -> float:
        return self.vector[0]

    @property
    def dy(self) -> float:
        return self.vector[1]

    @property
    def square(self) -> bool:
        """Whether it runs along an edge of the plate."""
        return self.degrees in _WORDS

    @property
    def horizontal(self) -> bool:
        return self.degrees in (0, 180)

    @property
    def word(self) -> str:
        """The heading as a design file holds it."""
        return _WORDS.get(self.degrees) or f"{self.degrees:.12g} deg"

    @cached_property
    def opposite(self) -> "Heading":
        return self.turned(180)

    def turned(self, degrees: float) -> "Heading":
        return Heading.of(self.degrees + degrees) if degrees else self

    def turn_to(self, other: "Heading") -> float:
        """The degrees to the left, from over -180 up to 180, that lead to `other`."""
        turn = round(other.degrees - self.degrees, 7) % 360
        return turn - 360 if turn > 180 else turn

    def move(self, point: Point, distance: float) -> Point:
        dx, dy = self.vector
        return point[0] + dx * distance, point[1] + dy * distance


_SQUARE = {degrees: Heading(degrees) for degrees in _WORDS}
Heading.RIGHT, Heading.UP, Heading.LEFT, Heading.DOWN = _SQUARE.values()
HEADINGS = {heading.word: heading for heading in _SQUARE.values()}


@public_record
class Pose:
    """A place and a direction, and the local coordinates that they define.

    Local x runs along `angle`, in degrees anticlockwise. Local y lies to its left, or to its right
    when the pose is mirrored.
    """

    x: float = 0.0
    y: float = 0.0
    angle: float = 0.0
    mirrored: bool = False

    @staticmethod
    def at(origin: Point, heading: Heading, mirrored: bool = False) -> "Pose":
        return Pose(*origin, heading.degrees, mirrored)

    @property
    def origin(self) -> Point:
        return self.x, self.y

    @property
    def heading(self) -> Heading:
        return Heading.of(self.angle)

    @property
    def hand(self) -> int:
        """What a local turn is multiplied by."""
        return -1 if self.mirrored else 1

    def point(self, local: Point) -> Point:
        a, b, c, d, x, y = self._matrix
        return a * local[0] + b * local[1] + x, c * local[0] + d * local[1] + y

    def direction(self, local: Heading) -> Heading:
        return Heading.of(self.angle + self.hand * local.degrees)

    def pose(self, local: "Pose") -> "Pose":
        heading = self.direction(local.heading)
        return Pose.at(self.point(local.origin), heading, self.mirrored != local.mirrored)

    def bounds(self, local: Bounds) -> Bounds:
        xs, ys = zip(*(self.point((x, y)) for x in local[::2] for y in local[1::2]), strict=True)
        return min(xs), min(ys), max(xs), max(ys)

    def shape(self, local: Polygon) -> Polygon:
        return affine_transform(local, self._matrix)

    def inverse(self) -> "Pose":
        back = Pose(0, 0, -self.hand * self.angle, self.mirrored)
        return Pose(*back.point((-self.x, -self.y)), back.angle, self.mirrored)

    @cached_property
    def _matrix(self) -> tuple[float, float, float, float, float, float]:
        dx, dy = self.heading.vector
        return dx, -dy * self.hand, dy, dx * self.hand, self.x, self.y
