"""A break in the strip."""

from dataclasses import replace
from typing import Self

from artwork.core.cell import Cell, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Length
from artwork.core.part import Body, Part, Site, etched_size
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import scattering
from synth.records import record


@record
class GapBody(Body):
    length: float

    def cell(self, site: Site) -> Cell:
        return Cell((entry_pin(site.before), exit_pin(site.after, self.length)))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        return scattering(discontinuities.gap(medium, site.before, site.after, self.length))

    def etched(self, amount: float) -> Self:
        return replace(self, length=etched_size(self.length, -amount))


class Gap(Primitive):
    """A gap of a given length between two strips."""

    kind = "gap"

    length: Length
    """The distance between the two strips."""

    def size(self, context: SizingContext) -> Part:
        return Part(self.name or context.new_name("gap"), self.kind, body=GapBody(self.length))
