"""A port where it lies on a plate."""

from artwork.core.geometry import Point
from artwork.core.pose import Heading
from synth.records import record


@record
class Port:
    at: Point
    width: float
    facing: Heading
    kind: str
