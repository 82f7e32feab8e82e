"""A [plates.<name>] table."""

from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import BeforeValidator, Field, StrictBool, model_validator

from artwork.core.fields import Frequency, Length, Offset, Table
from artwork.core.geometry import Bounds, Heading, bounds_of
from artwork.design.netlist import MOST_PARTS, CircuitEntry, port_count
from artwork.design.part import ChainEntry, PartTable
from artwork.design.spec import Spec
from synth.errors import InputError

Coordinate = Annotated[float, Field(ge=-2000, le=2000, allow_inf_nan=False, strict=True)]
Ring = Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=3)]


class PortTable(Table):
    kind: Literal["connector", "device"] = "connector"
    x: Length | None = None  # on the top or the bottom edge
    y: Length | None = None

    def across(self, facing: Heading) -> float | None:
        return self.y if facing.horizontal else self.x


def _port(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


Port = Annotated[PortTable, BeforeValidator(_port)]


class Area(Table):
    x: tuple[Offset, Offset]
    y: tuple[Offset, Offset]

    @property
    def bounds(self) -> Bounds:
        return bounds_of((self.x[0], self.y[0]), (self.x[1], self.y[1]))

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if self.x[0] == self.x[1] or self.y[0] == self.y[1]:
            raise InputError("the area is empty. Give two different values for x, and for y.")
        return self


class ExtraTable(Table):
    """Finished metal that belongs to no part: from a drawing, or as one polygon."""

    file: str | None = None
    layer: str | int | None = None
    at: tuple[Offset, Offset] = (0.0, 0.0)
    points_mm: Ring | None = None
    holes_mm: tuple[Ring, ...] = ()

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.points_mm is None):
            raise InputError('give either "file" or "points_mm".')
        if (
            self.points_mm
            and not (shape := shapely.Polygon(self.points_mm, self.holes_mm)).is_valid
        ):
            raise InputError(
                f"the polygon is not valid: {shapely.is_valid_reason(shape)}. "
                "List its corners in order, with any holes inside it."
            )
        return self


class Lettering(Table):
    text: Annotated[str, Field(min_length=1, max_length=64)]
    height: Length | None = None
    at: tuple[Offset, Offset] | None = None  # the lower left corner


class Ladder(Table):
    """A row of lines or gaps of known sizes, each with its size in µm below it."""

    of: Literal["lines", "gaps"]
    sizes: Annotated[tuple[Length, ...], Field(min_length=1, max_length=100)]
    at: tuple[Offset, Offset]
    length: Length = 3.0


class Sweep(Table):
    start: Frequency
    stop: Frequency
    points: Annotated[int, Field(ge=2, le=2001, strict=True)] = 101


class PlateTable(Table):
    size: tuple[Length, Length] | None = None
    ports: tuple[Port, ...] = ()
    chain: Annotated[tuple[ChainEntry, ...], Field(min_length=1, max_length=2000)] = ()
    circuit: Annotated[tuple[CircuitEntry, ...], Field(min_length=1, max_length=MOST_PARTS)] = ()
    spec: Spec | None = None
    correct_discontinuities: StrictBool = True
    exact_phase: StrictBool = True
    hold_at: Annotated[tuple[Frequency, ...], Field(max_length=16)] = ()
    sweep: Sweep | None = None
    keep_out: tuple[Area, ...] = ()
    tuning_pads: tuple[Area, ...] = ()
    extra: tuple[ExtraTable, ...] = ()
    lettering: tuple[Lettering, ...] = ()
    ladders: tuple[Ladder, ...] = ()

    @property
    def parts(self) -> list[PartTable]:
        return [*self.chain, *(entry.table for entry in self.circuit)]

    @property
    def all_ports(self) -> tuple[PortTable, ...]:
        count = port_count(self.circuit) if self.circuit else 2
        if len(self.ports) not in (0, count):
            raise InputError(
                f"ports: it lists {len(self.ports)}, and there are {count}. List each."
            )
        return self.ports or (PortTable(),) * count

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(map(bool, (self.chain, self.circuit, self.spec))) != 1:
            raise InputError('it needs a "chain", a "circuit" or a "spec". Give one of them.')
        ports = self.ports if self.spec else self.all_ports
        if self.chain and any(port.x for port in ports):
            raise InputError('ports: those of a chain lie on its sides. Give "y", not "x".')
        heights = [port.y for port in ports if port.y is not None]
        fixed = [*self.keep_out, *self.tuning_pads, *self.extra, *self.ladders]
        placed = [*(port.x for port in ports), *(text.at for text in self.lettering)]
        if self.size is None and (heights or fixed or any(placed)):
            raise InputError(
                "whatever has a position needs a plate of known size. "
                'Add one, like size = ["25.4 mm", "25.4 mm"].'
            )
        if self.size and any(y >= self.size[1] for y in heights):
            raise InputError(f"a port is off the plate. Give y under {self.size[1]:g} mm.")
        names = [entry.name for entry in self.parts if entry.name]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(f'two parts are named "{twice}". Rename one.')
        return self
