"""Threads, dowels, cutters and connectors. The sizes of a released entry never change."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from artwork.core.fields import Frequency, Length
from artwork.core.geometry import Point
from artwork.core.table import Table
from synth.errors import InputError, suggestion
from synth.launch import CoaxLaunch
from synth.records import record


def rounded_up(length: float, step: float = 0.5) -> float:
    """The smallest multiple of `step` that is at least `length`."""
    return round(math.ceil(round(length / step, 6)) * step, 6)


@record
class Thread:
    """A screw thread, with its drills and its pan head, in mm."""

    name: str
    callout: str  # as a drawing states it
    major: float
    pitch: float
    tap_drill: float
    clearance_drill: float
    head: float  # the diameter of a pan head
    head_height: float

    def screw(self, longest: float) -> str:
        """The name of the longest stock screw that is no longer than `longest`."""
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
SPARK_PLUG_THREAD = Thread("0.250-36", "1/4-36 UNS-2B", 6.35, 0.706, 5.6, 6.6, 0.0, 0.0)


@record
class Dowel:
    """A pin that is pressed into the body and locates the lid."""

    name: str
    diameter: float
    depth: float  # of its hole in the body; about 1.5 mm of it stands above that


DOWELS = {
    "metric": Dowel("Ø1.5 m6 × 4 mm", 1.5, 2.5),
    "inch": Dowel("Ø1/16 × 3/16 in", 1.5875, 3.2),
}

# The diameters of stock end mills.
CUTTERS = {
    "metric": (0.3, 0.5, 0.8, 1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0, 16.0, 20.0),
    "inch": tuple(25.4 * n / 64 for n in (1, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48)),
}


# An air section above 50 Ω is inductive. That offsets the capacitance of the bead's face and of
# the pin on the line: see benchmarks/housing_launch.py.
_AIR_IMPEDANCE = 70.0
_PTFE_RATIO = 3.23  # of the diameters of a 50 Ω line; a tab or a thin pin steps down at the wall
_LEAST_GAP = 0.02  # that a sawn edge leaves
_TAB_LIMIT, _PIN_LIMIT = 12e9, 10e9  # with a 4.1 mm dielectric, from the same benchmark


class ConnectorTable(Table):
    """A coaxial jack in a wall. The defaults are those of a two-hole SMA.

    A flange jack's dielectric passes through the wall. With `bead` it is a spark plug instead: it
    screws into a socket, and mates with a glass bead whose pin reaches the line through air.
    """

    preset: str = "custom"
    """The connector whose sizes the other keys override. Default: sma-2-hole-tab."""
    flange: tuple[Length, Length] = (15.9, 5.7)
    """The flange's size along its row of holes, and across it."""
    flange_thickness: Length = 1.65
    """The thickness of the flange."""
    holes: Literal[2, 4] = 2
    """How many holes the flange has."""
    hole_spacing: Length = 12.22
    """The distance between the centres of its holes."""
    hole_diameter: Length = 2.6
    """The diameter of those holes."""
    dielectric: Length = 4.1
    """The diameter of the dielectric that passes through the wall."""
    pin: Length = 1.27
    """The diameter of a round pin, or the thickness of a tab."""
    tab_width: Length | None = None
    """The width of a tab. Default: the preset's."""
    nut: Length = 9.2
    """The size of the mating plug's nut, across its corners."""
    upright: StrictBool = False
    """Whether the flange stands with its row of holes upright."""
    screw: ThreadName | None = None
    """The thread of the flange's screws. Default: M2, or 2-56 with inch threads."""
    bead: tuple[Length, Length] | None = None
    """The diameter and the length of a glass bead, which makes it a spark plug with no flange."""
    air_section: Length = 0.75
    """The length of air line from the bead to the inside of the wall."""
    air_diameter: Length | None = None
    """The diameter of that air line. Default: what gives 70 Ω."""
    socket: Length = 4.7
    """The depth from the outside of the wall to the bead."""
    max_frequency: Frequency | None = None
    """The frequency above which it gets a warning. Default: the preset's."""

    @property
    def outline(self) -> Point:
        """The width and height on the wall of the flange, or of a spark plug's socket."""
        if self.bead:
            return SPARK_PLUG_THREAD.major, SPARK_PLUG_THREAD.major
        return self.flange[::-1] if self.upright else self.flange

    @property
    def width(self) -> float:
        """The length of wall that it needs, with a plug on it."""
        return max(self.outline[0], self.nut)

    @property
    def bore(self) -> float:
        """The diameter of the hole that opens into the pocket."""
        if self.bead:
            return self.air_diameter or round(self.pin * math.exp(_AIR_IMPEDANCE / 60), 2)
        return self.dielectric

    def launch(self, width: float, gap: float) -> CoaxLaunch:
        """Its launch onto a line of this width, which starts `gap` from the wall."""
        contact, gap = (self.contact, self.pin), max(gap, _LEAST_GAP)
        if self.bead:
            return CoaxLaunch(
                self.pin, self.bore, contact, width, gap, self.bead[0], self.air_section
            )
        inner = max(self.pin, self.dielectric / _PTFE_RATIO)
        return CoaxLaunch(inner, self.bore, contact, width, gap)

    @property
    def nut_recess(self) -> float:
        """The diameter of the recess that sinks a spark plug into a thick wall."""
        return self.nut + 0.4

    @property
    def highest_frequency(self) -> float:
        """The frequency at which a flange jack's launch reflects about 0.1, or `max_frequency`."""
        limit = _TAB_LIMIT if self.tab_width else _PIN_LIMIT
        return self.max_frequency or limit * 4.1 / self.dielectric

    @property
    def contact(self) -> float:
        """The width of the pin or tab that lies on the line."""
        return self.tab_width or self.pin

    @property
    def screws(self) -> list[Point]:
        """The places of the flange's screws, across and up from the pin's axis."""
        if self.bead:
            return []
        ends = (-self.hole_spacing / 2, self.hole_spacing / 2)
        if self.holes == 4:
            return [(across, up) for up in ends for across in ends]
        return [(0.0, end) if self.upright else (end, 0.0) for end in ends]

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        reach = self.hole_spacing + self.hole_diameter
        if reach > self.flange[0] or (self.holes == 4 and reach > self.flange[1]):
            raise InputError(
                f"the holes span {reach:g} mm, more than the flange. Check flange and hole_spacing."
            )
        if self.pin >= self.dielectric:
            raise InputError("the pin is no thinner than its dielectric. Check both diameters.")
        if self.bead and not self.pin < self.bore < self.bead[0] < SPARK_PLUG_THREAD.tap_drill:
            raise InputError(
                f"bead: it is {self.bead[0]:g} mm across, and must lie between its air section, "
                f"{self.bore:g} mm, and its socket, {SPARK_PLUG_THREAD.tap_drill:g} mm. Give its "
                "diameter and then its length, and check pin and air_diameter."
            )
        return self


