"""Stability and gain of a two-port."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import Complexes, Floats
from synth.network.conversions import decibels, ratio
from synth.network.twoport import entries

_TINY = 1e-30  # keeps a unilateral device finite


class Stability(NamedTuple):
    """The stability factors of a two-port. It is unconditionally stable where mu ≥ 1, which is
    where k ≥ 1 and b1 > 0."""

    k: Floats
    mu: Floats
    b1: Floats
    b2: Floats


class Circle(NamedTuple):
    """A circle in the plane of a reflection coefficient."""

    centre: Complexes
    radius: Floats


def stability(s: ArrayLike) -> Stability:
    """Rollett's K, Edwards and Sinsky's μ, and the auxiliary factors B1 and B2 of a two-port."""
    s11, s12, s21, s22, delta = _with_determinant(s)
    p11, p22, loop = abs(s11) ** 2, abs(s22) ** 2, abs(s12 * s21) + _TINY
    return Stability(
        k=(1 - p11 - p22 + abs(delta) ** 2) / (2 * loop),
        mu=(1 - p11) / (abs(s22 - delta * s11.conj()) + loop),
        b1=1 + p11 - p22 - abs(delta) ** 2,
        b2=1 + p22 - p11 - abs(delta) ** 2,
    )


def stability_circles(s: ArrayLike) -> tuple[Circle, Circle]:
    """The source and the load stability circles: the terminations with which the other port
    reflects all that it receives."""
    s11, s12, s21, s22, delta = _with_determinant(s)

    def circle(near: Complexes, far: Complexes) -> Circle:
        d = abs(near) ** 2 - abs(delta) ** 2 + _TINY
        return Circle((near - delta * far.conj()).conj() / d, np.abs(s12 * s21 / d))

    return circle(s11, s22), circle(s22, s11)


def output_reflection(s: ArrayLike, source: ArrayLike) -> Complexes:
    """The reflection looking into port 2 with this source on port 1. Its conjugate is the load that
    takes all the available gain."""
    s11, s12, s21, s22, _ = _with_determinant(s)
    g = np.asarray(source, complex)
    return np.asarray(s22 + s12 * s21 * g / (1 - s11 * g))[()]


def input_reflection(s: ArrayLike, load: ArrayLike) -> Complexes:
    """The reflection looking into port 1 with this load on port 2."""
    return output_reflection(flip_ports(s), load)


def termination_for(s: ArrayLike, wanted: ArrayLike) -> Complexes:
    """The load on port 2 that makes the reflection at port 1 equal to `wanted`."""
    s11, _, _, s22, delta = _with_determinant(s)
    g = np.asarray(wanted, complex)
    return np.asarray((g - s11) / (s22 * g - delta))[()]


def flip_ports(s: ArrayLike) -> Complexes:
    """The S-parameters of the same two-port with its ports exchanged."""
    return np.asarray(s, complex)[..., ::-1, ::-1]


def transducer_gain(s: ArrayLike, source: ArrayLike, load: ArrayLike) -> Floats:
    """The transducer gain in dB between a source and a load of these reflections."""
    s11, s12, s21, s22, _ = _with_determinant(s)
    gs, gl = np.asarray(source, complex), np.asarray(load, complex)
    loop = (1 - s11 * gs) * (1 - s22 * gl) - s12 * s21 * gs * gl
    return decibels((1 - abs(gs) ** 2) * abs(s21 / loop) ** 2 * (1 - abs(gl) ** 2))


def available_gain(s: ArrayLike, source: ArrayLike) -> Floats:
    """The available gain in dB from this source, or NaN if it makes the output unstable."""
    return transducer_gain(s, source, output_reflection(s, source).conj())


def maximum_gain(s: ArrayLike) -> Floats:
    """The maximum available gain in dB, or the maximum stable gain where the two-port is only
    conditionally stable."""
    _, s12, s21, _, _ = _with_determinant(s)
    k, mu, _, _ = stability(s)
    k = np.where(mu > 1, np.maximum(k, 1), 1)
    return decibels(abs(s21) ** 2 / (abs(s12 * s21) + _TINY) / (k + np.sqrt(k**2 - 1)))


def gain_circle(s: ArrayLike, gain: ArrayLike) -> Circle:
    """The circle of sources that give this available gain in dB. Its radius is NaN if none does."""
    s11, s12, s21, s22, delta = _with_determinant(s)
    g, loop = ratio(gain) / abs(s21) ** 2, abs(s12 * s21) + _TINY
    d = 1 + g * (abs(s11) ** 2 - abs(delta) ** 2)
    with np.errstate(invalid="ignore"):
        radius = np.sqrt(1 - 2 * stability(s).k * loop * g + (loop * g) ** 2) / abs(d)
    return Circle(g * (s11 - delta * s22.conj()).conj() / d, radius)


def joined(first: Complexes, second: Complexes) -> Complexes:
    """The S-parameters of two two-ports in cascade."""
    loop = 1 - first[..., 1, 1] * second[..., 0, 0]
    s = np.empty(np.broadcast_shapes(first.shape, second.shape), complex)
    s[..., 0, 0] = input_reflection(first, second[..., 0, 0])
    s[..., 1, 1] = output_reflection(second, first[..., 1, 1])
    s[..., 1, 0] = first[..., 1, 0] * second[..., 1, 0] / loop
    s[..., 0, 1] = first[..., 0, 1] * second[..., 0, 1] / loop
    return s


def _with_determinant(s: ArrayLike) -> tuple[Complexes, Complexes, Complexes, Complexes, Complexes]:
    s11, s12, s21, s22 = entries(np.asarray(s, complex))
    return s11, s12, s21, s22, s11 * s22 - s12 * s21
