"""The nodal equations of short pieces of strip that couple to each other.

Each piece is its exact π network. Its neighbours add their flux to its series arm, and raise the
potential against which its shunt arms charge.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from synth.constants import Complexes, Floats, Indices
from synth.lines.coupling import Mutuals
from synth.medium import Medium
from synth.network.equations import Equations
from synth.records import record

# Where more pairs than this share couple, a sparse factorisation fills in and is the slower.
_CROWDED, _FEWEST_CROWDED = 0.12, 60
_NODES = 10  # frequencies at which a crowded plate's coupling is worked out


@record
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
    series, shunt, capacitance = _arms(medium, pieces)
    start = equations.unknowns([piece.start for piece in pieces])
    end = equations.unknowns([piece.end for piece in pieces])
    for node in (start, end):
        equations.add(node, node, shunt)

    count = len(pieces)
    crowded = count > _FEWEST_CROWDED and len(mutuals.first) > _CROWDED * count**2 / 2
    if crowded and all(piece.length for piece in pieces):
        for node, other in ((start, end), (end, start)):
            equations.add(node, node, 1 / series)
            equations.add(node, other, -1 / series)
        _stamp_coupling(equations, (start, end), medium, pieces, mutuals)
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


def _arms(medium: Medium, pieces: Sequence[Piece]) -> tuple[Complexes, Complexes, Floats]:
    """Each piece's series impedance, either shunt admittance, and its whole capacitance."""
    lines = [medium.line(piece.width) for piece in pieces]
    lengths, crowding = np.array([(piece.length, piece.crowding) for piece in pieces]).T
    z0 = np.stack([line.z0 for line in lines], axis=1)
    phase = np.stack([line.propagation for line in lines], axis=1) * lengths
    capacitance = np.stack([line.capacitance for line in lines], axis=1) * lengths
    return z0 * np.sinh(phase) * (1 - crowding), np.tanh(phase / 2) / z0, capacitance


def _stamp_coupling(
    equations: Equations,
    ends: tuple[Indices, Indices],
    medium: Medium,
    pieces: Sequence[Piece],
    mutuals: Mutuals,
) -> None:
    """What coupling adds among the nodes, once the currents and the potentials are eliminated.

    Times jω it has no resonance and changes slowly, so over a sweep it is interpolated, in √f as
    the skin effect goes.
    """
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

    def exact(at: Medium) -> Complexes:
        found = np.empty((len(at.frequency), len(nodes), len(nodes)), complex)
        for j_omega, series, _, capacitance, block in zip(
            at.j_omega, *_arms(at, pieces), found, strict=True
        ):
            own = series / j_omega
            own = own if own.imag.any() else own.real  # without loss, a quarter of the work
            currents = np.linalg.inv(np.diag(own) + inductance) - np.diag(1 / own)
            charges = np.linalg.inv(np.diag(1 / capacitance) + elastance) - np.diag(capacitance)
            block[:] = across @ (across @ currents).T + (j_omega**2).real * (
                mean @ (mean @ charges).T
            )
        return found

    root = np.sqrt(medium.frequency)
    if len(root) <= _NODES or not np.ptp(root):
        samples, weights = exact(medium), np.eye(len(root))
    else:
        from numpy.polynomial.chebyshev import chebpts1, chebvander

        points, wanted = chebpts1(_NODES), 2 * (root - root.min()) / np.ptp(root) - 1
        samples = exact(
            Medium(medium.substrate, (root.min() + np.ptp(root) * (points + 1) / 2) ** 2)
        )
        weights = chebvander(wanted, _NODES - 1) @ np.linalg.inv(chebvander(points, _NODES - 1))
    reals = samples.view(float)  # the weights are real, which halves the work
    equations.add_block(
        nodes,
        lambda row: np.tensordot(weights[row], reals, 1).view(complex) * (1 / medium.j_omega[row]),
    )
