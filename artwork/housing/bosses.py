"""Bosses under the lid, which divide the cavity over bare parts of a plate.

One along the plate narrows the channel, and one across it is a partition. Each presses a conductive
elastomer onto a strip of the plate that has a row of vias. With only a gap under it, a boss would
be a capacitor, and could even lower the resonance.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, Point, bounds_of
from artwork.core.plate import ExtraMetal
from artwork.core.process import Process
from artwork.design.housing import HousingSpec, PartitionTable
from artwork.housing.feedthroughs import Feedthrough
from artwork.housing.seating import Seat
from artwork.housing.solid import SIDES
from synth.errors import InputError
from synth.records import record

GAP = 0.8  # between a boss and the plate

_FROM_EDGE = 0.2  # of the plate; more than the play of the lid on its dowels
_BESIDE_METAL = 3  # substrate heights, at which a wall moves a line by under 0.5 %
_LEAST_BESIDE_METAL = 1.5  # for the bodies of chips and packages, which overhang their lands
_BESIDE_WIRE = 2.0
_THINNEST = 1.5
_SHORTEST = 3.0  # two bosses are also at least this far apart, for the cutter
_SLIVER = 4.0  # an area that is narrower is not worth a sheet of absorber
_OVER_DEVICE = 6.0  # the length of opening that it is worth to part its input from its output
_VIA_PITCH = 2.0
_STEP = 0.5  # between the places that are tried


@record
class Boss:
    """A block that hangs from the lid over a plate."""

    seat: Seat
    on_plate: Bounds
    axis: int  # along which it runs

    @property
    def across(self) -> bool:
        """Whether it is a partition, and so runs across the plate's length."""
        return self.axis != length_axis(self.seat)

    @property
    def name(self) -> str:
        return f"{'partition' if self.across else 'boss'} over {self.seat.name}"

    @property
    def bounds(self) -> Bounds:
        return *self.seat.point(self.on_plate[:2]), *self.seat.point(self.on_plate[2:])

    @property
    def ends(self) -> tuple[Point, Point]:
        """Those of its centre line, on the plate."""
        left, front, right, back = self.on_plate
        x, y = round((left + right) / 2, 4), round((front + back) / 2, 4)
        return ((x, front), (x, back)) if self.axis else ((left, y), (right, y))


def length_axis(seat: Seat) -> int:
    length, width = seat.layout.size
    return int(width > length)


def boss_height(spec: HousingSpec) -> float:
    """How far the bosses stand out of the lid."""
    return round((spec.substrate.lid_height or 0) - GAP, 2)


def occupied(spec: HousingSpec, seat: Seat, feedthroughs: Sequence[Feedthrough]) -> BaseGeometry:
    """Where no boss may be, on the plate: near its circuit, its connectors and its DC wires."""
    layout, beside = seat.layout, max(_BESIDE_METAL * spec.substrate.height, _LEAST_BESIDE_METAL)
    boxes = [*(box for placed in layout.parts for box in placed.boxes), *layout.circuit.keep_outs]
    metal = [*(shapely.box(*box) for box in boxes), *(x.shape for x in layout.circuit.extra)]
    shapes = list(shapely.buffer(metal, beside, quad_segs=2))
    bores = {launch.port.at: launch.connector.bore for launch in seat.launches}
    for port in layout.ports:
        shapes.append(shapely.Point(port.at).buffer(bores.get(port.at, 0) / 2 + beside, 2))
    for each in (each for each in feedthroughs if each.plate == seat.name and each.pad):
        hole = each.hole
        lead = (hole.at[0], seat.wall(hole.face)) if hole.face in SIDES else hole.at
        wire = shapely.LineString([lead, each.pad or lead]).buffer(_BESIDE_WIRE, 2)
        shapes.append(translate(wire, -seat.at[0], -seat.at[1]))
    return shapely.union_all(shapes)