_FOUR_HOLES = {"flange": ["12.7 mm", "12.7 mm"], "holes": 4, "hole_spacing": "8.64 mm"}
_TAB = {"pin": "0.15 mm", "tab_width": "0.5 mm"}
DEFAULT_CONNECTOR = "sma-2-hole-tab"
CONNECTORS: dict[str, Mapping[str, Any]] = {
    DEFAULT_CONNECTOR: _TAB,
    "sma-4-hole-tab": _FOUR_HOLES | _TAB,
    "sma-2-hole": {},
    "sma-4-hole": _FOUR_HOLES,
    "sma-bead": {"pin": "0.38 mm", "bead": ["2.49 mm", "1.57 mm"], "max_frequency": "18 GHz"},
    "2.92mm-bead": {"pin": "0.3 mm", "bead": ["1.93 mm", "1.4 mm"], "max_frequency": "40 GHz"},
}


def connector_preset(name: str) -> ConnectorTable:
    return ConnectorTable.model_validate(_with_preset(name))


def finer_connector(frequency: float) -> str | None:
    """The name of the first preset that is good up to a frequency, if there is one."""
    presets = map(connector_preset, CONNECTORS)
    return next((each.preset for each in presets if each.highest_frequency >= frequency), None)


def _with_preset(value: Any) -> Any:
    """The keys of a connector, from a preset's name or from a table that overrides a preset."""
    given = {"preset": value} if isinstance(value, str) else value
    if not isinstance(given, dict):
        return given
    # Whoever gives a pin and no preset means a round one.
    implied = "sma-bead" if "bead" in given else "sma-2-hole" if "pin" in given else None
    name = str(given.get("preset", implied or DEFAULT_CONNECTOR)).lower()
    if name not in CONNECTORS:
        raise InputError(f'unknown connector "{name}". {suggestion(name, CONNECTORS)}')
    altered = given.keys() - {"preset", "upright", "screw", "max_frequency"}
    return {**CONNECTORS[name], **given, "preset": "custom" if altered else name}


Connector = Annotated[ConnectorTable, BeforeValidator(_with_preset)]
