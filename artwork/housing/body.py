"""A whole housing, for given thicknesses of its walls and floor."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from typing import Any

import shapely

from artwork.core.fields import millimetres
from artwork.core.geometry import Bounds
from artwork.core.plate import ExtraMetal
from artwork.design.housing import HousingSpec
from artwork.housing import bosses, compartment, lid, screws, subcarriers
from artwork.housing.attachment import Attachment, attachment
from artwork.housing.bosses import Boss
from artwork.housing.cavity import lowest_resonance
from artwork.housing.connectors import Jack, jacks
from artwork.housing.feedthroughs import Feedthrough, through_walls, with_feedthroughs
from artwork.housing.pockets import top_pockets
from artwork.housing.seating import Seat, cavity
from artwork.housing.solid import Face, Fitting, Piece, Size
from synth.launch import Neck
from synth.records import record

Walls = Mapping[Face, float]  # thicknesses around the cavity; the bottom's is the floor

_BOARD_THICKNESS = 0.8


@record
class Insert:
    """A bought sheet that is glued into the housing."""

    name: str
    bounds: Bounds  # seen from the top
    thickness: float

    @property
    def size(self) -> Size:
        left, front, right, back = self.bounds
        return right - left, back - front, self.thickness


@record
class Housing:
    """The machined pieces, and the place of everything in them."""

    spec: HousingSpec
    walls: Walls
    cutter: float
    seats: tuple[Seat, ...]
    jacks: tuple[Jack, ...]
    feedthroughs: tuple[Feedthrough, ...]
    body: Piece
    unscrewed: tuple[tuple[Face, Face], ...]  # a face, and a side of it with no room for screws
    partitioned: bool = False  # on its ridges
    bosses: tuple[Boss, ...] = ()
    seal: lid.Seal | None = None
    necks: Mapping[str, Neck] = field(default_factory=dict)  # by the name of their connector

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The body, then the lid and the cover if it has them."""
        closed = [Face.TOP] * self.spec.is_box + [Face.BOTTOM] * self.spec.table.compartment
        plates = [screws.lid_or_cover(self.spec, self.body, face) for face in closed]
        if self.bosses:
            plates[0] = lid.with_bosses(self.spec, plates[0], self.bosses)
        return (self.body, *plates)

    @property
    def ground_strips(self) -> list[ExtraMetal]:
        """The metal that its plates need under the bosses."""
        return [bosses.ground_strip(boss, index) for index, boss in enumerate(self.bosses)]

    @property
    def elastomers(self) -> list[Insert]:
        """The strip that grounds each boss. It is pressed by a fifth."""
        gasket = lid.GASKET * bool(self.seal and self.seal.kind == "gasket")
        thickness = round((bosses.GAP + gasket) / 0.8, 1)
        return [Insert("conductive elastomer", b.bounds, thickness) for b in self.bosses]

    @cached_property
    def subcarriers(self) -> tuple[Piece, ...]:
        """One for each seat, or none."""
        seats = self.seats if self.spec.has_subcarriers else ()
        return tuple(subcarriers.subcarrier(self.spec, seat) for seat in seats)

    @property
    def floor_level(self) -> float:
        """The height of the metal that the plates lie on, above the body's underside."""
        return self.body.size[2] - self.spec.depth

    @property
    def attachment(self) -> Attachment:
        return attachment(self.spec, max(max(seat.layout.size) for seat in self.seats))

    @property
    def cavity(self) -> Size:
        """The size of the box around the space above the plates' ground planes."""
        left, front, right, back = cavity(self.seats)
        return right - left, back - front, self.spec.depth - self.spec.table.bond

    @cached_property
    def resonance(self) -> float | None:
        """The lowest resonance without any absorber, in hertz. A carrier has none."""
        if not self.spec.is_box:
            return None
        pockets = [pocket for pocket in self.body.pockets if pocket.face is Face.TOP]
        count = len(self.seats)
        return lowest_resonance(self.spec, pockets[:count], pockets[count:], self.bosses)

    @property
    def resonates_too_low(self) -> bool:
        return self.resonance is not None and self.resonance < self.spec.resonance_above

    @property
    def absorbers(self) -> list[Insert]:
        """A sheet under the lid over each plate, if the design asks for that or needs it."""
        table = self.spec.table
        if not (table.absorber if table.absorber_given else self.resonates_too_low):
            return []
        lid_height = self.spec.substrate.lid_height or 0
        thickness, sheets = min(max(math.floor(lid_height), 1) / 4, 1.0), []
        areas = [(s, area) for s in self.seats for area in bosses.open_areas(s, self.bosses)]
        for seat, (left, front, right, back) in areas:
            length, width = (max(math.floor(side - 1), 1) for side in (right - left, back - front))
            x, y = round((left + right - length) / 2, 1), round((front + back - width) / 2, 1)
            sheets.append(
                Insert(f"absorber over {seat.name}", (x, y, x + length, y + width), thickness)
            )
        return sheets

    def frozen_keys(self) -> dict[str, Any]:
        """The keys that give a frozen design the same housing, and the same ground strips."""
        keys = self.spec.frozen_keys()
        if self.bosses or (self.spec.is_box and any(seat.active for seat in self.seats)):
            keys["partitions"] = [
                {"plate": boss.seat.name}
                | {"start": list(map(millimetres, start)), "end": list(map(millimetres, end))}
                for boss in self.bosses
                for start, end in [boss.ends]
            ]
        return keys

    @property
    def bias_board(self) -> Insert | None:
        """The board in the compartment that carries the bias parts, if there is room for one."""
        bounds = compartment.bias_board(self.body) if self.spec.table.compartment else None
        return bounds and Insert("bias board", bounds, _BOARD_THICKNESS)


