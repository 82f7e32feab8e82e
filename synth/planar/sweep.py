"""Solving the moment equations at every frequency with one factorisation.

The currents of a whole sweep lie in a space of a few dozen vectors. That space grows from the
residuals at some of the frequencies, preconditioned with the static matrix, until they vanish.
The equations are then projected on it, which leaves a small system for each frequency.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import UnmakeableError
from synth.planar.system import System
from synth.records import record

_PROBES = 10  # frequencies at which the residual is watched
_RESIDUAL = 3e-3  # the error in S is of the order of its square, times a resonance's Q
_KEPT = 0.01  # a step adds the directions that hold this share of the strongest residual
_MOST_STEPS = 200


@record
class Currents:
    """The currents for 1 V at each source are `space @ amounts[frequency]`."""

    space: Floats  # [unknown, vector]
    amounts: Complexes  # [frequency, vector, source]


def sweep(system: System, sources: Floats, progress: Callable[[str], None]) -> Currents:
    """`sources` is [unknown, source]."""
    k = system.green.wavenumbers
    order = np.argsort(k, kind="stable")
    probes = np.unique(order[np.linspace(0, len(k) - 1, _PROBES).round().astype(int)])
    middle = int(np.argmin(np.abs(k - k.max() / 2)))
    try:
        factor = linalg.cholesky(
            system.stiffness(middle).T, lower=True, overwrite_a=True, check_finite=False
        )
    except linalg.LinAlgError:
        raise UnmakeableError(
            "the field solver's equations are singular on this mesh. Try another fineness, remove "
            "slivers from the metal, or raise the highest frequency."
        ) from None

    def divided(vectors: Floats, transposed: bool = False) -> Floats:
        return np.asarray(
            linalg.solve_triangular(factor, vectors, int(transposed), True, check_finite=False)
        )

    # Scaled so that a residual's square is an error in S. Loops of current soften at low k.
    scale = np.sqrt(2 * REFERENCE_IMPEDANCE * np.abs(system.per_ohm)) * np.maximum(1, k[middle] / k)
    count, terms = len(sources), system.weights.shape[1]
    space, orthonormal, reduced = (
        np.empty((count, 0)),
        np.empty((count, 0)),
        np.empty((terms, 0, 0)),
    )
    applied: list[Floats] = []
    residuals = divided(sources) * scale.max()
    for _ in range(_MOST_STEPS):
        new = _strongest(residuals - orthonormal @ (orthonormal.T @ residuals))
        if not new.size:
            break
        orthonormal = np.hstack([orthonormal, new])
        space = np.hstack([space, new := divided(new, transposed=True)])
        products = system.apply(new)
        applied.append(products.reshape(count, -1))
        columns = (space.T @ applied[-1]).reshape(-1, terms, new.shape[1]).swapaxes(0, 1)
        old = reduced.shape[1]
        reduced = np.block([[reduced, columns[:, :old]], [columns.mT]])

        weights = system.weights[probes]
        amounts = _solved(weights, reduced, space.T @ sources)
        left = np.tile(sources, len(probes)).astype(complex).view(float)
        parts = np.split(amounts, np.cumsum([x.shape[1] // terms for x in applied])[:-1], axis=1)
        for block, part in zip(applied, parts, strict=True):
            mix = np.einsum("ft,fvs->tvfs", weights, part, order="C")
            left -= block @ mix.reshape(block.shape[1], -1).view(float)
        residuals = divided(left * np.repeat(scale[probes], 2 * sources.shape[1]))
        progress(f"{count:,} unknowns, residual {np.linalg.norm(residuals, axis=0).max():.0e}")
    else:
        raise UnmakeableError("the field solver does not converge. Solve a narrower band.")
    blocks = np.split(system.weights, range(32, len(k), 32))
    amounts = np.concatenate([_solved(block, reduced, space.T @ sources) for block in blocks])
    return Currents(space, amounts * system.per_ohm[:, None, None])


def _strongest(residuals: Floats) -> Floats:
    """Orthonormal directions that hold most of the residuals; none if all are small enough."""
    if np.linalg.norm(residuals, axis=0).max() < _RESIDUAL:
        return residuals[:, :0]
    squares, mixes = np.linalg.eigh(residuals.T @ residuals)
    kept = squares > max(_KEPT**2 * squares[-1], _RESIDUAL**2 / 4)
    return np.asarray(residuals @ (mixes[:, kept] / np.sqrt(squares[kept])))


def _solved(weights: Complexes, reduced: Floats, sources: Floats) -> Complexes:
    matrices = np.tensordot(weights.real, reduced, 1) + 1j * np.tensordot(weights.imag, reduced, 1)
    return np.asarray(np.linalg.solve(matrices, sources[None]), complex)
