"""What every printed part is: a few dimensions, a closed form, and a field solution."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any, ClassVar, Self

from synth.lumped.equivalent import Equivalent
from synth.lumped.films import Films
from synth.substrate import Substrate


@dataclass(frozen=True)
class Limits:
    min_width: float
    min_gap: float
    min_resistor_width: float
    line_width: float  # of 50 Ω
    wavelength: float  # on that line
    films: Films
    lead: float  # keeps a part clear of the wider strips that it joins


@dataclass(frozen=True)
class Trial:
    """A shape of which one dimension is still to be found, between two bounds."""

    shape: "Shape"
    key: str
    low: float
    high: float


@dataclass(frozen=True)
class Shape(ABC):
    """It is entered at the origin, and left at (`reach`, 0). Its fields are design-file keys."""

    sizing_keys: ClassVar[tuple[str, ...]]  # with all of these given, nothing is left to find

    films: Films
    lead: float

    @classmethod
    def dimensions(cls) -> list[str]:
        return [field.name for field in fields(cls) if field.name != "films"]

    @classmethod
    @abstractmethod
    def given(cls, fixed: Mapping[str, Any], limits: Limits) -> Self:
        """With defaults for the dimensions that are not fixed."""

    @classmethod
    @abstractmethod
    def trials(
        cls, value: float, fixed: Mapping[str, Any], limits: Limits, substrate: Substrate
    ) -> Iterator[Trial]:
        """Ways to reach `value`, the best first."""

    @property
    @abstractmethod
    def reach(self) -> float: ...

    @property
    @abstractmethod
    def terminal_width(self) -> float: ...

    @abstractmethod
    def closed_forms(self, substrate: Substrate) -> dict[str, float]:
        """Handbook values by their authors' names. The first is the one to guess with."""

    @abstractmethod
    def solve(self, substrate: Substrate) -> Equivalent: ...

    def flaw(self) -> str | None:
        """Why these dimensions do not make such a part, with a remedy."""
        return None

    def guess(self, substrate: Substrate) -> float:
        return next(iter(self.closed_forms(substrate).values()))


@lru_cache(maxsize=64)
def solved(shape: Shape, substrate: Substrate) -> Equivalent:
    return shape.solve(substrate)
