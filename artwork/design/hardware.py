"""Threads, connectors and cutters. A released entry never changes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from artwork.core.fields import Length
from artwork.core.geometry import Point
from artwork.core.table import Table
from synth.errors import InputError, suggestion


def rounded_up(length: float, step: float = 0.5) -> float:
    return round(math.ceil(round(length / step, 6)) * step, 6)


@dataclass(frozen=True)
class Thread:
    name: str
    callout: str
    major: float
    pitch: float
    tap_drill: float
    clearance_drill: float
    head: float  # the diameter of a pan head
    head_height: float

    def screw(self, longest: float) -> str:
        """The name of the longest stock screw of this thread that is within `longest` mm."""
        if self.name.startswith("M"):
            stock = {float(mm): f"{mm} mm" for mm in (2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30)}
        else:
            inches = ((1, 8), (3, 16), (1, 4), (5, 16), (3, 8), (1, 2), (5, 8), (3, 4), (7, 8))
            stock = {25.4 * a / b: f"{a}/{b} in" for a, b in inches}
        length = max((size for size in stock if size <= longest), default=min(stock))
        return f"{self.name} × {stock[length]}"


THREADS = {
    thread.name: thread
    for thread in (
        Thread("M2", "M2×0.4-6H", 2.0, 0.4, 1.6, 2.4, 4.0, 1.6),
        Thread("M2.5", "M2.5×0.45-6H", 2.5, 0.45, 2.05, 2.9, 5.0, 2.1),
        Thread("M3", "M3×0.5-6H", 3.0, 0.5, 2.5, 3.4, 5.6, 2.4),
        Thread("0-80", "0-80 UNF-2B", 1.524, 0.318, 1.19, 1.8, 2.95, 1.2),
        Thread("2-56", "2-56 UNC-2B", 2.184, 0.454, 1.78, 2.45, 4.25, 1.6),
        Thread("4-40", "4-40 UNC-2B", 2.845, 0.635, 2.26, 3.25, 5.6, 2.1),
    )
}
ThreadName = Literal["M2", "M2.5", "M3", "0-80", "2-56", "4-40"]

CUTTERS = {
    "metric": (0.3, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0),
    "inch": tuple(25.4 * n / 64 for n in (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48)),
}


class ConnectorTable(Table):
    """A flange jack whose dielectric passes through the wall. The defaults are a two-hole SMA's."""

    preset: str = "custom"
    flange: tuple[Length, Length] = (15.9, 5.7)  # along the row of holes, and across it
    flange_thickness: Length = 1.65
    holes: Literal[2, 4] = 2
    hole_spacing: Length = 12.22
    hole_diameter: Length = 2.6
    dielectric: Length = 4.1  # its diameter
    pin: Length = 1.27  # a round pin's diameter, or a tab's thickness
    tab_width: Length | None = None
    nut: Length = 9.2  # of the mating plug, across its corners
    upright: StrictBool = False
    screw: ThreadName | None = None

    @property
    def outline(self) -> Point:
        """The flange's width and height on the wall."""
        return self.flange[::-1] if self.upright else self.flange

    @property
    def screws(self) -> list[Point]:
        """The positions of the flange's screws, measured from the pin's axis."""
        ends = (-self.hole_spacing / 2, self.hole_spacing / 2)
        if self.holes == 4:
            return [(across, up) for up in ends for across in ends]
        return [(0.0, end) if self.upright else (end, 0.0) for end in ends]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        reach = self.hole_spacing + self.hole_diameter
        if reach > self.flange[0] or (self.holes == 4 and reach > self.flange[1]):
            raise InputError(
                f"the holes span {reach:g} mm, more than the flange. Check flange and hole_spacing."
            )
        if self.pin >= self.dielectric:
            raise InputError("the pin is no thinner than its dielectric. Check both diameters.")
        return self


_FOUR_HOLES = {"flange": ["12.7 mm", "12.7 mm"], "holes": 4, "hole_spacing": "8.64 mm"}
_TAB = {"pin": "0.15 mm", "tab_width": "0.5 mm"}
DEFAULT_CONNECTOR = "sma-2-hole-tab"
CONNECTORS: dict[str, Mapping[str, Any]] = {
    DEFAULT_CONNECTOR: _TAB,
    "sma-4-hole-tab": _FOUR_HOLES | _TAB,
    "sma-2-hole": {},
    "sma-4-hole": _FOUR_HOLES,
}


def _with_preset(value: Any) -> Any:
    given = {"preset": value} if isinstance(value, str) else value
    if not isinstance(given, dict):
        return given
    # Whoever gives a pin and no preset means a round one.
    name = str(given.get("preset", "sma-2-hole" if "pin" in given else DEFAULT_CONNECTOR)).lower()
    if name not in CONNECTORS:
        raise InputError(f'unknown connector "{name}". {suggestion(name, CONNECTORS)}')
    altered = given.keys() - {"preset", "upright", "screw"}
    return {**CONNECTORS[name], **given, "preset": "custom" if altered else name}


Connector = Annotated[ConnectorTable, BeforeValidator(_with_preset)]
