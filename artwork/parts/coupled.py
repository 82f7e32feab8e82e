"""Coupled lines: two equal strips side by side."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, Self

import shapely
from pydantic import model_validator

from artwork.core.cell import Cell, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, Side, SizingContext
from artwork.core.fields import Coupling, Impedance, Length, LineLength, millimetres
from artwork.core.geometry import drawable
from artwork.core.part import Body, Dimension, Part, Site, etched_size
from artwork.core.pose import Pose
from artwork.core.process import Process
from synth import coupled
from synth.constants import Complexes
from synth.errors import InputError, UnmakeableError
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import left_open, scattering, strip
from synth.records import record
from synth.units import Angle


@record
class CoupledBody(Body):
    """The metal and the model of a pair of coupled strips. The second lies on the left of the
    first."""

    strip_width: float
    gap: float
    length: float
    cut_back: float | None  # of the two open ends of a filter's section; None with four terminals
    home: Medium

    @property
    def width(self) -> float:
        return self.strip_width

    @property
    def coupled(self) -> bool:
        return True

    def cell(self, site: Site) -> Cell:
        width, pitch, cut = self.width, self.width + self.gap, self.cut_back or 0.0
        first = shapely.box(0, -width / 2, self.length - cut, width / 2)
        second = shapely.box(cut, pitch - width / 2, self.length, pitch + width / 2)
        dimensions = (("gap", (self.length / 2, pitch / 2), self.gap, -1.0),)
        if self.cut_back is not None:
            ends = (entry_pin(width), exit_pin(width, self.length, pitch))
            return Cell(ends, ((Net.ENTRY, first), (Net.EXIT, second)), dimensions=dimensions)
        pins = (
            entry_pin(width),
            entry_pin(width, pitch, "coupled"),
            exit_pin(width, self.length),
            exit_pin(width, self.length, pitch, "isolated"),
        )
        metal = ((Net.ENTRY, first), (Net.ENTRY, second))
        return Cell(pins, metal, entries=2, through=((0, 2), (1, 3)), dimensions=dimensions)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        pair = coupled.analyse(self.width, self.gap, medium.substrate, medium.frequency)
        if self.cut_back is None:
            return pair.scattering(self.length)
        network = Network(medium)
        network.add(pair.scattering(self.length - 2 * self.cut_back), "abcd")
        for end in "bc":
            network.add(left_open(discontinuities.open_end(medium, self.width)), end)
        for lead in ("Aa", "dD"):
            network.add(scattering(strip(medium.line(self.width), self.cut_back)), lead)
        return network.solve("AD").s

    def etched(self, amount: float) -> Self:
        width, gap = etched_size(self.width, amount), etched_size(self.gap, -amount)
        return replace(self, strip_width=width, gap=gap)

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        width, gap, length = self.width, self.gap, self.length
        radian = 1 / self.home.line(width).phase_constant.item()
        shortest = max(length / 2, 3.01 * (self.cut_back or 0))
        # The strips that lead to four ends are as wide as the pair, and a step would leave slivers.
        wider = Dimension(width, max(width / 2, process.min_width), 2 * width, 4 * width)
        return ({} if self.cut_back is None else {"width": wider}) | {
            "gap": Dimension(gap, max(gap / 3, process.narrowest_gap), 3 * gap, 4 * gap),
            "length": Dimension(length, shortest, 1.5 * length, radian),
        }

    def resized(self, values: Mapping[str, float]) -> Self:
        width, gap = values.get("width", self.width), values.get("gap", self.gap)
        return replace(self, strip_width=width, gap=gap, length=values.get("length", self.length))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        sizes = {"width": self.width, "gap": self.gap, "length": self.length}
        sizes |= {} if self.cut_back is None else {"cut_back": self.cut_back}
        asked = dict.fromkeys(("z_even", "z_odd", "coupling"))
        return asked | {key: millimetres(size) for key, size in sizes.items()}

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        pair = coupled.analyse(self.width, self.gap, self.home.substrate, self.home.frequency[0])
        modes = {"z_even_ohm": pair.even.z0, "z_odd_ohm": pair.odd.z0}
        return {"gap_mm": self.gap} | {key: round(float(z), 3) for key, z in modes.items()}


class Coupled(Primitive):
    """Coupled lines, given by their mode impedances, their coupling, or their dimensions."""

    kind = "coupled"

    z_even: Impedance | None = None
    """The even-mode impedance, given with z_odd."""
    z_odd: Impedance | None = None
    """The odd-mode impedance, given with z_even."""
    coupling: Coupling | None = None
    """The coupling of a matched quarter wave, in place of z_even and z_odd."""
    width: Length | None = None
    """The width of each strip, given with gap in place of impedances."""
    gap: Length | None = None
    """The gap between the strips, given with width."""
    length: LineLength = Angle(90)
    """The coupled length. An electrical one is the mean of the two modes'."""
    ends: Literal["all", "diagonal"] = "all"
    """With "all" it has four terminals, and with "diagonal" it is a filter's section, with two ends
    left open."""
    cut_back: Length | None = None
    """How much each open end is shortened. Default: the length that its fringe adds."""
    side: Side = "up"
    """Where the second strip lies, when they run to the right."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = [{"z_even", "z_odd"}, {"coupling"}, {"width", "gap"}]
        if self.model_fields_set & set().union(*ways) not in ways:
            raise InputError('give "z_even" and "z_odd", or "coupling", or "width" and "gap".')
        if self.coupling == 0:
            raise InputError("no pair of strips couples all of the power. Give more than 0 dB.")
        if self.cut_back and self.ends == "all":
            raise InputError('"cut_back" belongs to ends = "diagonal". Add that, or remove it.')
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        four = ("input", "coupled", "output", "isolated")
        return four if self.ends == "all" else ("input", "output")

    def cross_section(self, medium: Medium) -> tuple[float, float]:
        """The width of each strip and the gap between them in mm, as given or as synthesised."""
        if self.width and self.gap:
            return self.width, self.gap
        modes = (self.z_even or 0.0, self.z_odd or 0.0)
        modes = coupled.mode_impedances(self.coupling) if self.coupling else modes
        width, gap = coupled.dimensions(*modes, medium.substrate, medium.frequency.item())
        return drawable(width), drawable(gap)

    def size(self, context: SizingContext) -> Part:
        medium, (width, gap) = context.medium, self.cross_section(context.medium)
        if gap < context.process.narrowest_gap and not self.gap:
            raise UnmakeableError(
                f"the strips need a gap of {gap:.3f} mm, and this process makes "
                f"{context.process.narrowest_gap:.3f} mm. Ask for looser coupling, or use a "
                "thicker substrate."
            )
        length, cut_back = self.length, None
        if isinstance(length, Angle):
            pair = coupled.analyse(width, gap, medium.substrate, medium.frequency)
            length = drawable(pair.length(length.degrees, self.ends == "diagonal").item())
        if self.ends == "diagonal":
            fringe = (
                discontinuities.open_end_capacitance(medium, width) / medium.line(width).capacitance
            )
            cut_back = self.cut_back or drawable(max(fringe.item(), context.process.narrowest_gap))
            if length <= 3 * cut_back:
                raise UnmakeableError(
                    f'it is too short. Give length = "{3 * cut_back + 0.001:.3f} mm" or more.'
                )
        body = CoupledBody(width, gap, length, cut_back, medium)
        name = self.name or context.new_name(self.kind)
        return Part(name, self.kind, body=body, mirrored=self.side == "down")
