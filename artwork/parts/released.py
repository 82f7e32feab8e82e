"""The three classes by which format 1's programs make a part, adapted to the core.

New code uses `CustomPart`.
"""

from abc import abstractmethod
from dataclasses import is_dataclass, replace
from typing import Any, Self

from shapely import Polygon

from artwork.core import part
from artwork.core.cell import Cell, Crossover, Mounted, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.geometry import Bounds, Layer, Point
from artwork.core.part import Part, Site, etched_size
from artwork.core.pose import Pose
from artwork.parts.kinds import part_kinds
from synth.constants import Complexes
from synth.medium import Medium
from synth.records import public_record

part_kinds()  # so that the built-in kinds are known before a user's

_ETCH_SIGNS = {"width": 1, "strip_width": 1, "gap": -1, "end_gap": -1}


@public_record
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
    levels: tuple[tuple[Layer, Polygon], ...] = ()
    spans: tuple[Crossover, ...] = ()
    dc_pad: Point | None = None
    dimensions: tuple[tuple[str, Point, float, float], ...] = ()

    @property
    def terminals(self) -> list[Point]:
        return [pin.pose.origin for pin in self._cell().pins]

    @property
    def bounds(self) -> Bounds:
        return self._cell().bounds

    def moved(self, distance: float) -> "Footprint":
        """The footprint with all but its terminals shifted along x."""
        cell = self._cell().placed(Pose(distance))
        shifted = ("metal", "levels", "vias", "mounted", "dc_pad", "dimensions")
        return replace(self, spans=cell.crossovers, **{key: getattr(cell, key) for key in shifted})

    def _cell(self) -> Cell:
        entries = [entry_pin(self.entry_width, y) for y in self.entry_offsets]
        exits = [exit_pin(self.exit_width, self.length, y) for y in self.exit_offsets]
        pairs = range(min(len(entries), len(exits)) if self.etched_through else 0)
        return Cell(
            pins=(*entries, *exits),
            metal=self.metal,
            entries=len(entries),
            through=tuple((number, len(entries) + number) for number in pairs),
            vias=self.vias,
            mounted=self.mounted,
            levels=self.levels,
            crossovers=self.spans,
            dc_pad=self.dc_pad,
            dimensions=self.dimensions,
        )


class Body(part.Body):
    """The rigid piece of a part."""

    @abstractmethod
    def footprint(self, site: Site) -> Footprint: ...

    @abstractmethod
    def response(self, site: Site, medium: Medium) -> Complexes:
        """The body's S-parameters at 50 Ω. A part in series has a port at each terminal, and a
        branch has one."""

    def cautions(self, medium: Medium) -> list[str]:
        """Warnings of why the body may not do what was asked at the design frequency."""
        return []

    def facts(self, site: Site, frame: Pose) -> dict[str, Any]:
        return {}

    def cell(self, site: Site) -> Cell:
        cell = self.footprint(site)._cell()
        # Nothing comes after a branch, and it has no exit.
        return cell if site.after else replace(cell, pins=cell.pins[:1], entries=1, through=())

    def nport(self, site: Site, medium: Medium) -> Complexes:
        return self.response(site, medium)

    def warnings(self, medium: Medium) -> list[str]:
        return self.cautions(medium)

    def etched(self, amount: float) -> Self:
        """The body after an etch error. Only a dataclass with a field named `gap` changes, in that
        field and in its widths."""
        sizes: dict[str, Any] = vars(self) if is_dataclass(self) else {}
        if "gap" not in sizes:
            return self
        signs = ((key, sign) for key, sign in _ETCH_SIGNS.items() if sizes.get(key))
        etched = {key: etched_size(sizes[key], sign * amount) for key, sign in signs}
        return replace(self, **etched)  # type: ignore[type-var]


class PartSpec(Primitive):
    """The keys of one kind of part."""

    @abstractmethod
    def size(self, shop: SizingContext) -> Part:
        """The part at its nominal dimensions."""
