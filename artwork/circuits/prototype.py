"""What a band-pass filter is tuned towards: the characteristic function of its prototype.

S11/S21 of a symmetric filter is j times a polynomial in frequency, and is nearly linear in the
resonators' lengths and couplings. A match of it has none of the false minima that a match of |S11|
has. Equal loss in all resonators only moves its argument off the real axis (Dishal, 1949).
"""

import math
from collections.abc import Callable

import numpy as np

from artwork.core.goals import Aim
from synth import filters
from synth.constants import Complexes, Floats
from synth.network.response import Response

_SKIRT = 2.0  # where S11/S21 is large enough to show the ports' reference planes


def prototype_aim(order: int, ripple: float | None, at: Callable[[Floats], Floats]) -> Aim:
    """`at` maps the prototype's frequencies, with its edges at ±1, to the filter's."""
    inside = -np.cos(np.linspace(0, np.pi, 2 * order + 1))  # each zero and each peak of the ripple
    x = np.array([-_SKIRT, *inside, _SKIRT])
    if ripple:
        shape = np.polynomial.Chebyshev.basis(order) * np.sqrt(10 ** (ripple / 10) - 1)
    else:
        shape = np.polynomial.Polynomial.basis(order).convert(kind=np.polynomial.Chebyshev)
    elements = sum(filters.prototype(order, ripple)[1:-1])

    def residual(response: Response) -> Complexes:
        s = response.s
        kept = np.sum(np.abs(s[order + 1, :, 0]) ** 2)
        wanted = shape(x + 1j * np.log(kept) / elements)
        errors = []
        for port in range(2):
            ratio = s[:, port, port] / s[:, 1, 0]
            low, high = (ratio / wanted)[[0, -1]]
            turn = np.angle(low) + np.angle(high / low) * (x + _SKIRT) / (2 * _SKIRT)
            errors.append((ratio * np.exp(-1j * turn) - wanted) / np.hypot(1, np.abs(wanted)))
        return np.asarray(np.array(errors)[:, 1:-1] * math.sqrt(2 / len(inside)), complex)

    return Aim(at(x), residual)
