from dataclasses import dataclass

import numpy as np
import shapely

import artwork
from artwork.parts import Body, Footprint, Length, Net, Part, PartSpec


@dataclass(frozen=True)
class Patch(Body):
    side: float

    def footprint(self, site):
        square = shapely.box(0, -self.side / 2, self.side, self.side / 2)
        return Footprint(
            metal=((Net.ENTRY, square),),
            length=self.side,
            entry_width=self.side,
            exit_width=self.side,
            etched_through=True,
        )

    def response(self, site, medium):
        line = medium.line(self.side)
        step, delay = (line.z0 - 50) / (line.z0 + 50), np.exp(-line.propagation * self.side)
        s11, s21 = np.array([step * (1 - delay**2), delay * (1 - step**2)]) / (
            1 - (step * delay) ** 2
        )
        return np.moveaxis([[s11, s21], [s21, s11]], -1, 0)


class PatchSpec(PartSpec):
    kind = "patch"

    side: Length

    def size(self, shop):
        return Part(self.name or shop.new_name("patch"), self.kind, body=Patch(self.side))


chain = [{"part": "feed"}, {"part": "patch", "side": "2 mm"}, {"part": "feed"}]
design = artwork.load({"name": "mine", "frequency": "3 GHz", "plates": {"p": {"chain": chain}}})
artwork.build(design, only=["gds", "s2p"])
