"""The resonators of hairpin and interdigital filters, as parts that are given by dimensions."""

from abc import abstractmethod
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Length
from artwork.core.part import Part
from artwork.parts.resonator_row import HairpinRow, InterdigitalRow, ResonatorRow
from synth.errors import InputError, UnmakeableError

MOST_RESONATORS = 9


class _Row(Primitive):
    order: Annotated[int, Field(ge=2, le=MOST_RESONATORS, strict=True)]
    """How many resonators there are."""
    width: Length
    """The width of the resonators."""
    lengths: tuple[Length, ...]
    """The length of each straight arm, from either end of the row to its middle."""
    gaps: tuple[Length, ...]
    """The gaps between the resonators, from either end of the row to its middle."""
    tap: Length | None = None
    """How far a tapped lead lies from its resonator's bend, or from the pad of its via."""
    end_gap: Length | None = None
    """The gap between a coupled lead and its resonator."""
    lead_width: Length | None = None
    """The width of a tapped lead. Default: that of the resonators."""
    lead: Length | None = None
    """The length of each lead. Default: the height of the slab."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key, count in (("lengths", (self.order + 1) // 2), ("gaps", self.order // 2)):
            if len(getattr(self, key)) != count:
                raise InputError(
                    f'"{key}" runs from one end to the middle, so it takes {count} for '
                    f"{self.order} resonators. Correct it."
                )
        if bool(self.tap) == bool(self.end_gap):
            raise InputError('give "tap" for tapped leads, or "end_gap" for coupled ones.')
        if self.lead_width and self.end_gap:
            raise InputError('a coupled lead is as wide as the resonators. Remove "lead_width".')
        return self

    def size(self, context: SizingContext) -> Part:
        body = self.body(context)
        if min(self.lengths) < self.width or body.coupled_length <= 0:
            raise UnmakeableError('its resonators hardly overlap. Give it longer "lengths".')
        low, high = body.nearest_tap, self.lengths[0] - body.lead_width / 2
        if self.tap and not low - 1e-5 <= self.tap <= high:
            raise UnmakeableError(
                f'its lead misses the arm. Give a "tap" of {low:.3f} to {high:.3f} mm.'
            )
        return Part(self.name or context.new_name(self.kind), self.kind, body=body)

    @abstractmethod
    def body(self, context: SizingContext) -> ResonatorRow:
        """The row at these dimensions, whether or not it can be drawn."""

    def _fields(self, context: SizingContext) -> dict[str, Any]:
        given = {key: getattr(self, key) for key in ("order", "lengths", "gaps", "tap", "end_gap")}
        return given | {
            "strip_width": self.width,
            "lead_width": self.lead_width or self.width,
            "lead": self.lead or context.medium.substrate.height,
            "process": context.process,
            "home": context.medium,
        }


class HairpinResonators(_Row):
    """The resonators of a hairpin filter, given by their dimensions."""

    kind = "hairpin-resonators"

    spacing: Length
    """The gap between the two arms of a hairpin."""

    def body(self, context: SizingContext) -> ResonatorRow:
        return HairpinRow(**self._fields(context), spacing=self.spacing)


class InterdigitalResonators(_Row):
    """The resonators of an interdigital filter, given by their dimensions."""

    kind = "interdigital-resonators"

    def body(self, context: SizingContext) -> ResonatorRow:
        if context.process.ground != "via":
            raise UnmakeableError(
                'each of its resonators ends in a via. Use process.ground = "via", or a filter '
                'that needs none: circuit = "hairpin-bandpass".'
            )
        return InterdigitalRow(**self._fields(context))
