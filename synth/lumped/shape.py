"""The base class of printed parts, each of which has dimensions, handbook formulas and a field
solution."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import fields
from functools import lru_cache
from typing import Any, ClassVar, Self

from synth.lumped.equivalent import Equivalent
from synth.lumped.films import Films
from synth.records import record
from synth.substrate import Substrate


@record
class Limits:
    """What the process and the design frequency allow when a part is sized. Lengths are in mm."""

    min_width: float
    min_gap: float
    min_resistor_width: float
    line_width: float  # of a 50 Ω line
    wavelength: float  # on that line
    films: Films
    lead: float  # keeps a part clear of the wider strips that it joins


@record
class Trial:
    """A shape of which one dimension is still to be found, between two bounds."""

    shape: "Shape"
    key: str
    low: float
    high: float


@record
class Shape(ABC):
    """The geometry of a printed part, which runs from the origin to (`reach`, 0). Its fields are
    named as the keys of a design file."""

    sizing_keys: ClassVar[tuple[str, ...]]  # with all of these given, nothing is left to find

    films: Films
    lead: float

    @classmethod
    def dimensions(cls) -> list[str]:
        """The design-file keys of this shape's dimensions."""
        return [field.name for field in fields(cls) if field.name != "films"]

    @classmethod
    @abstractmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        """The shape with these `fixed` dimensions, and defaults for the rest."""

    @classmethod
    @abstractmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        """The searches that might give `value`, the most promising first."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """The distance in mm from the entry terminal to the exit terminal."""

    @property
    @abstractmethod
    def terminal_width(self) -> float:
        """The width in mm of the metal at each terminal."""

    @abstractmethod
    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        """The part's value by each handbook formula, keyed by the formula's name. The first serves
        as the guess."""

    @abstractmethod
    def solve(self, substrate: Substrate) -> Equivalent:
        """The part's equivalent circuit, from the field solvers."""

    def flaw(self) -> str | None:
        """The reason that these dimensions cannot be drawn, with a remedy, or None if they can."""
        return None

    def guess(self, substrate: Substrate) -> float:
        """A quick estimate of the part's value, in H, F or Ω."""
        return next(iter(self.closed_forms(substrate).values()))


@lru_cache(maxsize=64)
def solved(shape: Shape, substrate: Substrate) -> Equivalent:
    """The equivalent circuit of a shape, cached because sizing and prediction both ask for it."""
    return shape.solve(substrate)
