"""Lands for a chip capacitor, inductor or resistor, in series or in shunt."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

from pydantic import model_validator

from artwork.design.fields import Capacitance, Impedance, Inductance
from artwork.geometry import bar
from artwork.parts.base import (
    Body,
    ChipKind,
    Footprint,
    Net,
    Part,
    PartSpec,
    Site,
    Workshop,
)
from artwork.parts.lands import GroundedChip, PackageName, SeriesChip, chip_impedance, unplaced_chip
from artwork.parts.strips import Side, branch_side
from synth.constants import Complexes
from synth.errors import InputError
from synth.medium import Medium
from synth.twoport import cascade, series, shorted, strip


@dataclass(frozen=True)
class ShuntChip(Body):
    """Its near pad adjoins the edge of the chain."""

    grounded: GroundedChip

    @property
    def width(self) -> float:
        return self.grounded.package.pad_width

    def footprint(self, site: Site) -> Footprint:
        lands = self.grounded.footprint(self.width, at=self._to_pad(site))
        neck = (Net.ENTRY, bar(0, self._to_pad(site), self.width))
        return replace(lands, metal=(neck, *lands.metal))

    def response(self, site: Site, medium: Medium) -> Complexes:
        neck = strip(medium.line(self.width), self._to_pad(site))
        return shorted(cascade(neck, self.grounded.chain(medium)))

    def ideal(self, site: Site, medium: Medium) -> Complexes:
        return shorted(series(chip_impedance(self.grounded.chip, medium)))

    def _to_pad(self, site: Site) -> float:
        return (site.before + self.grounded.package.pad_length) / 2


class _ChipSpec(PartSpec):
    kind: ClassVar[ChipKind]
    designator: ClassVar[str]

    value: float
    shape: Literal["chip"]
    connection: Literal["series", "shunt"] = "series"
    package: PackageName = "0402"
    side: Side | None = None

    @model_validator(mode="before")
    @classmethod
    def _has_a_shape(cls, data: Any) -> Any:
        if "shape" not in data:
            raise InputError('it needs a "shape". Add shape = "chip".')
        return data

    def size(self, shop: Workshop) -> Part:
        name = self.name or shop.new_name(self.designator)
        chip = unplaced_chip(name, self.kind, self.value, self.package)
        if self.connection == "shunt":
            body = ShuntChip(GroundedChip(chip, shop.process))
            side = branch_side(self.side)
            return Part(name, self.kind, body=body, branch=True, side=side, lumped=True)
        if self.side:
            raise InputError('a part in series has no "side". Remove it, or connect it in shunt.')
        return Part(name, self.kind, body=SeriesChip(chip), lumped=True)


class CapacitorSpec(_ChipSpec):
    kind = "capacitor"
    designator = "C"

    value: Capacitance


class InductorSpec(_ChipSpec):
    kind = "inductor"
    designator = "L"

    value: Inductance


class ResistorSpec(_ChipSpec):
    kind = "resistor"
    designator = "R"

    value: Impedance