def unsealed_housing(
    spec: HousingSpec, row: Sequence[Seat], cutter: float, walls: Walls
) -> Housing:
    """The housing with its evenly spaced screws. `with_seal` finishes its lid."""
    seats = tuple(seat.moved(walls[Face.LEFT], walls[Face.FRONT]) for seat in row)
    _, _, right, back = cavity(seats)
    below = walls[Face.BOTTOM] + spec.table.compartment * spec.table.compartment_depth
    size = (right + walls[Face.RIGHT], back + walls[Face.BACK], round(below + spec.pocket_depth, 2))
    connectors = tuple(jacks(spec, seats, size))
    plates = [Fitting(f"plate {seat.name}", Face.TOP, shapely.box(*seat.pocket)) for seat in seats]
    body = Piece(
        "body",
        size,
        tuple(top_pockets(spec, seats, size, cutter, partition=False)),
        tuple(hole for jack in connectors for hole in (*jack.bores, *jack.screws)),
        (*(jack.flange for jack in connectors), *([] if spec.is_box else plates)),
    )
    feedthroughs: list[Feedthrough] = []
    if spec.table.compartment:
        body, feedthroughs = compartment.with_compartment(spec, body, seats, walls)
    elif spec.is_box and spec.table.feedthroughs:
        feedthroughs += through_walls(spec, seats, size, cutter)
    if spec.has_subcarriers:
        body = subcarriers.with_subcarrier_screws(spec, body, seats)
    body, unscrewed = screws.with_mounting_holes(spec, with_feedthroughs(body, feedthroughs)), []
    if spec.is_box:
        body, bare = lid.with_lid_screws(spec, body)
        unscrewed += [(Face.TOP, side) for side in bare]
    if spec.table.compartment:
        body, bare = screws.with_screws(spec, body, Face.BOTTOM)
        unscrewed += [(Face.BOTTOM, side) for side in bare]
    return Housing(
        spec, walls, cutter, seats, connectors, tuple(feedthroughs), body, tuple(unscrewed)
    )


def with_seal(housing: Housing) -> Housing:
    """The housing with its dowels, and the further screws or the gasket that seal its lid."""
    if not housing.spec.is_box:
        return housing
    body, seal = lid.sealed(housing.spec, housing.body)
    return replace(housing, body=body, seal=seal)


def with_ridge_partitions(housing: Housing) -> Housing:
    """The housing with the metal above each ridge left standing, but for a slot."""
    body, arguments = housing.body, (housing.spec, housing.seats, housing.body.size, housing.cutter)
    plain, slotted = (tuple(top_pockets(*arguments, partition)) for partition in (False, True))
    if slotted == plain:
        return housing
    pockets = (*slotted, *body.pockets[len(slotted) :])
    return replace(housing, body=replace(body, pockets=pockets), partitioned=True)
