"""What the specifications share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from artwork.core.component import Component, Composite, SizingContext
from artwork.core.fields import Length
from artwork.core.goals import Goal, level_of
from artwork.core.netlist import Instance
from artwork.core.pose import Heading
from artwork.core.route import Straight
from artwork.parts import Feed, Line
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE, Floats
from synth.network.response import Response
from synth.units import Angle


class CircuitSpec(Composite):
    """A circuit that a plate's `spec`, or a part, can name."""

    @property
    def circuit(self) -> str:
        return self.kind

    def concessions(self) -> list[dict[str, Any]]:
        """Values of its keys that ask for less, to suggest when nothing else helps."""
        return []


class FourPort(CircuitSpec):
    """A coupler with two ports on each of two opposite edges."""

    port_spacing: Length | None = None
    """The least distance between two ports of one edge. Default: what a housing needs."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", "through", "coupled", "isolated"

    def fan(
        self, out: str, aside: str, apart: float, context: SizingContext
    ) -> list[str | Straight]:
        """The route of a feed, with a step aside if `apart` is too little between ports."""
        spread = ((self.port_spacing or context.port_spacing) - apart) / 2
        clear = 3 * context.medium.substrate.height + strip_width(REFERENCE_IMPEDANCE, context)
        clear = max(clear, 2.02 * context.bend_radius)
        return (
            [leg(out, clear), leg(aside, max(spread, clear), clear), out] if spread > 0 else [out]
        )


MATCHED = 20.0  # dB of return loss or isolation that a circuit implies if its keys do not say
EXACT = 0.5  # dB by which a coupling or a split may be off
LARGE_CHIPS = 'Its chips are large for this frequency and slab: use resistor = "film".'
LOSSY = 1.0  # dB that a divider may lose


def matched(ports: Iterable[int], frequency: float) -> list[Goal]:
    band = (frequency, frequency)
    return [Goal.on_s((n, n), f"reflection at port {n}", band, high=-MATCHED) for n in ports]


def split(frequency: float, shares: tuple[float, float], off: float = EXACT) -> list[Goal]:
    """Port 1 sends these shares of its power to ports 2 and 3, whose ratio may be `off` dB out."""
    band, (first, second) = (frequency, frequency), (10 * math.log10(share) for share in shares)

    def balance(response: Response) -> Floats:
        return level_of(response.s[:, 1, 0]) - level_of(response.s[:, 2, 0])

    return [
        Goal.on_s((2, 1), "output at port 2", band, low=first - LOSSY, cause="loss"),
        Goal.on_s((3, 1), "output at port 3", band, low=second - LOSSY, cause="loss"),
        Goal(
            "balance",
            "port 2 over port 3",
            band,
            balance,
            first - second - off,
            first - second + off,
        ),
    ]


def phase_between(frequency: float, ports: tuple[int, int], degrees: float, off: float) -> Goal:
    """Of what port 1 sends to these two ports, the first leads by `degrees`, give or take `off`."""

    def lead(response: Response) -> Floats:
        first, second = (response.s[:, port - 1, 0] for port in ports)
        return np.asarray(np.angle(first / second, deg=True))

    meaning, limits = "phase of port {} over port {}".format(*ports), (degrees - off, degrees + off)
    return Goal("phase", meaning, (frequency,) * 2, lead, *limits, unit="deg", step=5.0)


def line(name: str, z0: float, degrees: float = 90, **keys: Any) -> Line:
    return Line(name=name, z0=round(z0, 3), length=Angle(round(degrees, 3)), **keys)


def between(
    start: str | Sequence[str],
    end: str | Sequence[str],
    component: Component,
    heading: Heading | None = None,
) -> Instance:
    first, last = ((at,) if isinstance(at, str) else tuple(at) for at in (start, end))
    return Instance(component, first, last, heading)


def feed(node: str, port: int, *route: str | Straight) -> Instance:
    return between(node, f"port{port}", Feed(route=route))


def leg(way: str, length: float, least: float | None = None) -> Straight:
    return Straight(round(length, 3), way, least)
