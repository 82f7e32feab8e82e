"""The shape of a rigid part: its pins, its metal, and what is drilled or mounted on it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import shapely
from shapely import Polygon

from artwork.core.device import MountedDevice
from artwork.core.geometry import GRID, Bounds, Layer, Point, polygons
from artwork.core.pose import Pose
from artwork.core.strap import GroundLand
from synth.errors import InputError
from synth.records import public_record, record
from synth.units import rounded

if TYPE_CHECKING:
    from synth.chip_data import ChipData

ChipKind = Literal["capacitor", "inductor", "resistor"]


@public_record
class Pin:
    """Where a strip joins a part. Its pose points out of the part."""

    name: str
    pose: Pose
    width: float


def entry_pin(width: float, y: float = 0.0, name: str = "input") -> Pin:
    return Pin(name, Pose(0.0, y, 180.0), width)


def exit_pin(width: float, x: float, y: float = 0.0, name: str = "output") -> Pin:
    return Pin(name, Pose(x, y), width)


class Net(Enum):
    """What a piece of a body's metal must be joined to."""

    ENTRY = "entry"
    EXIT = "exit"
    BEHIND_CHIP = "behind a chip"  # an island that the branch reaches through a mounted part
    ISLAND = "island"  # one of several, each a conductor of its own, between a bypass and a DC pad
    GROUND = "ground"
    NOTHING = "nothing"


@record
class Mounted:
    """A chip that is soldered on after etching."""

    name: str
    part: ChipKind
    value: float
    package: str
    pads: tuple[Point, Point]
    quality: tuple[float, float] | None = None  # its Q, and the frequency at which it has that
    self_resonance: float | None = None
    measured: "ChipData | None" = None  # by its maker; it takes the place of the typical model


@record
class FilmResistor:
    """A resistor on the film level, with the value at DC to which it is trimmed."""

    name: str  # empty if it is the whole of its part
    ohms: float
    area: float  # mm², from which its heat leaves
    ends: tuple[Point, Point]  # on its two lands

    @property
    def trim_to(self) -> str:
        """Its value as every paper gives it."""
        return f"{rounded(self.ohms, 'Ω')} at DC"


@record
class Crossover:
    """A path above the conductor, from one point of it to another."""

    kind: Literal["bridge", "wire", "overlay"]
    ends: tuple[Point, Point]
    width: float  # or a wire's diameter
    height: float  # of its underside, above the conductor
    capacitance: float = 0.0  # an overlay lands on the first end, and has this to the second
    from_die: bool = False  # its first end is a pad of a die, and the device's model holds it
    stands_on: float = 0.0  # the side of a single-layer capacitor, from whose top it starts


@public_record
class Cell:
    """A rigid part's shape. Its first pin lies at the origin, and it is entered along x."""

    pins: tuple[Pin, ...]
    metal: tuple[tuple[Net, Polygon], ...] = ()
    entries: int = 1  # how many of the first pins lie on Net.ENTRY; the others lie on Net.EXIT
    through: tuple[tuple[int, int], ...] = ()  # pairs of pins that its metal joins
    rings: int = 0  # how many closed loops its own metal has
    vias: tuple[Point, ...] = ()
    mounted: tuple[Mounted, ...] = ()
    levels: tuple[tuple[Layer, Polygon], ...] = ()  # beyond the conductor
    crossovers: tuple[Crossover, ...] = ()
    dc_pad: Point | None = None
    tap: Point | None = None  # a further pad at the bypass, where a network leads to the DC pad
    grounds: tuple[GroundLand, ...] = ()  # in place of vias
    films: tuple[FilmResistor, ...] = ()
    # For the drawing: a name, a place, a size, and its share of the etch compensation.
    dimensions: tuple[tuple[str, Point, float, float], ...] = ()
    devices: tuple[MountedDevice, ...] = ()

    @staticmethod
    def drawn(pins: Sequence[Pin], metal: Iterable[Polygon], vias: Iterable[Point] = ()) -> "Cell":
        """A cell from plain polygons, in any coordinates. Each pin lies on the metal's edge."""
        conductors, holes = polygons(shapely.union_all(list(metal))), tuple(vias)
        nets, through, found = [], list[tuple[int, int]](), set[int]()
        for conductor in conductors:
            own = [n for n, pin in enumerate(pins) if _touches(conductor, pin.pose.origin)]
            through += pairwise(own)
            found |= set(own)
            unjoined = Net.GROUND if any(_touches(conductor, at) for at in holes) else Net.NOTHING
            nets.append(Net.ENTRY if 0 in own else Net.EXIT if own else unjoined)
        for pin in (pin for number, pin in enumerate(pins) if number not in found):
            raise InputError(f'its pin "{pin.name}" touches no metal. Move it onto an edge.')
        whole = tuple(zip(nets, conductors, strict=True))
        cell = Cell(tuple(pins), whole, through=tuple(through), vias=holes)
        return cell.placed(Pose.at(pins[0].pose.origin, pins[0].pose.heading.opposite).inverse())

    @property
    def length(self) -> float:
        """How far along x its pins reach."""
        return max(pin.pose.x for pin in self.pins)

    @cached_property
    def bounds(self) -> Bounds:
        if not self.metal:
            return 0.0, -self.pins[0].width / 2, self.length, self.pins[0].width / 2
        shapes = [shape for _, shape in (*self.metal, *self.levels)]
        left, bottom, right, top = shapely.total_bounds(shapes)
        return float(left), float(bottom), float(right), float(top)

    def carrying(self, *others: "Cell") -> "Cell":
        """The cell with all that other cells hold, but for their pins and their metal."""
        cells = (self, *others)
        listed = ("vias", "mounted", "levels", "crossovers", "dimensions", "grounds", "films")
        held: dict[str, Any] = {k: sum((getattr(cell, k) for cell in cells), ()) for k in listed}
        for key in ("dc_pad", "tap"):
            held[key] = next(filter(None, (getattr(cell, key) for cell in cells)), None)
        return replace(self, **held)

    def placed(self, pose: Pose) -> "Cell":
        """The cell in the coordinates in which `pose` is given."""

        def both(points: tuple[Point, Point]) -> tuple[Point, Point]:
            return pose.point(points[0]), pose.point(points[1])

        return replace(
            self,
            pins=tuple(replace(pin, pose=pose.pose(pin.pose)) for pin in self.pins),
            metal=tuple((net, pose.shape(shape)) for net, shape in self.metal),
            levels=tuple((layer, pose.shape(shape)) for layer, shape in self.levels),
            vias=tuple(map(pose.point, self.vias)),
            mounted=tuple(replace(chip, pads=both(chip.pads)) for chip in self.mounted),
            devices=tuple(device.placed(pose) for device in self.devices),
            crossovers=tuple(replace(each, ends=both(each.ends)) for each in self.crossovers),
            dc_pad=self.dc_pad and pose.point(self.dc_pad),
            tap=self.tap and pose.point(self.tap),
            grounds=tuple(replace(land, pose=pose.pose(land.pose)) for land in self.grounds),
            films=tuple(replace(film, ends=both(film.ends)) for film in self.films),
            dimensions=tuple((a, pose.point(at), b, c) for a, at, b, c in self.dimensions),
        )


def _touches(shape: Polygon, point: Point) -> bool:
    return bool(shape.distance(shapely.Point(point)) < GRID)
