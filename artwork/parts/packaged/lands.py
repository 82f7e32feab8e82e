"""Turning a package on the plate, and leading a strip away from each of its lands."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import shapely
from shapely import Polygon

from artwork.core.device import Foot
from artwork.core.geometry import GRID, Point, bar, drawable, joined, polygons
from artwork.core.pose import Heading, Pose
from artwork.parts.packaged.packages import Outline
from synth.errors import UnmakeableError
from synth.records import record

_BEYOND_LAND = 0.1  # mm of strip, so that a neighbour keeps clear of the solder
_WAYS = (Heading.RIGHT, Heading.UP, Heading.LEFT, Heading.DOWN)


def hull(*shapes: Polygon) -> Polygon:
    return polygons(shapely.union_all(shapes).convex_hull)[0]


@record
class Spoke:
    """A land, with the strip that leaves it. Lengths are from the foot, along that strip."""

    foot: Foot
    land: Polygon
    heading: Heading
    width: float  # of the strip
    length: float = 0.0

    @property
    def pose(self) -> Pose:
        return Pose.at(self.foot.at, self.heading)

    @property
    def end(self) -> Point:
        return self.heading.move(self.foot.at, self.length)

    @property
    def extent(self) -> tuple[float, float]:
        """How far the land reaches behind the foot, and ahead of it."""
        back, _, ahead, _ = self.pose.inverse().shape(self.land).bounds
        return -back, ahead

    @property
    def flared(self) -> Polygon:
        """The land, filled out to meet its strip without a notch."""
        return hull(self.land, self.pose.shape(bar(0, self.extent[1], self.width)))

    @property
    def strip(self) -> Polygon:
        return self.pose.shape(bar(0, self.length, self.width))

    @property
    def metal(self) -> Polygon:
        return joined(self.flared, self.strip)


@record
class Tie:
    """A strip under the package, from one common foot to another."""

    feet: tuple[Foot, Foot]
    width: float

    @property
    def axis(self) -> shapely.LineString:
        return shapely.LineString([foot.at for foot in self.feet])

    @property
    def metal(self) -> Polygon:
        return self.axis.buffer(self.width / 2, cap_style="flat")


@record
class Lands:
    """A package as it lies in its cell, where the strip to its first port runs along x."""

    outline: Outline
    feet: tuple[Foot, ...]
    signals: tuple[Spoke, ...]  # in the order of the ports
    commons: tuple[Spoke, ...]  # those that lead to ground
    tied: tuple[Spoke, ...] = ()  # common feet that reach ground through a tie
    ties: tuple[Tie, ...] = ()

    @property
    def beneath(self) -> list[Polygon]:
        """The grounded metal that does not lead away from the package."""
        return [*(spoke.flared for spoke in self.tied), *(tie.metal for tie in self.ties)]

    @property
    def unused(self) -> list[Polygon]:
        pairs = zip(self.feet, self.outline.leads, strict=True)
        return [lead.land for foot, lead in pairs if foot.role == "open"]


def lay_out(outline: Outline, feet: Sequence[Foot], gap: float) -> Lands:
    """The first way to turn a package in which its lands and their strips keep `gap` apart.

    `feet` gives each pin's role. A two-port is tried with both signal feet on the x axis, which
    lets it stand in a straight chain. A package is never mirrored.
    """
    ports = sorted((f for f in feet if f.port is not None), key=lambda f: f.port or 0)
    places = [outline.leads[foot.number - 1].at for foot in ports]
    turns = [(180 - _outward(outline, places[0])[0].degrees, False)]
    if len(ports) == 2:
        (x0, y0), (x1, y1) = places
        turns.insert(0, (-math.degrees(math.atan2(y1 - y0, x1 - x0)), True))
    for angle, in_line in turns:
        lands = _spokes(outline.placed(Pose(angle=angle)), feet, in_line, gap)
        if not (clashes := list(_clashes(lands, gap))):
            return lands
    clash = clashes[0]
    raise UnmakeableError(
        f'the lands of pins {clash[0]} and {clash[1]} come closer than {gap:g} mm. Check "pins" '
        'and "package", or give its feet a smaller "land".'
    )


def _outward(outline: Outline, at: Point) -> list[Heading]:
    """The four ways from a foot, that in which it stands furthest out of the body first."""
    left, bottom, right, top = outline.body.bounds
    x, y = (
        (at[0] - (left + right) / 2) / (right - left),
        (at[1] - (bottom + top) / 2) / (top - bottom),
    )
    return sorted(_WAYS, key=lambda way: -round(way.dx * x + way.dy * y, 6))


def _spokes(outline: Outline, pins: Sequence[Foot], in_line: bool, gap: float) -> Lands:
    pairs = zip(pins, outline.leads, strict=True)
    feet = tuple(replace(foot, at=lead.at, shape=lead.shape) for foot, lead in pairs)
    lands = [lead.land for lead in outline.leads]

    def spoke(foot: Foot, ways: Sequence[Heading], width: float) -> Spoke:
        others = [lands[f.number - 1] for f in feet if f is not foot and not _both_common(f, foot)]
        tried = [Spoke(foot, lands[foot.number - 1], way, width, 100.0) for way in ways]
        clear = (s for s in tried if all(s.metal.distance(x) > gap - GRID for x in others))
        found = next(clear, tried[0])
        return replace(found, length=drawable(found.extent[1] + _BEYOND_LAND))

    def narrowest(group: Sequence[Foot]) -> float:
        return drawable(min((_across(lands[f.number - 1], f.at) for f in group), default=0.0))

    ports = sorted((f for f in feet if f.port is not None), key=lambda f: f.port or 0)
    grounded = [foot for foot in feet if foot.role == "common"]
    fixed = [Heading.LEFT, *[Heading.RIGHT] * in_line]
    signals = tuple(
        spoke(f, fixed[n : n + 1] or _outward(outline, f.at), narrowest(ports))
        for n, f in enumerate(ports)
    )
    across = [way for way in _WAYS if not (in_line and way.horizontal)]
    commons = tuple(
        spoke(f, [way for way in _outward(outline, f.at) if way in across], narrowest(grounded))
        for f in grounded
    )
    ties = (Tie((feet[1], feet[3]), outline.attach),) if outline.attach else ()
    return Lands(outline, feet, signals, commons, ties=ties)


def grounded_on_one_side(lands: Lands, gap: float, narrowest: float) -> Lands:
    """The lands of a plate that is grounded at its lower edge.

    Each common foot that faces away from that edge is tied to one that faces it, if a strip of
    `narrowest` or more finds room between the other lands.
    """
    down = [spoke for spoke in lands.commons if spoke.heading == Heading.DOWN]
    others = shapely.union_all([*(spoke.metal for spoke in lands.signals), *lands.unused])
    tied, ties = [], list(lands.ties)
    for spoke in (spoke for spoke in lands.commons if down and spoke not in down):
        near = min(down, key=lambda other: math.dist(other.foot.at, spoke.foot.at))
        tie = Tie((spoke.foot, near.foot), 0.0)
        width = math.floor(min(2 * (tie.axis.distance(others) - gap), spoke.width) * 100) / 100
        if lands.ties or width >= narrowest:
            tied.append(spoke)
            ties += [] if lands.ties else [replace(tie, width=width)]
    commons = tuple(spoke for spoke in lands.commons if spoke not in tied)
    return replace(lands, commons=commons, tied=tuple(tied), ties=tuple(ties))


def _across(land: Polygon, at: Point) -> float:
    """The shorter side of a land, or the longer where that lies across its lead."""
    corners = list(land.exterior.coords)
    sides = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(corners[:3])]
    if square_on := [s for s in sides if abs(s[0] * at[0] + s[1] * at[1]) < GRID]:
        return math.hypot(*square_on[0])
    return min(math.hypot(*side) for side in sides)


def _both_common(one: Foot, other: Foot) -> bool:
    return one.role == other.role == "common"


def _clashes(lands: Lands, gap: float) -> Iterator[tuple[int, int]]:
    shapes = {foot: lead.land for foot, lead in zip(lands.feet, lands.outline.leads, strict=True)}
    shapes |= {spoke.foot: spoke.metal for spoke in (*lands.signals, *lands.commons)}
    for one, other in combinations(shapes, 2):
        if not _both_common(one, other) and shapes[one].distance(shapes[other]) < gap - GRID:
            yield one.number, other.number
