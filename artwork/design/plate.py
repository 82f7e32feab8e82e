"""A [plates.<name>] table."""

from typing import TYPE_CHECKING, Annotated, Any, Self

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
from artwork.core.fields import Frequency, Length, PartName, Takes, millimetres
from artwork.core.plate import PortTable, Sweep
from artwork.core.table import OnUse, Table
from artwork.design.netlist import NetlistTable, Spec
from synth.errors import InputError

if TYPE_CHECKING:
    from artwork.design.extra import Area, ArtworkTable, ExtraTable, Ladder, Lettering
else:  # they are imported by the designs that have them
    Area = ArtworkTable = ExtraTable = Ladder = Lettering = Table

COMPACT = "compact"
_FOR_PARTS = {*NetlistTable.model_fields, "correct_discontinuities", "exact_phase", "hold_at"}

_Figure = Annotated[float, Field(ge=-2, le=2)]
Matrix = tuple[tuple[tuple[_Figure, _Figure], ...], ...]  # of real and imaginary parts


def _port(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


Port = Annotated[PortTable, BeforeValidator(_port)]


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
    artwork: Annotated[ArtworkTable, OnUse("artwork.design.extra:ArtworkTable")] | None = None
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
    keep_out: tuple[Annotated[Area, OnUse("artwork.design.extra:Area")], ...] = ()
    """Rectangles that folds and stubs avoid, and in which any metal fails the checks."""
    tuning_pads: tuple[Annotated[Area, OnUse("artwork.design.extra:Area")], ...] = ()
    """Rectangles of metal that touch nothing."""
    extra: tuple[Annotated[ExtraTable, OnUse("artwork.design.extra:ExtraTable")], ...] = ()
    """Further finished metal, which gets etch compensation and may touch the circuit."""
    lettering: tuple[Annotated[Lettering, OnUse("artwork.design.extra:Lettering")], ...] = ()
    """Text in metal."""
    ladders: tuple[Annotated[Ladder, OnUse("artwork.design.extra:Ladder")], ...] = ()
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
