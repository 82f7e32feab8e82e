"""How a branch ends: open, through a via, or through a capacitor to a via."""

from dataclasses import replace
from typing import Any

import numpy as np

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.component import SizingContext
from artwork.core.geometry import bar
from artwork.core.part import Body, Site
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.dc_tap import DcTap
from artwork.parts.ground import WIDER_THAN_STRIP, EdgeLand
from artwork.parts.lands import (
    GroundedChip,
    SeriesChip,
    onto_pad,
    roomy_gap,
    unplaced_chip,
    via_pad_side,
)
from synth import junctions
from synth.amplifier.gain import input_reflection
from synth.constants import Complexes
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import cascade, left_open, series, shorted, strip
from synth.records import record
from synth.stock import nearest_stock_value
from synth.units import engineering

_BETWEEN_CHIPS = 0.25  # mm of land, so that their solder stays apart
_BEHIND = {Net.ENTRY: Net.BEHIND_CHIP}


@record
class Open(Body):
    """An open end, with islands beyond it that can be bonded on to lengthen the stub."""

    process: Process
    tuning_pads: int = 0

    def cell(self, site: Site) -> Cell:
        gap, side = roomy_gap(self.process), self._pad_side(site)
        starts = [gap + index * (side + gap) for index in range(self.tuning_pads)]
        pads = tuple((Net.NOTHING, bar(start, start + side, side)) for start in starts)
        return Cell((entry_pin(site.before),), pads)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        side, width, chain = self._pad_side(site), site.before, []
        for _ in range(self.tuning_pads):
            chain.append(discontinuities.gap(medium, width, side, roomy_gap(self.process)))
            chain.append(strip(medium.line(side), side))
            width = side
        return left_open(cascade(*chain, discontinuities.open_end(medium, width)))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return np.ones((len(medium.frequency), 1, 1), complex)

    def _pad_side(self, site: Site) -> float:
        return max(site.before, 0.3)


class RfShort(Body):
    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return -np.ones((len(medium.frequency), 1, 1), complex)


@record
class Via(RfShort):
    """A stub's end that is shorted to ground. The strip is measured to the centre of the hole, or
    to the start of the land that runs to a strap. A site's `after` is the width to which the strip
    steps there, if the land's metal is flared."""

    process: Process

    def cell(self, site: Site) -> Cell:
        if self.process.ground == "edge":
            return replace(self._edge_land(site).cell(Net.ENTRY), pins=(entry_pin(site.before),))
        pad = via_pad_side(self.process)
        land = bar(-pad / 2, pad / 2, max(pad, site.before))
        return Cell((entry_pin(site.before),), ((Net.ENTRY, land),), vias=((0.0, 0.0),))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        if self.process.ground == "edge":
            land = self._edge_land(site)
            step = junctions.through_step(medium, site.before, site.after or land.width)
            return shorted(cascade(step, land.chain(medium, site.to_edge)))
        pad = via_pad_side(self.process)
        hole = discontinuities.via_impedance(
            medium, self.process.via_diameter, max(pad, site.before)
        )
        return shorted(cascade(onto_pad(medium, site.before, pad, pad), series(hole)))

    def _edge_land(self, site: Site) -> EdgeLand:
        return EdgeLand.of(self.process, WIDER_THAN_STRIP * site.before)


@record
class Bypass(RfShort):
    """A stub's end that is shorted by a chip capacitor to a via. The strip is measured to the
    centre of the capacitor's pad, and the DC pad lies beside that."""

    capacitor: GroundedChip
    tap: DcTap

    @staticmethod
    def sized(
        context: SizingContext, name: str | None, value: float | None, package: str
    ) -> "Bypass":
        """A bypass with this capacitor. With no value given, it takes the stock value that best
        cancels the inductance to ground."""
        chip = unplaced_chip(name or context.new_name("C"), "capacitor", value or 1.0, package)
        if value is None:
            loop = GroundedChip(chip, context.process).chain(context.medium)[0]
            reactance = abs((loop[0, 1] / loop[1, 1]).imag)
            resonant = 1 / (abs(context.medium.j_omega[0]) * reactance)
            chip = replace(chip, value=nearest_stock_value(resonant))
        return Bypass(GroundedChip(chip, context.process), DcTap(context.process))

    def cell(self, site: Site) -> Cell:
        lands = self.capacitor.cell(site.before)
        tap = self.tap.cell(lands.bounds[3])
        return replace(lands, metal=lands.metal + tap.metal).carrying(tap)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        package = self.capacitor.package
        arrival = onto_pad(medium, site.before, package.pad_width, package.pad_length)
        tap = self.tap.load(medium, site.to_edge[1:])
        return shorted(
            cascade(arrival, tap, self.capacitor.chain(medium, site.to_edge, site.before))
        )

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        chip = self.capacitor.chip
        value = engineering(chip.value, "F")
        keys = {"capacitor": value, "capacitor_name": chip.name, "package": chip.package}
        return keys | self.tap.frozen_keys()


@record
class Damped(Body):
    """A resistor from the strip's end to a bypass. Away from the design frequency it loads the
    chain, which steadies a transistor."""

    resistor: SeriesChip
    bypass: Bypass

    def cell(self, site: Site) -> Cell:
        lands = self.resistor.cell(Site(site.before, covered_after=_BETWEEN_CHIPS))
        shift = lands.length + self.bypass.capacitor.package.pad_length / 2
        tail = self.bypass.cell(Site(self.resistor.width)).placed(Pose(shift))
        (_, near), (_, far) = lands.metal
        # It runs on under the capacitor's land, so that rounding cannot part the two.
        far = bar(far.bounds[0], shift, self.resistor.width)
        behind = ((_BEHIND.get(net, net), shape) for net, shape in [(Net.ENTRY, far), *tail.metal])
        metal, mounted = ((Net.ENTRY, near), *behind), (*lands.mounted, *tail.mounted)
        return replace(tail, pins=lands.pins[:1], metal=metal, mounted=mounted)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        to_capacitor = _BETWEEN_CHIPS + self.bypass.capacitor.package.pad_length / 2
        through = self.resistor.nport(Site(site.before, covered_after=to_capacitor), medium)
        end = self.bypass.nport(Site(self.resistor.width, to_edge=site.to_edge), medium)
        return input_reflection(through, end[..., 0, 0])[..., None, None]

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return self.bypass.frozen_keys(site) | {"resistor_name": self.resistor.chip.name}


@record
class Loaded(Body):
    """A stub's end with a chip resistor to a via. The strip is measured to the centre of the
    resistor's pad."""

    resistor: GroundedChip

    def cell(self, site: Site) -> Cell:
        return self.resistor.cell(site.before)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        package = self.resistor.package
        arrival = onto_pad(medium, site.before, package.pad_width, package.pad_length)
        return shorted(cascade(arrival, self.resistor.chain(medium, site.to_edge, site.before)))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {"resistor_name": self.resistor.chip.name}
