"""A quarter wave of thin line that brings DC to the chain and is open to RF."""

from typing import ClassVar, Literal

from artwork.core.fields import Length
from artwork.parts.base import Body, Part, SizingContext
from artwork.parts.branch import BYPASS_KEYS, BranchSpec
from artwork.parts.radial import Radial
from synth.units import Angle


class BiasSpec(BranchSpec):
    kind = "bias"
    keys_by_end: ClassVar = {
        "bypass": BYPASS_KEYS,
        "chip": BYPASS_KEYS,
        "radial": ("radius", "dc_pad"),
    }

    end: Literal["bypass", "chip", "radial"] = "bypass"
    radius: Length | None = None

    def size(self, shop: SizingContext) -> Part:
        self.require_keys_of(self.end)
        strip = self.sized_strip(shop, length=Angle(90))
        ending: Body
        if self.end == "radial":
            ending = Radial.sized(shop, strip.width, self.radius)
        else:
            ending = self.bypass(shop)
        return self.branch(shop, strip, ending)
