"""Plans: the routes that a planner proposes and the placer carries out."""

from collections.abc import Mapping
from dataclasses import field, replace

from artwork.core.circuit import Circuit
from artwork.core.fields import LONGEST
from artwork.core.geometry import Bounds, Point
from artwork.core.layout import Placed
from artwork.core.part import Part
from artwork.core.path import Leg, Path
from artwork.place.spacing import AMPLE_FEED
from synth.records import record


class NoRoomError(Exception):
    """No plan was found for a plate of this size."""


@record
class Course:
    """The route of one part. It stays valid while the part's length changes a little."""

    path: Path
    mirrored: bool = False


Courses = Mapping[int, Course]  # by the part's index


@record
class Plan:
    """The courses of a circuit's parts. A part that has none runs as it was written."""

    courses: Courses = field(default_factory=dict)
    origin: Point | None = None  # of port 1; with none, the circuit is centred on its plate
    size: Point | None = None  # of a plate to whose edges the open legs hold every port
    # Of a row with edge grounds and no size: how far its plate reaches below and above port 1.
    span: Point | None = None

    def course(self, circuit: Circuit, index: int) -> Course:
        return self.courses.get(index) or as_written(circuit, index)


def metal_edges(circuit: Circuit, size: Point | None, span: Point | None = None) -> Bounds | None:
    """Where a land ends that runs to each edge, or None if the edges are not yet known."""
    back = circuit.process.setback
    if size:
        return back, back, size[0] - back, size[1] - back
    return span and (-LONGEST, back - span[0], LONGEST, span[1] - back)


def bends(courses: Courses) -> int:
    return sum(course.path.bends for course in courses.values())


def as_written(circuit: Circuit, index: int) -> Course:
    part, wiring = circuit.parts[index], circuit.wiring[index]
    path = wiring.path
    if part.strip is None:
        path = Path((Leg(path.heading, circuit.cells[index].length),))
    elif part.free:
        path = path.with_lengths([leg.length + AMPLE_FEED * leg.stretch for leg in path.legs])
    return Course(path, wiring.mirrored)


def at_length(part: Part, path: Path) -> Path:
    return path.stretched(part.strip.length) if part.strip and not part.free else path


def place_part(
    circuit: Circuit, index: int, course: Course, terminals: tuple[Point, ...]
) -> Placed:
    part, path = circuit.parts[index], course.path
    if part.branch:
        path = at_length(part, path)
        if path.bends and path.stretches and not (part.strip and part.strip.route):
            path = _on_micrometres(path)
    return Placed(
        part, circuit.sites[index], circuit.cells[index], path, terminals, course.mirrored
    )


def _on_micrometres(path: Path) -> Path:
    """The path with each leg rounded to 1 µm, except the last, which keeps the total length."""
    *first, last = path.legs
    rounded = [leg.resized(round(leg.length, 3)) for leg in first]
    rest = sum(leg.length for leg in path.legs) - sum(leg.length for leg in rounded)
    return replace(path, legs=(*rounded, last.resized(rest)))
