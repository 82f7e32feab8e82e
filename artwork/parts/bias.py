"""A bias line: a quarter wave of thin line that brings in DC and is an open circuit at RF."""

import math
from typing import ClassVar, Literal

from artwork.core.component import SizingContext
from artwork.core.fields import Length
from artwork.core.part import Body, Part
from artwork.parts.branch import BYPASS_KEYS, DC_KEYS, BranchPart
from artwork.parts.radial import Radial
from artwork.parts.strips import strip_width, thinnest_width
from synth.lines.dc import ohms_per_square, width_for_density
from synth.units import Angle

_MOST_DROP, _MOST_SHARE = 0.1, 0.02  # V, and a share of the supply
_FOR_THE_LINE = 0.85  # of that; the rest is for trimming, and for the strips at its two ends
_LOWEST_IMPEDANCE = 22.0  # wider strips make poor junctions


class Bias(BranchPart):
    """A bias line with its DC pad, and a bypass capacitor or a radial stub."""

    kind = "bias"
    keys_by_end: ClassVar = {
        "bypass": BYPASS_KEYS,
        "chip": BYPASS_KEYS,
        "radial": ("radius", *DC_KEYS),
    }

    end: Literal["bypass", "chip", "radial"] = "bypass"
    """What shorts the line for RF: a capacitor to a via ("bypass" or "chip"), or a radial stub."""
    radius: Length | None = None
    """The radius of the radial stub. Default: resonant at the design frequency."""

    def size(self, context: SizingContext) -> Part:
        self.require_keys_of(self.end)
        sized = self
        if self.current and not (self.z0 or self.width):
            width = width_for_current(self.current, self.given_length or Angle(90), context)
            sized = self.model_copy(update={"width": width})
        strip = sized.sized_strip(context, length=Angle(90))
        ending: Body
        if self.end == "radial":
            ending = Radial.sized(context, strip.width, self.radius, self.tap(context))
        else:
            ending = self.bypass(context)
        return self.branch(context, strip, ending)


def most_drop(supply: float | None) -> float:
    """The volts that the metal from a DC pad to its load may drop, before that is a finding."""
    return max(_MOST_DROP, _MOST_SHARE * (supply or 0))


def width_for_current(current: float, length: float | Angle, context: SizingContext) -> float:
    """The least width in mm at which a line drops under 0.1 V, within the process's current
    density. It stops at a 22 Ω line, and the checks then say what is left."""
    medium, process = context.medium, context.process
    width = max(
        thinnest_width(context),
        width_for_density(current, medium.substrate, process.max_current_density),
    )
    # A wider line is shorter, so the length of the first is enough.
    if isinstance(length, Angle):
        length = medium.line(width).length(length.degrees).item()
    for_drop = current * ohms_per_square(medium.substrate) * length / (_FOR_THE_LINE * _MOST_DROP)
    if (needed := max(width, math.ceil(for_drop * 1e3) / 1e3)) == thinnest_width(context):
        return needed
    return min(needed, strip_width(_LOWEST_IMPEDANCE, context))
