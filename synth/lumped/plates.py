"""The static charge on rectangles of thin metal on the slab, by the method of moments.

The Green's function is written as a sum of Gaussians, so that x and y separate.
"""

from collections.abc import Sequence

import numpy as np

from synth.constants import EPSILON_0, Floats
from synth.lines.slab import images
from synth.records import record
from synth.substrate import Substrate
from synth.threads import one_blas_thread

_STEP = 0.45  # between the logarithms of the widths of neighbouring Gaussians


@record
class Patch:
    """A rectangular grid of cells: each cell along x paired with each cell along y. A row of `x` or
    `y` holds a cell's low edge, its match point and its high edge."""

    x: Floats
    y: Floats

    @staticmethod
    def of(x: Sequence[Floats], y: Sequence[Floats]) -> "Patch":
        """The patch of these meshes along x and y, each as `slab.graded` gives it."""
        rows = ([np.c_[mesh[:-1:2], mesh[1::2], mesh[2::2]] for mesh in axis] for axis in (x, y))
        return Patch(*map(np.concatenate, rows))

    @property
    def points(self) -> tuple[Floats, Floats]:
        return np.repeat(self.x[:, 1], len(self.y)), np.tile(self.y[:, 1], len(self.x))


def capacitances(patches: Sequence[Patch], volts: Floats, substrate: Substrate) -> Floats:
    """Maxwell's capacitance matrix between the nodes, in F. `volts` holds each cell's potential for
    a volt at each node."""
    cells = np.concatenate([axis for patch in patches for axis in (patch.x, patch.y)])
    finest, widest = np.diff(cells).min(), max(np.ptp(cells), substrate.height)
    rates = np.exp(np.arange(np.log(0.02 / widest), np.log(4 / finest), _STEP))
    depths, charges = images(substrate.er)
    imaged = charges @ np.exp(-(np.outer(depths * substrate.height, rates) ** 2))
    weights = 2 / np.sqrt(np.pi) * _STEP * rates * (1 + imaged)

    def block(seen: Patch, source: Patch) -> Floats:
        x, y = _gaussians(seen.x, source.x, rates), _gaussians(seen.y, source.y, rates)
        summed = np.tensordot(
            (x * weights).astype(np.float32), y.astype(np.float32), (2, 2)
        ).transpose(0, 2, 1, 3)
        return summed.reshape(len(seen.x) * len(seen.y), -1)

    potential = np.block([[block(seen, source) for source in patches] for seen in patches])
    areas = np.concatenate([np.outer(_sizes(p.x), _sizes(p.y)).ravel() for p in patches])
    # The Gaussians that are narrower than any cell reach only the cell that they lie in.
    narrower = 2 * np.sqrt(np.pi) * _STEP / rates[-1] / np.expm1(_STEP)
    potential[np.diag_indices(len(areas))] += narrower
    maxwell = (volts.T * areas) @ _solve(potential, volts)
    return np.asarray(np.pi * EPSILON_0 * (1 + substrate.er) * (maxwell + maxwell.T))


def _solve(potential: Floats, volts: Floats) -> Floats:
    """Solve for the charge densities in single precision, which numpy's solver would not keep."""
    from scipy.linalg import lu_factor, lu_solve

    with one_blas_thread():  # scipy has a BLAS of its own, which may only now be loaded
        factors = lu_factor(potential.T, overwrite_a=True, check_finite=False)
        return np.asarray(lu_solve(factors, volts.astype(np.float32), trans=1), float)


def _sizes(cells: Floats) -> Floats:
    return np.asarray(cells[:, 2] - cells[:, 0])


def _gaussians(seen: Floats, source: Floats, rates: Floats) -> Floats:
    """Each Gaussian integrated over each source cell: [match point, source cell, Gaussian]."""
    from scipy.special import erf

    # A comb repeats the same few distances many times.
    offsets = np.round(source[None, :, ::2] - seen[:, 1, None, None], 12)
    distinct, index = np.unique(offsets, return_inverse=True)
    integrals = erf(np.outer(distinct, rates)) * np.sqrt(np.pi) / (2 * rates)
    return np.asarray(integrals[index[..., 1]] - integrals[index[..., 0]])
