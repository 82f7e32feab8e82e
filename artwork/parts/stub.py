"""A stub in shunt with a line."""

from typing import ClassVar, Literal

from artwork.core.component import SizingContext
from artwork.core.fields import Length
from artwork.core.part import Part
from artwork.parts.branch import BYPASS_KEYS, RESISTOR_KEYS, BranchPart
from artwork.parts.endings import Loaded, Open, Via
from artwork.parts.lands import GroundedChip
from artwork.parts.strips import Count, strip_width
from synth.constants import REFERENCE_IMPEDANCE


class Stub(BranchPart):
    """A line in shunt that ends open, in a via, in a bypass capacitor or in a fan."""

    kind = "stub"
    keys_by_end: ClassVar = {
        "open": ("tuning_pads",),
        "short": RESISTOR_KEYS,
        "bypass": BYPASS_KEYS,
        "radial": ("radius",),
    }

    end: Literal["open", "short", "bypass", "radial"] = "open"
    """How the strip ends. "short" is a via, and "bypass" a capacitor to a via, with a DC pad."""
    radius: Length | None = None
    """The radius of a radial stub. Default: that at which its apex is a short at the design
    frequency."""
    tuning_pads: Count = 0
    """How many square islands lie beyond an open end, to lengthen it with."""

    def size(self, context: SizingContext) -> Part:
        self.require_keys_of(self.end)
        if self.end == "radial":
            return self._radial(context)
        self.require_dimensions()
        strip = self.sized_strip(context)
        if self.end == "bypass":
            return self.branch(context, strip, self.bypass(context))
        if self.end == "short":
            chip = self.resistor_chip(context)
            ending = Loaded(GroundedChip(chip, context.process)) if chip else Via(context.process)
            return self.branch(context, strip, ending)
        return self.branch(context, strip, Open(context.process, self.tuning_pads))

    def _radial(self, context: SizingContext) -> Part:
        """With no keys for its strip, the fan stands on a short neck beside a 50 Ω line."""
        from artwork.parts.radial import Radial

        line = strip_width(REFERENCE_IMPEDANCE, context)
        keys = {} if self.z0 or self.width else {"width": round(max(line / 2, 0.2), 3)}
        strip = self.model_copy(update=keys).sized_strip(context, length=round(line, 3))
        return self.branch(context, strip, Radial.sized(context, strip.width, self.radius))
