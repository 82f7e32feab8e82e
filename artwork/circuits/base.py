"""What the specifications share."""

from abc import ABC, abstractmethod
from typing import Any

from artwork.core.fields import millimetres
from artwork.design.spec import SpecTable
from artwork.parts.base import SizingContext

Entry = dict[str, Any]


class CircuitSpec(SpecTable, ABC):
    @abstractmethod
    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        """A `chain` or a `circuit`, and what else the plate needs, as a design file holds them."""


def line(name: str, z0: float, degrees: float = 90, part: str = "line") -> Entry:
    return {"part": part, "name": name, "z0": round(z0, 3), "length": f"{degrees:.3f} deg"}


def between(start: str | list[str], end: str | list[str], entry: Entry) -> Entry:
    return entry | {"from": start, "to": end}


def feed(joint: str, port: int, *route: str) -> Entry:
    return between(joint, f"port{port}", {"part": "feed", "route": list(route)})


def leg(way: str, length: float) -> str:
    return f"{way} {millimetres(round(length, 3))}"
