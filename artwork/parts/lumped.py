"""Inductors, capacitors and resistors: printed and sized by a field solver, or chips."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from artwork.design.fields import (
    Capacitance,
    Frequency,
    Impedance,
    Inductance,
    Length,
    Name,
    Number,
)
from artwork.parts.base import Body, ChipKind, Part, PartSpec, Workshop
from artwork.parts.connections import UNITS, Printed, Series, Shunt
from artwork.parts.endings import Bypass, Via
from artwork.parts.lands import GroundedChip, PackageName, SeriesChip, ShuntChip, unplaced_chip
from artwork.parts.strips import Hand, Side, branch_side, strip_width
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError, UnmakeableError
from synth.lumped.capacitors import MOST_FINGERS, Interdigital, Overlay
from synth.lumped.inductors import Loop, RoundSpiral, SquareSpiral
from synth.lumped.resistors import MOST_FOLDS, Film
from synth.lumped.shape import Limits, Shape
from synth.lumped.sizing import Sizer
from synth.units import engineering

_BYPASS_KEYS = {"capacitor", "capacitor_name", "dc_pad", "package"}


class LumpedSpec(PartSpec):
    kind: ClassVar[ChipKind]
    designator: ClassVar[str]
    tiny: ClassVar[float]  # less than any printed part has
    shapes: ClassVar[dict[str, type[Shape]]]  # with none named, the first, or else the second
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

    def size(self, shop: Workshop) -> Part:
        name = self.name or shop.new_name(self.designator)
        body = self._chip(name, shop) if self.shape == "chip" else self.printed(shop)
        if self.connection == "shunt":
            side = branch_side(self.side)
            return Part(name, self.kind, body=body, branch=True, side=side, lumped=True)
        return Part(name, self.kind, body=body, mirrored=self.side == "down", lumped=True)

    def printed(self, shop: Workshop) -> Printed:
        names = [self.shape] if self.shape else list(self.shapes)
        names = [name for name in names if not self._misplaced(name)][:2] or names[:1]
        for key in self._misplaced(names[0]):
            raise InputError(f'a {names[0]} {self.kind} has no "{key}". Remove it.')
        limits, connect, sizers = self._limits(shop), self._connector(shop), list[Sizer]()
        substrate = shop.medium.substrate
        for name in names:
            kind = self.shapes[name]
            given = {key: getattr(self, key) for key in kind.dimensions()}
            fixed = {key: size for key, size in given.items() if size is not None}
            if set(kind.sizing_keys) <= set(fixed):
                if flaw := (shape := kind.given(fixed, limits)).flaw():
                    raise UnmakeableError(flaw)
                return connect(name, shape)
            if self.value is None:
                needed = ", ".join(f'"{key}"' for key in kind.sizing_keys)
                raise InputError(f'a {name} {self.kind} needs "value", or all of {needed}.')
            trials = partial(kind.trials, fixed=fixed, limits=limits, substrate=substrate)
            sizers.append(Sizer(trials, lambda s: connect("", s).measured(), substrate))
            if found := sizers[-1].shape_for(self.value):
                return connect(name, found)
        reached = [value for sizer in sizers for value in sizer.reachable(self.tiny)]
        raise UnmakeableError(self._out_of_range(names, reached, shop))

    def ending(self, shop: Workshop) -> Body:
        return Via(shop.process)

    def _limits(self, shop: Workshop) -> Limits:
        process, width = shop.process, strip_width(REFERENCE_IMPEDANCE, shop)
        gap, wavelength = round(process.narrowest_gap, 6), shop.medium.line(width).length(360)
        least = (process.min_width, gap, process.min_resistor_width)
        return Limits(*least, width, wavelength.item(), process.films, max(self._lead, 2 * gap))

    @property
    def _lead(self) -> float:
        return 0.2

    def _connector(self, shop: Workshop) -> Callable[[str, Shape], Printed]:
        rest = (self.value, shop.medium, self.land_width or strip_width(REFERENCE_IMPEDANCE, shop))
        if self.connection == "series":
            return lambda name, shape: Series(self.kind, name, shape, *rest)
        ending = self.ending(shop)
        return lambda name, shape: Shunt(self.kind, name, shape, *rest, ending)

    def _misplaced(self, shape: str) -> list[str]:
        own = (
            self.chip_keys if shape == "chip" else {"land_width", *self.shapes[shape].dimensions()}
        )
        return sorted(self.model_fields_set - own - set(self._common_keys()))

    def _common_keys(self) -> Iterator[str]:
        yield from ("part", "name", "value", "shape", "connection", "side")

    def _chip(self, name: str, shop: Workshop) -> Body:
        for key in self._misplaced("chip"):
            raise InputError(f'a chip has no "{key}". Remove it.')
        if self.value is None:
            raise InputError('a chip needs "value". Add it.')
        if self.side and self.connection == "series":
            raise InputError('a chip in series has no "side". Remove it, or connect it in shunt.')
        chip = unplaced_chip(name, self.kind, self.value, self.package)
        quality = (self.q, shop.medium.frequency.item()) if self.q else None
        chip = replace(chip, quality=quality, self_resonance=self.self_resonance)
        if self.connection == "shunt":
            return ShuntChip(GroundedChip(chip, shop.process))
        return SeriesChip(chip)

    def _out_of_range(self, shapes: list[str], reached: list[float], shop: Workshop) -> str:
        unit, at = UNITS[self.kind][0], engineering(shop.medium.frequency.item(), "Hz")
        fixed = self.model_fields_set - set(self._common_keys())
        what = f"{' or '.join(shapes)} {self.kind}"
        others = ", ".join(f'"{name}"' for name in [*self.shapes, "chip"] if name not in shapes)
        remedy = f"{'fix fewer dimensions, ' * bool(fixed)}or use another shape: {others}."
        if not reached:
            return f"no such {what} can be made that is well under resonance at {at}. " + (
                f"Use finer lines, {remedy}"
            )
        low, high = (engineering(float(f"{f(reached):.3g}"), unit) for f in (min, max))
        return (
            f"a {what} of {engineering(self.value or 0, unit)} cannot be made. At {at}, in "
            f"{self.connection} and with this process, the range is about {low} to {high}. "
            f"Use a value in it, {remedy}"
        )


class InductorSpec(LumpedSpec):
    kind, designator, tiny = "inductor", "L", 1e-12
    shapes: ClassVar = {"loop": Loop, "round": RoundSpiral, "square": SquareSpiral}

    value: Inductance | None = None
    shape: Literal["loop", "round", "square", "chip"] | None = None
    radius: Length | None = None
    turns: Number | None = None
    crossing: Literal["bridge", "wire"] | None = None
    end: Literal["short", "bypass"] = "short"
    capacitor: Capacitance | None = None
    capacitor_name: Name | None = None
    dc_pad: Hand | None = None

    def size(self, shop: Workshop) -> Part:
        if "end" in self.model_fields_set and (self.connection == "series" or self.shape == "chip"):
            raise InputError('"end" belongs to a printed inductor in shunt. Remove it.')
        part = super().size(shop)
        return replace(part, mirrored=self.dc_pad == "right") if self.dc_pad else part

    def ending(self, shop: Workshop) -> Body:
        if self.end == "bypass":
            return Bypass.sized(shop, self.capacitor_name, self.capacitor, self.package)
        return super().ending(shop)

    @property
    def _lead(self) -> float:
        """A large coil stands further off the line that it would couple to."""
        return 0.6 if self.connection == "shunt" and (self.value or 0) > 3e-9 else super()._lead

    def _common_keys(self) -> Iterator[str]:
        yield from (*super()._common_keys(), "end", *(_BYPASS_KEYS if self.end == "bypass" else ()))


class CapacitorSpec(LumpedSpec):
    kind, designator, tiny = "capacitor", "C", 1e-16
    shapes: ClassVar = {"interdigital": Interdigital, "overlay": Overlay}

    value: Capacitance | None = None
    shape: Literal["interdigital", "overlay", "chip"] | None = None
    fingers: Annotated[int, Field(ge=2, le=MOST_FINGERS)] | None = None
    length: Length | None = None
    end_gap: Length | None = None
    bus: Length | None = None
    lead_width: Length | None = None


class ResistorSpec(LumpedSpec):
    kind, designator, tiny = "resistor", "R", 1e-3
    shapes: ClassVar = {"film": Film}
    chip_keys: ClassVar = {"package"}

    value: Impedance | None = None
    shape: Literal["film", "chip"] | None = None
    length: Length | None = None
    folds: Annotated[int, Field(ge=0, le=MOST_FOLDS)] | None = None
