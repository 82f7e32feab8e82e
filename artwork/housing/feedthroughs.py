"""Screw-in feedthrough capacitors, and their places along the front and the back wall."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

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


def places(spec: HousingSpec, seats: Sequence[Seat], cutter: float, half: float) -> list[Place]:
    """A place 2 × `half` wide for each DC pad, as near as connectors and reliefs allow."""
    relief, least = pockets.corner_radius(cutter), spec.table.min_wall
    taken, found = connector_stretches(seats, max(half + least, SOCKET)), []
    for seat in seats:
        left, front, right, back = seat.pocket
        middle, half_length = (left + right) / 2, (right - left) / 2
        notches = [
            (f, (a + b) / 2, (b - a) / 2 + half) for f, a, b in pockets.notches(seat, cutter)
        ]
        for pad in (seat.point(p.supply_pad) for p in seat.layout.parts if p.supply_pad):
            _, at_a_corner, _, far, x = min(
                (
                    is_taken(taken, side, x),
                    abs(x - middle) > half_length - (2 * relief + least + half),
                    math.dist(pad, (x, edge)) + _PAST_A_NOTCH * is_taken(notches, side, x),
                    side.far,
                    x,
                )
                for side, edge in ((Face.FRONT, front), (Face.BACK, back))
                for x in half_millimetres(middle, half_length - max(half, SOCKET + 0.5))
            )
            side = Face.BACK if far else Face.FRONT
            at_a_relief = at_a_corner or is_taken(notches, side, x)
            found.append(
                Place(
                    seat,
                    pad,
                    side,
                    x,
                    at_a_relief * max(relief, pockets.NOTCH_DEPTH * bool(notches)),
                )
            )
            taken.append((side, x, max(2 * SOCKET, 2 * half + least)))
    return found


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
