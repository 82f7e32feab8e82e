"""Inductors, capacitors and resistors: printed and sized by a field solver, or chips."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal

from pydantic import Field

from artwork.core.cell import ChipKind
from artwork.core.component import Primitive, Side, SizingContext
from artwork.core.fields import (
    Capacitance,
    Frequency,
    Impedance,
    Inductance,
    Length,
    Number,
    PartName,
)
from artwork.core.part import Body, Part
from artwork.parts.endings import Bypass, Via
from artwork.parts.lands import GroundedChip, PackageName, SeriesChip, ShuntChip, unplaced_chip
from artwork.parts.strips import Hand, branch_side
from synth.errors import InputError
from synth.lumped import MOST_FINGERS, MOST_FOLDS

if TYPE_CHECKING:
    from artwork.parts.printed.body import Printed

_COMMON_KEYS = {"part", "name", "value", "shape", "connection", "side"}
_BYPASS_KEYS = {"capacitor", "capacitor_name", "dc_pad", "package"}


class LumpedPart(Primitive):
    kind: ClassVar[ChipKind]
    designator: ClassVar[str]
    chip_keys: ClassVar = {"package", "q", "self_resonance"}

    value: float | None = None
    shape: str | None = None
    connection: Literal["series", "shunt"] = "series"
    side: Side | None = None
    width: Length | None = None
    gap: Length | None = None
    lead: Length | None = None
    land_width: Length | None = None
    package: PackageName = "0402"
    q: Annotated[Number, Field(gt=0)] | None = None
    self_resonance: Frequency | None = None

    @property
    def pin_names(self) -> tuple[str, ...]:
        return ("input",) if self.connection == "shunt" else ("input", "output")

    def size(self, context: SizingContext) -> Part:
        name = self.name or context.new_name(self.designator)
        body = self._chip(name, context) if self.shape == "chip" else self.printed(context)
        if self.connection == "shunt":
            side = branch_side(self.side)
            return Part(name, self.kind, body=body, branch=True, side=side, lumped=True)
        return Part(name, self.kind, body=body, mirrored=self.side == "down", lumped=True)

    def printed(self, context: SizingContext) -> "Printed":
        from artwork.parts.printed.request import Request

        fixed = {key: getattr(self, key) for key in self._shape_keys - {"land_width"}}
        ending = self._ending(context) if self.connection == "shunt" else None
        request = Request(
            self.kind, self.value, self.shape, fixed, self.land_width, ending, context
        )
        return request.part()

    @property
    def _shape_keys(self) -> set[str]:
        return self.model_fields_set - _COMMON_KEYS

    def _ending(self, context: SizingContext) -> Body:
        return Via(context.process)

    def _chip(self, name: str, context: SizingContext) -> Body:
        if misplaced := self._shape_keys - self.chip_keys:
            raise InputError(f'a chip has no "{min(misplaced)}". Remove it.')
        if self.value is None:
            raise InputError('a chip needs "value". Add it.')
        if self.side and self.connection == "series":
            raise InputError('a chip in series has no "side". Remove it, or connect it in shunt.')
        chip = unplaced_chip(name, self.kind, self.value, self.package)
        quality = (self.q, context.medium.frequency.item()) if self.q else None
        chip = replace(chip, quality=quality, self_resonance=self.self_resonance)
        if self.connection == "shunt":
            return ShuntChip(GroundedChip(chip, context.process))
        return SeriesChip(chip)


class Inductor(LumpedPart):
    """An inductor in series or in shunt: a printed loop or spiral, or a chip."""

    kind, designator = "inductor", "L"

    value: Inductance | None = None
    shape: Literal["loop", "round", "square", "chip"] | None = None
    radius: Length | None = None
    turns: Annotated[Number, Field(gt=0)] | None = None
    crossing: Literal["bridge", "wire"] | None = None
    end: Literal["short", "bypass"] = "short"
    capacitor: Capacitance | None = None
    capacitor_name: PartName | None = None
    dc_pad: Hand | None = None

    def size(self, context: SizingContext) -> Part:
        if "end" in self.model_fields_set and (self.connection == "series" or self.shape == "chip"):
            raise InputError('"end" belongs to a printed inductor in shunt. Remove it.')
        part = super().size(context)
        return replace(part, mirrored=self.dc_pad == "right") if self.dc_pad else part

    @property
    def _shape_keys(self) -> set[str]:
        return super()._shape_keys - {"end", *(_BYPASS_KEYS if self.end == "bypass" else ())}

    def _ending(self, context: SizingContext) -> Body:
        if self.end == "bypass":
            return Bypass.sized(context, self.capacitor_name, self.capacitor, self.package)
        return super()._ending(context)


class Capacitor(LumpedPart):
    """A capacitor in series or in shunt: interdigital, overlay, or a chip."""

    kind, designator = "capacitor", "C"

    value: Capacitance | None = None
    shape: Literal["interdigital", "overlay", "chip"] | None = None
    fingers: Annotated[int, Field(ge=2, le=MOST_FINGERS)] | None = None
    length: Length | None = None
    end_gap: Length | None = None
    bus: Length | None = None
    lead_width: Length | None = None


class Resistor(LumpedPart):
    """A resistor in series or in shunt: a film or a chip."""

    kind, designator = "resistor", "R"
    chip_keys: ClassVar = {"package"}

    value: Impedance | None = None
    shape: Literal["film", "chip"] | None = None
    length: Length | None = None
    folds: Annotated[int, Field(ge=0, le=MOST_FOLDS)] | None = None
