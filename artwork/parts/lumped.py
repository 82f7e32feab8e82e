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
from artwork.parts.lands import (
    GroundedChip,
    PackageName,
    SeriesChip,
    ShuntChip,
    chip_impedance,
    unplaced_chip,
)
from artwork.parts.strips import Hand, branch_side
from artwork.parts.vendor import measured_chip, read_data
from synth.errors import InputError
from synth.lumped import MOST_FINGERS, MOST_FOLDS

if TYPE_CHECKING:
    from artwork.parts.printed.body import Printed

_COMMON_KEYS = {"part", "name", "vary", "value", "shape", "connection", "side"}
_DATA_KEYS = {"touchstone", "data"}
_BYPASS_KEYS = {"capacitor", "capacitor_name", "dc_pad", "package"}


class LumpedPart(Primitive):
    kind: ClassVar[ChipKind]
    designator: ClassVar[str]
    chip_keys: ClassVar = {"package", "q", "self_resonance", *_DATA_KEYS}

    value: float | None = None
    """The value that it is sized to."""
    shape: str | None = None
    """How it is made."""
    connection: Literal["series", "shunt"] = "series"
    """In series with the line, or in shunt to ground."""
    side: Side | None = None
    """Which side a shunt part or a loop lies on, or which way a spiral winds."""
    width: Length | None = None
    """The width of its trace, fingers, plate, film or square. Default: chosen with its value."""
    gap: Length | None = None
    """The gap between its turns, fingers or folds. Default: chosen with its value."""
    lead: Length | None = None
    """The length from each terminal to the part. Default: 0.2 mm, or 0.6 mm in shunt over 3 nH."""
    land_width: Length | None = None
    """The width of the land that keeps it clear of a branch. Default: that of a 50 Ω line."""
    package: PackageName = "0402"
    """The package of a chip."""
    q: Annotated[Number, Field(gt=0)] | None = None
    """The Q of a chip at the design frequency. Default: typical of its package."""
    self_resonance: Frequency | None = None
    """The self-resonant frequency of a chip. Default: typical of its package."""
    touchstone: str | None = None
    """The maker's Touchstone file of a chip, relative to the design. It also gives the value."""
    data: tuple[str, ...] = ()
    """The lines of that file, which then replace it. `freeze` writes them."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return ("input",) if self.connection == "shunt" else ("input", "output")

    def size(self, context: SizingContext) -> Part:
        name = self.name or context.new_name(self.designator)
        body = self._body(name, context)
        if self.connection == "shunt":
            side = branch_side(self.side)
            return Part(name, self.kind, body=body, branch=True, side=side, lumped=True)
        return Part(name, self.kind, body=body, mirrored=self.side == "down", lumped=True)

    def _body(self, name: str, context: SizingContext) -> Body:
        return self._chip(name, context) if self.shape == "chip" else self.printed(context)

    def printed(self, context: SizingContext) -> "Printed":
        from artwork.parts.printed.request import Request

        if self.model_fields_set & _DATA_KEYS:
            raise InputError('only a chip has a "touchstone" file. Add shape = "chip".')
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
        if self.value is None and not (self.touchstone or self.data):
            raise InputError('a chip needs "value". Add it.')
        if self.side and self.connection == "series":
            raise InputError('a chip in series has no "side". Remove it, or connect it in shunt.')
        chip = unplaced_chip(name, self.kind, self.value or 0.0, self.package)
        quality = (self.q, context.medium.frequency.item()) if self.q else None
        chip = replace(chip, quality=quality, self_resonance=self.self_resonance)
        if self.touchstone or self.data:
            if self.q or self.self_resonance or self.vary:
                raise InputError(
                    'its "touchstone" file fixes all that it does. Remove "q", "self_resonance" '
                    'and "vary".'
                )
            data = read_data(self.touchstone, self.data, context.folder)
            chip = measured_chip(chip, data, in_line=self.connection == "series")
            chip_impedance(chip, context.medium)  # refuses data that end below the design frequency
        if self.connection == "shunt":
            return ShuntChip(GroundedChip(chip, context.process))
        return SeriesChip(chip)


class Inductor(LumpedPart):
    """An inductor in series or in shunt: a printed loop or spiral, or a chip."""

    kind, designator = "inductor", "L"

    value: Inductance | None = None
    """The inductance that it is sized to."""
    shape: Literal["loop", "round", "square", "chip"] | None = None
    """A printed loop, a round or a square spiral, or a chip. Default: a loop, or else round."""
    radius: Length | None = None
    """The radius of the loop, or of a spiral's outer turn. Default: chosen with its value."""
    turns: Annotated[Number, Field(gt=0)] | None = None
    """How many turns it has. Default: 0.75 for a loop; for a spiral, chosen with its value."""
    crossing: Literal["bridge", "wire"] | None = None
    """How a spiral's inner end is led out. Default: a bridge."""
    end: Literal["short", "bypass"] = "short"
    """How a printed shunt inductor ends. "bypass" adds a capacitor and a DC pad, to carry bias."""
    capacitor: Capacitance | None = None
    """The bypass capacitor. Default: the E6 value nearest to series resonance with its via."""
    capacitor_name: PartName | None = None
    """The name of that capacitor. Default: C1, C2 and so on."""
    dc_pad: Hand | None = None
    """Which side the DC pad lies on. Default: the placer's choice."""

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
    """A capacitor in series or in shunt: interdigital, overlay, a chip, or single-layer."""

    kind, designator = "capacitor", "C"

    value: Capacitance | None = None
    """The capacitance that it is sized to."""
    shape: Literal["interdigital", "overlay", "chip", "single-layer"] | None = None
    """How it is made. Default: interdigital, or else overlay."""
    fingers: Annotated[int, Field(ge=2, le=MOST_FINGERS)] | None = None
    """How many fingers it has. Default: chosen with its value."""
    length: Length | None = None
    """The overlap of its fingers, or the length of its plate. Default: chosen with its value."""
    end_gap: Length | None = None
    """The gap at the tip of each finger. Default: as between the fingers."""
    bus: Length | None = None
    """The width of the bars that join the fingers. Default: chosen with the fingers."""
    lead_width: Length | None = None
    """The width of an interdigital capacitor's leads. Default: chosen with the fingers."""

    def _body(self, name: str, context: SizingContext) -> Body:
        if self.shape != "single-layer":
            return super()._body(name, context)
        from artwork.parts.single_layer import ShuntSingleLayer, SingleLayer

        if misplaced := self._shape_keys - {"width", "land_width"}:
            raise InputError(f'a single-layer capacitor has no "{min(misplaced)}". Remove it.')
        if self.value is None:
            raise InputError('a single-layer capacitor needs "value". Add it.')
        body = SingleLayer.sized(self.value, self.width, self.land_width, context)
        return ShuntSingleLayer(body, Via(context.process)) if self.connection == "shunt" else body


class Resistor(LumpedPart):
    """A resistor in series or in shunt: a film or a chip."""

    kind, designator = "resistor", "R"
    chip_keys: ClassVar = {"package", *_DATA_KEYS}

    value: Impedance | None = None
    """The resistance that it is sized to."""
    shape: Literal["film", "chip"] | None = None
    """A printed film, or a chip. Default: a film."""
    length: Length | None = None
    """The length of the film. Default: chosen with its value."""
    folds: Annotated[int, Field(ge=0, le=MOST_FOLDS)] | None = None
    """How often the film is folded. Default: none up to 20 squares."""
