"""A port where it lies on a plate."""

from dataclasses import dataclass

from artwork.core.geometry import Point
from artwork.core.pose import Heading


@dataclass(frozen=True)
class Port:
    at: Point
    width: float
    facing: Heading
    kind: str
