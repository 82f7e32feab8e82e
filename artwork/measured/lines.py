"""Straight lines of one width and several lengths, which give a line's propagation constant γ
whatever their launches are.

If T is a line's transfer matrix with its launches, T₂·T₁⁻¹ has the eigenvalues exp(±γ·Δl): Bianco
and Parodi's two-line method. Half its trace is cosh(γ·Δl), which needs no choice of root or phase.
"""

import math
from functools import cached_property
from itertools import combinations

import numpy as np

from artwork.core.layout import Layout
from artwork.measured.measurement import Measurement, completed
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.records import record

SAME_LENGTH = 0.01  # mm
_NO_LAUNCH = 0.02  # rms, by which a bare line's own trace may differ from what γ gives


@record
class Lines:
    width: float
    lengths: Floats  # shortest first
    frequency: Floats
    s: Complexes  # [line, frequency, port, port]

    @staticmethod
    def of(width: float, measured: list[tuple[float, Measurement]]) -> "Lines":
        """From measured lengths, at those of the shortest's frequencies that all have."""
        measured = sorted(measured, key=lambda pair: pair[0])
        frequency = measured[0][1].frequency
        s = np.array([completed(each.at(frequency), symmetric=True) for _, each in measured])
        shared = np.all(np.abs(s[..., 1, 0] * s[..., 0, 1]) > 0, axis=0)
        if shared.sum() < 3:
            files = ", ".join(str(each.file) for _, each in measured)
            raise InputError(f"{files}: these lines share no band. Measure them with one sweep.")
        return Lines(width, np.array([x for x, _ in measured]), frequency[shared], s[:, shared])

    @cached_property
    def _pairs(self) -> list[tuple[int, int]]:
        pairs = combinations(range(len(self.lengths)), 2)
        return [(i, j) for i, j in pairs if self.lengths[j] - self.lengths[i] > SAME_LENGTH]

    @cached_property
    def steps(self) -> Floats:
        """Δl of each pair of lines, as a column."""
        return np.array([[self.lengths[j] - self.lengths[i]] for i, j in self._pairs])

    @cached_property
    def cosines(self) -> Complexes:
        """The measured cosh(γ·Δl): [pair, frequency]."""
        t = _transfer(self.s)
        return np.array([_half_trace(t[j] @ np.linalg.inv(t[i])) for i, j in self._pairs])

    def propagation(self, estimate: Complexes) -> Complexes:
        """γ per mm: the roots that are nearest to an estimate, weighted by how well each pair of
        lines sets its own."""
        expected, root = estimate * self.steps, np.arccosh(self.cosines)
        roots = np.array([root, -root])
        roots += 2j * np.pi * np.round((expected - roots).imag / (2 * np.pi))
        nearest = np.where(np.abs(roots[0] - expected) < np.abs(roots[1] - expected), *roots)
        weights = np.abs(self.steps * np.sinh(expected)) ** 2
        return np.asarray(np.average(nearest / self.steps, axis=0, weights=weights))

    def are_bare(self, estimate: Complexes) -> bool:
        """Whether the data end at the plates' edges, as a solver's or a probe station's do."""
        expected = np.cosh(self.propagation(estimate) * self.lengths[:, None])
        apart = np.abs(_half_trace(_transfer(self.s)) - expected)
        return bool(np.sqrt(np.mean(apart**2)) < _NO_LAUNCH)


def straight_line(layout: Layout) -> tuple[float, float] | None:
    """The width and the length of a plate that is one straight strip from port to port."""
    parts = layout.parts
    plain = all(p.part.strip and not (p.part.body or p.part.branch or p.path.bends) for p in parts)
    widths = {round(p.part.strip.width, 4) for p in parts if p.part.strip}
    if not (plain and len(widths) == 1 and len(layout.ports) == 2):
        return None
    length = sum(placed.path.length for placed in parts)
    direct = math.dist(layout.ports[0].at, layout.ports[1].at)
    return (widths.pop(), length) if abs(length - direct) < SAME_LENGTH else None


def _transfer(s: Complexes) -> Complexes:
    s11, s12, s21, s22 = (s[..., i, j] for i in (0, 1) for j in (0, 1))
    t = np.array([[s12 * s21 - s11 * s22, s11], [-s22, np.ones_like(s11)]]) / s21
    return np.asarray(np.moveaxis(t, (0, 1), (-2, -1)))


def _half_trace(t: Complexes) -> Complexes:
    """Scaled to a determinant of 1, which removes drift between the two directions."""
    return np.asarray((t[..., 0, 0] + t[..., 1, 1]) / (2 * np.sqrt(np.linalg.det(t))))
