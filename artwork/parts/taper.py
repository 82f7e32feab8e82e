"""A straight-sided change from one width to another."""

from dataclasses import replace
from typing import Any, Self

from shapely import Polygon

from artwork.core.cell import Cell, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Length, millimetres
from artwork.core.part import Body, Part, Site, etched_size
from synth.constants import Complexes
from synth.junctions.discontinuities import flare
from synth.medium import Medium
from synth.network.twoport import scattering
from synth.records import record


@record
class TaperBody(Body):
    length: float
    start_width: float | None
    end_width: float | None

    def cell(self, site: Site) -> Cell:
        start, end = self._widths(site)
        corners = [(0, -start / 2), (self.length, -end / 2), (self.length, end / 2), (0, start / 2)]
        pins = (entry_pin(start), exit_pin(end, self.length))
        return Cell(pins, ((Net.ENTRY, Polygon(corners)),), through=((0, 1),))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        start, end = self._widths(site)
        return scattering(flare(medium, lambda t: start + (end - start) * t, self.length))

    def etched(self, amount: float) -> Self:
        start, end = (x and etched_size(x, amount) for x in (self.start_width, self.end_width))
        return replace(self, start_width=start, end_width=end)

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        start, end = self._widths(site)
        return {"start_width": millimetres(start), "end_width": millimetres(end)}

    def _widths(self, site: Site) -> tuple[float, float]:
        return self.start_width or site.before, self.end_width or site.after


class Taper(Primitive):
    """A taper from the width before it to the width after it, unless these are given."""

    kind = "taper"

    length: Length
    """Its length along the line."""
    start_width: Length | None = None
    """The width at its start. Default: that of the part before it, or 50 Ω at a port."""
    end_width: Length | None = None
    """The width at its end. Default: that of the part after it, or 50 Ω at a port."""

    def size(self, context: SizingContext) -> Part:
        body = TaperBody(self.length, self.start_width, self.end_width)
        return Part(self.name or context.new_name("taper"), self.kind, body=body)
