"""What a plate has besides its parts: ports, a sweep, and metal that belongs to no part."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.fields import Frequency, Impedance, Length
from artwork.core.geometry import Layer, Point
from artwork.core.load import LoadField
from artwork.core.pose import Heading
from artwork.core.table import Table
from synth.errors import InputError
from synth.network.load import Load
from synth.records import record

BETWEEN_FLANGES = 1.0  # mm that the spacing of ports leaves between two connectors


class PortTable(Table):
    kind: Literal["connector", "device"] = "connector"
    """What is joined to it: a connector, or a device such as a transistor."""
    x: Length | None = None
    """Where it lies along the top or the bottom edge. Default: the placer's choice."""
    y: Length | None = None
    """Where it lies along the left or the right edge. Default: the placer's choice."""
    z0: Impedance | None = None
    """The resistance that terminates it, where goals are judged. Default: 50 Ω."""
    load: LoadField | None = None
    """What terminates it, in place of z0. Touchstone files stay at 50 Ω."""

    @model_validator(mode="after")
    def _one_termination(self) -> Self:
        if self.z0 and self.load:
            raise InputError('"z0" and "load" both terminate it. Give only one.')
        return self

    @property
    def termination(self) -> Load:
        return self.load or (Load((complex(self.z0),)) if self.z0 else Load())

    def across(self, facing: Heading) -> float | None:
        """Where it was asked to lie along the edge that it faces."""
        return self.y if facing.horizontal else self.x


class Sweep(Table):
    start: Frequency
    """The lowest frequency."""
    stop: Frequency
    """The highest frequency."""
    points: Annotated[int, Field(ge=2, le=2001, strict=True)] = 101
    """How many frequencies there are, in equal steps."""


@record
class ExtraMetal:
    """A tuning pad, an imported shape, lettering, a test ladder, a mark or a ground strip."""

    table: str  # the key of the plate that asks for it
    plate: str
    index: int
    shape: BaseGeometry
    at: Point = (0.0, 0.0)
    levels: tuple[tuple[Layer, Polygon], ...] = ()
    warnings: tuple[str, ...] = ()  # from reading its file
    vias: tuple[Point, ...] = ()

    @property
    def name(self) -> str:
        return self.table if self.table == "artwork" else f"{self.table}[{self.index}]"

    @property
    def key(self) -> str:
        owner = "housing" if self.table == "partitions" else f"plates.{self.plate}"
        return f"{owner}.{self.name}"

    @property
    def island(self) -> bool:
        """Whether it must touch nothing. Only `extra` may touch the circuit."""
        return self.table != "extra"
