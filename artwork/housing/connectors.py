"""The holes for a connector at each launch, at the height where its pin lies on the line."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely

from artwork.core.geometry import Point
from artwork.core.port import Port
from artwork.design.hardware import SPARK_PLUG_THREAD, ConnectorTable, rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing.pockets import DECK, RIDGE, pocket_name
from artwork.housing.seating import Launch, Seat
from artwork.housing.solid import Face, Fitting, Hole, Size, tapped
from synth.records import record

_BREAK_THROUGH = 0.05  # a bore is flat-bottomed, and must not scoop out the floor under the line
_LEAST_THREAD = 1.5  # diameters, when a given wall has no room for two
_AROUND_BEAD = 0.05  # on the diameter of its seat, for solder
_TAP_SHORT_BY = 0.8  # a bottoming tap stops about one pitch above the socket's floor


@record
class Jack:
    """A connector in its wall."""

    name: str
    seat: Seat
    number: int  # of the port on its plate
    port: Port
    connector: ConnectorTable
    wall: float  # its thickness, and so the length of a flange jack's dielectric
    bores: tuple[Hole, ...]  # on the pin's axis, from the outside inwards
    screws: tuple[Hole, ...]
    flange: Fitting

    @property
    def bore(self) -> Hole:
        """The hole that opens into the pocket."""
        return self.bores[-1]

    @property
    def face(self) -> Face:
        return self.bore.face


def jacks(spec: HousingSpec, seats: Sequence[Seat], size: Size) -> Iterator[Jack]:
    """A jack for each launch, in a body of this size."""
    for seat in seats:
        for launch in seat.launches:
            name, face, connector = launch.name, launch.face, launch.connector
            along, up = seat.along_wall(launch), size[2] - spec.depth + spec.pin_height(connector)
            wall = size[face.axis] - seat.wall(face) if face.far else seat.wall(face)
            bores = list(_bores(spec, launch, (along, up), wall))
            opens = (pocket_name(seat), RIDGE, DECK, *(bore.name for bore in bores))
            screws = tuple(
                _flange_screw(spec, launch, (along + x, up + y), wall) for x, y in connector.screws
            )
            # The plug's nut needs room beside the flange, and may stand out above and below it.
            x, y = connector.width / 2, connector.outline[1] / 2
            flange = Fitting(
                f"{name} flange", face, shapely.box(along - x, up - y, along + x, up + y)
            )
            yield Jack(
                name,
                seat,
                launch.number,
                launch.port,
                connector,
                wall,
                tuple(replace(bore, opens=opens) for bore in bores),
                screws,
                flange,
            )


def connector_key(spec: HousingSpec, jack: Jack) -> str:
    """The key of the design file that chose a jack's connector."""
    own = jack.name in spec.table.connectors
    return f"housing.connectors.{jack.name}" if own else "housing.connector"


def thinnest_wall(spec: HousingSpec, launch: Launch) -> float:
    """The thinnest wall that holds a launch's connector."""
    if bead := launch.connector.bead:
        return round(launch.connector.socket + bead[1] + launch.connector.air_section, 2)
    return rounded_up(_flange_screw(spec, launch, (0, 0), math.inf).reach + spec.table.min_wall)


def _bores(spec: HousingSpec, launch: Launch, at: Point, wall: float) -> Iterator[Hole]:
    """The holes on a pin's axis. A spark plug is sunk into a wall that is too thick for it."""
    connector, plating = launch.connector, 2 * spec.table.plating

    def hole(name: str, diameter: float, depth: float, fit: str = "") -> Hole:
        depth = round(max(depth, 0.1), 2)  # in a wall so thin, the checks report the socket
        return Hole(f"{launch.name} {name}", launch.face, at, round(diameter, 4), depth, fit=fit)

    if connector.bead is None:
        yield hole("bore", connector.dielectric, wall + _BREAK_THROUGH, "+0.05/0")
        return
    (diameter, length), thread = connector.bead, SPARK_PLUG_THREAD
    socket = wall - connector.air_section - length
    if (recess := round(wall - thinnest_wall(spec, launch), 2)) > 0:
        yield hole("recess", connector.nut_recess, recess)
    yield replace(hole("thread", thread.tap_drill, socket - _TAP_SHORT_BY), thread=thread)
    yield hole("socket", thread.tap_drill, socket)
    yield hole("bead seat", diameter + _AROUND_BEAD + plating, socket + length, "±0.02")
    yield hole("air section", connector.bore + plating, wall + _BREAK_THROUGH, "±0.01")


def _flange_screw(spec: HousingSpec, launch: Launch, at: Point, wall: float) -> Hole:
    """A flange's tapped hole, shortened if the wall is too thin for the usual depth."""
    thread, table, name = spec.flange_thread(launch.connector), spec.table, f"{launch.name} screw"
    hole = tapped(name, launch.face, at, thread, table.thread_depth)
    excess = hole.reach + table.min_wall - wall
    if table.thread_depth or excess <= 0:
        return hole
    depth = max(math.floor((hole.depth - excess) * 10) / 10, round(_LEAST_THREAD * thread.major, 1))
    return tapped(name, launch.face, at, thread, depth)
