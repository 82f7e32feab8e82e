"""What the field solver is given: metal on a slab, its ports, and what is mounted on it."""

import math
from collections.abc import Callable, Sequence

import shapely
from numpy.typing import ArrayLike
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from synth.constants import Floats
from synth.errors import InputError
from synth.records import public_record
from synth.substrate import Substrate

Point = tuple[float, float]
# A constant, or a function that gives one value for each frequency in hertz.
Response = ArrayLike | Callable[[Floats], ArrayLike]

TOUCHING = 1e-3  # mm; things that are closer together than this are at one place


@public_record
class Port:
    """The end of a strip, referred to 50 Ω. `at` is the middle of that end.

    `angle` points away from the metal, in degrees anticlockwise from x. The solver runs the strip
    on in that direction, and removes this feed from the result.
    """

    at: Point
    width: float
    angle: float


@public_record
class Via:
    """A round post from the metal to the ground."""

    at: Point
    diameter: float


@public_record
class Film:
    """A resistive sheet, in ohms per square. Where metal covers it, the metal conducts."""

    shape: BaseGeometry
    sheet_resistance: float


@public_record
class Chip:
    """A part between two lands, whose `impedance` is spread along a sheet `width` wide.

    `ends` are points on the lands. The sheet adds its own inductance, and capacitance to ground.
    """

    ends: tuple[Point, Point]
    width: float
    impedance: Response

    def gap(self, metal: BaseGeometry) -> BaseGeometry:
        """The part of its centre line that lies between the lands."""
        return LineString(self.ends) - metal


@public_record
class Wire:
    """A bridge or a bond wire, `height` above the metal, with `impedance` in series.

    It touches the metal only at its `ends`. A round wire's `width` is twice its diameter.
    """

    ends: tuple[Point, Point]
    width: float
    height: float
    impedance: Response = 0.0


@public_record
class Device:
    """An n-port with no size, such as a transistor. `s` is its matrix at 50 Ω.

    Each of its ports lies between two points of the metal: its pin, and then its common pin.
    With None for the common pin, the port lies between its pin and the ground plane.

    A pin that lies in one of the `contacts` spreads its current over that. Without one it is a
    point, whose inductance grows as the mesh is refined.
    """

    pins: Sequence[tuple[Point, Point | None]]
    s: Response
    contacts: Sequence[BaseGeometry] = ()


@public_record
class Structure:
    """Metal on a grounded slab that has no edges. The substrate gives thickness, loss and lid.

    Each of `grounds` is a line along the metal's outline, from which a wall goes to the ground.
    """

    substrate: Substrate
    metal: BaseGeometry
    ports: Sequence[Port]
    vias: Sequence[Via] = ()
    grounds: Sequence[LineString] = ()
    films: Sequence[Film] = ()
    chips: Sequence[Chip] = ()
    wires: Sequence[Wire] = ()
    devices: Sequence[Device] = ()

    def __post_init__(self) -> None:
        _check_area(self.metal, "metal")
        if not self.ports:
            raise InputError("ports is empty. Give at least one.")
        for n, port in enumerate(self.ports):
            self._check(f"ports[{n}]", [port.at], width=port.width)
            if not math.isfinite(port.angle):
                raise InputError(f"ports[{n}].angle is {port.angle}. Give it in degrees.")
        for n, via in enumerate(self.vias):
            self._check(f"vias[{n}]", [via.at], diameter=via.diameter)
        for n, film in enumerate(self.films):
            _check_area(film.shape, f"films[{n}].shape")
            self._check(f"films[{n}]", [], sheet_resistance=film.sheet_resistance)
        for n, chip in enumerate(self.chips):
            self._check(f"chips[{n}]", chip.ends, width=chip.width, length=math.dist(*chip.ends))
            if not isinstance(gap := chip.gap(self.metal), LineString) or gap.length < TOUCHING:
                raise InputError(
                    f"chips[{n}] must cross exactly one gap in the metal. Move its ends."
                )
        for n, wire in enumerate(self.wires):
            self._check(f"wires[{n}]", wire.ends, width=wire.width, length=math.dist(*wire.ends))
            if not 0 <= wire.height < math.inf:
                raise InputError(f"wires[{n}].height is {wire.height}. Give zero or more.")
        for n, device in enumerate(self.devices):
            self._check(f"devices[{n}]", [at for pair in device.pins for at in pair if at])
        for n, line in enumerate(self.grounds):
            if not line.length or not self.metal.boundary.buffer(TOUCHING).covers(line):
                raise InputError(f"grounds[{n}] leaves the metal's outline. Draw it along an edge.")

    def _check(self, name: str, points: Sequence[Point], **sizes: float) -> None:
        for key, size in sizes.items():
            if not 0 < size < math.inf:
                raise InputError(f"{name}: its {key} is {size}. Give a finite value above zero.")
        for x, y in points:
            if not math.isfinite(x + y) or self.metal.distance(shapely.Point(x, y)) > TOUCHING:
                raise InputError(f"{name}: ({x:g}, {y:g}) is not on the metal. Move it there.")


def _check_area(shape: BaseGeometry, name: str) -> None:
    if not isinstance(shape, Polygon | shapely.MultiPolygon) or shape.is_empty:
        raise InputError(f"{name} has no area. Give a shapely Polygon or MultiPolygon.")
    if not shape.is_valid:
        raise InputError(
            f"{name} is not valid: {shapely.is_valid_reason(shape)}. "
            "Join its pieces with shapely.union_all."
        )
