"""Nodal analysis of a linear circuit with any number of ports, at many frequencies at once."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Indices
from synth.lines.coupling import Mutuals
from synth.medium import Medium

# A short or a half-wave line has no admittance matrix. With this trace of loss it has one.
_DAMPING = 1 - 1e-8
_LARGEST_DENSE = 200  # unknowns; above this a sparse solver repays its import


@dataclass(frozen=True)
class Piece:
    """A stretch of strip between two nodes, well under half a wavelength long."""

    start: Hashable
    end: Hashable
    width: float
    length: float


@dataclass(frozen=True)
class Solution:
    s: Complexes  # [frequency, port, port]
    _voltages: Complexes  # [frequency, unknown, driven port], for unit incident waves
    _index: dict[Hashable, int]

    def change(self, nodes: Sequence[Hashable], before: Complexes, after: Complexes) -> Complexes:
        """How `s` moves, to first order, when the element at `nodes` changes its S-matrix."""
        voltages = self._voltages[:, [self._index[node] for node in nodes]]
        incident = np.linalg.solve(np.eye(len(nodes)) + _DAMPING * before, voltages)
        return np.asarray(incident.mT @ (after - before) @ incident)  # by reciprocity


class Network:
    """Elements between nodes, over one ground. A node is any hashable value."""

    def __init__(self, medium: Medium) -> None:
        self._medium = medium
        self._index: dict[Hashable, int] = {}
        self._entries: list[tuple[Indices, Indices, Complexes]] = []

    def add(self, s: Complexes, nodes: Sequence[Hashable]) -> None:
        """An element with the S-matrix `s` at 50 Ω."""
        identity, at = np.eye(len(nodes)), self._unknowns(nodes)
        y = np.linalg.solve(identity + _DAMPING * s, identity - _DAMPING * s) / REFERENCE_IMPEDANCE
        self._stamp(np.repeat(at, len(at)), np.tile(at, len(at)), y.reshape(-1, len(at) ** 2))

    def add_strips(self, pieces: Sequence[Piece], mutuals: Mutuals) -> None:
        """Each piece is its exact π network; neighbours add their flux and their potential."""
        j_omega = self._medium.j_omega[:, None]
        lines = [self._medium.line(piece.width) for piece in pieces]
        lengths = np.array([piece.length for piece in pieces])
        z0 = np.stack([line.z0 for line in lines], axis=1)
        phase = np.stack([line.propagation for line in lines], axis=1) * lengths
        capacitance = np.stack([line.capacitance for line in lines], axis=1) * lengths

        start = self._unknowns([piece.start for piece in pieces])
        end = self._unknowns([piece.end for piece in pieces])
        current = self._unknowns([object() for _ in pieces])
        potential = self._unknowns([object() for _ in pieces])  # raised by the neighbours' charge
        source = np.concatenate([mutuals.first, mutuals.second])
        victim = np.concatenate([mutuals.second, mutuals.first])
        potential_per_volt = np.tile(mutuals.elastance, 2) * capacitance[:, source]

        for node, sign in ((start, 1), (end, -1)):
            self._stamp(node, node, np.tanh(phase / 2) / z0)
            self._stamp(node, current, sign)
            self._stamp(current, node, sign)
            self._stamp(node, potential, -j_omega * capacitance / 2)
            self._stamp(potential[victim], node[source], -potential_per_volt / 2)
        self._stamp(current, current, -z0 * np.sinh(phase))
        self._stamp(current[victim], current[source], -j_omega * np.tile(mutuals.inductance, 2))
        self._stamp(potential, potential, 1)
        self._stamp(potential[victim], potential[source], potential_per_volt)

    def solve(self, ports: Sequence[Hashable]) -> Solution:
        at = self._unknowns(ports)
        entries = [*self._entries, self._entry(at, at, 1 / REFERENCE_IMPEDANCE)]
        rows, columns, values = (np.concatenate(e, axis=-1) for e in zip(*entries, strict=True))
        drive = np.zeros((len(self._index), len(ports)), complex)
        drive[at, np.arange(len(ports))] = 2 / REFERENCE_IMPEDANCE
        voltages = np.stack([_solve(rows, columns, row, drive) for row in values])
        return Solution(voltages[:, at] - np.eye(len(ports)), voltages, self._index)

    def _unknowns(self, nodes: Sequence[Hashable]) -> Indices:
        return np.array([self._index.setdefault(node, len(self._index)) for node in nodes], np.intp)

    def _entry(
        self, rows: Indices, columns: Indices, values: ArrayLike
    ) -> tuple[Indices, Indices, Complexes]:
        spread = np.empty((len(self._medium.frequency), len(rows)), complex)
        spread[:] = values
        return rows, columns, spread

    def _stamp(self, rows: Indices, columns: Indices, values: ArrayLike) -> None:
        self._entries.append(self._entry(rows, columns, values))


def renormalise(s: Complexes, impedance: float) -> Complexes:
    """From 50 Ω to another real reference at every port."""
    identity = np.eye(s.shape[-1])
    reflection = (impedance - REFERENCE_IMPEDANCE) / (impedance + REFERENCE_IMPEDANCE)
    return np.asarray(np.linalg.solve(identity - reflection * s, s - reflection * identity))


def _solve(rows: Indices, columns: Indices, values: Complexes, drive: Complexes) -> Complexes:
    size = len(drive)
    if size <= _LARGEST_DENSE:
        matrix = np.zeros((size, size), complex)
        np.add.at(matrix, (rows, columns), values)
        return np.asarray(np.linalg.solve(matrix, drive))

    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    return np.asarray(splu(csc_array((values, (rows, columns)), shape=(size, size))).solve(drive))
