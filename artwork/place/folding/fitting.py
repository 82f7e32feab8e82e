"""The lengths of the legs with which a circuit, folded in a given way, best fits a plate."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point
from artwork.core.netlist import port_node
from artwork.core.pose import Heading
from artwork.place.folding.folds import Folds
from artwork.place.folding.program import Program
from artwork.place.folding.separation import Gaps, Separation
from artwork.place.folding.skeleton import Piece, Skeleton
from artwork.place.folding.symmetry import Twin
from artwork.place.plan import Plan
from artwork.place.soundness import MOST_STRAIN
from artwork.place.spacing import (
    ample_spacing,
    mark_unit,
    round_up,
    via_margin,
)
from synth.constants import Floats, Indices
from synth.records import record

# The cost of each mm. Strips come out short before anything else gives way, so that each new
# lobe lowers the cost by what it takes up.
_SHORT, _LONG, _TOO_CLOSE, _OFF_PLATE = 1.0, 10.0, 30.0, 100.0
_RUN = 30.0  # of a ground land that runs on to an edge; it is more than any gap gains
_FITS = 1e-5
_ROUNDS = 5
_ROUND_MARKS = 1.4  # mm of border and clearance


@record
class Rules:
    spacing: float  # between strips; half of it is kept to bodies and fixtures
    margin: float  # to the plate's edges
    feed: float  # the least bare length of one that leads to a port
    twins: Sequence[Twin]
    fixtures: bool = True


@record
class Fit:
    x: Floats  # the skeleton's unknowns, and a 1
    cost: float
    blame: Counter[int]  # the cost that each part has a share in

    @property
    def fits(self) -> bool:
        return self.cost < _FITS

    @property
    def size(self) -> Point:
        return float(self.x[-3]), float(self.x[-2])


class Fitter:
    def __init__(self, circuit: Circuit, start: Plan, folds: Folds, rules: Rules) -> None:
        self._circuit, self._rules = circuit, rules
        self._skeleton = skeleton = Skeleton(circuit, start, folds)
        self._pieces = pieces = list(skeleton.pieces())
        self._strips = [
            index
            for index, part in enumerate(circuit.parts)
            if part.strip and not part.free and skeleton.courses[index].path.stretches
        ]
        straight = [i for i in self._strips if len(skeleton.courses[i].path.legs) == 1]
        self._lengths = self._forms([self._excess(index) for index in self._strips])
        self._strain = np.array([self._allowed_strain(i, start, folds) for i in self._strips])
        self._exact = self._forms(
            [r for r, _ in skeleton.twin_rows(rules.twins) + skeleton.port_edges]
        )
        self._closing = skeleton.loops + skeleton.port_positions
        equations = [*self._exact, *(row for row, _ in self._closing), *map(self._excess, straight)]
        fixtures = list(self._fixtures()) if rules.fixtures else []
        self._separation = Separation([*pieces, *fixtures], rules.spacing, self._forms(equations))
        self._obstacles = bool(circuit.keep_outs or circuit.extra)
        self._least = self._least_lengths()
        self._edges = self._forms(list(self._edge_forms()))
        self._port_gaps = self._forms(list(self._port_gap_forms()))

    def fit(self, size: Point | None) -> Fit:
        """The best fit to a plate of this size, or of any size."""
        best, x = Fit(self._skeleton.start, np.inf, Counter()), self._skeleton.start
        for round_ in range(_ROUNDS):
            gaps = self._separation.gaps(x, by_centre_lines=not round_)
            if (solved := self._soft(gaps, size)) is None:
                break
            found, violations = solved
            x, gain = found.x, best.cost - found.cost
            best = found if gain > 0 else best
            stuck = np.flatnonzero(violations > _FITS)
            if best.fits or (gain < 0.02 * best.cost and not (self._obstacles and stuck.size)):
                break
            if self._obstacles and round_:
                self._separation.discourage(gaps, stuck)
        return best

    def tightened(self, fit: Fit) -> Fit:
        """The fit on the plate of least area, rounded up to 0.1 mm."""
        x = fit.x
        for _ in range(_ROUNDS):
            costs = np.zeros(len(x) - 1)
            costs[-2:] = 100 / x[-3:-1]
            program, _ = self._hard(self._separation.gaps(x, False), None, costs)
            if (solved := program.solve()) is None:
                break
            area, x = x[-3] * x[-2], np.append(solved[: len(costs)], 1)
            if x[-3] * x[-2] > 0.995 * area:
                break
        return Fit(x, fit.cost, fit.blame)

    def spread(self, fit: Fit, size: Point) -> Plan:
        """The plan on a plate of this size that has the widest and most even gaps."""
        most = max(ample_spacing(self._circuit) / 2 - self._rules.spacing, 0)
        x, rounded = fit.x, (round_up(size[0], 0.1), round_up(size[1], 0.1))
        # A circuit whose ports are not on feeds cannot stretch to a round size.
        for sides in [size] * 2 if self._circuit.size else [rounded, rounded]:
            gaps = self._separation.gaps(x, False)
            of_runs = _RUN * self._forms(self._skeleton.runs).sum(axis=0)[:-1]
            program, rows = self._hard(gaps, sides, self._feed_costs(0.05) + of_runs)
            elastic = np.concatenate([gaps.elastic, np.full(len(self._edges), 0.7)])
            program.add_to(rows, -elastic, -20, most, shared=True)
            for reward in (-1.0, -0.4, -0.15):
                program.add_to(rows, -elastic, reward, most / 3)
            program.prefer_zero(list(self._skeleton.like_legs()), 1.5)
            program.prefer_zero(self._off_centre(), 0.1)
            if (solved := program.solve()) is not None:
                x = np.append(solved[: len(x) - 1], 1)
        return self._skeleton.plan(x, self._least)

    def plan(self, fit: Fit) -> Plan:
        return self._skeleton.plan(fit.x, self._least)

    def _soft(self, gaps: Gaps, size: Point | None) -> tuple[Fit, Floats] | None:
        """The best fit in which any constraint may be broken at a cost, and how far each gap falls
        short."""
        costs = self._feed_costs(1e-3)
        costs[-2:] = _OFF_PLATE if size else 1e-3
        program = self._program(size or (0, 0), (np.inf, np.inf), costs)
        program.require(self._edges)
        program.prefer_zero(self._off_centre(), 2e-3)
        rows = program.require(self._lengths, equal=True)
        self._add_strain(program, rows)
        short, long = program.add_to(rows, 1, _SHORT), program.add_to(rows, -1, _LONG)
        close = program.add_to(program.require(gaps.forms), 1, _TOO_CLOSE)
        crowded = program.add_to(program.require(self._port_gaps), 1, _LONG)
        lacks, exceeds = program.prefer_zero([row for row, _ in self._closing], _TOO_CLOSE)
        if (solved := program.solve()) is None:
            return None

        x = np.append(solved[: len(costs)], 1)
        of_lengths = _SHORT * solved[short] + _LONG * solved[long]
        blame = Counter(dict(zip(self._strips, of_lengths.tolist(), strict=True)))
        for pieces in gaps.where[:2]:
            for part, miss in zip(self._separation.parts[pieces], solved[close], strict=True):
                blame[int(part)] += _TOO_CLOSE * miss
        general = (
            _TOO_CLOSE * (solved[lacks] + solved[exceeds]).sum() + _LONG * solved[crowded].sum()
        )
        general += _OFF_PLATE * (x[-3:-1] - size).sum() if size else 0
        blame.update(dict.fromkeys(range(len(self._circuit.parts)), general))
        cost = of_lengths.sum() + _TOO_CLOSE * solved[close].sum() + general
        return Fit(x, float(cost), blame), solved[close]

    def _hard(self, gaps: Gaps, size: Point | None, costs: Floats) -> tuple[Program, Indices]:
        """A linear program in which no constraint may be broken, and its rows for the gaps and the
        edges."""
        program = self._program(size or (0, 0), size or (np.inf, np.inf), costs)
        self._add_strain(program, program.require(self._lengths, equal=True))
        program.require([row for row, _ in self._closing], equal=True)
        program.require(self._port_gaps)
        return program, program.require([*gaps.forms, *self._edges])

    def _program(self, smallest: Point, largest: Point, costs: Floats) -> Program:
        low = np.array([*self._least, -np.inf, -np.inf, *smallest])
        program = Program(low, np.array([*np.full(len(low) - 2, np.inf), *largest]), costs)
        program.require(self._exact, equal=True)
        return program

    def _add_strain(self, program: Program, rows: Indices) -> None:
        program.add_to(rows, -np.sign(self._strain), 0.5, np.abs(self._strain))

    def _forms(self, forms: list[Floats]) -> Floats:
        return np.reshape(forms, (len(forms), len(self._skeleton.start)))

    def _excess(self, index: int) -> Floats:
        strip = self._circuit.parts[index].strip
        assert strip
        return np.asarray(self._skeleton.length(index) - strip.length * self._skeleton.one)

    def _allowed_strain(self, index: int, start: Plan, folds: Folds) -> float:
        """How far in mm a strip may differ from its length. An electrical length that is not folded
        may keep the difference that closing its loop gives it."""
        strip = self._circuit.parts[index].strip
        if not (strip and strip.degrees) or any(part == index for part, _ in folds):
            return 0.0
        strain = start.courses[index].path.length - strip.length
        return strain if abs(strain) < strip.length * MOST_STRAIN / strip.degrees else 0.0

    def _least_lengths(self) -> Floats:
        circuit, least = self._circuit, []
        at_ports = set(circuit.port_ends)
        for index, course in enumerate(self._skeleton.courses):
            path, width, site = course.path, circuit.width(index), circuit.sites[index]
            needed = [x + 0.01 for x in path.taken_by_corners(width)]
            covered = (site.covered_before, site.covered_after)
            if circuit.parts[index].branch:
                covered = (circuit.trunk_width_at(index) / 2, -circuit.cells[index].bounds[0])
            for pin in (0, 1) if path.bends or circuit.parts[index].free else ():
                bare = self._rules.feed if (index, pin) in at_ports else self._rules.spacing / 4
                needed[-pin] += covered[pin] + bare
            least += [
                max(x, leg.least or 0, width / 2 * np.radians(abs(leg.turn)))
                for leg, x, column in zip(
                    path.legs, needed, self._skeleton.columns[index], strict=True
                )
                if column is not None
            ]
        return np.array(least)

    def _feed_costs(self, cost: float) -> Floats:
        costs = np.zeros(len(self._skeleton.start) - 1)
        for part, columns in zip(self._circuit.parts, self._skeleton.columns, strict=True):
            costs[[column for column in columns if part.free and column is not None]] = cost
        return costs

    def _edge_forms(self) -> Iterator[Floats]:
        circuit, skeleton = self._circuit, self._skeleton
        edges = {Heading.RIGHT: skeleton.width, Heading.UP: skeleton.height}
        leaving = {
            (port_node(number), circuit.wiring[index].ways[pin].opposite)
            for number, (index, pin) in enumerate(circuit.port_ends)
        }
        for piece in self._pieces:
            drilled = not piece.strip and circuit.cells[piece.part].vias
            margin = max(self._rules.margin, via_margin(circuit) if drilled else 0)
            for number, way in enumerate(skeleton.headings):
                if way is piece.to_edge:
                    continue
                if way.square and not any((joint, way) in leaving for joint in piece.joints):
                    inset = (piece.pad[number] + margin) * skeleton.one
                    yield edges.get(way, 0) - piece.reach[number] - inset

    def _port_gap_forms(self) -> Iterator[Floats]:
        circuit, skeleton = self._circuit, self._skeleton
        edges: dict[Heading, list[Floats]] = {}
        for number, (index, pin) in enumerate(circuit.port_ends if circuit.port_spacing else ()):
            way, at = circuit.wiring[index].ways[pin], skeleton.nodes[port_node(number)]
            edges.setdefault(way, []).append(at.imag if way.horizontal else at.real)
        for ports in edges.values():
            ordered = sorted(ports, key=lambda form: form @ skeleton.start)
            yield from (b - a - circuit.port_spacing * skeleton.one for a, b in pairwise(ordered))

    def _off_centre(self) -> list[Floats]:
        skeleton = self._skeleton
        reach = np.mean([piece.reach for piece in self._pieces], axis=0)
        right, up, left, down = reach[[way.square for way in skeleton.headings]]
        return [right - left - skeleton.width, up - down - skeleton.height]

    def _fixtures(self) -> Iterator[Piece]:
        circuit, skeleton = self._circuit, self._skeleton
        islands = (extra.shape.bounds for extra in circuit.extra if extra.island)
        for left, bottom, right, top in (*circuit.keep_outs, *islands):
            corners = [(x, y) for x in (left, right) for y in (bottom, top)]
            yield skeleton.rigid(-1, 0j * skeleton.one, corners)
        levels = {layer for cell in circuit.cells for layer, _ in cell.levels}
        if levels and not circuit.size:
            unit = mark_unit(circuit)
            x, y = (7 * len(levels) - 2) * unit + _ROUND_MARKS, 5 * unit + _ROUND_MARKS
            x, y = (side - self._rules.spacing / 2 for side in (x, y))
            for way, corner in (
                (1, 0j * skeleton.one),
                (-1, skeleton.width + 1j * skeleton.height),
            ):
                corners = [(way * a, way * b) for a in (0, x) for b in (0, y)]
                yield skeleton.rigid(-1, corner, corners)
