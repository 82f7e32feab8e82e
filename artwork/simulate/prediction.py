"""The S-parameters of what was placed: its strips, junctions and bodies, and their coupling."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from artwork.core.geometry import Heading, Point
from artwork.core.layout import Layout, Placed, Run
from synth import junctions, microstrip
from synth.constants import Complexes, Floats, Indices
from synth.lines import coupling
from synth.medium import Medium
from synth.network.nodal import Network, Piece
from synth.network.twoport import cascade, scattering

_LONGEST_PIECE = 15  # degrees at the design frequency, and three times that at the highest
_SWEEP = np.arange(1, 151) / 50  # of the design frequency


@dataclass(frozen=True, eq=False)
class _Terminal:
    """One end of a run or a body."""

    part: int
    element: int  # the runs are numbered first, then the bodies
    at: Point
    heading: Heading  # from the junction into the element
    width: float
    between_corners: float = 0.0  # the length of a run that turns at both ends


def node(point: Point) -> Point:
    """Terminals at the same point are joined."""
    return round(point[0], 8), round(point[1], 8)


def usual_frequencies(design_frequency: float) -> Floats:
    return design_frequency * _SWEEP


def sweep(layout: Layout, frequencies: ArrayLike) -> Complexes:
    """With losses."""
    return PlateModel(layout, Medium(layout.circuit.substrate, frequencies)).response()


class PlateModel:
    def __init__(self, layout: Layout, medium: Medium) -> None:
        self._layout, self._medium = layout, medium
        self._elements: dict[int, list[tuple[Complexes, list[Hashable]]]] = defaultdict(list)
        runs = [(index, run) for index, placed in enumerate(layout.parts) for run in placed.runs]
        run_ends = [
            _run_terminals(part, element, run, layout.parts[part])
            for element, (part, run) in enumerate(runs)
        ]
        body_ends = {
            part: self._body_terminals(part, len(runs) + part)
            for part, placed in enumerate(layout.parts)
            if placed.part.body
        }
        joints = defaultdict(list)
        for terminals in (*run_ends, *body_ends.values()):
            for terminal in terminals:
                joints[node(terminal.at)].append(terminal)
        self._nodes: dict[_Terminal, Hashable] = {}
        for centre, terminals in joints.items():
            self._add_junction(centre, terminals)
        self._add_runs(run_ends, _straights(list(joints.values())))
        for part, terminals in body_ends.items():
            self._add_body(part, terminals)

    def response(self) -> Complexes:
        ports = [port.at for port in self._layout.ports]
        return self._solve(range(len(self._layout.parts)), ports)

    def part_response(self, index: int) -> Complexes:
        """Of one part alone, with its share of the junctions at its ends."""
        return self._solve([index], self._layout.parts[index].terminals)

    def _solve(self, parts: Sequence[int], ports: Sequence[Point]) -> Complexes:
        network = Network(self._medium)
        # The two branches of a cross share an element.
        for s, nodes in {id(e): e for part in parts for e in self._elements[part]}.values():
            network.add(s, nodes)
        if (chosen := np.isin(self._owners, parts)).any():
            pieces = [self._pieces[index] for index in np.flatnonzero(chosen)]
            network.add_strips(pieces, self._mutuals.among(chosen))
        return network.solve([node(port) for port in ports]).s

    def _body_terminals(self, part: int, element: int) -> list[_Terminal]:
        placed = self._layout.parts[part]
        frame, footprint = placed.frame, placed.footprint
        entries = [(frame.heading, footprint.entry_width)] * len(footprint.entry_offsets)
        exits = [(frame.heading.opposite, footprint.exit_width)] * len(footprint.exit_offsets)
        points = [frame.origin] if placed.part.branch else placed.terminals
        ends = zip(points, entries + exits, strict=False)
        return [_Terminal(part, element, at, *rest) for at, rest in ends]

    def _add_junction(self, centre: Point, terminals: list[_Terminal]) -> None:
        hubs: dict[_Terminal, Hashable] = dict.fromkeys(terminals, centre)
        if len(terminals) == 4:
            a, b, c, d = sorted(terminals, key=lambda terminal: not terminal.heading.horizontal)
            chains, shared = junctions.cross(self._medium, a.width, b.width, (c.width, d.width))
            arms = dict(zip((a, b, c, d), chains, strict=True))
            hubs[c] = hubs[d] = object()
            element = (scattering(shared), [centre, hubs[c]])
            self._elements[c.part].append(element)
            self._elements[d.part].append(element)
        else:
            arms = _arms(self._medium, terminals)
        for terminal in terminals:
            self._nodes[terminal] = terminal if terminal in arms else centre
        for terminal, chain in arms.items():
            if terminal.between_corners:
                chain = cascade(chain, junctions.short_leg(self._medium, terminal.between_corners))
            self._elements[terminal.part].append((scattering(chain), [hubs[terminal], terminal]))

    def _add_runs(self, runs: list[list[_Terminal]], touching: "_Straights") -> None:
        """Runs are cut finely where they come close to others, so that they couple rightly."""
        substrate = self._medium.substrate
        frequency = max(self._layout.circuit.frequency, self._medium.frequency.max() / 3)
        reach = coupling.REACH * substrate.height
        axes = _segments([(start.at, end.at) for start, end in runs])
        pairs = _coupled_pairs(axes, np.arange(len(runs)), touching, reach)
        nearest = np.full(len(runs), np.inf)
        for column in pairs:
            np.minimum.at(nearest, column, shapely.distance(*axes[pairs]))
        widths = [start.width for start, _ in runs]
        longest = microstrip.line(widths, substrate, frequency).length(_LONGEST_PIECE)
        longest = np.minimum(longest, np.maximum(1.5 * nearest, 2 * substrate.height))

        self._pieces: list[Piece] = []
        ends: list[tuple[Floats, Floats]] = []
        elements: list[int] = []
        for (start, end), limit in zip(runs, longest, strict=True):
            length = math.dist(start.at, end.at)
            count = math.ceil(length / limit)
            nodes = [self._nodes[start], *(object() for _ in range(count - 1)), self._nodes[end]]
            self._pieces += [Piece(a, b, start.width, length / count) for a, b in pairwise(nodes)]
            ends += pairwise(np.linspace(start.at, end.at, count + 1))
            elements += [start.element] * count
        self._owners = np.array([runs[element][0].part for element in elements])
        self._axes = points = np.reshape(ends, (-1, 2, 2))
        pairs = _coupled_pairs(_segments(points), np.array(elements), touching, reach)
        across = np.array([piece.width for piece in self._pieces])
        self._mutuals = coupling.mutuals(substrate, points[:, 0], points[:, 1], across, pairs)

    def _add_body(self, part: int, terminals: list[_Terminal]) -> None:
        """A coil shares flux with the strips around it, through a piece of no length."""
        placed, nodes = self._layout.parts[part], [self._nodes[terminal] for terminal in terminals]
        assert placed.part.body
        if path := [placed.frame.point(p) for p in placed.part.body.current_path(placed.site)]:
            widths = np.array([piece.width for piece in self._pieces[: len(self._axes)]])
            shared = coupling.flux_shared(self._medium.substrate, path, self._axes, widths)
            self._mutuals = self._mutuals.with_coil(len(self._pieces), shared)
            self._pieces.append(Piece(nodes[0], inner := object(), terminals[0].width, 0))
            self._owners, nodes[0] = np.append(self._owners, part), inner
        self._elements[part].append((placed.part.body.response(placed.site, self._medium), nodes))


def _run_terminals(part: int, element: int, run: Run, placed: Placed) -> list[_Terminal]:
    cornered = run.end != placed.end and (placed.part.branch or run.start != placed.start)
    length = math.dist(run.start, run.end) if cornered else 0.0
    return [
        _Terminal(part, element, run.start, run.heading, run.width, length),
        _Terminal(part, element, run.end, run.heading.opposite, run.width, length),
    ]


def _through(terminals: list[_Terminal]) -> tuple[_Terminal, _Terminal] | None:
    """The two terminals that pass straight through a junction; at a cross, those along x."""
    pairs = [(a, b) for a, b in combinations(terminals, 2) if a.heading is b.heading.opposite]
    return max(pairs, key=lambda pair: pair[0].heading.horizontal, default=None)


def _arms(medium: Medium, terminals: list[_Terminal]) -> dict[_Terminal, Complexes]:
    if len(terminals) == 1:
        return {}
    if (through := _through(terminals)) is None:
        return dict.fromkeys(terminals, junctions.bend(medium, terminals[0].width))
    a, b = through
    if len(terminals) == 2:
        if a.width == b.width:
            return {}
        return dict(zip(through, junctions.step(medium, a.width, b.width), strict=True))
    [branch] = (terminal for terminal in terminals if terminal not in through)
    tee = junctions.tee(medium, a.width, b.width, branch.width)
    return dict(zip((a, b, branch), tee, strict=True))


@dataclass(frozen=True)
class _Straights:
    """Elements in line form a straight. The models of lines and junctions already hold the
    coupling within one straight, and between two that meet."""

    of_element: Indices
    meeting: Indices  # pairs of straights, each coded as one number

    def modelled(self, first: Indices, second: Indices) -> NDArray[np.bool_]:
        codes = self.of_element[first] * len(self.of_element) + self.of_element[second]
        return np.isin(codes, self.meeting)


def _straights(joints: list[list[_Terminal]]) -> _Straights:
    labels = np.arange(1 + max(t.element for terminals in joints for t in terminals))
    for a, b in filter(None, map(_through, joints)):
        labels[labels == labels[b.element]] = labels[a.element]
    meeting = [
        labels[a.element] * len(labels) + labels[b.element]
        for terminals in joints
        for a in terminals
        for b in terminals
    ]
    return _Straights(labels, np.array(meeting))


def _segments(ends: ArrayLike) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(np.reshape(np.asarray(ends, float), (-1, 2, 2))))


def _coupled_pairs(
    axes: NDArray[np.object_], elements: Indices, straights: _Straights, reach: float
) -> Indices:
    pairs = shapely.STRtree(axes).query(axes, "dwithin", reach)
    pairs = pairs[:, pairs[0] < pairs[1]]
    return pairs[:, ~straights.modelled(*elements.astype(int)[pairs])]
