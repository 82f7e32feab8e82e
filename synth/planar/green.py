"""The Green's functions of a grounded slab, for sources on its surface and upright ones in it.

Each is a Sommerfeld integral, (1/2π)∫ J0(λρ)·λ·F(λ) dλ, of the distance ρ alone. It is split into
a static part, which is singular and is integrated over the cells once, and a smooth dynamic part,
which is tabulated for each frequency.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from synth.constants import LIGHT_SPEED, MU_0, Complexes, Floats
from synth.planar.metal import surface_impedance
from synth.records import record
from synth.substrate import Substrate

_ENTRIES = 2**14  # of a table, which is so fine that the nearest entry serves
# How much of each dynamic kernel may be dropped. Those of upright currents matter least.
_DROPPED = (3e-5, 3e-5, 3e-4, 3e-4)
_FADE_AT, _FADE_OVER = 10.0, 1.6  # the integrals fade out around this λ·h


@record
class Static:
    """The kernel `strength`/ρ + `smooth`(ρ). `total` is that sum, for cells that lie far apart."""

    strength: float
    smooth: Floats
    total: Floats


@record
class Dynamic:
    """A kernel over a sweep, as a few real shapes in ρ and their weights at each frequency."""

    shapes: NDArray[np.float32]  # [entry, shape]
    weights: Complexes  # [frequency, shape]


class Green:
    """The kernels out to a distance `reach`. Losses count only at frequencies marked `lossy`."""

    def __init__(
        self, substrate: Substrate, frequencies: Floats, lossy: NDArray[np.bool_], reach: float
    ) -> None:
        self.substrate, self.frequencies, self.lossy = substrate, frequencies, lossy
        self.wavenumbers = k = 2 * np.pi * frequencies / LIGHT_SPEED
        h, er = substrate.height, substrate.er
        self._reach = reach
        self._entries = reach * np.linspace(0, 1, _ENTRIES) ** 2
        self._samples = _sample_distances(h, reach, k.max() * math.sqrt(er))
        lam, steps = _path(k.min(), k.max() * math.sqrt(er), h, reach)
        off_axis = lam.imag > 0
        bessel = special.j0(np.outer(lam.real, self._samples)).astype(complex)
        bessel[off_axis] = special.jv(0, np.outer(lam[off_axis], self._samples))
        transform = bessel * (lam * steps / (2 * np.pi))[:, None]

        current, charge, _, _ = _spectra(lam, 0.0, er, substrate)
        image = -np.expm1(-2 * lam * h) / lam  # of a source and its opposite image in the ground
        self.current = self._static(1 / 2, (current - image / 2) @ transform)
        self.charge = self._static(1 / (er + 1), (charge - image / (er + 1)) @ transform)

        lossy_er = er * (1 - 1j * substrate.loss_tangent * lossy)
        self.charge_scale = (er + 1) / (lossy_er + 1)  # what the slab's loss does near a charge
        # The ground's current is the metal's, blurred over h; that under a strip, over 2h.
        blurred = (np.exp(-2 * lam * h) + np.exp(-4 * lam * h) / 2) @ transform
        skin = lossy * surface_impedance(substrate, frequencies) / (2j * np.pi * frequencies * MU_0)
        tables = np.empty((4, len(k), len(self._samples)), complex)
        for start in range(0, len(k), 32):
            rows = slice(start, start + 32)
            spectra = np.array(_spectra(lam, k[rows, None], lossy_er[rows, None], substrate))
            spectra[0] -= current
            spectra[1] -= charge * self.charge_scale[rows, None]
            spectra[2] -= (h - image / 2) / lam**2
            tables[:, rows] = spectra @ transform
        tables[0] += np.outer(skin, blurred)
        self.currents, self.charges, self.uprights, self.mixed = map(
            self._dynamic, tables, _DROPPED
        )

    def entry(self, distance: Floats) -> NDArray[np.uint16]:
        """Where each distance is found in the tables."""
        return (np.sqrt(distance * ((_ENTRIES - 1) ** 2 / self._reach)) + 0.5).astype(np.uint16)

    def _static(self, share: float, rest: Complexes) -> Static:
        strength, rho = share / (2 * np.pi), self._entries
        smooth = self._tabulated(rest.real) - strength / np.hypot(rho, 2 * self.substrate.height)
        return Static(strength, smooth, smooth + strength / np.maximum(rho, rho[1]))

    def _dynamic(self, table: Complexes, dropped: float) -> Dynamic:
        _, sizes, shapes = np.linalg.svd(np.vstack([table.real, table.imag]), full_matrices=False)
        shapes = shapes[sizes >= dropped * sizes[0]].T
        return Dynamic(self._tabulated(shapes).astype(np.float32, order="C"), table @ shapes)

    def _tabulated(self, values: Floats) -> Floats:
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(self._samples, values)(self._entries))


def _spectra(lam: Complexes, k: Any, er: Any, substrate: Substrate) -> tuple[Complexes, ...]:
    """F between level currents, between charges, between upright currents, and between an
    upright current and a divergence. That of charges is over jωε0, the others times jωµ0."""
    h, lid, square = substrate.height, substrate.lid_height, lam**2
    u0, u = np.sqrt(square - k**2), np.sqrt(square - er * k**2)
    t, t0 = np.tanh(u * h), 1.0 if lid is None else np.tanh(u0 * lid)
    te = 1 / (u0 / t0 + u / t)
    tm = u0 * t0 * t / (u * (er * u0 * t0 + u * t))
    u2 = square - er * k**2
    upright = h / u2 - (te + (er * k) ** 2 * tm / u2) / square
    return te, (u2 * tm + k**2 * te) / square, upright, (er * tm - te) / square


def _path(lowest: float, highest: float, h: float, reach: float) -> tuple[Complexes, Complexes]:
    """Gauss points and weights in λ: above the poles, which lie under `highest`, then along the
    real axis. One path serves every frequency. It stays low, as J0 grows off the axis."""
    rise = min(highest / 2, 2 / reach)
    doublings = max(1, math.ceil(math.log2(4 * rise / lowest)))
    past = 1.1 * highest + rise
    corners = [0, *((1 + 1j) * rise / 2.0 ** np.arange(doublings, 0, -1))]
    corners += list(np.linspace(rise, past, math.ceil(past / rise / 2) + 1) + 1j * rise)
    corners.append(at := past + rise)
    fade = _FADE_AT / h + 2 * highest
    while at < fade + 3 * _FADE_OVER / h:
        corners.append(at := at + min(at - highest, 12 / reach, 1 / h))
    x, w = np.polynomial.legendre.leggauss(8)
    lam = np.concatenate([a + (b - a) * (x + 1) / 2 for a, b in pairwise(corners)])
    steps = np.concatenate([(b - a) * w / 2 for a, b in pairwise(corners)])
    return lam.astype(complex), steps * special.erfc((lam.real - fade) * h / _FADE_OVER) / 2


def _sample_distances(h: float, reach: float, highest: float) -> Floats:
    rho = [0.0]
    while rho[-1] < reach:
        rho.append(rho[-1] + min(h / 12 + rho[-1] / 10, 0.5 / highest, reach / 8))
    return np.asarray(np.multiply(rho, reach / rho[-1]))
