"""A stub in shunt with a line."""

from typing import ClassVar, Literal

from artwork.core.component import SizingContext
from artwork.core.part import Part
from artwork.parts.branch import BYPASS_KEYS, RESISTOR_KEYS, BranchPart
from artwork.parts.endings import Loaded, Open, Via
from artwork.parts.lands import GroundedChip
from artwork.parts.strips import Count


class Stub(BranchPart):
    """A line in shunt that ends open, in a via, or in a bypass capacitor."""

    kind = "stub"
    keys_by_end: ClassVar = {
        "open": ("tuning_pads",),
        "short": RESISTOR_KEYS,
        "bypass": BYPASS_KEYS,
    }

    end: Literal["open", "short", "bypass"] = "open"
    """How the strip ends. "short" is a via, and "bypass" a capacitor to a via, with a DC pad."""
    tuning_pads: Count = 0
    """How many square islands lie beyond an open end, to lengthen it with."""

    def size(self, context: SizingContext) -> Part:
        self.require_dimensions()
        self.require_keys_of(self.end)
        strip = self.sized_strip(context)
        if self.end == "bypass":
            return self.branch(context, strip, self.bypass(context))
        if self.end == "short":
            chip = self.resistor_chip(context)
            ending = Loaded(GroundedChip(chip, context.process)) if chip else Via(context.process)
            return self.branch(context, strip, ending)
        return self.branch(context, strip, Open(context.process, self.tuning_pads))
