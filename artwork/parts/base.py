"""A sized part: a strip that may be folded, a rigid body, or a strip that ends in a body."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from typing import Any, Literal

import shapely
from shapely import Polygon
from shapely.affinity import translate

from artwork.core.geometry import Bounds, Frame, Heading, Layer, Point
from artwork.core.path import Route
from artwork.design.materials import Process
from artwork.design.part import PartTable
from synth.constants import Complexes
from synth.medium import Medium

ChipKind = Literal["capacitor", "inductor", "resistor"]


@dataclass(frozen=True)
class Strip:
    width: float
    length: float  # along the centre line; a feed's comes from the placer
    z0: float | None = None  # as asked, when the width was not
    degrees: float | None = None  # as asked, when the length was not
    route: Route | None = None  # as asked


class Net(Enum):
    """What a piece of a body's metal must be joined to."""

    ENTRY = "entry"
    EXIT = "exit"
    BEHIND_CHIP = "behind a chip"  # an island that the branch reaches through a mounted part
    GROUND = "ground"
    NOTHING = "nothing"


@dataclass(frozen=True)
class Mounted:
    """A chip that is soldered on after etching."""

    name: str
    part: ChipKind
    value: float
    package: str
    pads: tuple[Point, Point]
    quality: tuple[float, float] | None = None  # its Q, and the frequency at which it has that
    self_resonance: float | None = None


@dataclass(frozen=True)
class Crossover:
    """A path above the conductor, from one point of it to another."""

    kind: Literal["bridge", "wire", "overlay"]
    ends: tuple[Point, Point]
    width: float  # or a wire's diameter
    height: float  # of its underside, above the conductor
    capacitance: float = 0.0  # an overlay lands on the first end, and has this to the second


@dataclass(frozen=True)
class Footprint:
    """A body's shape. It is entered at the origin, along x."""

    metal: tuple[tuple[Net, Polygon], ...] = ()
    length: float = 0.0  # to the exit of a part in series
    entry_width: float = 0.0
    exit_width: float = 0.0
    etched_through: bool = False  # each entry and its exit are one conductor
    entry_offsets: tuple[float, ...] = (0.0,)  # the y of each terminal; the first is zero
    exit_offsets: tuple[float, ...] = (0.0,)
    vias: tuple[Point, ...] = ()
    mounted: tuple[Mounted, ...] = ()
    levels: tuple[tuple[Layer, Polygon], ...] = ()  # beyond the conductor
    spans: tuple[Crossover, ...] = ()
    dc_pad: Point | None = None
    # For the drawing: a name, a place, a size, and its share of the etch compensation.
    dimensions: tuple[tuple[str, Point, float, float], ...] = ()

    @property
    def terminals(self) -> list[Point]:
        """Of a part in series."""
        entries = [(0.0, y) for y in self.entry_offsets]
        return [*entries, *((self.length, y) for y in self.exit_offsets)]

    @cached_property
    def bounds(self) -> Bounds:
        if not self.metal:
            return 0.0, -self.entry_width / 2, self.length, self.entry_width / 2
        shapes = [shape for _, shape in (*self.metal, *self.levels)]
        left, bottom, right, top = shapely.total_bounds(shapes)
        return float(left), float(bottom), float(right), float(top)

    def moved(self, distance: float) -> "Footprint":
        """Along x."""

        def on(point: Point) -> Point:
            return point[0] + distance, point[1]

        return replace(
            self,
            metal=tuple((net, translate(shape, distance)) for net, shape in self.metal),
            levels=tuple((layer, translate(shape, distance)) for layer, shape in self.levels),
            vias=tuple(map(on, self.vias)),
            mounted=tuple(replace(m, pads=(on(m.pads[0]), on(m.pads[1]))) for m in self.mounted),
            spans=tuple(replace(s, ends=(on(s.ends[0]), on(s.ends[1]))) for s in self.spans),
            dc_pad=self.dc_pad and on(self.dc_pad),
            dimensions=tuple((a, on(at), b, c) for a, at, b, c in self.dimensions),
        )


@dataclass(frozen=True)
class Site:
    """What a body finds around it."""

    before: float  # the width of the strip that leads to it
    after: float = 0.0
    covered_before: float = 0.0  # how much of its length a branch at that end takes up
    covered_after: float = 0.0
    clear_before: float = 0.0  # how far a wide body must keep from a branch at that end
    clear_after: float = 0.0


class Body(ABC):
    """The rigid piece of a part: one source for its shape and its behaviour."""

    @property
    def width(self) -> float | None:
        """Of its terminals; None when it adapts to its neighbours."""
        return None

    @property
    def width_at_branch(self) -> float | None:
        return self.width

    @property
    def one_sided(self) -> bool:
        """It keeps to the left of the chain, and leaves the right to a branch."""
        return False

    @abstractmethod
    def footprint(self, site: Site) -> Footprint: ...

    @abstractmethod
    def response(self, site: Site, medium: Medium) -> Complexes:
        """S-parameters at 50 Ω: at each terminal in series, else a one-port."""

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        """What stands for it in the ideal chain."""
        return self.response(site, medium)

    def current_path(self, site: Site) -> list[Point]:
        """Where one current runs through it, for the flux that it shares with strips."""
        return []

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        """The design-file keys that fix what it chose for itself. None takes a key out."""
        return {}

    def cautions(self, medium: Medium) -> list[str]:
        """Why it may not do what was asked at the design frequency."""
        return []

    def facts(self, site: Site, frame: Frame) -> dict[str, Any]:
        """What design.json says about it. A key ends in its unit."""
        return {}


@dataclass(frozen=True)
class Part:
    name: str
    kind: str
    strip: Strip | None = None
    body: Body | None = None
    branch: bool = False  # it hangs off the chain instead of carrying it
    side: Heading | None = None  # of a branch, as asked
    mirrored: bool | None = None  # its body, as asked
    feed: bool = False  # its length is no promise
    lumped: bool = False


@dataclass(frozen=True)
class SizingContext:
    """What sizing a part needs."""

    medium: Medium  # at the design frequency
    process: Process
    new_name: Callable[[str], str]  # the next free name with a prefix
    chained: bool = True  # in a circuit, parts may run any way
    port_spacing: float = 0.0  # that the connectors of one wall need


class PartSpec(PartTable, ABC):
    """The keys of one kind of part."""

    @abstractmethod
    def size(self, shop: SizingContext) -> Part:
        """The part at its textbook dimensions."""
