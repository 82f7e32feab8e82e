"""The tables of a plate's metal that belongs to no part, and of the areas that it keeps free."""

from typing import Annotated, Literal, Self

import shapely
from pydantic import Field, model_validator

from artwork.core.fields import Length, Offset
from artwork.core.geometry import Bounds, bounds_of
from artwork.core.table import Table
from synth.errors import InputError

Coordinate = Annotated[float, Field(ge=-2000, le=2000, allow_inf_nan=False, strict=True)]
Ring = Annotated[tuple[tuple[Coordinate, Coordinate], ...], Field(min_length=3)]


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
