"""Skin and proximity effects: conductors as bundles of filaments in parallel."""

from functools import lru_cache

import numpy as np

from synth.constants import MU_0, Complexes, Floats, Indices
from synth.lines.slab import graded
from synth.records import record


@record
class Bundles:
    """The impedances between bundles at any frequency, from the modes of their eddy currents."""

    resistance: Floats  # at DC
    inductance: Floats
    eddy_coupling: Floats  # [bundle, mode]
    eddy_decay: Floats  # 1/s

    @staticmethod
    def of(inductance: Floats, squares: Floats, bundle: Indices, resistivity: Floats) -> "Bundles":
        """Reduce the inductance matrix of filaments to that of the bundles that they form.

        A filament's resistance is its `squares`, length over area, times its bundle's
        `resistivity`. The filaments of one bundle must be neighbours in these arrays.
        """
        share = np.eye(len(resistivity))[bundle] / squares[:, None]
        conductance = share.sum(axis=0)
        share /= conductance
        pairs = np.flatnonzero(bundle[:-1] == bundle[1:])
        eddies = np.eye(len(bundle))[:, pairs] - np.eye(len(bundle))[:, pairs + 1]
        whiten = eddies @ np.linalg.inv(np.linalg.cholesky(eddies.T @ inductance @ eddies)).T
        decay, modes = np.linalg.eigh(whiten.T * (squares * resistivity[bundle]) @ whiten)
        flux = share.T @ inductance
        return Bundles(resistivity / conductance, flux @ share, flux @ whiten @ modes, decay)

    def impedance(self, j_omega: Complexes) -> Complexes:
        """The self and mutual impedances in Ω: [frequency, bundle, bundle]."""
        s = j_omega[:, None, None]
        eddies = (self.eddy_coupling / (s + self.eddy_decay)) @ self.eddy_coupling.T
        return np.asarray(np.diag(self.resistance) + s * (self.inductance - s * eddies))


@record
class Section:
    """A strip's cross-section, cut across its width into a few filaments."""

    width: float
    thickness: float
    resistivity: float  # Ω·mm
    filaments: int

    @property
    def edges(self) -> Floats:
        return graded(-self.width / 2, self.width / 2, self.filaments)[::2]

    @property
    def offsets(self) -> Floats:
        return np.asarray((self.edges[1:] + self.edges[:-1]) / 2)

    @property
    def areas(self) -> Floats:
        return np.diff(self.edges) * self._depth

    @property
    def log_distances(self) -> Floats:
        """The logarithms of the geometric mean distances between the filaments."""
        layer = np.array([0, self._depth])
        return mean_log_distances(self.edges, layer, self.edges, layer)

    def impedance_correction(self, j_omega: Complexes) -> Complexes:
        """The impedance in Ω/mm that a finely meshed cross-section has beyond these few
        filaments."""
        fine, coarse = _lone_strip(self)
        return np.asarray(fine.impedance(j_omega) - coarse.impedance(j_omega))[:, 0, 0]

    @property
    def _depth(self) -> float:
        return max(self.thickness, self.width / 2000)


@lru_cache(maxsize=64)
def _lone_strip(section: Section) -> tuple[Bundles, Bundles]:
    """A millimetre of isolated strip, first finely meshed and then with the section's filaments."""

    def bundle(log_distances: Floats, areas: Floats) -> Bundles:
        inductance = -MU_0 / (2 * np.pi) * log_distances
        alone = np.zeros(len(areas), np.intp)
        return Bundles.of(inductance, 1 / areas, alone, np.array([section.resistivity]))

    # One quadrant, with its three mirror images.
    x = graded(-section.width / 2, section.width / 2, 28)[28::2]
    layers = 10 if section.thickness > section.width / 200 else 2
    y = graded(-section._depth / 2, section._depth / 2, layers)[layers::2]
    folded = sum(mean_log_distances(x, y, a * x, b * y) for a in (1, -1) for b in (1, -1))
    areas = 4 * np.outer(np.diff(x), np.diff(y)).ravel()
    return bundle(np.asarray(folded) / 4, areas), bundle(section.log_distances, section.areas)


def mean_log_distances(x: Floats, y: Floats, other_x: Floats, other_y: Floats) -> Floats:
    """The mean of ln r between the cells of two grids, each given by its edges."""
    u = np.abs(x[:, None, None, None] - other_x[:, None]) + 1e-30
    v = np.abs(y[:, None, None] - other_y) + 1e-30
    # ln r, integrated twice along each axis.
    primitive = (
        (6 * u**2 * v**2 - u**4 - v**4) * np.log(u**2 + v**2) / 48
        + u * v * (u**2 * np.arctan2(v, u) + v**2 * np.arctan2(u, v)) / 6
        - 25 * u**2 * v**2 / 48
    )
    for axis in range(4):
        primitive = np.diff(primitive, axis=axis)
    (size, centre), (other_size, other_centre) = (
        (
            np.add.outer(np.diff(a), 1j * np.diff(b)).ravel(),
            np.add.outer(a[1:] + a[:-1], 1j * (b[1:] + b[:-1])).ravel() / 2,
        )
        for a, b in ((x, y), (other_x, other_y))
    )
    areas = np.outer(size.real * size.imag, other_size.real * other_size.imag)
    distance = np.abs(centre[:, None] - other_centre)
    # Between small cells far apart the differences above are lost to rounding.
    far = distance > 12 * np.maximum.outer(np.abs(size), np.abs(other_size))
    exact = primitive.reshape(areas.shape) / areas
    return np.asarray(np.where(far, np.log(distance + 1e-30), exact))
