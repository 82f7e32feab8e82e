"""From what the probes saw along the feeds to voltages and currents at the ports."""

from collections.abc import Sequence

import numpy as np

from artwork.core.port import Port
from artwork.fullwave.openems.mesh import Feeds
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.medium import Medium


def at_ports(seen: Complexes, ports: Sequence[Port], feeds: Feeds, medium: Medium) -> Complexes:
    """The voltage and current at each port, [frequency, run, port, V or I], from those that were
    `seen` on several planes of its feed, which make a last axis."""
    found = np.empty(seen.shape[:-1], complex)
    for facing in {port.facing for port in ports}:
        side = [number for number, port in enumerate(ports) if port.facing is facing]
        z0 = np.stack([medium.line(ports[number].width).z0 for number in side], axis=1)
        found[:, :, side] = _at_edge(seen[:, :, side], z0, feeds, medium.frequency)
    return found


def _at_edge(seen: Complexes, z0: Floats, feeds: Feeds, frequencies: Floats) -> Complexes:
    """`at_ports` for the feeds of one edge, as coupled lines whose constants the probes give."""
    volts, amps = seen[:, :, :, 0], seen[:, :, :, 1]
    reactance = _per_cell(np.diff(volts), amps[..., :-1], frequencies)
    susceptance = _per_cell(np.diff(amps), volts[..., 1:], frequencies)
    zero, count = np.zeros_like(reactance), z0.shape[1]
    rates, modes = np.linalg.eig(1j * np.block([[zero, reactance], [susceptance, zero]]))
    rates = 2 * np.arcsinh(rates / 2)  # what a mesh makes of them

    # Currents are probed half a cell further out than voltages.
    cells = np.array(feeds.probed)[:, None] + np.repeat([0, 0.5], count)
    along = modes[:, None] * np.exp(cells[None, :, :, None] * rates[:, None, None, :])
    probed = seen.transpose(0, 4, 3, 2, 1).reshape(len(frequencies), -1, seen.shape[1])
    state = modes @ np.linalg.pinv(along.reshape(len(frequencies), -1, 2 * count)) @ probed

    # The voltage under a strip's centre is not the one that carries its power; the current is.
    own = np.sqrt(np.diagonal(reactance, 0, 1, 2) / np.diagonal(susceptance, 0, 1, 2))
    state[:, :count] *= (z0 / REFERENCE_IMPEDANCE / own)[..., None]
    return np.asarray(state).reshape(len(frequencies), 2, count, -1).transpose(0, 3, 2, 1)


def _per_cell(change: Complexes, cause: Complexes, frequencies: Floats) -> Floats:
    """The real matrix X in change = jX·cause. X/f is taken to be a cubic in f, which keeps
    the stray fields of a resonance out of it."""
    f, count = frequencies / frequencies[-1], cause.shape[2]
    scale = np.abs(cause).max(axis=(1, 2, 3), keepdims=True)
    change, cause = (
        np.moveaxis(x / scale, 2, -1).reshape(len(f), -1, count) for x in (change, cause)
    )
    powers = f[:, None] ** np.arange(1, 5)
    terms = (1j * powers[:, None, :, None] * cause[:, :, None, :]).reshape(-1, 4 * count)
    wanted = change.reshape(-1, count)
    fit = np.linalg.lstsq(
        np.vstack([terms.real, terms.imag]), np.vstack([wanted.real, wanted.imag])
    )
    return np.asarray(np.einsum("fk,kji->fij", powers, fit[0].reshape(4, count, count)))
