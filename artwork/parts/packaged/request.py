"""The keys that transistors and other devices share, and the body that they ask for."""

from abc import abstractmethod
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from artwork.core.component import Primitive, SizingContext
from artwork.core.device import Foot, MountedDevice
from artwork.core.fields import Inductance, Length
from artwork.core.geometry import GRID
from artwork.core.part import Part
from artwork.parts.endings import Via
from artwork.parts.lands import roomy_gap
from artwork.parts.packaged import model
from artwork.parts.packaged.body import LONGEST_COMMON_LEAD, DeviceBody
from artwork.parts.packaged.lands import grounded_on_one_side, lay_out
from artwork.parts.packaged.packages import DEFAULT_PACKAGE, Outline, Package
from artwork.parts.packaged.pinout import PinUse
from artwork.parts.vendor import read_data
from synth.errors import InputError, UnmakeableError, located

_HOLE_TO_LAND = 0.05  # mm, so that a via does not drink the solder
_STEP, _NARROW = 0.05, 0.1  # mm


class PackagedPart(Primitive):
    kind: ClassVar[Literal["transistor", "device"]]
    designator: ClassVar[str]

    touchstone: str | None = None
    """Its Touchstone file, relative to the design."""
    data: tuple[str, ...] = ()
    """The lines of that file, which then replace it. `freeze` writes them."""
    device: Annotated[str, Field(max_length=100)] | None = None
    """Its name on paper. Default: the stem of its Touchstone file."""
    package: Package = Field(default=DEFAULT_PACKAGE, validate_default=True)
    """Its package, by name or as a table."""
    common_lead_inductance: Inductance | None = None
    """The inductance to draw from its common pins to ground. Default: the least possible."""
    common_lead_length: Length | None = None
    """The length of strip from each common foot to the centre of its via. Default: from
    common_lead_inductance."""

    @abstractmethod
    def pin_uses(self, outline: Outline, ports: int) -> list[PinUse]:
        """What each pin of the package is, for data with this many ports."""

    def size(self, context: SizingContext) -> Part:
        name, outline = self.name or context.new_name(self.designator), self.package.outline
        data = read_data(self.touchstone, self.data, context.folder)
        measured = data.device
        with located(data.file):
            measured.require(context.medium.frequency)
        uses = zip(self.pin_uses(outline, measured.ports), outline.leads, strict=True)
        feet = [Foot(n, *use, lead.at, lead.shape) for n, (use, lead) in enumerate(uses, 1)]
        feet = [replace(foot, inductance=self._wire(foot, context)) for foot in feet]
        if outline.attach and {feet[1].role, feet[3].role} != {"common"}:
            raise InputError(
                'a die lies on the strip that joins pins 2 and 4. Make both common in "pins".'
            )
        lands = lay_out(outline, feet, context.process.narrowest_gap)
        if (process := context.process).ground == "edge":
            lands = grounded_on_one_side(lands, roomy_gap(process), process.min_width)
        called = self.device or PurePath(data.file).stem
        device = MountedDevice(
            name, self.kind, called, self.package.name, data, lands.outline.body, lands.feet
        )
        narrow, wire = max(_NARROW, 1.5 * process.min_width), self.package.wire
        if process.ground == "edge":  # where the strap's width follows the strip's
            narrow = max((spoke.width for spoke in lands.commons), default=narrow)
        body = DeviceBody(device, lands, context.medium, Via(process), 0.0, 0.0, narrow, wire)
        body = self._with_common_lead(body, context)
        return Part(name, self.kind, body=body, branch=measured.ports == 1, lumped=True)

    def _wire(self, foot: Foot, context: SizingContext) -> float:
        if self.package.wire is None or self.package.wires_in_data:
            return 0.0
        length = model.wire_length(foot.wire_ends)
        return model.wire_inductance(length, self.package.wire, context.medium.substrate.height)

    def _with_common_lead(self, body: DeviceBody, context: SizingContext) -> DeviceBody:
        if not body.commons:
            if self.common_lead_inductance or self.common_lead_length:
                raise InputError(
                    'no pin is grounded, so it has no common lead. Remove that, or correct "pins".'
                )
            return body
        body = _shortest(body, context)
        if (length := self.common_lead_length) is None:
            asked = self.common_lead_inductance
            return body.with_inductance(asked, context.medium) if asked else body
        if not body.shortest_common_lead - GRID <= length <= LONGEST_COMMON_LEAD:
            raise UnmakeableError(
                f"common_lead_length: it is {length:g} mm. With this package and these vias, give "
                f"from {body.shortest_common_lead:g} mm to {LONGEST_COMMON_LEAD:g} mm."
            )
        return replace(body.with_length(length), asked_inductance=self.common_lead_inductance)


def _shortest(body: DeviceBody, context: SizingContext) -> DeviceBody:
    """The body with its holes as near as their pads, the solder and each other allow."""
    process, lands = context.process, body.lands
    others = [*(replace(s, length=100.0).metal for s in lands.signals), *lands.unused]
    grounded = [*(s.metal for s in lands.commons), *lands.beneath]
    gap = min(roomy_gap(process), *(x.distance(y) for x in grounded for y in others))
    first = max(spoke.extent[1] for spoke in lands.commons)
    first += process.via_diameter / 2 + _HOLE_TO_LAND if process.ground == "via" else 0.0
    for step in range(100):
        length = round(first + step * _STEP, 3)
        tried = replace(body, shortest_common_lead=length).with_length(length)
        if all(pad.distance(x) > gap - GRID for pad in tried.ground_metal for x in others):
            return tried
    raise UnmakeableError(
        'its vias find no room beside its other pins. Check "pins" and "package".'
    )
