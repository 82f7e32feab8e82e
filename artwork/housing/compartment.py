"""The compartment under the floor, and the feedthroughs that carry DC into it and out of it.

The plates cover the whole floor. So each DC pad gets a bay in the nearest long wall, and its
feedthrough is screwed up into that bay from below.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds
from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing import feedthroughs, pockets, screws
from artwork.housing.contours import rounded
from artwork.housing.feedthroughs import OVERRUN, SOCKET, Feedthrough, Place, Stretch
from artwork.housing.seating import Seat
from artwork.housing.solid import Face, Hole, Piece, Pocket

COMPARTMENT = "compartment"

_BESIDE_PLATE = 2.5  # from the pocket's wall, or its relief, to a feedthrough's axis
_LEAST_BAY_RADIUS = 2.1
_LARGEST_BOARD, _SMALLEST_BOARD = (30.0, 20.0), 4.0


def bays(spec: HousingSpec, seats: Sequence[Seat], cutter: float) -> list[Place]:
    """The place of each DC pad's bay."""
    return feedthroughs.places(spec, seats, cutter, _bay_radius(cutter))


def bay_wall(spec: HousingSpec, bay: Place) -> float:
    """The thinnest wall that holds a bay above the compartment."""
    return rounded_up(bay.relief + _BESIDE_PLATE + SOCKET + screws.rim(spec, Face.BOTTOM))


def with_compartment(
    spec: HousingSpec, body: Piece, seats: Sequence[Seat], walls: Mapping[Face, float]
) -> tuple[Piece, list[Feedthrough]]:
    """The body with its compartment and bays, and the feedthroughs that go into them."""
    (length, width, _), depth = body.size, round(spec.table.compartment_depth, 2)
    rim, cutter = screws.rim(spec, Face.BOTTOM), body.pockets[0].cutter
    left, right = (max(rim, walls[face]) for face in (Face.LEFT, Face.RIGHT))
    own_cutter = pockets.stiff_cutter(spec, depth)
    contour = rounded((left, rim, length - right, width - rim), pockets.corner_radius(own_cutter))
    cuts, found = [Pocket(COMPARTMENT, Face.BOTTOM, contour, depth, own_cutter)], []
    taken = feedthroughs.connector_stretches(seats, SOCKET)
    for number, bay in enumerate(bays(spec, seats, cutter) if spec.table.feedthroughs else (), 1):
        pocket, feedthrough = _bay_and_feedthrough(spec, body, bay, f"FT{number}", cutter)
        cuts.append(pocket)
        found.append(feedthrough)
        taken.append((bay.side, bay.x, 2 * SOCKET))
    found += _supply_feedthroughs(spec, cuts[0], taken, len(found) + 1)
    return replace(body, pockets=(*body.pockets, *cuts)), found


def bias_board(body: Piece) -> Bounds | None:
    """The outline of a board for the bias parts, on the compartment's ceiling and off all heads."""
    room = next(pocket for pocket in body.pockets if pocket.name == COMPARTMENT)
    # It keeps a wire's length from the walls, where the supply enters.
    free: BaseGeometry = room.outline.envelope.buffer(
        -max(room.contour.radius, 2.0), join_style="mitre"
    )
    for fitting in (fitting for fitting in body.fittings if fitting.face is Face.BOTTOM):
        if free.intersects(head := fitting.outline.envelope.buffer(0.5, join_style="mitre")):
            (x0, y0, x1, y1), (left, front, right, back) = free.bounds, head.bounds
            rests = [
                (x0, y0, left, y1),
                (right, y0, x1, y1),
                (x0, y0, x1, front),
                (x0, back, x1, y1),
            ]
            free = max((free & shapely.box(*rest) for rest in rests), key=lambda rest: rest.area)
            if not free.area:
                return None
    if free.is_empty:
        return None
    x0, y0, x1, y1 = free.bounds
    length, width = (
        min(math.floor(a), b) for a, b in zip((x1 - x0, y1 - y0), _LARGEST_BOARD, strict=True)
    )
    if min(length, width) < _SMALLEST_BOARD:
        return None
    x, y = round((x0 + x1 - length) / 2, 1), round((y0 + y1 - width) / 2, 1)
    return x, y, x + length, y + width


def _bay_radius(cutter: float) -> float:
    return max(pockets.corner_radius(cutter), _LEAST_BAY_RADIUS)


def _bay_and_feedthrough(
    spec: HousingSpec, body: Piece, bay: Place, name: str, cutter: float
) -> tuple[Pocket, Feedthrough]:
    half, thread, depth = _bay_radius(cutter), spec.large_thread, pockets.line_depth(spec)
    y = bay.edge + (bay.relief + _BESIDE_PLATE) * (1 if bay.side.far else -1)
    bounds = (bay.x - half, min(bay.edge, y) - half, bay.x + half, max(bay.edge, y) + half)
    pocket = Pocket(f"{name} bay", Face.TOP, rounded(bounds, half), depth, cutter)
    to_bay = body.size[2] - depth
    hole = Hole(
        f"{name} feedthrough",
        Face.BOTTOM,
        (bay.x, y),
        thread.tap_drill,
        round(to_bay + OVERRUN, 2),
        thread,
        opens=(pocket.name, COMPARTMENT),
        metal=to_bay - spec.table.compartment_depth,
    )
    return pocket, Feedthrough(name, hole, bay.seat.name, bay.pad)


def _supply_feedthroughs(
    spec: HousingSpec, room: Pocket, taken: list[Stretch], first: int
) -> Iterator[Feedthrough]:
    """The feedthroughs into the compartment, near the middle of the front or the back wall."""
    left, rim, right, _ = room.contour.bounds
    middle, thread = (left + right) / 2, spec.large_thread
    straight = (right - left) / 2 - max(room.contour.radius + thread.major / 2, SOCKET)
    for number in range(first, first + spec.supply_feedthroughs):
        _, far, _, x = min(
            (feedthroughs.is_taken(taken, side, x), side.far, abs(x - middle), x)
            for side in (Face.FRONT, Face.BACK)
            for x in feedthroughs.half_millimetres(middle, straight)
        )
        face, name = Face.BACK if far else Face.FRONT, f"FT{number}"
        taken.append((face, x, 2 * SOCKET))
        at = (x, round(room.depth / 2, 2))
        hole = Hole(f"{name} feedthrough", face, at, thread.tap_drill, rim + OVERRUN, thread)
        yield Feedthrough(name, replace(hole, opens=(COMPARTMENT,), metal=rim))
