"""Removing the feeds from a result, by short-open calibration on the cells that they have."""

from collections.abc import Sequence

import numpy as np

from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.planar.basis import Basis
from synth.planar.feeds import Feed, side_by_side
from synth.planar.green import Green
from synth.planar.mesh import Mesh, back_to_back
from synth.planar.sweep import sweep
from synth.planar.system import System

# A group of feeds, and the matrix that turns V and 50·I at their walls into those at their ports.
Calibration = tuple[list[int], Complexes]


def calibrate(mesh: Mesh, feeds: Sequence[Feed], green: Green) -> list[Calibration]:
    """Solves each group of feeds that lie side by side, back to back with its mirror image."""
    found, known = [], {}
    for group in side_by_side(feeds):
        standard, both = back_to_back(mesh, [feeds[n] for n in group])
        if (key := _likeness(standard, both)) not in known:
            known[key] = _wall_to_port(*_solved(standard, both, green))
        found.append((group, known[key]))
    return found


def waves_at_ports(
    amps: Complexes, calibrations: Sequence[Calibration]
) -> tuple[Complexes, Complexes]:
    """The incident and outgoing waves at the ports, [frequency, port, drive].

    `amps` is 50 times the current into each wall, when a unit wave drives each wall in turn.
    """
    volts, amps = 2 * np.eye(amps.shape[1]) - amps, amps.copy()
    for group, change in calibrations:
        moved = change @ np.concatenate([volts[:, group], amps[:, group]], axis=1)
        volts[:, group], amps[:, group] = np.split(moved, 2, axis=1)
    return (volts + amps) / 2, (volts - amps) / 2


def _likeness(standard: Mesh, feeds: Sequence[Feed]) -> tuple[float, ...]:
    """Figures that two standards share if one can stand for the other."""
    across = [abs(a.start - b.start) for a in feeds for b in feeds] + [f.width for f in feeds]
    along = np.sort(feeds[0].distance(standard.nodes[np.unique(standard.triangles)]))
    return tuple(np.round([*across, *along], 3))


def _solved(standard: Mesh, feeds: Sequence[Feed], green: Green) -> tuple[Complexes, Complexes]:
    """A standard's S-matrix, and 50 times the currents across its joint for each unit wave."""
    basis, n = Basis(standard, feeds, [], green.substrate.height), len(feeds)
    system = System(basis, green, basis.feed_ports, np.zeros(len(standard.triangles)))
    # The probes are driven too, which makes what they read as exact as the walls' currents.
    probes = np.column_stack([basis.feed_ports, *map(basis.current_across, feeds[: n // 2])])
    currents = sweep(system, probes, lambda _: None)
    amps = 2 * REFERENCE_IMPEDANCE * probes.T @ currents.space @ currents.amounts[..., :n]
    return np.eye(n) - amps[:, :n], amps[:, n:]


def _wall_to_port(s: Complexes, joint: Complexes) -> Complexes:
    """The inverse of the feeds' chain matrix.

    Opposite drives short the joint, which gives B and D. Equal drives open it, which gives A and C
    but for a factor, and reciprocity fixes that. So a port's voltage is the one that carries its
    power, as in the line model's power-current impedance.
    """
    n = s.shape[-1] // 2
    one, own, other = np.eye(n), s[:, :n, :n], s[:, :n, n:]
    per_amp = np.linalg.inv(joint[..., :n] - joint[..., n:])
    b, d = (one + own - other) @ per_amp, (one - own + other) @ per_amp
    volts, amps = one + own + other, one - own - other
    per_volt = np.linalg.inv(d.mT @ volts - b.mT @ amps)
    a, c = volts @ per_volt, amps @ per_volt
    return np.block([[d.mT, -b.mT], [-c.mT, a.mT]])
