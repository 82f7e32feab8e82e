"""Lands that several parts share: for chips, vias and DC wires."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated

import shapely
from pydantic import AfterValidator
from shapely import Polygon

from artwork.core.cell import Cell, ChipKind, Mounted, Net, entry_pin, exit_pin
from artwork.core.geometry import Point, bar
from artwork.core.part import Body, Site
from artwork.core.process import Process
from synth import chips, junctions
from synth.chips import ideal_impedance
from synth.constants import Complexes
from synth.errors import InputError, suggestion
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import (
    cascade,
    input_admittance,
    scattering,
    series,
    shorted,
    shunt,
    strip,
)
from synth.units import engineering, rounded

DC_PAD = 1.0  # the side of a square that takes a bond or a soldered wire
DC_LEAD_WIDTH, _DC_LEAD_LENGTH = 0.2, 0.4


def _known_package(name: str) -> str:
    if name not in chips.PACKAGES:
        raise InputError(f'unknown package "{name}". {suggestion(name, chips.PACKAGES)}')
    return name


PackageName = Annotated[str, AfterValidator(_known_package)]


def roomy_gap(process: Process) -> float:
    """The width in mm of a gap that this process etches with ease."""
    return max(0.1, process.narrowest_gap)


@dataclass(frozen=True)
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


@dataclass(frozen=True)
class GroundedChip:
    """A chip from a pad at the origin to a via."""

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
        via = far + self._to_via
        hot = bar(at - half, at + half, max(package.pad_width, width))
        cold = bar(far - half, via + via_pad / 2, max(package.pad_width, via_pad))
        return Cell(
            (entry_pin(width),),
            ((Net.ENTRY, hot), (Net.GROUND, cold)),
            vias=((via, 0.0),),
            mounted=(replace(self.chip, pads=((at, 0.0), (far, 0.0))),),
        )

    def chain(self, medium: Medium) -> Complexes:
        """The chain matrix from the centre of the near pad, through the chip and the via, to
        ground."""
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


@dataclass(frozen=True)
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
        return shorted(cascade(neck, self.grounded.chain(medium)))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        chip = self.grounded.chip
        return shorted(series(ideal_impedance(chip.part, chip.value, medium)))

    def _to_pad(self, site: Site) -> float:
        return (site.before + self.grounded.package.pad_length) / 2


def chip_impedance(chip: Mounted, medium: Medium) -> Complexes:
    package = chips.PACKAGES[chip.package]
    return chips.impedance(
        medium, package, chip.part, chip.value, chip.quality, chip.self_resonance
    )


def chip_warnings(chip: Mounted, frequency: float) -> Iterator[str]:
    """A warning for a chip inductor near its self-resonance. A capacitor gets none, as it is still
    a good DC block above its own."""
    if chip.part == "inductor":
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


def dc_tap(clear_of: float, process: Process) -> tuple[tuple[tuple[Net, Polygon], ...], Point]:
    """The metal of a DC lead from the origin along y and of its pad beyond `clear_of`, and the
    pad's centre."""
    half = max(DC_LEAD_WIDTH, process.min_width) / 2
    near = clear_of + max(_DC_LEAD_LENGTH, roomy_gap(process))
    centre = (0.0, near + DC_PAD / 2)
    lead = shapely.box(-half, 0, half, centre[1])
    pad = shapely.box(-DC_PAD / 2, near, DC_PAD / 2, near + DC_PAD)
    return ((Net.ENTRY, lead), (Net.ENTRY, pad)), centre


def dc_tap_load(medium: Medium) -> Complexes:
    lead = strip(medium.line(DC_LEAD_WIDTH), _DC_LEAD_LENGTH)
    pad = strip(medium.line(DC_PAD), DC_PAD)
    rim = discontinuities.open_end(medium, DC_PAD)
    return shunt(input_admittance(cascade(lead, rim, pad, rim)))
