"""A whole housing, for given thicknesses of its walls and floor."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import shapely

from artwork.design.housing import HousingSpec
from artwork.housing import screws
from artwork.housing.cavity import lowest_resonance
from artwork.housing.compartment import with_compartment
from artwork.housing.connectors import Jack, jacks
from artwork.housing.feedthroughs import Feedthrough, through_walls, with_feedthroughs
from artwork.housing.pockets import top_pockets
from artwork.housing.seating import Seat, cavity
from artwork.housing.solid import Face, Fitting, Piece, Size

Walls = Mapping[Face, float]  # around the cavity; the floor is that of the bottom


@dataclass(frozen=True)
class Housing:
    spec: HousingSpec
    walls: Walls
    cutter: float
    seats: tuple[Seat, ...]
    jacks: tuple[Jack, ...]
    feedthroughs: tuple[Feedthrough, ...]
    pieces: tuple[Piece, ...]  # the body first
    unscrewed: tuple[tuple[Face, Face], ...]  # a face, and a side of it with no room for screws

    @property
    def body(self) -> Piece:
        return self.pieces[0]

    @property
    def floor_level(self) -> float:
        return self.body.size[2] - self.spec.depth

    @property
    def cavity(self) -> Size:
        left, front, right, back = cavity(self.seats)
        return right - left, back - front, self.spec.depth - self.spec.table.bond

    @property
    def resonance(self) -> float | None:
        return lowest_resonance(self.cavity, self.spec.substrate) if self.spec.is_box else None


def housing(spec: HousingSpec, row: Sequence[Seat], cutter: float, walls: Walls) -> Housing:
    seats = tuple(seat.moved(walls[Face.LEFT], walls[Face.FRONT]) for seat in row)
    _, _, right, back = cavity(seats)
    below = walls[Face.BOTTOM] + spec.table.compartment * spec.table.compartment_depth
    size = (right + walls[Face.RIGHT], back + walls[Face.BACK], round(below + spec.depth, 2))
    connectors = tuple(jacks(spec, seats, size))
    plates = [Fitting(f"plate {seat.name}", Face.TOP, shapely.box(*seat.pocket)) for seat in seats]
    body = Piece(
        "body",
        size,
        tuple(top_pockets(spec, seats, size, cutter)),
        tuple(hole for jack in connectors for hole in (jack.bore, *jack.screws)),
        (*(jack.flange for jack in connectors), *([] if spec.is_box else plates)),
    )
    feedthroughs: list[Feedthrough] = []
    if spec.table.compartment:
        body, feedthroughs = with_compartment(spec, body, seats, walls)
    elif spec.is_box and spec.table.feedthroughs:
        feedthroughs += through_walls(spec, seats, size, cutter)
    body, unscrewed = screws.with_mounting_holes(spec, with_feedthroughs(body, feedthroughs)), []
    closed = [Face.TOP] * spec.is_box + [Face.BOTTOM] * spec.table.compartment
    for face in closed:
        body, bare = screws.with_screws(spec, body, face)
        unscrewed += [(face, side) for side in bare]
    pieces = (body, *(screws.closure(spec, body, face) for face in closed))
    return Housing(
        spec, walls, cutter, seats, connectors, tuple(feedthroughs), pieces, tuple(unscrewed)
    )
