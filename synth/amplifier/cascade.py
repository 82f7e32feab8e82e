"""Transistors between passive networks: the figures of the whole, and what each transistor sees.

A search weighs many thousands of cascades, so a chain matrix here has its two rows and columns as
the *first* axes, and any others after them. That is several times quicker than `matmul`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Complexes, Floats
from synth.network.twoport import matrix
from synth.records import record


@record
class Cascade:
    """A cascade between 50 Ω ends. Its planes are the input and the output of each transistor."""

    s: Complexes  # [..., 2, 2]
    noise_factor: Floats
    to_source: Complexes  # [plane, ...]: the reflection that is seen looking towards the source
    to_load: Complexes


def rows_first(chain: Complexes) -> Complexes:
    """A stack of 2 × 2 matrices, with their rows and columns moved to the front."""
    return np.ascontiguousarray(np.moveaxis(chain, (-2, -1), (0, 1)))


def product(first: Complexes, second: Complexes) -> Complexes:
    return np.asarray(first[:, :1] * second[0] + first[:, 1:] * second[1])


def cascaded(
    networks: Sequence[Complexes], devices: Sequence[Complexes], noises: Sequence[Complexes]
) -> Cascade:
    """The cascade of reciprocal networks at 290 K with a device between each two.

    `noises` are the devices' chain correlation matrices. The row (1, Z0), carried through the chain
    matrices, refers a voltage and a current at any plane to the source, so that each noise adds
    its quadratic form in that row (Hillbrand and Russer, 1976).
    """
    chains = [networks[0]]
    for device, network in zip(devices, networks[1:], strict=True):
        chains += [device, network]
    a, b, power, noise, to_source = np.array(1 + 0j), np.array(Z0 + 0j), np.array(Z0), Z0, []
    for index, chain in enumerate(chains):
        if index % 2:
            c = noises[index // 2]
            mixed = (a * b.conj() * c[0, 1]).real
            noise = noise + abs(a) ** 2 * c[0, 0].real + abs(b) ** 2 * c[1, 1].real + 2 * mixed
        a, b = a * chain[0, 0] + b * chain[1, 0], a * chain[0, 1] + b * chain[1, 1]
        before, power = power, (a * b.conj()).real
        noise = noise if index % 2 else noise + power - before
        to_source.append((b - Z0 * a) / (b + Z0 * a))
    v, i, to_load = np.array(Z0 + 0j), np.array(1 + 0j), []
    for chain in reversed(chains):
        v, i = chain[0, 0] * v + chain[0, 1] * i, chain[1, 0] * v + chain[1, 1] * i
        to_load.append((v - Z0 * i) / (v + Z0 * i))
    s12 = s21 = 2 * Z0 / (Z0 * a + b)
    for device in devices:
        s12 = s12 * (device[0, 0] * device[1, 1] - device[0, 1] * device[1, 0])
    return Cascade(
        matrix(to_load[-1], s12, s21, to_source[-1]),
        np.asarray(noise / Z0),
        np.array(np.broadcast_arrays(*to_source[:-1])),
        np.array(np.broadcast_arrays(*to_load[-2::-1])),
    )


def oscillating(loops: Complexes) -> NDArray[np.bool_]:
    """True at each frequency after which a wave comes back larger and in phase at some plane.

    `loops` is the product of the reflections each way, [plane, frequency].
    """
    before, after = loops[:, :-1], loops[:, 1:]
    crosses = before.imag * after.imag < 0
    rise = np.where(crosses, after.imag - before.imag, 1)
    on_axis = before.real - before.imag * (after.real - before.real) / rise
    return np.append((crosses & (on_axis >= 1)).any(axis=0), False)
