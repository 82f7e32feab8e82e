"""The keys and the sizing that all parts with a strip share."""

import math
from functools import lru_cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from artwork.core.fields import Impedance, Length, LineLength
from artwork.core.geometry import GRID, Heading
from artwork.core.path import Route, RouteField
from artwork.parts.base import PartSpec, SizingContext, Strip
from synth import microstrip
from synth.errors import InputError, UnmakeableError
from synth.substrate import Substrate
from synth.units import Angle

Side = Literal["up", "down"]
Hand = Literal["left", "right"]
Count = Annotated[int, Field(ge=0, le=50, strict=True)]


class StripSpec(PartSpec):
    z0: Impedance | None = None
    width: Length | None = None
    length: LineLength | None = None
    route: RouteField | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.z0 is not None and self.width is not None:
            raise InputError('"z0" and "width" each fix the other. Give only one.')
        fixed = self.route.length if self.route and not self.route.stretches else None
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
        return self.route.length if self.route and not self.route.stretches else self.length

    def require_dimensions(self) -> None:
        if self.z0 is None and self.width is None:
            raise InputError(f'a {self.kind} needs "z0" or "width". Add one, like z0 = 50.')
        if self.given_length is None:
            raise InputError(f'a {self.kind} needs "length". Add it, like length = "90 deg".')

    def sized_strip(
        self, shop: SizingContext, z0: float | None = None, length: float | Angle = 0.0
    ) -> Strip:
        """`z0` and `length` stand in for missing keys. With no impedance, the thinnest strip."""
        z0 = None if self.width else self.z0 or z0
        width = strip_width(z0, shop) if z0 else self.width or _thinnest(shop)
        length = self.given_length or length
        if not isinstance(length, Angle):
            return Strip(width, length, z0, None, self.route)
        textbook = shop.medium.line(width).length(length.degrees).item()
        return Strip(width, drawable(textbook), z0, length.degrees, self.route)


def drawable(dimension: float) -> float:
    """To 0.01 µm, so that both edges of a strip fall on the grid."""
    return round(float(dimension), 5)


def _thinnest(shop: SizingContext) -> float:
    return math.ceil(round(shop.process.min_width * 1e5, 6)) / 1e5


@lru_cache(maxsize=256)
def _width(z0: float, substrate: Substrate, frequency: float) -> float:
    return drawable(microstrip.solve_width(z0, substrate, frequency).item())


def strip_width(z0: float, shop: SizingContext) -> float:
    substrate = shop.medium.substrate
    try:
        return _width(z0, substrate, shop.medium.frequency.item())
    except UnmakeableError:
        widest = microstrip.WIDEST * substrate.height
        narrowest = max(microstrip.NARROWEST * substrate.height, shop.process.min_width)
        low, high = (shop.medium.line(width).z0.item() for width in (widest, narrowest))
        raise UnmakeableError(
            f"a {z0:g} Ω line cannot be made. This substrate and process give {low:.1f} to "
            f"{int(high)} Ω. Use an impedance in that range, or another substrate."
        ) from None


def require_along_chain(route: Route | None, shop: SizingContext) -> None:
    if not shop.chained:
        return
    if route and sum(leg.stretch * leg.heading.dy for leg in route.legs):
        raise InputError('leave the lengths of as many "up" legs open as of "down" legs.')
    if route and {route.legs[0].heading, route.legs[-1].heading} != {Heading.RIGHT}:
        raise InputError('the chain runs to the right. Start and end the route with "right".')


def branch_side(side: Side | None, route: Route | None = None) -> Heading | None:
    asked = Heading[side.upper()] if side else None
    if route is None:
        return asked
    first = route.legs[0].heading
    if first.horizontal or asked not in (None, first):
        raise InputError('start the route with "up" or "down", and let any "side" agree with it.')
    return first
