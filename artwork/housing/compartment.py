"""The compartment under the floor, and the feedthroughs that carry DC into it and out of it.

The plates cover the whole floor. So each DC pad gets a bay in the nearest long wall, and its
feedthrough is screwed up into that bay from below.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing import feedthroughs, pockets, screws
from artwork.housing.contours import rounded
from artwork.housing.feedthroughs import OVERRUN, SOCKET, Feedthrough, Place, Stretch
from artwork.housing.seating import Seat
from artwork.housing.solid import Face, Hole, Piece, Pocket

COMPARTMENT = "compartment"

_BESIDE_PLATE = 2.5  # from the pocket's wall, or its relief, to a feedthrough's axis
_LEAST_BAY = 2.1  # radius


def bays(spec: HousingSpec, seats: Sequence[Seat], cutter: float) -> list[Place]:
    return feedthroughs.places(spec, seats, cutter, _bay_radius(cutter))


def bay_wall(spec: HousingSpec, bay: Place) -> float:
    """The thinnest wall that holds a bay above the compartment."""
    return rounded_up(bay.relief + _BESIDE_PLATE + SOCKET + screws.rim(spec, Face.BOTTOM))


def with_compartment(
    spec: HousingSpec, body: Piece, seats: Sequence[Seat], walls: Mapping[Face, float]
) -> tuple[Piece, list[Feedthrough]]:
    (length, width, _), depth = body.size, round(spec.table.compartment_depth, 2)
    rim, cutter = screws.rim(spec, Face.BOTTOM), body.pockets[0].cutter
    left, right = (max(rim, walls[face]) for face in (Face.LEFT, Face.RIGHT))
    own_cutter = pockets.stiff_cutter(spec, depth)
    contour = rounded((left, rim, length - right, width - rim), pockets.corner_radius(own_cutter))
    cuts, found = [Pocket(COMPARTMENT, Face.BOTTOM, contour, depth, own_cutter)], []
    taken = feedthroughs.flanges(spec, seats, SOCKET)
    for number, bay in enumerate(bays(spec, seats, cutter) if spec.table.feedthroughs else (), 1):
        pocket, feedthrough = _in_bay(spec, body, bay, f"FT{number}", cutter)
        cuts.append(pocket)
        found.append(feedthrough)
        taken.append((bay.side, bay.x, 2 * SOCKET))
    found += _supplies(spec, cuts[0], taken, len(found) + 1)
    return replace(body, pockets=(*body.pockets, *cuts)), found


def _bay_radius(cutter: float) -> float:
    return max(pockets.corner_radius(cutter), _LEAST_BAY)


def _in_bay(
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


def _supplies(
    spec: HousingSpec, room: Pocket, taken: list[Stretch], first: int
) -> Iterator[Feedthrough]:
    """Near the middle of a long wall."""
    left, rim, right, _ = room.contour.bounds
    middle, thread = (left + right) / 2, spec.large_thread
    straight = (right - left) / 2 - max(room.contour.radius + thread.major / 2, SOCKET)
    for number in range(first, first + spec.supply_feedthroughs):
        _, far, _, x = min(
            (feedthroughs.is_taken(taken, side, x), side.far, abs(x - middle), x)
            for side in (Face.FRONT, Face.BACK)
            for x in feedthroughs.steps(middle, straight)
        )
        face, name = Face.BACK if far else Face.FRONT, f"FT{number}"
        taken.append((face, x, 2 * SOCKET))
        at = (x, round(room.depth / 2, 2))
        hole = Hole(f"{name} feedthrough", face, at, thread.tap_drill, rim + OVERRUN, thread)
        yield Feedthrough(name, replace(hole, opens=(COMPARTMENT,), metal=rim))
