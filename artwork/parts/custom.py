"""A part of one's own, as one class."""

import re
from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from artwork.core.cell import Cell
from artwork.core.component import Primitive, SizingContext
from artwork.core.part import Body, Part, Site
from artwork.parts.kinds import part_kinds
from synth.constants import Complexes
from synth.errors import InputError
from synth.medium import Medium
from synth.records import record

part_kinds()  # so that the built-in kinds are known before a user's


class CustomPart(Primitive):
    """Subclass this with a part's keys as fields, its shape as `cell` and its model as `nport`.

    Design files know `class RadialPatch` as `part = "radial-patch"`, unless it sets `kind`.
    """

    pins: ClassVar[tuple[str, ...]] = ("input", "output")

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        if "kind" not in vars(cls):
            cls.kind = re.sub(r"(?<=[a-z\d])(?=[A-Z])", "-", cls.__name__).lower()
            taken = cls.kinds.get(cls.kind, cls)
            cls.kind = cls.kind if issubclass(taken, CustomPart) else f"custom-{cls.kind}"
        super().__pydantic_init_subclass__(**kwargs)

    @abstractmethod
    def cell(self, context: SizingContext) -> Cell:
        """Its shape, from `Cell.drawn`, with its pins in the order of `pins`."""

    @abstractmethod
    def nport(self, context: SizingContext, medium: Medium) -> ArrayLike:
        """Its S-parameters at 50 Ω, for each of `medium.frequency`: [frequency, pin, pin]."""

    def etched(self, amount: float) -> Self:
        """The part with its strips wider by `amount`, for a study of tolerances."""
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        return self.pins

    def size(self, context: SizingContext) -> Part:
        body = _CustomBody(self, context)
        if (drawn := tuple(pin.name for pin in body.shape.pins)) != self.pins:
            raise InputError(
                f"{type(self).__name__}.cell draws the pins {drawn}, and its class names "
                f"{self.pins}. Set pins = {drawn} in the class."
            )
        name = self.name or context.new_name(self.kind)
        return Part(name, self.kind, body=body, branch=len(self.pins) == 1)


@record
class _CustomBody(Body):
    part: CustomPart
    context: SizingContext

    @cached_property
    def shape(self) -> Cell:
        return self.part.cell(self.context)

    @property
    def width(self) -> float:
        return self.shape.pins[0].width

    def cell(self, site: Site) -> Cell:
        return self.shape

    def nport(self, site: Site, medium: Medium) -> Complexes:
        s, pins = np.asarray(self.part.nport(self.context, medium), complex), len(self.part.pins)
        wanted = (len(medium.frequency), pins, pins)
        if s.shape not in (wanted, wanted[1:]):
            raise InputError(
                f"{type(self.part).__name__}.nport gives an array of shape {s.shape}. "
                f"Return one of {wanted}: [frequency, pin, pin]."
            )
        return np.broadcast_to(s, wanted)

    def etched(self, amount: float) -> Self:
        part = self.part.etched(amount)
        return self if part is self.part else replace(self, part=part)
