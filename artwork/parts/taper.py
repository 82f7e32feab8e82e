"""A straight-sided change from one width to another."""

from dataclasses import dataclass
from typing import Any

from shapely import Polygon

from artwork.core.fields import Length, millimetres
from artwork.parts.base import Body, Footprint, Net, Part, PartSpec, Site, SizingContext
from synth.constants import Complexes
from synth.junctions.discontinuities import flare
from synth.medium import Medium
from synth.network.twoport import scattering


@dataclass(frozen=True)
class Taper(Body):
    length: float
    start_width: float | None
    end_width: float | None

    def footprint(self, site: Site) -> Footprint:
        start, end = self._widths(site)
        corners = [(0, -start / 2), (self.length, -end / 2), (self.length, end / 2), (0, start / 2)]
        metal = ((Net.ENTRY, Polygon(corners)),)
        return Footprint(metal, self.length, start, end, etched_through=True)

    def response(self, site: Site, medium: Medium) -> Complexes:
        start, end = self._widths(site)
        return scattering(flare(medium, lambda t: start + (end - start) * t, self.length))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        start, end = self._widths(site)
        return {"start_width": millimetres(start), "end_width": millimetres(end)}

    def _widths(self, site: Site) -> tuple[float, float]:
        return self.start_width or site.before, self.end_width or site.after


class TaperSpec(PartSpec):
    kind = "taper"

    length: Length
    start_width: Length | None = None
    end_width: Length | None = None

    def size(self, shop: SizingContext) -> Part:
        body = Taper(self.length, self.start_width, self.end_width)
        return Part(self.name or shop.new_name("taper"), self.kind, body=body)
