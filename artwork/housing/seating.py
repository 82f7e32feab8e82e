"""The plates in a row, each in its pocket, with their device ports in line."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from artwork.core.geometry import Bounds, Point
from artwork.core.layout import Layout, Port
from artwork.core.pose import Heading
from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing.solid import Face
from synth.errors import InputError

FACES = {
    Heading.LEFT: Face.LEFT,
    Heading.RIGHT: Face.RIGHT,
    Heading.DOWN: Face.FRONT,
    Heading.UP: Face.BACK,
}


@dataclass(frozen=True)
class Seat:
    layout: Layout
    at: Point  # of the plate's origin
    margin: float  # between the plate and its pocket, as machined
    joined: tuple[Heading, ...] = ()  # its edges that face a transistor
    transistor: Point | None = None  # the middle of the ridge on its right

    @property
    def name(self) -> str:
        return self.layout.name

    @property
    def pocket(self) -> Bounds:
        (x, y), (length, width), margin = self.at, self.layout.size, self.margin
        return x - margin, y - margin, x + length + margin, y + width + margin

    @property
    def connector_ports(self) -> list[tuple[int, Port]]:
        """With their numbers."""
        ports = enumerate(self.layout.ports, 1)
        return [(number, port) for number, port in ports if port.facing not in self.joined]

    def point(self, on_plate: Point) -> Point:
        return self.at[0] + on_plate[0], self.at[1] + on_plate[1]

    def moved(self, x: float, y: float) -> "Seat":
        transistor = self.transistor and (self.transistor[0] + x, self.transistor[1] + y)
        return replace(self, at=self.point((x, y)), transistor=transistor)


def cavity(seats: Sequence[Seat]) -> Bounds:
    """Around all the pockets."""
    left, bottom, right, top = zip(*(seat.pocket for seat in seats), strict=True)
    return min(left), min(bottom), max(right), max(top)


def row(spec: HousingSpec, layouts: Sequence[Layout]) -> list[Seat]:
    """With the cavity's lower left corner at the origin."""
    table = spec.table
    margin = rounded_up(table.plate_tolerance / 2 + table.plating + table.clearance, 0.01)
    _require_joints(layouts)
    seats = [Seat(layouts[0], (0.0, 0.0), margin)]
    for before, after in pairwise(layouts):
        ridge, y = seats[-1].pocket[2], seats[-1].point(_on(before, Heading.RIGHT)[0].at)[1]
        joined = (*seats[-1].joined, Heading.RIGHT)
        seats[-1] = replace(seats[-1], joined=joined, transistor=(ridge + spec.ridge / 2, y))
        at = (ridge + spec.ridge + margin, y - _on(after, Heading.LEFT)[0].at[1])
        seats.append(Seat(after, at, margin, (Heading.LEFT,)))
    left, bottom, _, _ = cavity(seats)
    return [seat.moved(-left, -bottom) for seat in seats]


def _on(layout: Layout, edge: Heading) -> list[Port]:
    return [port for port in layout.ports if port.facing is edge]


def _require_joints(layouts: Sequence[Layout]) -> None:
    for before, after in pairwise(layouts):
        facing = (_on(before, Heading.RIGHT), _on(after, Heading.LEFT))
        if any([port.kind for port in ports] != ["device"] for ports in facing):
            raise InputError(
                f'plates: "{before.name}" and "{after.name}" do not face each other with one '
                '"device" port each, and plates share a housing only across a transistor. List '
                f'them from left to right, or house one alone: plates = ["{before.name}"].'
            )
