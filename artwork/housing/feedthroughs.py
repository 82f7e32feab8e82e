"""Screw-in feedthrough capacitors, and their places along the front and the back wall."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import nsmallest
from operator import add, itemgetter
from typing import NamedTuple

import shapely

from artwork.core.geometry import Point, disc
from artwork.design.housing import HousingSpec
from artwork.housing import pockets
from artwork.housing.seating import Seat
from artwork.housing.solid import Face, Fitting, Hole, Piece, Size
from synth.records import record

HEAD = 5.0  # across the corners of a feedthrough's hexagon
SOCKET = 3.0  # the radius that its spanner needs
OVERRUN = 1.0  # of a tap, into the space beyond
# A notch thins the wall. Avoiding it is worth this much more wire, but not a wire over the circuit.
_PAST_A_NOTCH = 3.0
_BREADTH = 16  # partial rows of places that are kept

Stretch = tuple[Face, float, float]  # a part of a wall: its middle along x, and half its length


@record
class Feedthrough:
    """A feedthrough in its hole, and the DC pad that it serves."""

    name: str
    hole: Hole
    plate: str | None = None  # None for the supply
    pad: Point | None = None


@record
class Place:
    """Where a DC pad's feedthrough or bay meets the front or the back wall."""

    seat: Seat
    pad: Point
    side: Face
    x: float
    relief: float  # how deep a corner's relief or a strap's notch may cut into the wall there

    @property
    def edge(self) -> float:
        """The y of the pocket's wall."""
        return self.seat.pocket[3 if self.side.far else 1]


class _Cost(NamedTuple):
    """What counts against some places, with the worst first."""

    clashes: int = 0  # with a connector or another feedthrough
    crossings: int = 0  # of a wire over the signal's path
    at_corners: int = 0
    wire: float = 0.0


def places(spec: HousingSpec, seats: Sequence[Seat], cutter: float, half: float) -> list[Place]:
    """A place 2 × `half` wide for each DC pad, as near as connectors and reliefs allow.

    A wire over the signal's path could feed it back. If the pads' first choices leave one there,
    the earlier pads make room.
    """
    least = spec.table.min_wall
    connectors = connector_stretches(seats, max(half + least, SOCKET))
    pitch = max(2 * SOCKET, 2 * half + least)
    choices = [
        list(_choices(spec, seat, seat.point(part.supply_pad), cutter, half))
        for seat in seats
        for part in seat.layout.parts
        if part.supply_pad
    ]

    def best(breadth: int) -> tuple[_Cost, list[Place]]:
        rows: list[tuple[_Cost, list[Place]]] = [(_Cost(), [])]
        for choice in choices:
            longer = []
            for so_far, row in rows:
                taken = [*connectors, *((each.side, each.x, pitch) for each in row)]
                for own, place in choice:
                    cost = own._replace(clashes=is_taken(taken, place.side, place.x))
                    longer.append((_Cost(*map(add, so_far, cost)), [*row, place]))
            rows = nsmallest(breadth, longer, key=itemgetter(0))
        return rows[0]

    first, unavoidable = best(1), sum(min(own.crossings for own, _ in each) for each in choices)
    if first[0].crossings > unavoidable:
        return min(first, best(_BREADTH), key=itemgetter(0))[1]
    return first[1]


def _choices(
    spec: HousingSpec, seat: Seat, pad: Point, cutter: float, half: float
) -> Iterator[tuple[_Cost, Place]]:
    relief, (left, front, right, back) = pockets.corner_radius(cutter), seat.pocket
    middle, half_length = (left + right) / 2, (right - left) / 2
    notches = [(f, (a + b) / 2, (b - a) / 2 + half) for f, a, b in pockets.notches(seat, cutter)]
    lines = (each.centre_line for each in seat.layout.parts if not each.part.branch)
    signal = shapely.MultiLineString(
        [list(map(seat.point, line)) for line in lines if len(line) > 1]
    )
    for side, edge in ((Face.FRONT, front), (Face.BACK, back)):
        along = half_millimetres(middle, half_length - max(half, SOCKET + 0.5))
        crossing = shapely.intersects(
            signal, shapely.linestrings([[pad, (x, edge)] for x in along])
        )
        for x, crosses in zip(along, crossing.tolist(), strict=True):
            at_a_corner = abs(x - middle) > half_length - (2 * relief + spec.table.min_wall + half)
            at_a_notch = is_taken(notches, side, x)
            wire = math.dist(pad, (x, edge)) + _PAST_A_NOTCH * at_a_notch
            cut = (at_a_corner or at_a_notch) * max(relief, pockets.NOTCH_DEPTH * bool(notches))
            yield _Cost(0, crosses, at_a_corner, wire), Place(seat, pad, side, x, cut)


def connector_stretches(seats: Sequence[Seat], margin: float) -> list[Stretch]:
    """The parts of the walls that connectors take, with a margin on each side."""
    return [
        (launch.face, seat.along_wall(launch), launch.connector.width / 2 + margin)
        for seat in seats
        for launch in seat.launches
    ]


def is_taken(taken: Sequence[Stretch], side: Face, x: float) -> bool:
    return any(side is face and abs(x - middle) < reach for face, middle, reach in taken)


def half_millimetres(middle: float, reach: float) -> list[float]:
    """Places half a millimetre apart, up to `reach` on each side of `middle`."""
    count = max(int(2 * reach), 0)
    return [round(middle + step / 2, 2) for step in range(-count, count + 1)]


def through_walls(
    spec: HousingSpec, seats: Sequence[Seat], size: Size, cutter: float
) -> Iterator[Feedthrough]:
    """A feedthrough for each DC pad, as high as its head allows, to clear the plate."""
    thread = spec.large_thread
    height = round(size[2] - max(HEAD / 2, thread.major / 2 + spec.table.min_wall), 2)
    for number, place in enumerate(places(spec, seats, cutter, thread.major / 2), 1):
        wall = size[1] - place.edge if place.side.far else place.edge
        hole = Hole(
            f"FT{number} feedthrough",
            place.side,
            (place.x, height),
            thread.tap_drill,
            round(wall + OVERRUN, 2),
            thread,
            opens=(pockets.pocket_name(place.seat), pockets.RIDGE, pockets.NOTCH),
            metal=wall - place.relief,
        )
        yield Feedthrough(f"FT{number}", hole, place.seat.name, place.pad)


def with_feedthroughs(body: Piece, feedthroughs: Sequence[Feedthrough]) -> Piece:
    """The body with the feedthroughs' holes, and the room for their heads."""
    holes = [each.hole for each in feedthroughs]
    heads = [Fitting(f"{f.name} head", f.hole.face, disc(f.hole.at, HEAD)) for f in feedthroughs]
    return replace(body, holes=(*body.holes, *holes), fittings=(*body.fittings, *heads))
