"""A length of microstrip between two nodes."""

from artwork.core.component import SizingContext
from artwork.core.part import Part
from artwork.parts.strips import StripPart


class Line(StripPart):
    """A line of a given impedance or width, and a physical or electrical length."""

    kind = "line"

    def size(self, context: SizingContext) -> Part:
        self.require_dimensions()
        return Part(self.name or context.new_name("line"), self.kind, self.sized_strip(context))
