"""A [plates.<name>] table."""

from typing import Annotated, Any, Literal, Self

import shapely
from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    StrictBool,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from artwork.core.circuit import Solver
from artwork.core.fields import Frequency, Length, Offset, PartName, Takes, millimetres
from artwork.core.geometry import Bounds, bounds_of
from artwork.core.plate import PortTable, Sweep
from artwork.core.table import OnUse, Table
from artwork.design.netlist import NetlistTable, Spec
from synth.errors import InputError

COMPACT = "compact"
_FOR_PARTS = {*NetlistTable.model_fields, "correct_discontinuities", "exact_phase", "hold_at"}

Coordinate = Annotated[float, Field(ge=-2000, le=2000, allow_inf_nan=False, strict=True)]
_Figure = Annotated[float, Field(ge=-2, le=2)]
Matrix = tuple[tuple[tuple[_Figure, _Figure], ...], ...]  # of real and imaginary parts
Ring = Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=3)]


def _port(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


Port = Annotated[PortTable, BeforeValidator(_port)]


class Area(Table):
    x: tuple[Offset, Offset]
    """Its left and its right edge."""
    y: tuple[Offset, Offset]
    """Its lower and its upper edge."""

    @property
    def bounds(self) -> Bounds:
        return bounds_of((self.x[0], self.y[0]), (self.x[1], self.y[1]))

    @model_validator(mode="after")
    def _not_empty(self) -> Self:
        if self.x[0] == self.x[1] or self.y[0] == self.y[1]:
            raise InputError("the area is empty. Give two different values for x, and for y.")
        return self


def _require_valid(points: Ring, holes: tuple[Ring, ...]) -> None:
    if not (shape := shapely.Polygon(points, holes)).is_valid:
        raise InputError(
            f"the polygon is not valid: {shapely.is_valid_reason(shape)}. "
            "List its corners in order, with any holes inside it."
        )


class ExtraTable(Table):
    """Finished metal that belongs to no part: from a drawing, or as one polygon."""

    file: str | None = None
    """A DXF, GDSII, OASIS or Gerber file, relative to the design."""
    layer: str | int | None = None
    """The layer of that file to read. Default: its only one."""
    cell: str | None = None
    """The cell, block or sheet to read. Default: the only top cell, or a DXF's model space."""
    unit: str | None = None
    """The unit of a DXF file, like "mil" or "0.1 mm". Default: what the file states, or else mm."""
    nested: Literal["holes", "metal", "board"] | None = None
    """What an outline inside another means: a hole, more metal, or that the largest is the
    board."""
    at: tuple[Offset, Offset] = (0.0, 0.0)
    """How far it is shifted, in x and y."""
    points_mm: Ring | None = None
    """In place of a file: the corners of one polygon, in millimetres."""
    holes_mm: tuple[Ring, ...] = ()
    """The corners of each hole in that polygon, in millimetres."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.file is None) == (self.points_mm is None):
            raise InputError('give either "file" or "points_mm".')
        if self.file is None and (self.cell or self.unit or self.nested):
            raise InputError('"cell", "unit" and "nested" belong to a "file". Remove them.')
        if self.points_mm:
            _require_valid(self.points_mm, self.holes_mm)
        return self


class Shape(Table):
    points_mm: Ring
    """The corners of the polygon, in millimetres."""
    holes_mm: tuple[Ring, ...] = ()
    """The corners of each hole in it, in millimetres."""

    @model_validator(mode="after")
    def _valid(self) -> Self:
        _require_valid(self.points_mm, self.holes_mm)
        return self


class ArtworkTable(Table):
    """All the finished metal of a plate: from another program's file, or as `freeze` lists it."""

    file: str | None = None
    """A DXF, GDSII, OASIS or Gerber file, relative to the design."""
    layer: str | int | None = None
    """The layer that holds the metal. Default: the only one that no other key names."""
    via_layer: str | int | None = None
    """The layer whose shapes are holes to ground. For Gerber, a drill file beside it."""
    outline_layer: str | int | None = None
    """The layer that holds the plate's edge. For Gerber, a file beside it."""
    cell: str | None = None
    """The cell, block or sheet to read. Default: the only top cell, or a DXF's model space."""
    unit: str | None = None
    """The unit of a DXF file, like "mil" or "0.1 mm". Default: what the file states, or else mm."""
    nested: Literal["holes", "metal", "board"] | None = None
    """What an outline inside another means: a hole, more metal, or that the largest is the
    board."""
    shapes: tuple[Shape, ...] = ()
    """In place of a file: the metal as polygons. `freeze` writes it."""
    vias_mm: tuple[tuple[Coordinate, Coordinate, Annotated[Coordinate, Field(gt=0)]], ...] = ()
    """With shapes: the x, the y and the diameter of each via, in millimetres."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        listed = self.model_fields_set & {"shapes", "vias_mm"}
        if not (self.file or self.shapes) or (listed and listed != self.model_fields_set):
            raise InputError('give either a "file" with its layers, or "shapes" and "vias_mm".')
        return self


class Lettering(Table):
    text: Annotated[str, Field(min_length=1, max_length=64)]
    """What is written."""
    height: Length | None = None
    """The height of the letters. Default: chosen for the process."""
    at: tuple[Offset, Offset] | None = None
    """The lower left corner of the text. Default: a free place."""


class Ladder(Table):
    """A row of lines or gaps of known sizes, each with its size in µm below it."""

    of: Literal["lines", "gaps"]
    """Whether it tests lines or gaps."""
    sizes: Annotated[tuple[Length, ...], Field(min_length=1, max_length=100)]
    """The width of each line or gap."""
    at: tuple[Offset, Offset]
    """Its lower left corner."""
    length: Length = 3.0
    """The length of its lines."""


def _size(value: Any, read: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, str) and value != COMPACT:
        raise InputError(f'is "{value}". Write it like ["25.4 mm", "20 mm"], or as "{COMPACT}".')
    return value if isinstance(value, str) else read(value)


def _written_size(size: Any) -> str | list[str]:
    return size if isinstance(size, str) else list(map(millimetres, size))


Size = Annotated[
    tuple[Length, Length],
    WrapValidator(_size),
    PlainSerializer(_written_size),
    Takes('two lengths, or `"compact"`'),
]


class AskedSpec(Table):
    """A specification whose parts were frozen. They are still held to what it implies."""

    spec: Spec
    """The specification, as it was written."""
    name: PartName | None = None
    """The name of its block. Default: the whole plate."""
    ports: tuple[str, ...]
    """The joints at its ports."""


class PlateTable(NetlistTable):
    artwork: Annotated[ArtworkTable, OnUse()] | None = None
    """In place of parts: the finished metal, from another program's file."""
    size: Size | None = None
    """The width and the height, or "compact" for the least area. Default: sized to the circuit."""
    ports: tuple[Port, ...] = ()
    """Each port in order, as "connector", "device" or a table. Default: connectors."""
    solver: Solver | None = None
    """What tunes and predicts this plate. Default: the design's `solver`."""
    correct_discontinuities: StrictBool = True
    """Whether strips are adjusted for their junctions, or drawn at nominal size."""
    exact_phase: StrictBool = True
    """If false, compensation may move each port's reference plane, and keeps only magnitudes."""
    hold_at: Annotated[tuple[Frequency, ...], Field(max_length=16)] = ()
    """Further frequencies at which compensation follows the ideal circuit."""
    sweep: Annotated[Sweep, OnUse()] | None = None
    """Further rows for the plate's Touchstone file."""
    keep_out: tuple[Annotated[Area, OnUse()], ...] = ()
    """Rectangles that folds and stubs avoid, and in which any metal fails the checks."""
    tuning_pads: tuple[Annotated[Area, OnUse()], ...] = ()
    """Rectangles of metal that touch nothing."""
    extra: tuple[Annotated[ExtraTable, OnUse()], ...] = ()
    """Further finished metal, which gets etch compensation and may touch the circuit."""
    lettering: tuple[Annotated[Lettering, OnUse()], ...] = ()
    """Text in metal."""
    ladders: tuple[Annotated[Ladder, OnUse()], ...] = ()
    """Rows of test lines or gaps, from which to measure the etch."""
    asked: tuple[Annotated[AskedSpec, OnUse()], ...] = ()
    """The specifications that a frozen plate is still held to. `freeze` writes it."""
    solved: Matrix = ()
    """What tuning found beyond the prediction, as an S-matrix. `freeze` writes it."""

    @property
    def compact(self) -> bool:
        return isinstance(self.size, str)

    @property
    def dimensions(self) -> tuple[float, float] | None:
        """The plate's width and height in mm, or None if they are left to the placer."""
        return None if self.compact else self.size

    def _require_one_source(self) -> None:
        if not self.artwork:
            super()._require_one_source()
        elif unfit := self.model_fields_set & _FOR_PARTS:
            raise InputError(f'"{min(unfit)}" is for parts, and "artwork" has none. Remove one.')
        elif self.compact:
            raise InputError('size: "artwork" cannot be folded. Give its sides, or leave it out.')
        elif any(port.x or port.y for port in self.ports):
            raise InputError(
                'ports: those of "artwork" lie where it meets the edge. Give no place.'
            )

    def all_ports(self, count: int) -> tuple[PortTable, ...]:
        if len(self.ports) not in (0, count):
            raise InputError(
                f"ports: it lists {len(self.ports)}, and there are {count}. List each."
            )
        return self.ports or (PortTable.model_construct(),) * count

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        ports, size = self.ports, self.dimensions
        if self.chain and any(port.x for port in ports):
            raise InputError('ports: those of a chain lie on its sides. Give "y", not "x".')
        heights = [port.y for port in ports if port.y is not None]
        fixed = [*self.keep_out, *self.tuning_pads, *self.extra, *self.ladders]
        placed = [*(port.x for port in ports), *(text.at for text in self.lettering)]
        outlined = self.artwork and self.artwork.outline_layer is not None
        if size is None and not outlined and (heights or fixed or any(placed)):
            raise InputError(
                "whatever has a position needs a plate of known size. "
                'Add one, like size = ["25.4 mm", "25.4 mm"].'
            )
        if size and any(y >= size[1] for y in heights):
            raise InputError(f"a port is off the plate. Give y under {size[1]:g} mm.")
        return self
