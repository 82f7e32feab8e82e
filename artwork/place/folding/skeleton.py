"""A folded circuit as linear forms: arrays of coefficients of its unknowns, and last a constant.

The unknowns are the open legs' lengths, the position of port 1, and the plate's two sides.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.core.path import Leg, Path
from artwork.core.pose import Heading, Pose
from artwork.place.closure import Row, pin_offsets, port_rows, walk
from artwork.place.folding.folds import Folds, LegKey, folded
from artwork.place.folding.symmetry import Twin
from artwork.place.plan import Course, Plan, place_part
from artwork.place.straps import runs
from synth.constants import Complexes, Floats
from synth.records import record

_BARELY = 0.02  # of a crossing's readiness to stretch, for the legs that set the spacing
_LEEWAY = 0.005  # mm; half of what a leg's least length keeps in hand


@record
class Piece:
    """A convex piece of metal, or of what is in its way."""

    part: int  # -1 for a fixture
    reach: Floats  # [direction, form]: how far its centre line or its body goes each way
    pad: Floats  # [direction]: how much further its width takes it
    joints: frozenset[Hashable]  # pieces that share one touch by design
    strip: bool
    to_edge: Heading | None = None  # it is a ground land that runs this way to an edge


class Skeleton:
    def __init__(self, circuit: Circuit, start: Plan, folds: Folds) -> None:
        """Fold the courses of `start`, which has every part's and gives the unknowns their first
        values."""
        self.circuit = circuit
        self.courses: list[Course] = []
        self.columns: list[list[int | None]] = []  # of each leg of each part
        self._of_written: dict[LegKey, list[int]] = defaultdict(list)
        self.runs: list[Floats] = []  # the length of each ground land's run, found by `pieces`
        values: list[float] = []
        for index, course in start.courses.items():
            path, written = folded(index, course.path, folds)
            self.courses.append(Course(path, course.mirrored))
            self.columns.append([])
            for leg, number in zip(path.legs, written, strict=True):
                if is_open := bool(leg.stretch or leg.least):
                    self._of_written[index, number].append(len(values))
                    values.append(leg.length)
                self.columns[index].append(len(values) - 1 if is_open else None)
        assert start.origin and start.size
        self.start = np.array([*values, *start.origin, *start.size, 1.0])
        self._unit = np.eye(len(self.start))
        x, y, self.width, self.height, self.one = self._unit[-5:]
        self._steps = [self._leg_steps(index) for index in range(len(self.courses))]
        offsets = [self._offsets(index) for index in range(len(self.courses))]
        self.nodes, misfits = walk(circuit, offsets, x + 1j * y)
        self.loops = [(row, i) for misfit, i in misfits for row in (misfit.real, misfit.imag)]
        self.port_edges, self.port_positions = port_rows(
            circuit, self.nodes, (self.width, self.height), self.one
        )
        angles = {leg.heading.degrees % 90 for c in self.courses for leg in c.path.legs} | {0.0}
        self.headings = [Heading.of(a + 90 * n) for n in range(4) for a in sorted(angles)]
        self.directions = np.array([complex(*heading.vector) for heading in self.headings])

    def length(self, index: int) -> Floats:
        path = self.courses[index].path
        saved = sum(leg.length for leg in path.legs) - path.length
        return sum(self._lengths(index), -saved * self.one)

    def twin_rows(self, twins: Sequence[Twin]) -> list[Row]:
        return [
            (self._unit[a] - self._unit[b], twin.first[0])
            for twin in twins
            if twin.first <= twin.second
            for a, b in zip(
                self._of_written.get(twin.first, []),
                self._of_written.get(twin.second, [])[:: -1 if twin.reverse else 1],
                strict=True,
            )
            if a != b
        ]

    def like_legs(self) -> Iterator[Floats]:
        """Differences between the legs of a fold that look best when they are alike."""
        for columns in self._of_written.values():
            pairs = [*zip(columns[1:-3], columns[3:-1], strict=True), (columns[0], columns[-1])]
            yield from (self._unit[a] - self._unit[b] for a, b in pairs if a != b)

    def plan(self, x: Floats, least: Floats) -> Plan:
        """The plan for these values of the unknowns. Later changes of length go mostly into the
        crossings, in proportion to what each has to spare."""
        crossings = {c for columns in self._of_written.values() for c in columns[1::2]}
        courses = {}
        for index, (course, columns) in enumerate(zip(self.courses, self.columns, strict=True)):
            part, legs = self.circuit.parts[index], list(course.path.legs)
            for number, column in enumerate(columns):
                if column is not None:
                    leg, spare = legs[number], max(float(x[column] - least[column]), 0.01)
                    ready = part.free or column in crossings
                    stretch = spare * (1 if ready else _BARELY)
                    shortest = float(least[column]) - _LEEWAY
                    legs[number] = Leg(
                        leg.heading, float(x[column]), stretch, 0, leg.turn, shortest
                    )
            courses[index] = Course(Path(tuple(legs), course.path.radius), course.mirrored)
        left, bottom, width, height = (round(float(value), 9) for value in x[-5:-1])
        return Plan(courses, (left, bottom), (width, height))

    def pieces(self) -> Iterator[Piece]:
        for index, (part, course) in enumerate(zip(self.circuit.parts, self.courses, strict=True)):
            nodes = self.circuit.wiring[index].nodes
            points = np.cumsum([self.nodes[nodes[0]], *self._steps[index]], axis=0)
            joints: list[Hashable] = [nodes[0], *((index, n) for n in range(len(points) - 1))]
            joints[-1] = joints[-1] if part.branch and part.strip else nodes[-1]
            if part.strip:
                yield from self._strip(index, points, joints)
            if part.body and (cell := self.circuit.cells[index]).metal:
                pose = Pose(0, 0, course.path.final.degrees, course.mirrored)
                shapes = [shape for _, shape in (*cell.metal, *cell.levels)]
                hull = shapely.get_coordinates(shapely.GeometryCollection(shapes).convex_hull)
                at, own = (points[-1], joints[-1:]) if part.branch else (points[0], nodes)
                yield self.rigid(index, at, [pose.point((x, y)) for x, y in hull], own)
                yield from self._runs(index, at, own)

    def _runs(self, index: int, at: Complexes, joints: Sequence[Hashable]) -> Iterator[Piece]:
        """The way from each ground land of a body to its edge, which must stay free."""
        if index not in self.circuit.strapped:
            return
        placed = place_part(self.circuit, index, self.courses[index], ((0.0, 0.0),) * 2)
        edges = {Heading.RIGHT: self.width, Heading.UP: self.height}
        for run in runs(placed, (0, 0, 0, 0)):
            way, half = run.pose.heading, run.land.width / 2
            start = Pose.at(np.subtract(run.pose.origin, placed.pose.origin).tolist(), way)
            piece = self.rigid(index, at, [start.point((0, -half)), start.point((0, half))], joints)
            number, edge = self.headings.index(way), edges.get(way, 0 * self.one)
            self.runs.append(edge - piece.reach[number])
            piece.reach[number] = edge
            yield replace(piece, to_edge=way)

    def rigid(
        self, part: int, at: Complexes, corners: Sequence[Point], joints: Sequence[Hashable] = ()
    ) -> Piece:
        """A piece whose corners lie at fixed offsets from a point."""
        furthest = self._along(np.array([complex(*corner) for corner in corners])).max(axis=1)
        reach = self._along(at) + np.outer(furthest, self.one)
        return Piece(part, reach, np.zeros(len(reach)), frozenset(joints), strip=False)

    def _strip(self, index: int, points: Complexes, joints: list[Hashable]) -> Iterator[Piece]:
        path, half = self.courses[index].path, self.circuit.width(index) / 2
        corners = [0, *path.corners, 0]
        for number, (leg, length) in enumerate(zip(path.legs, self._lengths(index), strict=True)):
            shares = np.linspace(0, 1, 25 if leg.turn else 2)
            chords = self._along(np.array([complex(*leg.chord(share)) for share in shares]))
            reach = self._along(points[number]) + np.outer(chords.max(axis=1), length)
            way = complex(*leg.heading.vector) * self.directions.conj()
            cornered = np.where(way.real > 0, bool(corners[number + 1]), bool(corners[number]))
            pad = np.ones(len(way)) if leg.turn else abs(way.imag) + abs(way.real) * cornered
            yield Piece(index, reach, half * pad, frozenset(joints[number : number + 2]), True)

    def _along(self, values: Complexes) -> Floats:
        return np.asarray(np.multiply.outer(self.directions.conj(), values).real)

    def _lengths(self, index: int) -> list[Floats]:
        legs = zip(self.courses[index].path.legs, self.columns[index], strict=True)
        return [leg.length * self.one if at is None else self._unit[at] for leg, at in legs]

    def _leg_steps(self, index: int) -> list[Complexes]:
        legs = zip(self.courses[index].path.legs, self._lengths(index), strict=True)
        return [np.asarray(complex(*leg.chord()) * length) for leg, length in legs]

    def _offsets(self, index: int) -> list[Complexes]:
        part = self.circuit.parts[index]
        if part.strip and not part.branch:
            return [0j * self.one, np.sum(self._steps[index], axis=0)]
        return [at * self.one for at in pin_offsets(self.circuit, index, self.courses[index])]
