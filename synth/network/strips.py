"""The nodal equations of short pieces of strip that couple to each other.

Each piece is its exact π network. Its neighbours add their flux to its series arm, and raise the
potential against which its shunt arms charge.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from synth.constants import Complexes, Floats, Indices
from synth.lines.coupling import Mutuals
from synth.medium import Medium
from synth.network.equations import Equations

# Where more pairs than this share couple, a sparse factorisation fills in and is the slower.
_CROWDED, _FEWEST_CROWDED = 0.12, 60


@dataclass(frozen=True)
class Piece:
    """A stretch of strip between two nodes, well under half a wavelength long."""

    start: Hashable
    end: Hashable
    width: float
    length: float
    crowding: float = 0.0  # the share of its series impedance that it loses by being curved


def stamp_strips(
    equations: Equations, medium: Medium, pieces: Sequence[Piece], mutuals: Mutuals
) -> None:
    j_omega = medium.j_omega[:, None]
    lines = [medium.line(piece.width) for piece in pieces]
    lengths, crowding = np.array([(piece.length, piece.crowding) for piece in pieces]).T
    z0 = np.stack([line.z0 for line in lines], axis=1)
    phase = np.stack([line.propagation for line in lines], axis=1) * lengths
    capacitance = np.stack([line.capacitance for line in lines], axis=1) * lengths
    series = z0 * np.sinh(phase) * (1 - crowding)
    start = equations.unknowns([piece.start for piece in pieces])
    end = equations.unknowns([piece.end for piece in pieces])
    for node in (start, end):
        equations.add(node, node, np.tanh(phase / 2) / z0)

    count = len(pieces)
    if count > _FEWEST_CROWDED and len(mutuals.first) > _CROWDED * count**2 / 2 and lengths.all():
        _stamp_block(equations, (start, end), medium.j_omega, series, capacitance, mutuals)
        return
    current = equations.unknowns([object() for _ in pieces])
    potential = equations.unknowns([object() for _ in pieces])  # raised by the neighbours' charge
    source = np.concatenate([mutuals.first, mutuals.second])
    victim = np.concatenate([mutuals.second, mutuals.first])
    potential_per_volt = np.tile(mutuals.elastance, 2) * capacitance[:, source]
    for node, sign in ((start, 1), (end, -1)):
        equations.add(node, current, sign)
        equations.add(current, node, sign)
        equations.add(node, potential, -j_omega * capacitance / 2)
        equations.add(potential[victim], node[source], -potential_per_volt / 2)
    equations.add(current, current, -series)
    equations.add(current[victim], current[source], -j_omega * np.tile(mutuals.inductance, 2))
    equations.add(potential, potential, 1)
    equations.add(potential[victim], potential[source], potential_per_volt)


def _stamp_block(
    equations: Equations,
    ends: tuple[Indices, Indices],
    j_omega: Complexes,
    series: Complexes,
    capacitance: Floats,
    mutuals: Mutuals,
) -> None:
    """The same equations with the currents and the potentials eliminated."""
    from scipy.sparse import csr_array

    count = len(ends[0])
    nodes, local = np.unique(np.concatenate(ends), return_inverse=True)
    places = (local, np.tile(np.arange(count), 2))
    across = csr_array((np.repeat([1.0, -1.0], count), places), shape=(len(nodes), count))
    mean = abs(across) / 2
    inductance, elastance = np.zeros((2, count, count))
    for matrix, values in ((inductance, mutuals.inductance), (elastance, mutuals.elastance)):
        np.add.at(matrix, (mutuals.first, mutuals.second), values)
        matrix += matrix.T.copy()

    def block(row: int) -> Complexes:
        currents = np.linalg.inv(np.diag(series[row]) + j_omega[row] * inductance)
        charges = np.linalg.inv(np.diag(1 / capacitance[row]) + elastance)
        charges -= np.diag(capacitance[row])
        conducted, charging = across @ (across @ currents).T, mean @ (mean @ charges).T
        return np.asarray(conducted + j_omega[row] * charging)

    equations.add_block(nodes, block)
