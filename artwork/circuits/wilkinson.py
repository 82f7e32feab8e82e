"""The Wilkinson divider: equal or unequal, of several sections, and trees of them."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from artwork.circuits.base import LARGE_CHIPS, LOSSY, MATCHED, CircuitSpec, between, feed, leg, line
from artwork.core.component import SizingContext
from artwork.core.fields import Length, SignedLevel
from artwork.core.goals import Aim, Goal, level_of
from artwork.core.netlist import Instance, Netlist
from artwork.core.pose import Heading
from artwork.core.route import Straight, Turn
from artwork.parts import Feed, Resistor
from artwork.parts.strips import strip_width
from synth import chips, dividers, junctions
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.network.response import Response
from synth.records import record
from synth.stock import E96, nearest_stock_value
from synth.substrate import Format1Substrate

_SPLIT_OFF = 0.2  # dB
_THICK_SLAB = 0.7  # of the junction models' highest frequency; above it, tuning needs more lines
_THICK_FOR_A_BAND = 0.25  # the same, for several sections
_SWELL = 45  # degrees by which a short later section curves away from its twin
_TRIMMER = 45  # degrees of such a line


class Wilkinson(CircuitSpec):
    """Port 1 on the left divides between port 2 at the top and port 3 at the bottom. More than two
    outputs lie on the right, from the top down."""

    kind = "wilkinson"

    resistor: Literal["film", "chip"] = "film"
    """Whether the isolating resistors are printed films or chips."""
    ways: Literal[2, 4, 8] = 2
    """How many outputs it has."""
    split: Annotated[SignedLevel, Field(ge=-10, le=10)] = 0.0
    """By how much port 2 gets more than port 3."""
    sections: Annotated[int, Field(ge=1, le=4, strict=True)] = 1
    """How many quarter waves each arm has. Two cover an octave about `frequency`, three a band of
    3 to 1, and four one of 4 to 1."""
    port_spacing: Length | None = None
    """The least distance between the outputs of 4 or 8 ways. Default: what a housing needs."""

    @model_validator(mode="after")
    def _split_has_two_ways(self) -> Self:
        if self.split and self.ways > 2:
            raise InputError(
                '"split" is between two outputs. Remove it, or join dividers of two ways as parts '
                'of a "circuit".'
            )
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", *(f"output{n + 1}" for n in range(self.ways))

    @property
    def _shares(self) -> tuple[float, float]:
        """Of the power, in the upper arm and in the lower."""
        upper = 1 / (1 + 10 ** (-self.split / 10))
        return upper, 1 - upper

    def _band(self, frequency: float) -> tuple[float, float]:
        half = dividers.bandwidth(self.sections) / 2
        return frequency * (1 - half), frequency * (1 + half)

    def netlist(self, context: SizingContext) -> Netlist:
        fork = _Fork.of(self.resistor, self._shares, self.sections, context)
        if self.ways == 2:
            parts, (upper, lower) = fork.parts("in", "")
            parts += [feed(upper, 2, "up"), feed(lower, 3, "down")]
        else:
            parts = list(self._tree(fork, "in", range(2, self.ways + 2), context))
        band = np.linspace(*self._band(context.medium.frequency.item()), 2 * self.sections)
        return Netlist(
            [feed("in", 1, "left"), *parts],
            exact_phase=False,
            hold_at=tuple(float(f"{f:.6g}") for f in band) if self.sections > 1 else (),
            port_spacing=self.port_spacing or 0.0,
        )

    def _tree(
        self, fork: "_Fork", node: str, ports: range, context: SizingContext
    ) -> Iterator[Instance]:
        """The dividers from a node to these ports. Every way through them is equally long."""
        parts, outputs = fork.parts(node, f"{ports[0]}to{ports[-1]}-")
        yield from parts
        clear = 4 * context.medium.substrate.height + fork.feed_width
        clear = max(clear, 2.02 * context.bend_radius)
        pitch = max(fork.height / 2 + clear, 2 * (fork.output_height + clear / 2))
        pitch = max(pitch, 1.1 * (self.port_spacing or context.port_spacing))
        half = len(ports) // 2
        for output, way, own in zip(
            outputs, ("up", "down"), (ports[:half], ports[half:]), strict=True
        ):
            aside = leg(way, pitch * half / 2 - fork.output_height)
            if half == 1:
                yield feed(output, own[0], aside, "right")
            else:
                yield between(
                    output, f"to{own[0]}-{half}", Feed(route=[aside, leg("right", clear)])
                )
                yield from self._tree(fork, f"to{own[0]}-{half}", own, context)

    def aim(self, frequency: float) -> Aim | None:
        if (self.ways, self.split, self.sections) == (2, 0, 1):
            return None  # its ideal circuit is all that can be asked
        ratio = 10 ** (self.split / 20)

        def residual(response: Response) -> Complexes:
            s = response.s
            balance = np.abs(s[:, 1, 0] / s[:, -1, 0]) / ratio - 1
            among = s[:, 1:, 1:].reshape(len(s), -1)
            waves = np.column_stack([s[:, 0, 0], among])
            if self.sections > 1:  # over a band the largest count most, which evens the ripple
                waves = waves * np.abs(waves) / 10 ** (-MATCHED / 20)
            waves[:, 1:] /= math.sqrt(self.ways)
            return np.asarray(np.column_stack([balance, waves]) / math.sqrt(len(s)))

        return Aim(np.linspace(*self._band(frequency), 4 * self.sections - 3), residual)

    def weakness(self) -> str:
        return LARGE_CHIPS if self.resistor == "chip" else ""

    def alternatives(self) -> list[dict[str, Any]]:
        return [{"resistor": "film"}] if self.resistor == "chip" else []

    def concessions(self) -> list[dict[str, Any]]:
        splits = (math.copysign(db, self.split) for db in (6, 3) if db < abs(self.split))
        fewer = ({"sections": n} for n in range(self.sections - 1, 0, -1))
        return [*({"split": f"{db:g} dB"} for db in splits), *fewer]

    def goals(self, frequency: float) -> list[Goal]:
        band, outputs = self._band(frequency), range(2, self.ways + 2)
        stages = round(math.log2(self.ways))
        shares = self._shares if self.split else [1 / self.ways] * self.ways

        def balance(response: Response) -> Floats:
            levels = level_of(response.s[:, 1:, 0])
            return np.asarray(
                levels[:, 0] - levels[:, 1] if stages == 1 else np.ptp(levels, axis=1)
            )

        def leak(response: Response) -> Floats:
            pairs = combinations(outputs, 2)
            leaks = [level_of(response.s[:, b - 1, a - 1]) for a, b in pairs]
            return np.asarray(np.max(leaks, axis=0))

        meaning = "port 2 over port 3" if stages == 1 else "spread of the outputs"
        isolation = Goal.on_s((3, 2), "leak between the outputs", band, high=-MATCHED)
        lost = LOSSY * stages
        return [
            *(
                Goal.on_s(
                    (n, 1), f"output at port {n}", band, 10 * math.log10(x) - lost, cause="loss"
                )
                for n, x in zip(outputs, shares, strict=True)
            ),
            Goal(
                "balance",
                meaning,
                band,
                balance,
                self.split - _SPLIT_OFF,
                self.split + _SPLIT_OFF,
                step=_SPLIT_OFF,
            ),
            *(
                Goal.on_s((n, n), f"reflection at port {n}", band, high=-MATCHED)
                for n in (1, *outputs)
            ),
            isolation if stages == 1 else replace(isolation, figure="leak", level=leak),
        ]


def _as_released(context: SizingContext) -> bool:
    """Whether the design has corrections of the first release, which hold only for its metal."""
    return isinstance(context.medium.substrate, Format1Substrate)


@record
class _Fork:
    """One divider of two ways. Each pair of impedances is of the upper side and of the lower."""

    context: SizingContext
    chip: bool
    before: list[tuple[float, float]]  # the impedance and the degrees of each line to the fork
    arms: list[tuple[float, float]]
    resistors: list[float]
    after: list[tuple[tuple[float, float], float]]  # the same, from the last resistor on

    @staticmethod
    def of(
        resistor: str, shares: tuple[float, float], sections: int, context: SizingContext
    ) -> "_Fork":
        """Both arms in parallel are one transformer, which ends below 50 Ω (Parad and Moynihan
        1965). If the weaker arm would be too thin, all of it works at a lower impedance."""
        medium, end = context.medium, Z0 * math.sqrt(shares[0] * shares[1])
        both = dividers.steps(Z0, end, sections)
        thinnest = max(1.5 * context.process.min_width, medium.substrate.height / 18)
        level = min(medium.line(thinnest).z0.item() * min(shares) / both[0], 1)
        level = 1 if shares[0] == shares[1] else level
        before = [(z, 90.0) for z in dividers.steps(Z0, level * Z0, sections) if level < 1]
        both, end = [level * z for z in both], level * end
        arms = [(z / shares[0], z / shares[1]) for z in both]
        loads = dividers.odd_mode_loads(both, end)
        outputs = zip(*(dividers.steps(end / share, Z0, sections) for share in shares), strict=True)
        after = [((a, b), 90.0) for a, b in outputs if shares[0] != shares[1]]
        highest = junctions.highest_frequency(medium.substrate)
        thick = _THICK_SLAB if sections == 1 else _THICK_FOR_A_BAND
        if not _as_released(context) and medium.frequency > thick * highest:
            after = after or [((Z0, Z0), _TRIMMER)]
        resistors = [round(load / shares[0] / shares[1], 3) for load in loads]
        return _Fork(context, resistor == "chip", before, arms, resistors, after)

    @property
    def feed_width(self) -> float:
        return strip_width(Z0, self.context)

    @property
    def height(self) -> float:
        """About how far its arms reach, from top to bottom."""
        return 2 * self._quarter(self.arms[0][0]) / 3

    @property
    def output_height(self) -> float:
        """About how far its outputs lie from its axis."""
        lines = (self._quarter(z) * degrees / 90 for (z, _), degrees in self.after)
        return self._resistor_reach(len(self.arms) - 1) + sum(lines)

    def parts(self, node: str, prefix: str) -> tuple[list[Instance], list[str]]:
        """From a node on its axis, with the nodes of its two outputs. These point up and down."""
        parts = []
        for number, (z0, degrees) in enumerate(self.before, 1):
            name = f"{prefix}input{number}"
            parts.append(between(node, node := name, line(name, z0, degrees)))
        ends, sides = [node, node], ("up", "down")
        for number, impedances in enumerate(self.arms):
            suffix = str(number + 1) * (len(self.arms) > 1)
            for side, (out, z0) in enumerate(zip(sides, impedances, strict=True)):
                route = self._route(number, out, sides[1 - side])
                arm = line(f"{prefix}arm-{out}{suffix}", z0, route=route)
                parts.append(between(ends[side], f"{prefix}{'ab'[side]}{suffix}", arm))
                ends[side] = parts[-1].end[0]
            parts.append(between(ends[0], ends[1], self._resistor(number), Heading.DOWN))
        for number, (impedances, degrees) in enumerate(self.after, 1):
            for side, (out, z0) in enumerate(zip(sides, impedances, strict=True)):
                name = f"{prefix}output-{out}{number}"
                parts.append(between(ends[side], name, line(name, z0, degrees, route=[out])))
                ends[side] = name
        return parts, ends

    def _quarter(self, z0: float) -> float:
        return self.context.medium.line(strip_width(z0, self.context)).length(90).item()

    def _widths(self, number: int) -> list[float]:
        return [strip_width(z0, self.context) for z0 in self.arms[number]]

    def _resistor(self, number: int) -> Resistor:
        ohms = self.resistors[number]
        if self.chip:
            return Resistor(shape="chip", value=nearest_stock_value(ohms, E96))
        # A land that is narrower than the film's own would leave a slit beside a thin arm.
        terminal = self._film_width(number) + 2 * self.context.process.level_overlap
        terminal = 0 if _as_released(self.context) else round(terminal, 6)
        land = max(min(self._widths(number)), terminal)
        return Resistor(
            shape="film",
            value=ohms,
            width=self._film_width(number),
            lead=0.1,
            land_width=land,
            vary={"value": [round(0.6 * ohms, 3), round(1.6 * ohms, 3)]},
        )

    def _film_width(self, number: int) -> float:
        """Small, so that it stays a resistor."""
        return max(
            0.1 if self.resistors[number] < 150 else 0.05, self.context.process.min_resistor_width
        )

    def _resistor_reach(self, number: int) -> float:
        """How far a resistor reaches from the axis, to the middle of the arm that ends at it."""
        width = max(self._widths(number))
        if self.chip:
            chip = chips.PACKAGES[self._resistor(number).package]
            return (chip.pitch + chip.pad_length + width) / 2
        squares = self.resistors[number] / self.context.process.sheet_resistance
        return (squares * self._film_width(number) + 0.2 + width) / 2

    def _route(self, number: int, out: str, back: str) -> list[str | Straight | Turn]:
        """An arm bows away from the other, where it is long enough for that."""
        context, widths = self.context, self._widths(number)
        width, height, radius = max(widths), context.medium.substrate.height, context.bend_radius
        length = min(map(self._quarter, self.arms[number]))
        following = max([self.feed_width, *(strip_width(z, context) for z in self._next(number))])
        beside = (following + width) / 2
        reach = self._resistor_reach(number) * self.chip
        least_rise, last = beside + width / 2 + 0.8 * height, beside + 1.25 * height
        if radius:
            least_rise = max(least_rise, max(reach, 0.3 + width) + 2.02 * radius)
            last = max(last, beside + radius)
        rise = max(least_rise, length / 4)
        if length > 2 * rise + last + max(width, 2 * radius) and rise > reach + width:
            return [leg(out, rise, least_rise), "right", back, leg("right", last)]
        swell = _SWELL if out == "up" else -_SWELL
        return [Turn(n * swell, "auto") for n in (1, -2, 1)] if number else [out, "right"]

    def _next(self, number: int) -> tuple[float, ...]:
        """The impedances that follow a section."""
        return (*self.arms, *(pair for pair, _ in self.after), ())[number + 1]
