"""A 50 Ω line that stretches to where it is needed."""

from artwork.core.component import SizingContext
from artwork.core.part import Part
from artwork.parts.strips import StripPart
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError
from synth.units import Angle


class Feed(StripPart):
    """A 50 Ω line. With no length, it stretches and bends to reach the edge or its neighbour."""

    kind = "feed"

    def size(self, context: SizingContext) -> Part:
        if self.z0 not in (None, REFERENCE_IMPEDANCE) or isinstance(self.length, Angle):
            raise InputError('a feed is 50 Ω and has no electrical length. Use part = "line".')
        strip = self.sized_strip(context, z0=REFERENCE_IMPEDANCE)
        return Part(self.name or context.new_name("feed"), self.kind, strip, feed=True)
