"""The artwork of a plate that another program drew. It has no parts, and so no fast prediction."""

from typing import NamedTuple

from shapely import MultiPolygon

from artwork.core.geometry import Point
from artwork.core.port import Port
from synth.records import record


class Via(NamedTuple):
    at: Point
    diameter: float


@record
class ImportedArtwork:
    """In the plate's coordinates. The metal on the plate is the circuit's first extra metal."""

    drawn: MultiPolygon  # all that the file has, on the plate or off it
    lost: MultiPolygon  # what lies off the plate, other than the tips of its ports' strips
    vias: tuple[Via, ...]
    ports: tuple[Port, ...]
    origin: Point  # where the plate's lower left corner lies in the file
    file: str | None
    layer: str | None
    layers: tuple[str, ...]
    unit: str | None  # in words
