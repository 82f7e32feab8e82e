"""The partial-element equivalent circuit of a printed part, and its two-port response."""

from collections.abc import Sequence

import numpy as np

from synth.constants import MU_0, REFERENCE_IMPEDANCE, Complexes, Floats, Indices
from synth.junctions.discontinuities import open_end
from synth.lumped.ribbons import Filaments, Ribbon, flat
from synth.lumped.skin import Bundles, Section
from synth.medium import Medium
from synth.network.twoport import cascade, entries, matrix, shunt
from synth.records import record
from synth.substrate import Substrate

ENTRY, EXIT = 0, 1  # the nodes of the terminals
_MOST_ENTRIES = 500_000  # the most matrix entries to hold in memory at once


def metal(width: float, substrate: Substrate, filaments: int = 1) -> Section:
    """The cross-section of a strip of the substrate's conductor, cut into `filaments` across."""
    resistivity = substrate.resistivity * 1e3 if substrate.metal_thickness else 0.0
    return Section(width, substrate.metal_thickness, resistivity, filaments)


def with_lines(
    ribbons: Sequence[Ribbon], length: float, width: float, substrate: Substrate
) -> Filaments:
    """The filaments of a part that runs from the origin to (`length`, 0). The last two branches are
    the lines that lead in and out."""
    out = np.r_[0, np.geomspace(width / 2, 12 * substrate.height + width, 7)]
    last, section = max(max(ribbon.nodes) for ribbon in ribbons), metal(width, substrate)
    before = Ribbon(flat(np.c_[-out[::-1], 0 * out]), section, [last + 1, ENTRY])
    after = Ribbon(flat(np.c_[length + out, 0 * out]), section, [EXIT, last + 2])
    return Filaments([*ribbons, before, after], substrate)


@record
class Equivalent:
    """A part's equivalent circuit: coupled inductive branches, and capacitances between their
    nodes. The last two branches are the lines that lead in and out."""

    substrate: Substrate
    bundles: Bundles
    ends: Indices  # the two nodes of each branch
    sections: Sequence[Section]
    lengths: Floats
    capacitance: Floats  # Maxwell's matrix between the nodes, in F

    @staticmethod
    def of(filaments: Filaments, capacitance: Floats, substrate: Substrate) -> "Equivalent":
        parts = (filaments.ends, filaments.sections, filaments.lengths)
        return Equivalent(substrate, filaments.bundles(), *parts, capacitance)

    def chain(self, medium: Medium, joined: bool = False, lossless: bool = False) -> Complexes:
        """The part's chain matrix at each frequency.

        With `joined`, it is the matrix to cascade between lines as wide as its terminals. Their
        models count flux and charge as if they ran on without end, so that excess is taken off
        here.
        """
        batches = 1 + len(medium.frequency) * len(self.ends) ** 2 // _MOST_ENTRIES
        parts = np.array_split(medium.j_omega, min(batches, len(medium.frequency)))
        s = np.concatenate([self._scattering(part, joined, lossless) for part in parts])
        s11, s12, s21, s22 = entries(s)
        chain = matrix(
            (1 + s11) * (1 - s22) + s12 * s21,
            ((1 + s11) * (1 + s22) - s12 * s21) * REFERENCE_IMPEDANCE,
            ((1 - s11) * (1 - s22) - s12 * s21) / REFERENCE_IMPEDANCE,
            (1 - s11) * (1 + s22) + s12 * s21,
        ) / (2 * s21[:, None, None])
        if not joined:
            return np.asarray(chain)
        covered = shunt(-open_end(medium, self.sections[-1].width)[:, 1, 0])
        return cascade(covered, chain, covered)

    def _scattering(self, j_omega: Complexes, joined: bool, lossless: bool) -> Complexes:
        z, substrate = self.bundles.impedance(j_omega), self.substrate
        finer = {section: section.impedance_correction(j_omega) for section in set(self.sections)}
        own = np.arange(len(self.sections))
        z[:, own, own] += np.column_stack([finer[s] for s in self.sections]) * self.lengths
        # Half of an endless line's flux across a cut: Neumann's integral, with its image.
        # benchmarks/part_constants.py checks the mean distance across the strip.
        spread = 0.4 * self.sections[-1].width
        across_cut = MU_0 / (4 * np.pi) * (np.hypot(spread, 2 * substrate.height) - spread)
        z[:, own[-2:], own[-2:]] = -j_omega[:, None] * across_cut
        loss = substrate.loss_tangent * substrate.er / (1 + substrate.er)
        if lossless:
            z, loss = z - z.real, 0.0

        inner = len(self.capacitance)
        nodes, branches = (inner + 2, len(own)) if joined else (inner, len(own) - 2)
        ports = [inner, inner + 1] if joined else [ENTRY, EXIT]
        incidence = np.eye(nodes)[self.ends[:branches, 0]] - np.eye(nodes)[self.ends[:branches, 1]]
        y = incidence.T @ np.linalg.solve(z[:, :branches, :branches], incidence)
        y[:, :inner, :inner] += j_omega[:, None, None] * (1 - 1j * loss) * self.capacitance
        y[:, ports, ports] += 1 / REFERENCE_IMPEDANCE
        drive = np.eye(nodes)[:, ports] * 2 / REFERENCE_IMPEDANCE
        return np.asarray(np.linalg.solve(y, drive)[:, ports] - np.eye(2))


def add_capacitor(maxwell: Floats, first: int, second: int, capacitance: float) -> None:
    """Add a capacitor between two nodes to Maxwell's capacitance matrix, in place."""
    maxwell[[first, second], [first, second]] += capacitance
    maxwell[[first, second], [second, first]] -= capacitance
