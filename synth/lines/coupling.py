"""Quasi-static coupling between short, straight pieces of strip anywhere on the slab.

Mutual inductance is Neumann's integral, less that of the image in the ground plane. Mutual
potential is from the series of images in the slab. Both hold for pieces that are much shorter than
a wavelength, with no lid.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from synth.constants import EPSILON_0, MU_0, Floats, Indices
from synth.records import record
from synth.substrate import Substrate

REACH = 25.0  # substrate heights; parallel lines further apart couple by under 0.2 %
_NEAREST = 0.05  # heights

# Gauss and Legendre's three points, as numpy.polynomial gives them, which is slow to import.
_ALONG = np.sqrt(0.6) * np.array([-1, 0, 1])
_ALONG_WEIGHTS = np.array([0.5555555555555557, 0.8888888888888888, 0.5555555555555557])
# Chebyshev points carry the edge peaks of a strip's charge and current.
_ACROSS = np.cos(np.pi * (np.arange(3) + 0.5) / 3)
_WEIGHTS = np.repeat(_ALONG_WEIGHTS / 2, len(_ACROSS)) / len(_ACROSS)


@record
class Mutuals:
    """The mutual inductance and potential of pairs of pieces. Currents run from start to end."""

    first: Indices
    second: Indices
    inductance: Floats  # H
    elastance: Floats  # 1/F: volts on one for a coulomb on the other

    def among(self, chosen: NDArray[np.bool_]) -> "Mutuals":
        """The couplings between the chosen pieces alone, which are renumbered from zero."""
        kept, number = chosen[self.first] & chosen[self.second], np.cumsum(chosen) - 1
        first, second = number[self.first[kept]], number[self.second[kept]]
        return Mutuals(first, second, self.inductance[kept], self.elastance[kept])

    def with_coil(self, piece: int, inductances: Floats) -> "Mutuals":
        """These couplings and those of a coil, numbered `piece`, which has the given mutual
        inductance with each of the first pieces."""
        return Mutuals(
            np.append(self.first, np.arange(len(inductances))),
            np.append(self.second, np.full(len(inductances), piece)),
            np.append(self.inductance, inductances),
            np.append(self.elastance, np.zeros_like(inductances)),
        )


def mutuals(
    substrate: Substrate, starts: Floats, ends: Floats, widths: Floats, pairs: Indices
) -> Mutuals:
    """The coupling of each pair of pieces. `starts` and `ends` hold the x and y of each piece in
    mm, and `pairs` is two rows of their indices."""
    h = substrate.height
    start, end = starts @ np.array([1, 1j]), ends @ np.array([1, 1j])
    run = end - start
    along = ((start + end)[:, None] + np.outer(run, _ALONG)) / 2
    across = np.outer(1j * run / np.abs(run) * widths / 2, _ACROSS)
    points = (along[:, :, None] + across[:, None, :]).reshape(len(run), len(_WEIGHTS)) / h
    first, second = pairs
    # The floor keeps pieces finite that overlap in a layout which the checks will refuse.
    x, y = (
        axis[first][:, :, None] - axis[second][:, None, :] for axis in (points.real, points.imag)
    )
    kernels = _kernels(np.maximum(x * x + y * y, _NEAREST**2), substrate.er)
    magnetic, electric = (kernel @ _WEIGHTS @ _WEIGHTS for kernel in kernels)
    parallel = (run[first] * run[second].conj()).real
    return Mutuals(
        first, second, MU_0 / (4 * np.pi * h) * magnetic * parallel, electric / (EPSILON_0 * h)
    )


def centre_line_mutuals(substrate: Substrate, axes: Floats, widths: Floats) -> Floats:
    """The mutual inductance and elastance of pairs of pieces that may touch or overlap.

    `axes` is [first or second, pair, start or end, x or y]. Each piece is a thin wire, and their
    distance is softened by the mean distance between two points across a strip, a third of its
    width. The result is smooth, so that the difference between two shapes of one strip is right.
    """
    h, ends = substrate.height, axes @ np.array([1, 1j])
    runs, weights = ends[..., 1] - ends[..., 0], _ALONG_WEIGHTS / 2
    first, second = (ends.sum(axis=-1)[..., None] + runs[..., None] * _ALONG) / (2 * h)
    softening = (widths.mean(axis=0)[:, None, None] / (3 * h)) ** 2 + _NEAREST**2
    kernels = _kernels(
        np.abs(first[:, :, None] - second[:, None, :]) ** 2 + softening, substrate.er
    )
    magnetic, electric = (kernel @ weights @ weights for kernel in kernels)
    parallel = (runs[0] * runs[1].conj()).real
    return np.array([MU_0 / (4 * np.pi * h) * magnetic * parallel, electric / (EPSILON_0 * h)])


def flux_shared(substrate: Substrate, path: ArrayLike, axes: Floats, widths: Floats) -> Floats:
    """The mutual inductance in H of a thin wire along `path` with each piece of strip. `axes` holds
    the two ends of each piece."""
    wire = np.asarray(path, float)
    steps = np.stack([wire[:-1], wire[1:]], axis=1)[np.diff(wire, axis=0).any(axis=1)]
    ends, widths = np.concatenate([axes, steps]), np.append(widths, np.zeros(len(steps)))
    pairs = np.mgrid[: len(axes), len(axes) : len(ends)].reshape(2, -1)
    inductances = mutuals(substrate, ends[:, 0], ends[:, 1], widths, pairs).inductance
    return np.asarray(inductances.reshape(len(axes), len(steps)).sum(axis=1))


def _kernels(squares: Floats, er: float) -> tuple[Floats, Floats]:
    """The magnetic and the electric potential at these squared distances, in heights."""
    logs, potential = _slab_potential(er)
    # The table is even in the logarithm, which is far quicker to index than to search.
    place = (np.log(squares) - 2 * logs[0]) * (0.5 / (logs[1] - logs[0]))
    below = np.minimum(place, len(logs) - 1.000001, out=place).astype(np.intp)
    electric = potential.take(below) + (place - below) * np.diff(potential).take(below)
    return 1 / np.sqrt(squares) - 1 / np.sqrt(squares + 4), electric


@lru_cache(maxsize=8)
def _slab_potential(er: float) -> tuple[Floats, Floats]:
    """A table of ε0·h·V/Q against ln(distance/h) for a point charge on the slab, from its
    images."""
    distance = np.geomspace(_NEAREST, 4 * REACH, 512)
    k = (1 - er) / (1 + er)
    n = np.arange(1, int(12 * er) + 12)[:, None]
    images = np.sum(k ** (n - 1) / np.hypot(distance, 2 * n), axis=0)
    return np.log(distance), (1 / distance - (1 - k) * images) / (2 * np.pi * (1 + er))
