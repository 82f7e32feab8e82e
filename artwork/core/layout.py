"""A circuit whose parts have their places."""

import math
from collections.abc import Callable
from dataclasses import field, replace
from functools import cached_property
from itertools import pairwise

from artwork.core.cell import Cell, Crossover, FilmResistor, Mounted
from artwork.core.circuit import Circuit, Promise
from artwork.core.device import MountedDevice
from artwork.core.geometry import Bounds, Point, bounds_of, envelope
from artwork.core.imported import Via
from artwork.core.netlist import is_port, port_node
from artwork.core.part import Part, Site
from artwork.core.path import Leg, Path
from artwork.core.plate import PortTable
from artwork.core.port import Port
from artwork.core.pose import Heading, Pose
from artwork.core.strap import Strap
from synth.records import record
from synth.substrate import Substrate

_CENTRE_LINE_STEP = 0.25  # degrees; the chords of an arc are then a millionth shorter than it


@record
class Run:
    """One straight or one arc of a placed strip."""

    start: Point
    end: Point
    leg: Leg
    width: float
    corners: tuple[float, float] = (0.0, 0.0)  # degrees to the left, at its start and at its end

    @property
    def heading(self) -> Heading:
        return self.leg.heading

    @property
    def length(self) -> float:
        return self.leg.length if self.leg.turn else math.dist(self.start, self.end)

    def points(self, count: int) -> list[Point]:
        """The ends of `count` equal pieces of its centre line."""
        inner = (self.leg.point(self.start, n / count) for n in range(1, count))
        return [self.start, *inner, self.end]

    @property
    def box(self) -> Bounds:
        """The bounds of its metal, with the corners at its ends."""
        half = self.width / 2
        if self.leg.turn:
            count = math.ceil(abs(self.leg.turn) / 2)
            ways = (self.heading.turned(90 + self.leg.turn * n / count) for n in range(count + 1))
            ends = zip(self.points(count), ways, strict=True)
        else:
            before, after = (half * math.tan(math.radians(abs(c)) / 2) for c in self.corners)
            tips = (self.heading.move(self.start, -before), self.heading.move(self.end, after))
            ends = zip(tips, [self.heading.turned(90)] * 2, strict=True)
        return envelope(bounds_of(way.move(at, -half), way.move(at, half)) for at, way in ends)


@record
class Placed:
    part: Part
    site: Site
    cell: Cell  # of its body, in that body's coordinates
    path: Path
    terminals: tuple[Point, ...]  # where the node at each of its pins lies
    mirrored: bool = False
    straps: tuple[Strap, ...] = ()

    @property
    def start(self) -> Point:
        return self.terminals[0]

    @property
    def end(self) -> Point:
        return self.points[-1]

    @cached_property
    def points(self) -> list[Point]:
        """Its start, and the end of each straight and arc."""
        points = self.path.as_drawn().points(self.start)
        if self.part.strip and not self.part.branch:
            points[-1] = self.terminals[-1]  # so that rounding leaves no gap in a loop
        return points

    @property
    def centre_line(self) -> list[Point]:
        """Its path as a polyline, in which an arc is many short pieces."""
        pieces = (
            run.points(max(math.ceil(abs(run.leg.turn) / _CENTRE_LINE_STEP), 1))[1:]
            for run in self.runs
        )
        return [self.start, *(at for each in pieces for at in each)] if self.runs else self.points

    @cached_property
    def pose(self) -> Pose:
        """Where its body lies."""
        return Pose.at(self.end if self.part.branch else self.start, self.path.final, self.mirrored)

    @cached_property
    def runs(self) -> list[Run]:
        if (strip := self.part.strip) is None:
            return []
        path = self.path.as_drawn()
        legs = zip(pairwise(self.points), path.legs, pairwise([0, *path.corners, 0]), strict=True)
        return [Run(start, end, leg, strip.width, turns) for (start, end), leg, turns in legs]

    @cached_property
    def on_plate(self) -> Cell:
        """Its body's cell, in the plate's coordinates."""
        return self.cell.placed(self.pose)

    @property
    def vias(self) -> tuple[Point, ...]:
        return self.on_plate.vias

    @property
    def mounted(self) -> tuple[Mounted, ...]:
        return self.on_plate.mounted

    @property
    def crossovers(self) -> tuple[Crossover, ...]:
        return self.on_plate.crossovers

    @property
    def dc_pad(self) -> Point | None:
        return self.on_plate.dc_pad

    @property
    def films(self) -> list[FilmResistor]:
        return [replace(film, name=film.name or self.part.name) for film in self.on_plate.films]

    @property
    def supply_pad(self) -> Point | None:
        """Its DC pad, if that takes a wire from outside."""
        return None if self.part.dc.fed_from else self.dc_pad

    @cached_property
    def boxes(self) -> list[Bounds]:
        """The bounds of each run, then those of the body or, in series, of its pieces."""
        boxes = [run.box for run in self.runs]
        if self.part.body and (self.part.branch or not self.cell.metal):
            boxes.append(self.pose.bounds(self.cell.bounds))
        elif self.part.body:
            pieces = sorted((shape for _, shape in self.cell.metal), key=lambda s: s.bounds)
            boxes += [self.pose.bounds(piece.bounds) for piece in pieces]
        return boxes

    def raised(self, distance: float) -> "Placed":
        terminals = tuple(Heading.UP.move(at, distance) for at in self.terminals)
        return replace(self, terminals=terminals)


