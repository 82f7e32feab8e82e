"""A break in the strip."""

from dataclasses import dataclass

from artwork.core.fields import Length
from artwork.parts.base import Body, Footprint, Part, PartSpec, Site, SizingContext
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import scattering


@dataclass(frozen=True)
class Gap(Body):
    length: float

    def footprint(self, site: Site) -> Footprint:
        return Footprint((), self.length, site.before, site.after)

    def response(self, site: Site, medium: Medium) -> Complexes:
        return scattering(discontinuities.gap(medium, site.before, site.after, self.length))


class GapSpec(PartSpec):
    kind = "gap"

    length: Length

    def size(self, shop: SizingContext) -> Part:
        return Part(self.name or shop.new_name("gap"), self.kind, body=Gap(self.length))
