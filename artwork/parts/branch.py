"""The keys that stubs and bias lines share."""

from dataclasses import replace
from typing import Annotated, Any, ClassVar

from pydantic import Field

from artwork.core.cell import Mounted
from artwork.core.component import Component, Side, SizingContext, read_component, written_entry
from artwork.core.fields import Capacitance, Current, Impedance, Length, PartName, Takes, Voltage
from artwork.core.part import Body, DcFeed, Part, Strip
from artwork.parts.dc_tap import DC_LEAD_WIDTH, DcTap
from artwork.parts.endings import Bypass, Damped
from artwork.parts.lands import PackageName, SeriesChip, unplaced_chip
from artwork.parts.lumped import Capacitor, Resistor
from artwork.parts.strips import Hand, StripPart, branch_side
from synth.errors import InputError, located
from synth.lines.dc import width_for_density

RESISTOR_KEYS = ("resistor", "resistor_name", "package")
DC_KEYS = ("dc_pad", "current", "voltage", "network", "fed_from", "dc_lead_width")
BYPASS_KEYS = ("capacitor", "capacitor_name", *DC_KEYS, *RESISTOR_KEYS)


def _network_part(entry: Any) -> Resistor | Capacitor:
    if not isinstance(entry, Resistor | Capacitor):
        kinds: dict[str, type[Component]] = {"resistor": Resistor, "capacitor": Capacitor}
        if not isinstance(entry, dict) or str(entry.get("part")) not in kinds:
            raise InputError(
                'a network is made of resistors and capacitors, like { part = "resistor", '
                "value = 100 }."
            )
        entry = read_component(kinds[entry["part"]], entry)
    if isinstance(entry, Capacitor):
        in_series = "connection" in entry.model_fields_set and entry.connection == "series"
        if in_series or entry.shape not in (None, "chip"):
            raise InputError(
                'a capacitor in a network is a chip to ground. Leave out "connection" and "shape".'
            )
    if entry.side or entry.vary:
        raise InputError('a part in a network has no "side", and does not "vary". Remove that key.')
    assert isinstance(entry, Resistor | Capacitor)
    return entry


NetworkPart = Annotated[Resistor | Capacitor, Takes("a table", _network_part, written_entry)]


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
    current: Current | None = None
    """The DC that it brings to its load. A bias line with no z0 or width is sized for it."""
    voltage: Voltage | None = None
    """The voltage that is put on its DC pad."""
    network: Annotated[tuple[NetworkPart, ...], Field(max_length=12)] = ()
    """Resistors, and capacitors to ground, from its bypass to its DC pad. They are chips unless a
    resistor has shape = "film"."""
    fed_from: PartName | None = None
    """The bias line or stub from whose bypass a wire feeds its DC pad, in place of a supply."""
    dc_lead_width: Length | None = None
    """The width of the lead to its DC pad. Default: 0.2 mm, or what its current needs."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return ("input",)

    def require_keys_of(self, end: str) -> None:
        for other, keys in self.keys_by_end.items():
            for key in sorted(self.model_fields_set & set(keys) - set(self.keys_by_end[end])):
                raise InputError(f'"{key}" belongs to end = "{other}". Remove it, or change "end".')

    def tap(self, context: SizingContext) -> DcTap:
        if self.fed_from and self.voltage is not None:
            raise InputError('its DC pad takes a "voltage" or is "fed_from" a part. Give only one.')
        needed = width_for_density(
            self.current or 0.0, context.medium.substrate, context.process.max_current_density
        )
        network = []
        for index, asked in enumerate(self.network):
            usual: dict[str, str] = {"shape": asked.shape or "chip"}
            usual |= {"connection": "shunt"} if isinstance(asked, Capacitor) else {}
            with located(f"network[{index}]"):
                network.append((asked, asked.model_copy(update=usual).size(context)))
        width = self.dc_lead_width or max(DC_LEAD_WIDTH, needed)
        return DcTap(context.process, width, tuple(network))

    def bypass(self, context: SizingContext) -> Body:
        bypass = Bypass.sized(context, self.capacitor_name, self.capacitor, self.package)
        chip = self.resistor_chip(context)
        bypass = replace(bypass, tap=self.tap(context))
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
            dc=DcFeed(self.voltage, self.current, self.fed_from),
        )
