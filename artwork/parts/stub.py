"""A stub in shunt with the chain."""

from typing import ClassVar, Literal

from artwork.parts.base import Part, SizingContext
from artwork.parts.branch import BYPASS_KEYS, RESISTOR_KEYS, BranchSpec
from artwork.parts.endings import Loaded, Open, Via
from artwork.parts.lands import GroundedChip
from artwork.parts.strips import Count


class StubSpec(BranchSpec):
    kind = "stub"
    keys_by_end: ClassVar = {
        "open": ("tuning_pads",),
        "short": RESISTOR_KEYS,
        "bypass": BYPASS_KEYS,
    }

    end: Literal["open", "short", "bypass"] = "open"
    tuning_pads: Count = 0

    def size(self, shop: SizingContext) -> Part:
        self.require_dimensions()
        self.require_keys_of(self.end)
        strip = self.sized_strip(shop)
        if self.end == "bypass":
            return self.branch(shop, strip, self.bypass(shop))
        if self.end == "short":
            chip = self.resistor_chip(shop)
            ending = Loaded(GroundedChip(chip, shop.process)) if chip else Via(shop.process)
            return self.branch(shop, strip, ending)
        return self.branch(shop, strip, Open(shop.process, self.tuning_pads))
