"""Lands that several parts share: for chips and vias."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any

from pydantic import AfterValidator

from artwork.core.cell import Cell, ChipKind, Mounted, Net, entry_pin, exit_pin
from artwork.core.geometry import bar
from artwork.core.part import Body, Site
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.ground import WIDER_THAN_STRIP, EdgeLand
from artwork.parts.vendor import frozen_chip, measured_chip_warnings
from synth import chips, junctions
from synth.chips import ideal_impedance
from synth.constants import Complexes
from synth.errors import InputError, suggestion
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import (
    cascade,
    scattering,
    series,
    shorted,
    strip,
)
from synth.records import record
from synth.units import engineering, rounded


def _known_package(name: str) -> str:
    if name not in chips.PACKAGES:
        raise InputError(f'unknown package "{name}". {suggestion(name, chips.PACKAGES)}')
    return name


PackageName = Annotated[str, AfterValidator(_known_package)]


def roomy_gap(process: Process) -> float:
    """The width in mm of a gap that this process etches with ease."""
    return max(0.1, process.narrowest_gap)


@record
class SeriesChip(Body):
    chip: Mounted

    @property
    def width(self) -> float:
        return chips.PACKAGES[self.chip.package].pad_width

    def cell(self, site: Site) -> Cell:
        package = chips.PACKAGES[self.chip.package]
        half = package.pad_length / 2
        first = site.covered_before + half
        second = first + package.pitch
        length = second + half + site.covered_after
        lands = (
            (Net.ENTRY, bar(0, first + half, self.width)),
            (Net.EXIT, bar(second - half, length, self.width)),
        )
        chip = replace(self.chip, pads=((first, 0.0), (second, 0.0)))
        return Cell((entry_pin(self.width), exit_pin(self.width, length)), lands, mounted=(chip,))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        package, land = chips.PACKAGES[self.chip.package], medium.line(self.width)
        chain = cascade(
            strip(land, site.covered_before + package.pad_length / 2),
            chips.mounted(medium, package, chip_impedance(self.chip, medium)),
            strip(land, site.covered_after + package.pad_length / 2),
        )
        return scattering(chain)

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return scattering(series(ideal_impedance(self.chip.part, self.chip.value, medium)))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return frozen_chip(self.chip)


@record
class GroundedChip:
    """A chip from a pad at the origin to a via, or to a land with a strap."""

    chip: Mounted
    process: Process

    @property
    def package(self) -> chips.Package:
        return chips.PACKAGES[self.chip.package]

    @property
    def _to_via(self) -> float:
        """The distance from the centre of the far pad to the via, which stays clear of the
        solder."""
        return (self.package.pad_length + via_pad_side(self.process)) / 2

    def cell(self, width: float, at: float = 0.0) -> Cell:
        package, via_pad = self.package, via_pad_side(self.process)
        far, half = at + package.pitch, package.pad_length / 2
        hot = (Net.ENTRY, bar(at - half, at + half, max(package.pad_width, width)))
        mounted = (replace(self.chip, pads=((at, 0.0), (far, 0.0))),)
        if self.process.ground == "edge":
            land = self._edge_land(width).cell(Net.GROUND).placed(Pose(far - half))
            return Cell((entry_pin(width),), (hot, *land.metal), mounted=mounted).carrying(land)
        via = far + self._to_via
        cold = (Net.GROUND, bar(far - half, via + via_pad / 2, max(package.pad_width, via_pad)))
        return Cell((entry_pin(width),), (hot, cold), vias=((via, 0.0),), mounted=mounted)

    def _edge_land(self, width: float) -> EdgeLand:
        own = self.package.pad_width
        least = WIDER_THAN_STRIP * width if width > own else own
        return EdgeLand.of(self.process, least, self.package.pad_length)

    def chain(self, medium: Medium, to_edge: tuple[float, ...] = (), width: float = 0) -> Complexes:
        """The chain matrix from the centre of the near pad, through the chip and the via or the
        strap, to ground. `width` is that of the strip which ends in it."""
        if self.process.ground == "edge":
            edge, half = self._edge_land(width), self.package.pad_length / 2
            return cascade(
                chips.mounted(medium, self.package, chip_impedance(self.chip, medium)),
                onto_pad(medium, self.package.pad_width, edge.width, 2 * half),
                edge.chain(medium, to_edge),
            )
        land = medium.line(max(self.package.pad_width, via_pad_side(self.process)))
        return cascade(
            chips.mounted(medium, self.package, chip_impedance(self.chip, medium)),
            strip(land, self._to_via),
            series(
                discontinuities.via_impedance(medium, self.process.via_diameter, float(land.width))
            ),
        )


def unplaced_chip(name: str, part: ChipKind, value: float, package: str) -> Mounted:
    return Mounted(name, part, value, package, ((0.0, 0.0), (0.0, 0.0)))


@record
class ShuntChip(Body):
    """A chip from a line to ground. Its near pad adjoins the edge of the line."""

    grounded: GroundedChip

    @property
    def width(self) -> float:
        return self.grounded.package.pad_width

    def cell(self, site: Site) -> Cell:
        lands = self.grounded.cell(self.width, at=self._to_pad(site))
        neck = (Net.ENTRY, bar(0, self._to_pad(site), self.width))
        return replace(lands, metal=(neck, *lands.metal))

    def nport(self, site: Site, medium: Medium) -> Complexes:
        neck = strip(medium.line(self.width), self._to_pad(site))
        return shorted(cascade(neck, self.grounded.chain(medium, site.to_edge)))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        chip = self.grounded.chip
        return shorted(series(ideal_impedance(chip.part, chip.value, medium)))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return frozen_chip(self.grounded.chip)

    def _to_pad(self, site: Site) -> float:
        return (site.before + self.grounded.package.pad_length) / 2


def chip_impedance(chip: Mounted, medium: Medium) -> Complexes:
    package = chips.PACKAGES[chip.package]
    if chip.measured:
        return chip.measured.impedance(medium, package, chip.value)
    return chips.impedance(
        medium, package, chip.part, chip.value, chip.quality, chip.self_resonance
    )


def chip_warnings(chip: Mounted, frequency: float) -> Iterator[str]:
    """A warning for a chip inductor near its self-resonance. A capacitor gets none, as it is still
    a good DC block above its own."""
    if chip.measured:
        yield from measured_chip_warnings(chip, chip.measured, frequency)
    elif chip.part == "inductor":
        typical = chips.inductor_resonance(chips.PACKAGES[chip.package], chip.value)
        if (resonance := chip.self_resonance or typical) < chips.NEAR_RESONANCE * frequency:
            yield (
                f"the chip resonates at about {rounded(resonance, 'Hz')}, so it does not act as "
                f"{engineering(chip.value, 'H')}. Use a smaller value, or give its self_resonance."
            )


def via_pad_side(process: Process) -> float:
    return process.via_diameter + 2 * process.via_ring


def onto_pad(medium: Medium, width: float, pad_width: float, pad_length: float) -> Complexes:
    """The chain matrix that corrects a strip measured to the centre of a pad, whose last stretch is
    really as wide as that pad."""
    wide = max(width, pad_width)
    return cascade(
        strip(medium.line(width), -pad_length / 2),
        junctions.through_step(medium, width, wide),
        strip(medium.line(wide), pad_length / 2),
    )
