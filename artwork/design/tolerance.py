"""The [tolerance] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from artwork.core.fields import Frequency, Takes, within
from artwork.core.table import Table
from synth import units
from synth.errors import InputError
from synth.records import record

_PERCENT = units.Quantity("a share", "2 %", {"%": 0.01})
_LEVEL_OR_NUMBER = units.Quantity("a limit", "12 dB", {"db": 1, "": 1})

_share = within(_PERCENT, 0, 0.5, "0 % to 50 %")


@record
class Spread:
    """How far a value may lie from its nominal one, either way."""

    amount: float
    relative: bool

    def of(self, nominal: float) -> float:
        return self.amount * nominal if self.relative else self.amount


def _spread(quantity: units.Quantity, words: str) -> Takes:
    def parse(value: Any) -> Spread:
        text = str(value).strip().removeprefix("±")
        if text.endswith("%"):
            return Spread(_share(text), relative=True)
        return Spread(
            within(quantity, 0, 100, 'a spread from 0, or a share like "2 %"')(text), False
        )

    return Takes(f"a percentage or {words}", parse)


_LengthSpread = Annotated[Spread, _spread(units.LENGTH, "a length")]
_Etch = Annotated[float, Takes("a length", within(units.LENGTH, 0, 1, "0 to 1 mm"))]
Bound = Annotated[
    float, Takes("dB or a number", within(_LEVEL_OR_NUMBER, -300, 300, "-300 to 300"))
]
_Share = Annotated[float, Takes("a percentage", _share)]
_ChipSpread = Annotated[Spread, _spread(units.CAPACITANCE, "a capacitance")]


class Limit(Table):
    min: Bound | None = None
    """The lowest value that is allowed: in dB, or a number for μ and |ΔS|."""
    max: Bound | None = None
    """The highest value that is allowed."""

    @model_validator(mode="after")
    def _bounds_something(self) -> Self:
        if self.min is None and self.max is None:
            raise InputError('give "min", "max" or both.')
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InputError("min is above max. Exchange them.")
        return self


class ToleranceTable(Table):
    er: Annotated[Spread, _spread(units.NUMBER, "a number")] = Spread(0.02, relative=True)
    """How far the permittivity may be off, as a share or a number. Default: 2 %."""
    height: _LengthSpread = Spread(0.04, relative=True)
    """How far the substrate's height may be off, as a share or a length. Default: 4 %."""
    metal_thickness: _LengthSpread = Spread(0.2, relative=True)
    """How far the metal's thickness may be off, as a share or a length. Default: 20 %."""
    etch: _Etch | None = None
    """How far each width may be off, as a length. Default: the largest of 5 µm, half the metal's
    thickness and a fifth of the etch compensation."""
    reduction: _Share = 0.002
    """How far the scale of the mask may be off, as a share. Default: 0.2 %."""
    capacitor: _ChipSpread = Spread(0.05, relative=True)
    """How far each chip capacitor may be off, as a share or a capacitance. Default: 5 %."""
    inductor: _Share = 0.05
    """How far each chip inductor may be off, as a share. Default: 5 %."""
    resistor: _Share = 0.01
    """How far each chip resistor may be off, as a share. Default: 1 %."""
    chips: dict[str, _Share] = Field(default_factory=dict)
    """Other tolerances for single chips, as shares, by their names."""
    sheet_resistance: _Share = 0.1
    """How far the resistor film may be off, as a share. Default: 10 %, which is untrimmed."""
    dielectric_thickness: _Share = 0.1
    """How far the film of the overlay capacitors may be off, as a share. Default: 10 %."""
    distribution: Literal["normal", "uniform"] = "normal"
    """With "normal", a tolerance is three standard deviations, and is never passed."""
    band: tuple[Frequency, Frequency] | None = None
    """The lowest and the highest frequency at which `limits` hold. Default: the design
    frequency."""
    limits: dict[str, Limit] = Field(default_factory=dict)
    """A min, a max or both for each figure. If any is given, only those and [goals] count."""
