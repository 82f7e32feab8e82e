"""What the specifications share."""

from collections.abc import Sequence
from typing import Any

from artwork.core.component import Component, Composite
from artwork.core.netlist import Instance
from artwork.core.pose import Heading
from artwork.core.route import Straight
from artwork.parts import Feed, Line
from synth.units import Angle


class CircuitSpec(Composite):
    """A circuit that a plate's `spec`, or a part, can name."""

    @property
    def circuit(self) -> str:
        return self.kind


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
