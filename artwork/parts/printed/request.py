"""Choosing and sizing the shape of a printed part from the keys that a design gives."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

from artwork.core.cell import ChipKind
from artwork.core.component import SizingContext
from artwork.core.part import Body
from artwork.parts.printed.body import UNITS, Printed
from artwork.parts.printed.connections import Series, Shunt
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError, UnmakeableError
from synth.lumped.capacitors import Interdigital, Overlay
from synth.lumped.loops import Loop
from synth.lumped.resistors import Film
from synth.lumped.shape import Limits, Shape, solved
from synth.lumped.sizing import Sizer
from synth.lumped.spirals import RoundSpiral, SquareSpiral
from synth.records import record
from synth.units import engineering, rounded

# With no shape named, the first is used, or else the second.
SHAPES: dict[ChipKind, dict[str, type[Shape]]] = {
    "inductor": {"loop": Loop, "round": RoundSpiral, "square": SquareSpiral},
    "capacitor": {"interdigital": Interdigital, "overlay": Overlay},
    "resistor": {"film": Film},
}
_TINY = {"inductor": 1e-12, "capacitor": 1e-16, "resistor": 1e-3}  # less than any printed part


@record
class Request:
    kind: ChipKind
    value: float | None
    shape: str | None
    fixed: Mapping[str, Any]  # dimensions, by their keys
    land_width: float | None
    ending: Body | None  # of a part in shunt
    context: SizingContext

    def part(self) -> Printed:
        names, sizers = self._shape_names(), list[Sizer]()
        substrate = self.context.medium.substrate
        for name in names:
            kind = SHAPES[self.kind][name]
            if set(kind.sizing_keys) <= set(self.fixed):
                if flaw := (shape := kind.given(self.fixed, self._limits)).flaw():
                    raise UnmakeableError(flaw)
                solved(shape, substrate)  # refuses one that is too large, while its key is known
                return self._connected(name, shape)
            if self.value is None:
                needed = ", ".join(f'"{key}"' for key in kind.sizing_keys)
                raise InputError(f'this {name} {self.kind} needs "value", or all of {needed}.')
            trials = partial(
                kind.trials, fixed=self.fixed, limits=self._limits, substrate=substrate
            )
            sizers.append(Sizer(trials, lambda s: self._connected("", s).measured(), substrate))
            if found := sizers[-1].shape_for(self.value):
                return self._connected(name, found)
        reached = [value for sizer in sizers for value in sizer.reachable(_TINY[self.kind])]
        raise UnmakeableError(self._out_of_range(names, reached))

    def _shape_names(self) -> list[str]:
        shapes = SHAPES[self.kind]
        names = [self.shape] if self.shape else list(shapes)
        misplaced = {name: set(self.fixed) - set(shapes[name].dimensions()) for name in names}
        if not (fitting := [name for name in names if not misplaced[name]]):
            key = min(misplaced[names[0]])
            raise InputError(f'this {names[0]} {self.kind} has no "{key}". Remove it.')
        return fitting[:2]

    @cached_property
    def _limits(self) -> Limits:
        process, width = self.context.process, strip_width(REFERENCE_IMPEDANCE, self.context)
        gap, wavelength = (
            round(process.narrowest_gap, 6),
            self.context.medium.line(width).length(360),
        )
        # A large coil stands further off the line that it would couple to.
        large = self.kind == "inductor" and self.ending and (self.value or 0) > 3e-9
        lead = max(0.6 if large else 0.2, 2 * gap)
        least = (process.min_width, gap, process.min_resistor_width)
        return Limits(*least, width, wavelength.item(), process.films, lead)

    def _connected(self, name: str, shape: Shape) -> Printed:
        line_width = self.land_width or self._limits.line_width
        common = (self.kind, name, shape, self.value, self.context.medium, line_width)
        return Shunt(*common, self.ending) if self.ending else Series(*common)

    def _out_of_range(self, names: list[str], reached: list[float]) -> str:
        unit, at = UNITS[self.kind][0], engineering(self.context.medium.frequency.item(), "Hz")
        what = f"{' or '.join(names)} {self.kind}"
        others = ", ".join(f'"{x}"' for x in [*SHAPES[self.kind], "chip"] if x not in names)
        remedy = f"{'fix fewer dimensions, ' * bool(self.fixed)}or use another shape: {others}."
        if not reached:
            return f"no such {what} is well under its resonance at {at}. Use finer lines, {remedy}"
        return (
            f"no {what} of {engineering(self.value or 0, unit)} can be made. At {at}, in "
            f"{'shunt' if self.ending else 'series'} and with this process, the range is about "
            f"{rounded(min(reached), unit)} to {rounded(max(reached), unit)}. Use a value in it, "
            f"{remedy}"
        )
