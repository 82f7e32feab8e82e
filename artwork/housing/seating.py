"""Places the plates in a row, with the ports that face each other in line."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise
from typing import Literal

from artwork.core.geometry import Bounds, Point
from artwork.core.layout import Layout
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.design.hardware import ConnectorTable, rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing.attachment import subcarrier_play
from artwork.housing.solid import Face
from synth.errors import InputError
from synth.records import record

FACES = {
    Heading.LEFT: Face.LEFT,
    Heading.RIGHT: Face.RIGHT,
    Heading.DOWN: Face.FRONT,
    Heading.UP: Face.BACK,
}

_IN_LINE = 0.05  # how far two ports that a ribbon joins may be out of line


@record
class Launch:
    """A port that gets a connector."""

    name: str  # J1, J2 and so on
    number: int  # of the port on its plate
    port: Port
    connector: ConnectorTable

    @property
    def face(self) -> Face:
        return FACES[self.port.facing]


@record
class Joint:
    """The metal between a plate and the next: a ridge that something crosses, or a plain wall."""

    kind: Literal["transistor", "ribbon", "wall"]
    width: float
    ports: tuple[Port, ...] = ()  # those of the left plate that cross it


@record
class Seat:
    """A plate at its place in the housing."""

    layout: Layout
    at: Point  # of the plate's origin
    margin: float  # between the plate and its pocket, as machined
    launches: tuple[Launch, ...] = ()
    joint: Joint | None = None  # on its right
    spares_bores: bool = True  # whether its reliefs are turned away from its launches

    @property
    def name(self) -> str:
        return self.layout.name

    @property
    def active(self) -> bool:
        """Whether a device on the plate has gain."""
        return self.layout.circuit.active

    @property
    def pocket(self) -> Bounds:
        (x, y), (length, width), margin = self.at, self.layout.size, self.margin
        return x - margin, y - margin, x + length + margin, y + width + margin

    @property
    def crossings(self) -> list[Point]:
        """The middle of each transistor or ribbon on the ridge to its right."""
        if self.joint is None:
            return []
        x = self.pocket[2] + self.joint.width / 2
        return [(x, self.point(port.at)[1]) for port in self.joint.ports]

    @property
    def transistor(self) -> Point | None:
        """The middle of the transistor on its right, if there is one."""
        return self.crossings[0] if self.joint and self.joint.kind == "transistor" else None

    def wall(self, face: Face) -> float:
        """The x or y of the pocket's wall on one side."""
        return self.pocket[face.axis + 2 * face.far]

    def along_wall(self, launch: Launch) -> float:
        """The x or y of a connector's axis."""
        return self.point(launch.port.at)[1 - launch.face.axis]

    def point(self, on_plate: Point) -> Point:
        """A point of the plate in the housing's coordinates."""
        return self.at[0] + on_plate[0], self.at[1] + on_plate[1]

    def moved(self, x: float, y: float) -> "Seat":
        return replace(self, at=self.point((x, y)))


def cavity(seats: Sequence[Seat]) -> Bounds:
    """The rectangle around all the plates' pockets."""
    left, bottom, right, top = zip(*(seat.pocket for seat in seats), strict=True)
    return min(left), min(bottom), max(right), max(top)


def row(spec: HousingSpec, layouts: Sequence[Layout]) -> list[Seat]:
    """The plates from left to right, with the cavity's lower left corner at the origin."""
    table = spec.table
    play = subcarrier_play(spec, max(side for layout in layouts for side in layout.size))
    margin = rounded_up(table.plate_tolerance / 2 + table.plating + table.clearance + play, 0.01)
    seats = [Seat(layouts[0], (0.0, 0.0), margin)]
    for before, after in pairwise(layouts):
        seats[-1] = replace(seats[-1], joint=(joint := _joint(spec, before, after)))
        if joint.ports:
            y = seats[-1].crossings[0][1] - _ports_on(after, Heading.LEFT)[0].at[1]
        else:
            y = seats[-1].at[1] + (before.size[1] - after.size[1]) / 2
        seats.append(Seat(after, (seats[-1].pocket[2] + joint.width + margin, y), margin))
    left, bottom, _, _ = cavity(seats)
    return [seat.moved(-left, -bottom) for seat in _with_launches(spec, seats)]


def _with_launches(spec: HousingSpec, seats: Sequence[Seat]) -> list[Seat]:
    """Gives a connector to each port that faces no other plate."""
    table, names, found = spec.table, (f"J{number}" for number in count(1)), []
    for seat in seats:
        inner = [Heading.LEFT] * (seat is not seats[0]) + [Heading.RIGHT] * (seat is not seats[-1])
        launches = [
            Launch(name := next(names), number, port, table.connectors.get(name, table.connector))
            for number, port in enumerate(seat.layout.ports, 1)
            if port.facing not in inner
        ]
        found.append(replace(seat, launches=tuple(launches)))
    known = [launch.name for seat in found for launch in seat.launches]
    if unknown := [name for name in table.connectors if name not in known]:
        raise InputError(
            f"connectors: there is no {unknown[0]}. This housing has {', '.join(known) or 'none'}."
        )
    return found


def _ports_on(layout: Layout, edge: Heading) -> list[Port]:
    """The ports on the left or the right edge, from the front to the back."""
    return sorted((p for p in layout.ports if p.facing is edge), key=lambda port: port.at[1])


def _joint(spec: HousingSpec, before: Layout, after: Layout) -> Joint:
    leaving, entering = _ports_on(before, Heading.RIGHT), _ports_on(after, Heading.LEFT)
    thinnest = rounded_up(spec.table.min_wall)
    for layout, edge in ((before, Heading.RIGHT), (after, Heading.LEFT)):
        if any(strap.facing is edge for strap in layout.straps):
            raise InputError(
                f'plates: "{layout.name}" has a ground strap on its {edge.word} edge, where the '
                "next plate leaves it no room. Turn that ground up or down, or house it alone."
            )
    if not leaving and not entering:
        return Joint("wall", 2 * thinnest)
    if [port.kind for port in (*leaving, *entering)] == ["device"] * 2 and len(leaving) == 1:
        return Joint("transistor", spec.ridge, tuple(leaving))
    offsets = [ours.at[1] - theirs.at[1] for ours, theirs in zip(leaving, entering, strict=False)]
    if len(leaving) == len(entering) and max(offsets) - min(offsets) <= _IN_LINE:
        return Joint("ribbon", thinnest, tuple(leaving))
    raise InputError(
        f'plates: "{before.name}" has {_heights(leaving)} on its right edge, and "{after.name}" '
        f"has {_heights(entering)} on its left edge. Ports that face another plate must pair up: "
        f'move them, change the order, or house one plate alone with plates = ["{before.name}"].'
    )


def _heights(ports: Sequence[Port]) -> str:
    heights = ", ".join(f"{port.at[1]:.2f}" for port in ports)
    return f"{'ports' if len(ports) > 1 else 'a port'} at y = {heights} mm" if ports else "no port"
