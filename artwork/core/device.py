"""A transistor or another bought n-port, as it lies on a plate."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Literal

import shapely
from shapely import Polygon
from shapely.affinity import rotate

from artwork.core.geometry import Point, disc, polygons
from artwork.core.pose import Pose
from synth.records import record

if TYPE_CHECKING:
    from synth.amplifier.data import DeviceData
    from synth.amplifier.device import Device

Role = Literal["input", "output", "common", "open"]

_BOND = 0.1  # mm across, the flattened end of a wire


@record
class Foot:
    """One pin of a package, where it meets its land."""

    number: int  # the package's own, from 1
    label: str  # a transistor's letter, like "B", or a device's "P2"
    role: Role
    port: int | None  # of the data, from 0; None for a common or an open pin
    at: Point  # where the data hold, or where a die's wire lands
    shape: Polygon  # the lead seen from above, or a die's pad
    inductance: float = 0.0  # of its bond wire, where the data leave that out

    @property
    def contact(self) -> Polygon:
        """Where it is soldered or bonded: as much of its lead as lies evenly about `at`."""
        if not self.shape.contains(shapely.Point(self.at)):
            return disc(self.at, _BOND)
        return polygons(self.shape & rotate(self.shape, 180, self.at))[0]

    @property
    def wire_ends(self) -> tuple[Point, Point]:
        """From a die's pad to its land."""
        return (self.shape.centroid.x, self.shape.centroid.y), self.at


@record
class MountedDevice:
    name: str
    part: Literal["transistor", "device"]
    model: str  # the maker's name for it
    package: str
    data: "DeviceData"
    outline: Polygon  # of its body
    feet: tuple[Foot, ...]

    @property
    def signal_feet(self) -> list[Foot]:
        """In the order of the data's ports."""
        return sorted((f for f in self.feet if f.port is not None), key=lambda f: f.port or 0)

    @property
    def common_feet(self) -> list[Foot]:
        return [foot for foot in self.feet if foot.role == "common"]

    def placed(self, pose: Pose) -> "MountedDevice":
        feet = (replace(f, at=pose.point(f.at), shape=pose.shape(f.shape)) for f in self.feet)
        return replace(self, outline=pose.shape(self.outline), feet=tuple(feet))


def shared_range(devices: Sequence["Device"], chips: Sequence["Device"]) -> tuple[float, float]:
    """The frequencies between which all have data. A chip is also known below its first row."""
    low = max((float(each.frequency[0]) for each in devices), default=0.0)
    return low, min((float(each.frequency[-1]) for each in (*devices, *chips)), default=math.inf)
