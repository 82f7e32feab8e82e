"""A flange jack at each connector port, at the height where its pin lies on the line."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely

from artwork.core.geometry import Point
from artwork.core.layout import Port
from artwork.design.housing import HousingSpec
from artwork.housing.pockets import DECK, RIDGE, pocket_name
from artwork.housing.seating import FACES, Seat
from artwork.housing.solid import Face, Fitting, Hole, Size, tapped

_BREAK_THROUGH = 0.05  # a bore is flat-bottomed, and must not scoop out the floor under the line
_LEAST_THREAD = 1.5  # diameters, when a given wall has no room for two


@dataclass(frozen=True)
class Jack:
    name: str
    seat: Seat
    number: int  # of the port on its plate
    port: Port
    wall: float  # and so the length of its dielectric
    bore: Hole
    screws: tuple[Hole, ...]
    flange: Fitting

    @property
    def face(self) -> Face:
        return self.bore.face


def jacks(spec: HousingSpec, seats: Sequence[Seat], size: Size) -> Iterator[Jack]:
    connector = spec.table.connector
    height = size[2] - spec.depth + spec.pin_height
    ports = [(seat, number, port) for seat in seats for number, port in seat.connector_ports]
    for index, (seat, number, port) in enumerate(ports, 1):
        name, face = f"J{index}", FACES[port.facing]
        along, inside = seat.point(port.at)[1 - face.axis], seat.pocket[face.axis + 2 * face.far]
        wall = size[face.axis] - inside if face.far else inside
        depth, opens = round(wall + _BREAK_THROUGH, 2), (pocket_name(seat), RIDGE, DECK)
        bore = Hole(f"{name} bore", face, (along, height), connector.dielectric, depth, opens=opens)
        screws = tuple(
            flange_screw(spec, f"{name} screw", face, (along + across, height + up), wall)
            for across, up in connector.screws
        )
        # The plug's nut needs room beside the flange, and may stand out above and below it.
        half_width, half_height = max(connector.outline[0], connector.nut), connector.outline[1]
        half_width, half_height = half_width / 2, half_height / 2
        outline = shapely.box(
            along - half_width, height - half_height, along + half_width, height + half_height
        )
        flange = Fitting(f"{name} flange", face, outline)
        yield Jack(name, seat, number, port, wall, bore, screws, flange)


def flange_screw(
    spec: HousingSpec, name: str, face: Face, at: Point, wall: float = math.inf
) -> Hole:
    thread, table = spec.flange_screw, spec.table
    hole = tapped(name, face, at, thread, table.thread_depth)
    excess = hole.reach + table.min_wall - wall
    if table.thread_depth or excess <= 0:
        return hole
    depth = max(math.floor((hole.depth - excess) * 10) / 10, round(_LEAST_THREAD * thread.major, 1))
    return tapped(name, face, at, thread, depth)
