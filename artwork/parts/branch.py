"""The keys that stubs and bias lines share."""

from typing import ClassVar

from artwork.core.cell import Mounted
from artwork.core.component import Side, SizingContext
from artwork.core.fields import Capacitance, Impedance, PartName
from artwork.core.part import Body, Part, Strip
from artwork.parts.endings import Bypass, Damped
from artwork.parts.lands import PackageName, SeriesChip, unplaced_chip
from artwork.parts.strips import Hand, StripPart, branch_side
from synth.errors import InputError

RESISTOR_KEYS = ("resistor", "resistor_name", "package")
BYPASS_KEYS = ("capacitor", "capacitor_name", "dc_pad", *RESISTOR_KEYS)


class BranchPart(StripPart):
    keys_by_end: ClassVar[dict[str, tuple[str, ...]]]

    side: Side | None = None
    """Which side of the line it lies on. Default: the placer's choice."""
    capacitor: Capacitance | None = None
    """The bypass capacitor. Default: the E6 value nearest to series resonance with its via."""
    capacitor_name: PartName | None = None
    """The name of that capacitor. Default: C1, C2 and so on."""
    resistor: Impedance | None = None
    """A chip resistor between the strip and its via or bypass capacitor."""
    resistor_name: PartName | None = None
    """The name of that resistor. Default: R1, R2 and so on."""
    package: PackageName = "0402"
    """The package of its chips."""
    dc_pad: Hand | None = None
    """Which side the DC pad lies on, looking along the strip. Default: the placer's choice."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return ("input",)

    def require_keys_of(self, end: str) -> None:
        for other, keys in self.keys_by_end.items():
            for key in sorted(self.model_fields_set & set(keys) - set(self.keys_by_end[end])):
                raise InputError(f'"{key}" belongs to end = "{other}". Remove it, or change "end".')

    def bypass(self, context: SizingContext) -> Body:
        bypass = Bypass.sized(context, self.capacitor_name, self.capacitor, self.package)
        chip = self.resistor_chip(context)
        return Damped(SeriesChip(chip), bypass) if chip else bypass

    def resistor_chip(self, context: SizingContext) -> Mounted | None:
        if self.resistor is None:
            return None
        name = self.resistor_name or context.new_name("R")
        return unplaced_chip(name, "resistor", self.resistor, self.package)

    def branch(self, context: SizingContext, strip: Strip, ending: Body) -> Part:
        return Part(
            self.name or context.new_name(self.kind),
            self.kind,
            strip,
            ending,
            branch=True,
            side=branch_side(self.side),
            mirrored=self.dc_pad == "right" if self.dc_pad else None,
        )
