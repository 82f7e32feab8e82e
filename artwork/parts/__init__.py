"""The parts, one module a kind. Importing a module makes its kinds available to design files."""

from typing import TYPE_CHECKING

from synth.lazy import lazy_names

if TYPE_CHECKING:
    from artwork.core.cell import Cell, Net, Pin
    from artwork.core.fields import Length
    from artwork.core.part import Part
    from artwork.core.pose import Pose
    from artwork.core.route import Straight, Turn
    from artwork.parts.bias import Bias
    from artwork.parts.coupled import Coupled
    from artwork.parts.custom import CustomPart
    from artwork.parts.device import Device
    from artwork.parts.feed import Feed
    from artwork.parts.gap import Gap
    from artwork.parts.line import Line
    from artwork.parts.lumped import Capacitor, Inductor, Resistor
    from artwork.parts.released import Body, Footprint, PartSpec
    from artwork.parts.stub import Stub
    from artwork.parts.taper import Taper
    from artwork.parts.transistor import Transistor
    from artwork.parts.via import Via
    from artwork.parts.wire import Wire
    from synth.units import Angle
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "..core.cell": "Cell Net Pin",
            "..core.fields": "Length",
            "..core.part": "Part",
            "..core.pose": "Pose",
            "..core.route": "Straight Turn",
            "bias": "Bias",
            "coupled": "Coupled",
            "custom": "CustomPart",
            "device": "Device",
            "feed": "Feed",
            "gap": "Gap",
            "line": "Line",
            "lumped": "Capacitor Inductor Resistor",
            "released": "Body Footprint PartSpec",
            "strips": "Angle",
            "stub": "Stub",
            "taper": "Taper",
            "transistor": "Transistor",
            "via": "Via",
            "wire": "Wire",
        },
    )

__all__ = [
    "Angle",
    "Bias",
    "Body",
    "Capacitor",
    "Cell",
    "Coupled",
    "CustomPart",
    "Device",
    "Feed",
    "Footprint",
    "Gap",
    "Inductor",
    "Length",
    "Line",
    "Net",
    "Part",
    "PartSpec",
    "Pin",
    "Pose",
    "Resistor",
    "Straight",
    "Stub",
    "Taper",
    "Transistor",
    "Turn",
    "Via",
    "Wire",
]
