"""The centre line of a strip: straights and arcs, with a corner wherever the heading jumps."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from artwork.core.geometry import GRID, Point
from artwork.core.pose import Heading, Pose
from synth.records import record


@record
class Leg:
    """A straight, or an arc if it turns. A leg that stretches has its length left to the placer."""

    heading: Heading  # at its start
    length: float = 0.0
    stretch: float = 0.0  # its share of what the strip's length needs beyond the legs' sum
    slack: float = 0.0  # its share of what a row of parts needs to span the plate
    turn: float = 0.0  # degrees to the left
    least: float | None = (
        None  # to which it may be shortened; with this, folding may change any leg
    )

    @property
    def final(self) -> Heading:
        return self.heading.turned(self.turn)

    @property
    def radius(self) -> float:
        return self.length / math.radians(abs(self.turn))

    def chord(self, share: float = 1.0) -> Point:
        """From its start to the point that lies `share` of the way along, for a length of 1."""
        if not self.turn:
            return self.heading.move((0, 0), share)
        half = math.radians(self.turn * share) / 2
        direction = self.heading.turned(self.turn * share / 2)
        return direction.move((0, 0), 2 * math.sin(half) / math.radians(self.turn))

    def point(self, start: Point, share: float = 1.0) -> Point:
        dx, dy = self.chord(share)
        return start[0] + dx * self.length, start[1] + dy * self.length

    def resized(self, length: float) -> "Leg":
        return Leg(self.heading, length, self.stretch, self.slack, self.turn, self.least)


@record
class Path:
    """Legs are measured to the apex of each corner, whether that is mitred or rounded."""

    legs: tuple[Leg, ...]
    radius: float = 0.0  # that rounds every corner; with none, they are mitred

    @property
    def heading(self) -> Heading:
        return self.legs[0].heading

    @property
    def final(self) -> Heading:
        return self.legs[-1].final

    @cached_property
    def corners(self) -> list[float]:
        """The degrees that it turns to the left between each leg and the next."""
        return [a.final.turn_to(b.heading) for a, b in pairwise(self.legs)]

    @property
    def length(self) -> float:
        saved = sum(rounding_saves(self.radius, c) for c in self.corners) if self.radius else 0
        return sum(leg.length for leg in self.legs) - saved

    @cached_property
    def bends(self) -> int:
        return sum(map(bool, self.corners)) + sum(bool(leg.turn) for leg in self.legs)

    @property
    def square(self) -> bool:
        """Whether it has only straights along the plate's edges, and mitred corners."""
        rounded = self.radius and self.bends
        return not rounded and all(leg.heading.square and not leg.turn for leg in self.legs)

    @property
    def stretches(self) -> bool:
        return any(leg.stretch for leg in self.legs)

    @property
    def slack(self) -> float:
        return sum(leg.slack for leg in self.legs)

    @property
    def advance(self) -> Point:
        return self.points((0, 0))[-1]

    def points(self, start: Point) -> list[Point]:
        """Its start, and the end of each leg."""
        points = [start]
        for leg in self.legs:
            points.append(leg.point(points[-1]))
        return points

    def taken_by_corners(self, width: float) -> list[float]:
        """How much of each leg its two corners take up, in a strip of this width."""
        reaches = [0, *(_tangent(max(self.radius, width / 2), c) for c in self.corners), 0]
        return [before + after for before, after in pairwise(reaches)]

    def with_lengths(self, lengths: Sequence[float]) -> "Path":
        legs = zip(self.legs, lengths, strict=True)
        return Path(tuple(leg.resized(length) for leg, length in legs), self.radius)

    def stretched(self, length: float) -> "Path":
        """The path whose open legs bring it to `length`."""
        total = sum(leg.stretch for leg in self.legs)
        return self._plus([leg.stretch for leg in self.legs], length - self.length, total)

    def slackened(self, gap: float, total_slack: float) -> "Path":
        return self._plus([leg.slack for leg in self.legs], gap, total_slack)

    def turned(self, pose: Pose) -> "Path":
        legs = (
            replace(leg, heading=pose.direction(leg.heading), turn=pose.hand * leg.turn)
            for leg in self.legs
        )
        return Path(tuple(legs), self.radius)

    def as_drawn(self) -> "Path":
        """The same centre line, with an arc of its own in place of each rounded corner."""
        if not self.radius:
            return self
        legs: list[Leg] = []
        turns = [*self.corners, 0]
        for leg, taken, turn in zip(self.legs, self.taken_by_corners(0), turns, strict=True):
            if leg.length - taken > GRID / 100:
                legs.append(leg.resized(leg.length - taken))
            if turn:
                legs.append(Leg(leg.final, self.radius * math.radians(abs(turn)), turn=turn))
        return Path(tuple(legs))

    def _plus(self, shares: list[float], amount: float, total: float) -> "Path":
        if not total:
            return self
        legs = zip(self.legs, shares, strict=True)
        return self.with_lengths([leg.length + amount * share / total for leg, share in legs])


def rounding_saves(radius: float, turn: float = 90.0) -> float:
    """How much shorter an arc is than the way round the apex of its corner."""
    return 2 * _tangent(radius, turn) - radius * math.radians(abs(turn))


def _tangent(radius: float, turn: float) -> float:
    """The distance from a corner's apex to either end of the arc that rounds it."""
    return radius if abs(turn) == 90 else radius * math.tan(math.radians(abs(turn)) / 2)