@record
class Layout:
    circuit: Circuit
    parts: tuple[Placed, ...]
    # Places the circuit again with other dimensions, on the same routes.
    redraw: "Callable[[Circuit], Layout] | None" = field(default=None, compare=False, repr=False)

    def on(self, substrate: Substrate) -> "Layout":
        """The same metal on another substrate."""
        return replace(self, circuit=replace(self.circuit, substrate=substrate))

    def block(self, promise: Promise) -> "Layout":
        """The parts of one specification alone, where they lie, with a port at each of its ends."""
        if not promise.block:
            return self
        circuit, own = self.circuit, self.circuit.block(promise.block)
        names = {node: f"outer {node}" for node in circuit.meetings if is_port(node)}
        names |= {node: port_node(number) for number, node in enumerate(promise.nodes)}
        wiring = (circuit.wiring[i].moved(Pose(), lambda n: names.get(n, n)) for i in own)
        alone = replace(
            circuit,
            parts=tuple(circuit.parts[index] for index in own),
            wiring=tuple(wiring),
            ports=(PortTable.model_construct(),) * len(promise.nodes),
            extra=(),
            promises=(),
            goals=(),
        )
        return Layout(alone, tuple(self.parts[index] for index in own))

    @property
    def name(self) -> str:
        return self.circuit.name

    @property
    def size(self) -> Point:
        assert self.circuit.size, "a plate is sized before it leaves the placer"
        return self.circuit.size

    @property
    def bounds(self) -> Bounds:
        """The bounds of its parts' metal."""
        if self.circuit.imported:
            return self.circuit.extra[0].shape.bounds
        return envelope(box for placed in self.parts for box in placed.boxes)

    @property
    def vias(self) -> tuple[Via, ...]:
        circuit = self.circuit
        places = [at for placed in self.parts for at in placed.vias]
        places += [at for extra in circuit.extra for at in extra.vias]
        drilled = circuit.imported.vias if circuit.imported else ()
        return (*drilled, *(Via(at, circuit.process.via_diameter) for at in places))

    @property
    def films(self) -> list[FilmResistor]:
        return [film for placed in self.parts for film in placed.films]

    @property
    def single_layers(self) -> list[tuple[str, Crossover]]:
        """The name of each single-layer capacitor, with the wire that leaves it."""
        spans = ((placed.part.name, x) for placed in self.parts for x in placed.crossovers)
        return [(name, span) for name, span in spans if span.stands_on]

    @property
    def straps(self) -> tuple[Strap, ...]:
        return tuple(strap for placed in self.parts for strap in placed.straps)

    @property
    def devices(self) -> tuple[MountedDevice, ...]:
        """The transistors and other n-ports that are mounted on it."""
        held = (placed for placed in self.parts if placed.cell.devices)
        return tuple(device for placed in held for device in placed.on_plate.devices)

    @property
    def ports(self) -> tuple[Port, ...]:
        if self.circuit.imported:
            return self.circuit.imported.ports
        circuit, ports = self.circuit, []
        for table, (index, pin) in zip(circuit.ports, circuit.port_ends, strict=True):
            placed, facing = self.parts[index], circuit.wiring[index].ways[pin].opposite
            width = circuit.width(index) if placed.part.strip else placed.cell.pins[pin].width
            ports.append(Port(placed.terminals[pin], width, facing, table.kind))
        return tuple(ports)
