"""The land that a process with no holes draws in place of a via."""

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.geometry import bar
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.core.strap import GroundLand
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import cascade, series, strip
from synth.records import record

# A land is this much wider than its stub, so that a stub that gives way to it does get shorter.
WIDER_THAN_STRIP = 2.4
_STUMP = 0.2  # mm of land that is drawn before the placer runs it on


@record
class EdgeLand:
    """Metal from the origin along x, which the placer runs on to an edge, and its strap."""

    width: float
    covered: float = 0.0  # how much of it lies under a chip

    @staticmethod
    def of(process: Process, least_width: float, covered: float = 0.0) -> "EdgeLand":
        return EdgeLand(round(max(process.strap_width, least_width), 3), covered)

    def cell(self, net: Net) -> Cell:
        metal = ((net, bar(0, self.covered + _STUMP, self.width)),)
        return Cell((entry_pin(self.width),), metal, grounds=(GroundLand(Pose(), self.width),))

    def chain(self, medium: Medium, to_edge: tuple[float, ...]) -> Complexes:
        """The chain matrix from the middle of what a chip covers, to ground. Until it is placed,
        its run is taken to be the usual margin of one substrate height."""
        run = to_edge[0] if to_edge else self.covered + _STUMP + medium.substrate.height
        return cascade(
            strip(medium.line(self.width), run - self.covered / 2),
            series(discontinuities.strap_impedance(medium, self.width)),
        )
