"""A line in the chain."""

from artwork.parts.base import Part, SizingContext
from artwork.parts.strips import StripSpec, require_along_chain


class LineSpec(StripSpec):
    kind = "line"

    def size(self, shop: SizingContext) -> Part:
        self.require_dimensions()
        require_along_chain(self.route, shop)
        return Part(self.name or shop.new_name("line"), self.kind, self.sized_strip(shop))
