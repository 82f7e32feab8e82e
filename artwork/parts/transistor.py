"""A transistor on the plate."""

from typing import Annotated, Any, Self

from pydantic import Field

from artwork.core.fields import Number, Voltage
from artwork.parts.packaged.packages import Outline
from artwork.parts.packaged.pinout import Pins, PinUse, transistor_pins
from artwork.parts.packaged.request import PackagedPart
from synth.amplifier.data import DeviceData
from synth.amplifier.device import Device
from synth.errors import InputError


class Transistor(PackagedPart):
    """A transistor with its lands, and with strips and vias that ground its common pins."""

    kind, designator = "transistor", "Q"

    pins: Pins | None = None
    """A letter for each pin in order: B or G is the input, C or D the output, E or S common, and
    N is not connected. Default: the package's usual ones."""
    hfe: Annotated[Number, Field(ge=1)] | None = None
    """The DC current gain of a bipolar transistor, from which its bias sets its current. Default:
    it takes the `current` of its bias line."""
    vbe: Voltage = 0.7
    """Its base-emitter voltage, for use with `hfe`."""

    @classmethod
    def of(cls, data: Device, **keys: Any) -> Self:
        """A transistor whose data are already in memory."""
        return cls(data=DeviceData.of(data).lines, **keys)

    def pin_uses(self, outline: Outline, ports: int) -> list[PinUse]:
        if ports != 2:
            raise InputError(f'its data have {ports} ports, not two. Use part = "device".')
        return transistor_pins(self.pins, outline)
