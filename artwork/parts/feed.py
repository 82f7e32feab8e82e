"""A 50 Ω line that stretches so that the chain spans the plate."""

from artwork.parts.base import Part, SizingContext
from artwork.parts.strips import StripSpec, require_along_chain
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError
from synth.units import Angle


class FeedSpec(StripSpec):
    kind = "feed"

    def size(self, shop: SizingContext) -> Part:
        if self.z0 not in (None, REFERENCE_IMPEDANCE) or isinstance(self.length, Angle):
            raise InputError('a feed is 50 Ω and has no electrical length. Use part = "line".')
        if shop.chained and self.route and self.route.stretches:
            raise InputError("give each leg of a feed's route a length, or leave out the route.")
        require_along_chain(self.route, shop)
        strip = self.sized_strip(shop, z0=REFERENCE_IMPEDANCE)
        return Part(self.name or shop.new_name("feed"), self.kind, strip, feed=True)
