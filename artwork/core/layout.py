"""Putting a circuit's parts where a plan says."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from artwork.core.circuit import Circuit
from artwork.core.geometry import Bounds, Frame, Heading, Point, bounds_of
from artwork.core.path import Route
from artwork.parts.base import Crossover, Footprint, Mounted, Part, Site


@dataclass(frozen=True)
class Course:
    """How one part runs. It stays valid while the part's length changes a little."""

    route: Route
    mirrored: bool = False


Plan = dict[int, Course]  # by the part's index


@dataclass(frozen=True)
class Run:
    """One straight leg of a strip."""

    start: Point
    end: Point
    heading: Heading
    width: float


@dataclass(frozen=True)
class Placed:
    part: Part
    site: Site
    footprint: Footprint
    route: Route
    start: Point
    mirrored: bool = False
    joints: tuple[Point, ...] = ()  # where a loop has its terminals, free of rounding

    @cached_property
    def points(self) -> list[Point]:
        points = self.route.points(self.start)
        if self.joints and self.part.strip and not self.part.branch:
            points[-1] = self.joints[-1]
        return points

    @property
    def terminals(self) -> tuple[Point, ...]:
        return self.joints or ((self.start,) if self.part.branch else (self.start, self.end))

    def raised(self, distance: float) -> "Placed":
        start, *joints = (Heading.UP.move(at, distance) for at in (self.start, *self.joints))
        return replace(self, start=start, joints=tuple(joints))

    @property
    def end(self) -> Point:
        return self.points[-1]

    @cached_property
    def frame(self) -> Frame:
        """Of its body."""
        origin = self.end if self.part.branch else self.start
        return Frame(origin, self.route.legs[-1].heading, self.mirrored)

    @property
    def runs(self) -> list[Run]:
        if (strip := self.part.strip) is None:
            return []
        legs = zip(pairwise(self.points), self.route.legs, strict=True)
        return [Run(start, end, leg.heading, strip.width) for (start, end), leg in legs]

    @property
    def vias(self) -> list[Point]:
        return [self.frame.point(via) for via in self.footprint.vias]

    @property
    def mounted(self) -> list[Mounted]:
        return [
            replace(chip, pads=(self.frame.point(chip.pads[0]), self.frame.point(chip.pads[1])))
            for chip in self.footprint.mounted
        ]

    @property
    def spans(self) -> list[Crossover]:
        return [
            replace(span, ends=(self.frame.point(span.ends[0]), self.frame.point(span.ends[1])))
            for span in self.footprint.spans
        ]

    @property
    def dc_pad(self) -> Point | None:
        return self.footprint.dc_pad and self.frame.point(self.footprint.dc_pad)

    @cached_property
    def boxes(self) -> list[Bounds]:
        """Around each leg with its corners, then around the body or, in series, its pieces."""
        runs, boxes = self.runs, []
        for index, run in enumerate(runs):
            half = run.width / 2
            start = run.heading.move(run.start, -half if index else 0)
            end = run.heading.move(run.end, half if index < len(runs) - 1 else 0)
            across = Heading.UP if run.heading.horizontal else Heading.RIGHT
            boxes.append(bounds_of(across.move(start, -half), across.move(end, half)))
        if self.part.body and (self.part.branch or not self.footprint.metal):
            boxes.append(self.frame.bounds(self.footprint.bounds))
        elif self.part.body:
            pieces = sorted((shape for _, shape in self.footprint.metal), key=lambda s: s.bounds)
            boxes += [self.frame.bounds(piece.bounds) for piece in pieces]
        return boxes


@dataclass(frozen=True)
class Port:
    at: Point
    width: float
    facing: Heading
    kind: str


@dataclass(frozen=True)
class Layout:
    circuit: Circuit
    parts: tuple[Placed, ...]

    @property
    def name(self) -> str:
        return self.circuit.name

    @property
    def size(self) -> Point:
        assert self.circuit.size, "a plate is sized before it leaves the layout package"
        return self.circuit.size

    @property
    def ports(self) -> tuple[Port, ...]:
        circuit, ports = self.circuit, []
        for table, (index, end) in zip(circuit.ports, circuit.port_ends, strict=True):
            placed, facing = self.parts[index], circuit.wiring[index][end].inwards.opposite
            entering = end < len(placed.footprint.entry_offsets)
            width = placed.footprint.entry_width if entering else placed.footprint.exit_width
            width = width if placed.part.body and not placed.part.strip else circuit.width(index)
            ports.append(Port(placed.terminals[end], width, facing, table.kind))
        return tuple(ports)


def at_length(part: Part, route: Route) -> Route:
    return route.stretched(part.strip.length) if part.strip else route


def put(circuit: Circuit, index: int, course: Course, start: Point) -> Placed:
    part = circuit.parts[index]
    route = at_length(part, course.route)
    if part.branch and route.bends and route.stretches and not (part.strip and part.strip.route):
        route = _on_micrometres(route)
    return Placed(
        part, circuit.sites[index], circuit.footprints[index], route, start, course.mirrored
    )


def place_trunk(circuit: Circuit, plan: Plan) -> tuple[dict[int, Placed], dict[int, Point]]:
    """The trunk, spanning the plate, and the point at which each branch leaves it."""
    routes = {i: at_length(circuit.parts[i], plan[i].route) for i in circuit.trunk}
    setback = circuit.process.setback
    spanned = sum(route.advance[0] for route in routes.values()) + 2 * setback
    gap = circuit.size[0] - spanned if circuit.size else 0.0
    slack = sum(route.slack for route in routes.values())
    trunk, roots, at = {}, {}, (setback, circuit.port_heights()[0])
    for index, part in enumerate(circuit.parts):
        if part.branch:
            roots[index] = at
        else:
            course = Course(routes[index].slackened(gap, slack), bool(part.mirrored))
            trunk[index] = put(circuit, index, course, at)
            at = trunk[index].end
    return trunk, roots


def place(circuit: Circuit, plan: Plan) -> Layout:
    placed, roots = place_trunk(circuit, plan)
    placed |= {index: put(circuit, index, plan[index], root) for index, root in roots.items()}
    return Layout(circuit, tuple(placed[index] for index in range(len(circuit.parts))))


def _on_micrometres(route: Route) -> Route:
    """Round figures for all legs but the last, which keeps the total."""
    legs = [leg.resized(round(leg.length, 3)) for leg in route.legs[:-1]]
    rest = route.length - sum(leg.length for leg in legs)
    return Route((*legs, route.legs[-1].resized(rest)))
