"""A bias line: a quarter wave of thin line that brings in DC and is an open circuit at RF."""

from typing import ClassVar, Literal

from artwork.core.component import SizingContext
from artwork.core.fields import Length
from artwork.core.part import Body, Part
from artwork.parts.branch import BYPASS_KEYS, BranchPart
from artwork.parts.radial import Radial
from synth.units import Angle


class Bias(BranchPart):
    """A bias line with its DC pad, and a bypass capacitor or a radial stub."""

    kind = "bias"
    keys_by_end: ClassVar = {
        "bypass": BYPASS_KEYS,
        "chip": BYPASS_KEYS,
        "radial": ("radius", "dc_pad"),
    }

    end: Literal["bypass", "chip", "radial"] = "bypass"
    """What shorts the line for RF: a capacitor to a via ("bypass" or "chip"), or a radial stub."""
    radius: Length | None = None
    """The radius of the radial stub. Default: resonant at the design frequency."""

    def size(self, context: SizingContext) -> Part:
        self.require_keys_of(self.end)
        strip = self.sized_strip(context, length=Angle(90))
        ending: Body
        if self.end == "radial":
            ending = Radial.sized(context, strip.width, self.radius)
        else:
            ending = self.bypass(context)
        return self.branch(context, strip, ending)
