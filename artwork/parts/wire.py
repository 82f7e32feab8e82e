"""Bond wires across a break in a line, which may start from a single-layer capacitor."""

from typing import Annotated, Any

from pydantic import Field

from artwork.core.cell import Cell, Crossover, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Length, millimetres
from artwork.core.geometry import bar
from artwork.core.part import Body, Part, Site
from artwork.core.pose import Pose
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.errors import UnmakeableError
from synth.junctions import discontinuities
from synth.lumped import wires
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import scattering, series, strip
from synth.records import record

DIAMETER = 0.025
FOOT = 0.1  # mm of land around the middle of a bond
_LEAST_PITCH = 3.0  # diameters, which a bonding tool needs


@record
class WireBody(Body):
    land: float  # the width of both
    span: float  # from bond to bond
    height: float
    home: Medium  # at the design frequency
    diameter: float = DIAMETER
    count: int = 1

    @property
    def width(self) -> float:
        return self.land

    @property
    def inductance(self) -> float:
        sizes = (self.span, self.gap, self.height, self.diameter)
        return wires.inductance(*sizes, self.count, self.land, self.home)

    @property
    def first_foot(self) -> float:
        """How far its first land reaches before its bond, and beyond it."""
        return FOOT

    @property
    def gap(self) -> float:
        return self.span - self.first_foot - FOOT

    def cell(self, site: Site) -> Cell:
        first = site.covered_before + self.first_foot
        last = first + self.span
        length = last + FOOT + site.covered_after
        lands = (
            (Net.ENTRY, bar(0, first + self.first_foot, self.land)),
            (Net.EXIT, bar(last - FOOT, length, self.land)),
        )
        across = (self.land * ((n + 0.5) / self.count - 0.5) for n in range(self.count))
        spans = (
            Crossover("wire", ((first, y), (last, y)), self.diameter, self.height) for y in across
        )
        gap = ("gap", (last - FOOT - self.gap / 2, 0.0), round(self.gap, 6), -1.0)
        pins = (entry_pin(self.land), exit_pin(self.land, length))
        return Cell(pins, lands, crossovers=tuple(spans), dimensions=(gap,))

    def impedance(self, medium: Medium) -> Complexes:
        """From bond to bond."""
        ohms = wires.resistance(self.span + 2 * self.height, self.diameter, medium)
        return medium.j_omega * self.inductance + ohms / self.count

    def nport(self, site: Site, medium: Medium) -> Complexes:
        network, line = Network(medium), medium.line(self.land)
        lands = {
            "Aa": site.covered_before + self.first_foot,
            "ab": self.first_foot,
            "cd": FOOT,
            "dD": FOOT + site.covered_after,
        }
        for nodes, length in lands.items():
            network.add(scattering(strip(line, length)), nodes)
        network.add(scattering(discontinuities.gap(medium, self.land, self.land, self.gap)), "bc")
        network.add(scattering(series(self.impedance(medium))), "ad")
        return network.solve("AD").s

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {"land_width": millimetres(self.land)}

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        return {"inductance_h": float(f"{self.inductance:.3g}")}


class Wire(Primitive):
    """Gold bond wires in series, across a break in the line."""

    kind = "wire"

    length: Length = 0.5
    """The distance from bond to bond."""
    diameter: Length = DIAMETER
    """The diameter of each wire."""
    height: Length = 0.15
    """How high the wires rise above the metal."""
    count: Annotated[int, Field(ge=1, le=8)] = 1
    """How many wires lie side by side."""
    land_width: Length | None = None
    """The width of its two lands. Default: that of a 50 Ω line."""

    def size(self, context: SizingContext) -> Part:
        land = self.land_width or strip_width(REFERENCE_IMPEDANCE, context)
        body = WireBody(land, self.length, self.height, context.medium, self.diameter, self.count)
        if round(body.gap, 9) < context.process.narrowest_gap:
            least = 2 * FOOT + context.process.narrowest_gap
            raise UnmakeableError(
                f'its bonds leave no gap to etch. Give length = "{least:g} mm" or more.'
            )
        if land < (needed := _LEAST_PITCH * self.diameter * self.count):
            raise UnmakeableError(
                f'its wires do not fit across {land:g} mm. Give land_width = "{needed:g} mm" or '
                'more, or a lower "count".'
            )
        if self.height < self.diameter:
            raise UnmakeableError('its "height" is less than its "diameter". Raise it.')
        return Part(self.name or context.new_name("wire"), self.kind, body=body)
