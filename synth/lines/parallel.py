"""Any number of equal strips side by side, as a multiconductor line.

The static matrices come from boundary elements. The modes are the eigenvectors of L·C (Paul,
Analysis of Multiconductor Transmission Lines). Each disperses as the lone strip does that has the
same static permittivity: a mode whose field lies deep in the slab as a wide strip, and one whose
field lies in the gaps as a narrow one.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from synth import microstrip
from synth.constants import (
    EPSILON_0,
    FREE_SPACE_IMPEDANCE,
    LIGHT_SPEED,
    REFERENCE_IMPEDANCE,
    Complexes,
    Floats,
)
from synth.lines import cross_section, formulas, loss
from synth.medium import Medium
from synth.records import record
from synth.substrate import Substrate

_CELLS = 8  # across a strip; its capacitances are then within 0.5 % of a fine mesh's


@record
class ParallelStrips:
    """The modes of the strips. Each is a line of its own, whose current `currents` shares out."""

    currents: Floats  # [strip, mode]
    admittance: Floats  # [frequency, mode]
    propagation: Complexes  # α + jβ per mm: [frequency, mode]

    def scattering(self, length: float) -> Complexes:
        """The S-parameters at 50 Ω of `length` mm. The strips at one end are the first ports, and
        the same strips at the other end follow."""
        half, identity = np.tanh(self.propagation * length / 2), np.eye(len(self.currents))
        admittance = self.admittance.astype(complex)

        def reflection(modal: Complexes) -> Complexes:
            y = (self.currents * modal[:, None]) @ self.currents.T * REFERENCE_IMPEDANCE
            return np.asarray(np.linalg.solve(identity + y, identity - y))

        # With the middle open, and with the middle shorted.
        even, odd = reflection(admittance * half), reflection(admittance / half)
        return np.asarray(np.block([[even + odd, even - odd], [even - odd, even + odd]]) / 2)

    def driven(self, volts: ArrayLike) -> tuple[Floats, Floats]:
        """The admittance in S, and the mean β in rad/mm, of a wave with these voltages."""
        powers = (np.asarray(volts) @ self.currents) ** 2 * self.admittance
        return powers.sum(axis=1), np.average(self.propagation.imag, axis=1, weights=powers)


def parallel_strips(medium: Medium, width: float, gaps: tuple[float, ...]) -> ParallelStrips:
    """Strips `width` mm wide with these gaps between them, from left to right."""
    slab, f = medium.substrate, medium.frequency[:, None]
    currents, static, u = _modes(width, gaps, slab.lossless())
    fn = f * slab.height / 1e9
    eps_eff = formulas.dispersed_permittivity(u, fn, slab.er, static)
    rise = formulas.impedance_dispersion(u, fn, slab.er, static, eps_eff)
    static_admittance = np.sqrt(static) / FREE_SPACE_IMPEDANCE
    attenuation = formulas.dielectric_loss(slab, eps_eff, f)
    if not formulas.has_perfect_metal(slab):
        # A lone strip's resistance, which holds at any skin depth, times each mode's crowding.
        alone = medium.line(width)
        resistance = (2 * alone.z0 * alone.conductor_loss)[:, None]
        factors = currents.T @ _wheeler_factors(width, gaps, slab.lossless()) @ currents
        crowding = np.diag(factors) / sum(loss.strip_factors(np.asarray(width), slab))
        attenuation = attenuation + resistance * crowding * static_admittance / 2
    beta = 2 * np.pi * f * np.sqrt(eps_eff) / LIGHT_SPEED
    return ParallelStrips(currents, static_admittance / rise, attenuation + 1j * beta)


@lru_cache(maxsize=256)
def elastances(width: float, gaps: tuple[float, ...], substrate: Substrate) -> Floats:
    """The matrix ε0·C'⁻¹ of the strips, with any lid."""
    lefts, h = np.cumsum([0, *(width + gap for gap in gaps)]), substrate.height
    edges = [(left, left + width) for left in lefts]
    matrix = EPSILON_0 * np.linalg.inv(cross_section.capacitances(edges, substrate, _CELLS))
    if substrate.lid_height is not None:
        # Its effect between two strips follows from that on three strips which span them.
        spans = np.abs(np.abs(lefts - lefts[:, None])[..., None] + width * np.array([1, 0, -1]))
        added = formulas.lid_elastance(spans / h, substrate.er, substrate.lid_height / h)
        matrix += (added * (spans / width) ** 2) @ [0.5, -1, 0.5]
    return np.asarray((matrix + matrix.T) / 2)


@lru_cache(maxsize=256)
def _modes(
    width: float, gaps: tuple[float, ...], substrate: Substrate
) -> tuple[Floats, Floats, Floats]:
    """The modes' currents, scaled so that each has the inductance µ0; their static permittivities;
    and the widths, in heights, of the lone strips that have those."""
    root = np.linalg.cholesky(elastances(width, gaps, replace(substrate, er=1.0)))
    charges = np.linalg.inv(elastances(width, gaps, substrate))
    static, vectors = np.linalg.eigh(root.T @ charges @ root)
    u = np.geomspace(0.05, 30, 64)
    alone = microstrip.line(u * substrate.height, substrate, 0.0).eps_eff
    return np.linalg.solve(root.T, vectors), static, np.interp(static, alone, u)


@lru_cache(maxsize=256)
def _wheeler_factors(width: float, gaps: tuple[float, ...], substrate: Substrate) -> Floats:
    """The rate at which the matrix L'/µ0 grows as all of the metal's surfaces recede."""
    t = max(substrate.metal_thickness, 2e-4 * width)  # the solver takes thinner metal as a sheet
    step = 1e-3 * min(width, *gaps, t)

    def inductances(recess: float) -> Floats:
        in_air = Substrate(1.0, substrate.height + 2 * recess, t - 2 * recess).lossless()
        return elastances(width - 2 * recess, tuple(gap + 2 * recess for gap in gaps), in_air)

    return np.asarray((inductances(step) - inductances(0)) / step)