def dividing(seat: Seat, taken: BaseGeometry, axis: int, count: int) -> Iterator[Boss]:
    """`count` rows of bosses along `axis` that leave about equal chambers, where a plate is barest.

    Across an amplifier, that is over a transistor or on the line between two stages.
    """
    size, half = seat.layout.size, _strip_width(seat.layout.circuit.process) / 2
    chamber = size[1 - axis] / (count + 1)
    shifts = _STEP * np.arange(-(reach := int(0.3 * chamber / _STEP)), reach + 1)
    devices = [device.outline.centroid.coords[0][1 - axis] for device in seat.layout.devices]
    for number in range(1, count + 1):
        choices = []
        for shift in shifts:
            middle = round(number * chamber + shift, 1)
            bosses = _free_bosses(seat, taken, axis, (middle - half, middle + half))
            closed = sum(math.dist(*boss.ends) for boss in bosses)
            over = axis != length_axis(seat) and any(
                abs(middle - at) <= _STEP / 2 for at in devices
            )
            choices.append((closed - abs(shift) + _OVER_DEVICE * over, bosses))
        yield from max(choices, key=lambda choice: choice[0])[1]


def given_partitions(tables: Sequence[PartitionTable], seats: Sequence[Seat]) -> Iterator[Boss]:
    """The partitions that a design places itself."""
    for index, table in enumerate(tables):
        seat = next((seat for seat in seats if seat.name == table.plate), None)
        if seat is None:
            names = ", ".join(seat.name for seat in seats)
            raise InputError(f'partitions[{index}]: "{table.plate}" is not housed. Use {names}.')
        axis, half = int(table.start[0] == table.end[0]), np.zeros(2)
        half[1 - axis] = _strip_width(seat.layout.circuit.process) / 2
        line = np.reshape(bounds_of(table.start, table.end), (2, 2))
        (left, front), (right, back) = np.round(line + np.array([-half, half]), 4).tolist()
        yield Boss(seat, (left, front, right, back), axis)


def ground_strip(boss: Boss, index: int) -> ExtraMetal:
    """The metal and the vias that a boss lands on."""
    process, (start, end) = boss.seat.layout.circuit.process, np.array(boss.ends)
    length = math.dist(start, end)
    inset = process.via_diameter / 2 + max(process.via_ring, process.via_edge_clearance)
    closest = process.via_diameter + process.min_via_spacing
    span = max(length - 2 * inset, 0)
    spaces = min(math.ceil(span / _VIA_PITCH), math.floor(span / closest))
    along = np.linspace(inset, length - inset, spaces + 1) if spaces else np.array([length / 2])
    places = np.round(start + np.outer(along / length, end - start), 3)
    vias = tuple((float(x), float(y)) for x, y in places)
    return ExtraMetal("partitions", boss.seat.name, index, shapely.box(*boss.on_plate), vias=vias)


def open_areas(seat: Seat, bosses: Sequence[Boss]) -> list[Bounds]:
    """The rectangles of a pocket that lie between its bosses."""
    free: BaseGeometry = shapely.box(*seat.pocket)
    for boss in (boss for boss in bosses if boss.seat.name == seat.name):
        in_x, in_y = (seat.pocket if axis == boss.axis else boss.bounds for axis in (0, 1))
        free -= shapely.box(in_x[0], in_y[1], in_x[2], in_y[3])
    areas = (area.bounds for area in shapely.get_parts(free) if not area.is_empty)
    return sorted(a for a in areas if not bosses or min(a[2] - a[0], a[3] - a[1]) > _SLIVER)


def _strip_width(process: Process) -> float:
    return max(_THINNEST, math.ceil(5 * (process.via_diameter + 2 * process.via_ring)) / 5)


def _free_bosses(seat: Seat, taken: BaseGeometry, axis: int, band: Point) -> list[Boss]:
    """A boss on each free stretch of a band that runs along `axis`."""

    def bounds(start: float, end: float) -> Bounds:
        (x0, y0), (x1, y1) = (
            point[::-1] if axis else point for point in zip((start, end), band, strict=True)
        )
        return round(x0, 2), round(y0, 2), round(x1, 2), round(y1, 2)

    inset = max(_FROM_EDGE, seat.layout.circuit.process.edge_clearance)
    start, last, found = inset, seat.layout.size[axis] - inset, []
    inside = shapely.get_parts(taken & shapely.box(*bounds(start, last)))
    blocked = sorted(part.bounds[axis::2] for part in inside if part.area)
    for low, high in [*blocked, (last, last)]:
        if low - start >= _SHORTEST:
            found.append(Boss(seat, bounds(start, low), axis))
            high = max(high, low + _SHORTEST)
        start = max(start, high)
    return found
