"""The keys and the sizing that all parts with a strip share."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from artwork.core.component import Primitive, Side, SizingContext
from artwork.core.fields import Distance, Impedance, Length, LineLength
from artwork.core.geometry import GRID, drawable
from artwork.core.part import Strip
from artwork.core.pose import HEADINGS, Heading
from artwork.core.route import RouteField
from artwork.core.table import OnUse, Table
from synth import microstrip
from synth.errors import InputError, UnmakeableError
from synth.substrate import Substrate
from synth.units import Angle

Hand = Literal["left", "right"]
Count = Annotated[int, Field(ge=0, le=50, strict=True)]


class Asked(Table):
    """What was asked of a strip before it was frozen. It is compared with, and changes no metal."""

    z0: Impedance | None = None
    """The impedance that was asked."""
    length: LineLength | None = None
    """The length that was asked."""


class StripPart(Primitive):
    """A part with a strip, whose width is given as `z0` or as `width`."""

    z0: Impedance | None = None
    """The impedance of the strip, which sets its width."""
    width: Length | None = None
    """The width of the strip, in place of z0. It is drawn as given."""
    length: LineLength | None = None
    """An electrical length is adjusted to behave as asked; a physical one is drawn as given."""
    route: RouteField | None = None
    """The legs and turns of its centre line, like ["right", "up 5 mm"]. Default: straight or
    folded."""
    bend_radius: Distance | None = None
    """The radius of its corners, at the centre line. Default: that of the plate."""
    asked: Annotated[Asked, OnUse()] | None = None
    """The z0 and length that were asked before it was frozen. They change no metal."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.z0 is not None and self.width is not None:
            raise InputError('"z0" and "width" each fix the other. Give only one.')
        fixed = self.route and self.route.length
        if (
            fixed
            and self.length
            and (isinstance(self.length, Angle) or abs(self.length - fixed) > GRID)
        ):
            raise InputError(
                f'the route is {fixed:g} mm long whatever "length" says. '
                'Leave out "length", or the length of one leg.'
            )
        return self

    @property
    def given_length(self) -> float | Angle | None:
        return (self.route and self.route.length) or self.length

    def require_dimensions(self) -> None:
        if self.z0 is None and self.width is None:
            raise InputError(f'a {self.kind} needs "z0" or "width". Add one, like z0 = 50.')
        if self.given_length is None:
            raise InputError(f'a {self.kind} needs "length". Add it, like length = "90 deg".')

    def sized_strip(
        self, context: SizingContext, z0: float | None = None, length: float | Angle = 0.0
    ) -> Strip:
        """The part's strip in mm. `z0` and `length` stand in for keys that were not given, and with
        no impedance or width it is the thinnest strip."""
        z0 = None if self.width else self.z0 or z0
        width = strip_width(z0, context) if z0 else self.width or thinnest_width(context)
        radius = context.bend_radius if self.bend_radius is None else self.bend_radius
        strip = _at_length(
            Strip(width, 0.0, z0, None, self.route, radius), self.given_length or length, context
        )
        if self.asked is None:
            return strip
        z0 = self.asked.z0
        nominal = replace(strip, z0=z0, width=strip_width(z0, context) if z0 else width)
        return replace(strip, asked=_at_length(nominal, self.asked.length or strip.length, context))


def _at_length(strip: Strip, length: float | Angle, context: SizingContext) -> Strip:
    if not isinstance(length, Angle):
        return replace(strip, length=length)
    nominal = context.medium.line(strip.width).length(length.degrees).item()
    return replace(strip, length=drawable(nominal), degrees=length.degrees)


def thinnest_width(context: SizingContext) -> float:
    return math.ceil(round(context.process.min_width * 1e5, 6)) / 1e5


@lru_cache(maxsize=256)
def _width(z0: float, substrate: Substrate, frequency: float) -> float:
    return drawable(microstrip.solve_width(z0, substrate, frequency).item())


def strip_width(z0: float, context: SizingContext) -> float:
    substrate = context.medium.substrate
    try:
        return _width(z0, substrate, context.medium.frequency.item())
    except UnmakeableError:
        widest = microstrip.WIDEST * substrate.height
        narrowest = max(microstrip.NARROWEST * substrate.height, context.process.min_width)
        low, high = (context.medium.line(width).z0.item() for width in (widest, narrowest))
        raise UnmakeableError(
            f"a {z0:g} Ω line cannot be made. This substrate and process give "
            f"{math.ceil(10 * low) / 10:.1f} to "
            f"{int(high)} Ω. Use an impedance in that range, or another substrate."
        ) from None


def branch_side(side: Side | None) -> Heading | None:
    return HEADINGS[side] if side else None
