"""Chain (ABCD) matrices, stacked over frequency, and their S-parameters at 50 Ω."""

from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.microstrip import Line


def series(impedance: ArrayLike) -> Complexes:
    return matrix(1, impedance, 0, 1)


def shunt(admittance: ArrayLike) -> Complexes:
    return matrix(1, 0, admittance, 1)


def transformer(ratio: ArrayLike) -> Complexes:
    return matrix(ratio, 0, 0, np.divide(1, ratio))


def transmission(z0: ArrayLike, propagation: ArrayLike) -> Complexes:
    """A line of impedance `z0`; `propagation` is γ·l."""
    cosh, sinh = np.cosh(propagation), np.sinh(propagation)
    return matrix(cosh, sinh * z0, sinh / z0, cosh)


def strip(line: Line, length: ArrayLike) -> Complexes:
    return transmission(line.z0, np.multiply(line.propagation, length))


def cascade(*chains: Complexes) -> Complexes:
    return reduce(np.matmul, chains)


def reverse(chain: Complexes) -> Complexes:
    """The same reciprocal network, entered from its other end."""
    a, b, c, d = entries(chain)
    return matrix(d, b, c, a)


def scattering(chain: Complexes) -> Complexes:
    """S-parameters of a reciprocal network."""
    a, b, c, d = entries(chain)
    b, c = b / REFERENCE_IMPEDANCE, c * REFERENCE_IMPEDANCE
    return np.asarray(matrix(a + b - c - d, 2, 2, b - a - c + d) / (a + b + c + d)[..., None, None])


def left_open(chain: Complexes) -> Complexes:
    """The one-port S-matrix of a network with nothing at its far end."""
    a, _, c, _ = entries(chain)
    return _reflection(a, c)


def shorted(chain: Complexes) -> Complexes:
    """The one-port S-matrix of a network whose far end is grounded."""
    _, b, _, d = entries(chain)
    return _reflection(b, d)


def input_admittance(chain: Complexes) -> Complexes:
    """Of a network with nothing at its far end."""
    a, _, c, _ = entries(chain)
    return c / a


def _reflection(voltage: Complexes, current: Complexes) -> Complexes:
    drop = current * REFERENCE_IMPEDANCE
    return np.asarray((voltage - drop) / (voltage + drop))[..., None, None]


def entries(chain: Complexes) -> tuple[Complexes, Complexes, Complexes, Complexes]:
    return chain[..., 0, 0], chain[..., 0, 1], chain[..., 1, 0], chain[..., 1, 1]


def matrix(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> Complexes:
    stack = np.empty((*np.broadcast(a, b, c, d).shape, 2, 2), complex)
    stack[..., 0, 0], stack[..., 0, 1], stack[..., 1, 0], stack[..., 1, 1] = a, b, c, d
    return stack
