"""A stub in shunt with the chain."""

from typing import ClassVar, Literal

from artwork.parts.base import Part, Workshop
from artwork.parts.branch import BYPASS_KEYS, BranchSpec
from artwork.parts.endings import Open, Via
from artwork.parts.strips import Count


class StubSpec(BranchSpec):
    kind = "stub"
    keys_by_end: ClassVar = {"open": ("tuning_pads",), "short": (), "bypass": BYPASS_KEYS}

    end: Literal["open", "short", "bypass"] = "open"
    tuning_pads: Count = 0

    def size(self, shop: Workshop) -> Part:
        self.require_dimensions()
        self.require_keys_of(self.end)
        strip = self.sized_strip(shop)
        if self.end == "bypass":
            return self.branch(shop, strip, self.bypass(shop))
        if self.end == "short":
            return self.branch(shop, strip, Via(shop.process))
        return self.branch(shop, strip, Open(shop.process, self.tuning_pads))
