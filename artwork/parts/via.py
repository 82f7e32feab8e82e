"""A ground at a node."""

from dataclasses import replace

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.component import Primitive, Side, SizingContext
from artwork.core.geometry import bar
from artwork.core.part import Part, Site
from artwork.core.pose import Pose
from artwork.parts import endings
from artwork.parts.lands import via_pad_side
from artwork.parts.strips import branch_side
from synth.amplifier.gain import input_reflection
from synth.constants import MU_0, Complexes
from synth.medium import Medium
from synth.network.twoport import cascade, scattering, series, strip
from synth.records import record

# µ0·h. The models of the tee and of the hole each shorten the neck, and this near they do so
# twice. It is fitted to the planar solver; benchmarks/grounds_and_wires.py checks it.
_BESIDE = 0.145


@record
class ViaBody(endings.RfShort):
    """A via whose pad adjoins the edge of a line."""

    ending: endings.Via

    @property
    def width(self) -> float:
        return via_pad_side(self.ending.process)

    def cell(self, site: Site) -> Cell:
        end = self.ending.cell(Site(self.width)).placed(Pose(self._to_hole(site)))
        neck = (Net.ENTRY, bar(0, self._to_hole(site), self.width))
        return replace(end, pins=(entry_pin(self.width),), metal=(neck, *end.metal))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        drilled = self.ending.process.ground == "via"
        given_back = series(medium.j_omega * MU_0 * medium.substrate.height * _BESIDE * drilled)
        neck = scattering(cascade(strip(medium.line(self.width), self._to_hole(site)), given_back))
        end = self.ending.nport(Site(self.width, to_edge=site.to_edge), medium)
        return input_reflection(neck, end[..., 0, 0])[..., None, None]

    def _to_hole(self, site: Site) -> float:
        return (site.before + self.width) / 2


class Via(Primitive):
    """A ground beside a line or at its end: a via, or a strap if the process has no holes."""

    kind = "via"

    side: Side | None = None
    """Which side of the line it lies on. Default: the placer's choice."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return ("input",)

    def size(self, context: SizingContext) -> Part:
        name, body = self.name or context.new_name("via"), ViaBody(endings.Via(context.process))
        return Part(name, self.kind, body=body, branch=True, side=branch_side(self.side))
