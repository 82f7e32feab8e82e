"""A subcarrier under each plate: metal that expands as the plate does, screwed on from below.

The screws pass through clearance holes in the floor, so that the floor can slide under it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from artwork.core.geometry import Point, disc
from artwork.design.hardware import rounded_up
from artwork.design.housing import SUBCARRIER_THICKNESS, HousingSpec
from artwork.housing.compartment import COMPARTMENT
from artwork.housing.pockets import RIDGE, pocket_name
from artwork.housing.screws import counterbore
from artwork.housing.seating import Seat
from artwork.housing.solid import Face, Fitting, Hole, Piece

SUBCARRIER_SCREW = "subcarrier screw"

_INSET, _PITCH = 4.0, 30.0  # of the screws, from the plate's edges and from each other
_OVERRUN = 0.5  # of the drill, into the pocket


def thinnest_floor(spec: HousingSpec) -> float:
    """The thinnest floor that holds the screws' heads. In a compartment they are not sunk."""
    if not spec.has_subcarriers or spec.table.compartment:
        return 0.0
    return rounded_up(counterbore(spec.small_thread)[1] + spec.table.min_wall)


def subcarrier(spec: HousingSpec, seat: Seat) -> Piece:
    """The subcarrier of a plate. It has the plate's outline."""
    thread, thickness = (
        spec.small_thread,
        max(round(SUBCARRIER_THICKNESS - 2 * spec.table.plating, 2), 1.0),
    )
    holes = (
        Hole(SUBCARRIER_SCREW, Face.TOP, at, thread.tap_drill, thickness, thread, through=True)
        for at in _screw_places(seat)
    )
    return Piece(f"subcarrier-{seat.name}", (*seat.layout.size, thickness), holes=tuple(holes))


def with_subcarrier_screws(spec: HousingSpec, body: Piece, seats: Sequence[Seat]) -> Piece:
    """The body with the holes in its floor for the subcarriers' screws."""
    thread, depth = spec.small_thread, round(body.size[2] - spec.pocket_depth + _OVERRUN, 2)
    holes = [
        Hole(
            SUBCARRIER_SCREW,
            Face.BOTTOM,
            seat.point(at),
            thread.clearance_drill,
            depth,
            opens=(pocket_name(seat), RIDGE, COMPARTMENT),
            metal=depth - _OVERRUN - spec.table.compartment * spec.table.compartment_depth,
            counterbore=None if spec.table.compartment else counterbore(thread),
        )
        for seat in seats
        for at in _screw_places(seat)
    ]
    heads = (Fitting(hole.name, hole.face, disc(hole.at, counterbore(thread)[0])) for hole in holes)
    return replace(body, holes=(*body.holes, *holes), fittings=(*body.fittings, *heads))


def _screw_places(seat: Seat) -> list[Point]:
    """A grid in the plate's coordinates. A short side has one row, along its middle."""
    rows = [
        np.linspace(_INSET, side - _INSET, math.ceil((side - 2 * _INSET) / _PITCH) + 1)
        if side >= 3.5 * _INSET
        else np.array([side / 2])
        for side in seat.layout.size
    ]
    return [(round(float(x), 2), round(float(y), 2)) for y in rows[1] for x in rows[0]]
