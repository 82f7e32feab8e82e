"""What a band-pass filter is tuned towards: the characteristic function of its prototype.

S11/S21 of a symmetric filter is j times a polynomial in frequency, and is nearly linear in the
resonators' lengths and couplings. A match of it has none of the false minima that a match of |S11|
has. Equal loss in all resonators only moves its argument off the real axis (Dishal, 1949).

Coupling past the next neighbour makes zeros of transmission beside the band, which draw the ripples
towards them. So the polynomial's argument is warped to fit, in a way that keeps the band's edges
and the ripples' height. One skirt is then steeper than the other, which moves the middle of the
3 dB band, so the ripples' band is moved the other way, as far as its own limits allow. Loss rounds
the band's edges, and the band is widened a little to make up for it.
"""

import math
from collections.abc import Callable

import numpy as np

from artwork.core.goals import Aim
from synth import filters
from synth.constants import Complexes, Floats
from synth.network.response import Response

_SKIRT = 1.6  # where the reflections are large enough to show the ports' reference planes
_WARP_COST = 0.1  # in S11/S21, for a warp of one
_MOST_WARP = 0.4
_MOST_SHIFT, _MOST_WIDENING = 0.09, 0.07  # of half the band
_OFF_CENTRE = 0.004  # of the frequency: the most by which the ripples' band is moved
_ROUNDING = 0.4  # the share by which the band is widened, for a unit of the prototype's loss


def half_power(order: int, ripple: float | None) -> float:
    """The prototype's 3 dB point, in units of its edge."""
    if not ripple:
        return 1.0
    return math.cosh(math.acosh(max((10 ** (ripple / 10) - 1) ** -0.5, 1)) / order)


def prototype_aim(order: int, ripple: float | None, at: Callable[[Floats], Floats]) -> Aim:
    """`at` maps the prototype's frequencies, with its edges at ±1, to the filter's."""
    inside = -np.cos(np.linspace(0, np.pi, 2 * order + 1))  # each zero and each peak of the ripple
    x = np.array([-_SKIRT, *inside, _SKIRT])
    if ripple:
        shape = np.polynomial.Chebyshev.basis(order) * np.sqrt(10 ** (ripple / 10) - 1)
    else:
        shape = np.polynomial.Polynomial.basis(order).convert(kind=np.polynomial.Chebyshev)
    elements, slope = sum(filters.prototype(order, ripple)[1:-1]), shape.deriv()
    weights = math.sqrt(2 / len(inside)) / np.hypot(1, shape(inside))
    lean = half_power(order, ripple) ** 2 - 1  # by which a warp of one moves the 3 dB band
    centre, edge = at(np.array([0.0, 1.0]))
    most_shift = min(_MOST_SHIFT, _OFF_CENTRE * centre / (edge - centre))

    def residual(response: Response) -> Complexes:
        s = response.s
        loss = -np.log(np.sum(np.abs(s[order + 1, :, 0]) ** 2)) / elements
        low, high = (s[:, 0, 0] / s[:, 1, 1])[[0, -1]]
        turn = np.angle(low) + np.angle(high / low) * (x + _SKIRT) / (2 * _SKIRT)
        ratios = np.array([s[:, 0, 0], s[:, 1, 1]]) * np.exp(np.outer([-0.5j, 0.5j], turn))
        ratios = ratios / (1j * s[:, 1, 0])
        # Which way up the polynomial stands shows on the skirts.
        skirts = np.tanh(ratios[0, [0, -1]].real) * np.sign(shape(x[[0, -1]]))
        ratios = ratios[:, 1:-1] * math.copysign(1, skirts.sum())
        warp = 0.0
        for _ in range(6):
            shift = float(np.clip(warp * lean, -most_shift, most_shift))
            wider = 1 + min(abs(shift) / 4 + _ROUNDING * loss, _MOST_WIDENING)
            lossy = (inside - shift - 1j * loss) / wider
            warped = (lossy - warp) / (1 - warp * lossy)
            errors = (ratios - shape(warped)) * weights
            along = slope(warped) * (lossy**2 - 1) / (1 - warp * lossy) ** 2 * weights
            pull = np.vdot(along, errors.sum(axis=0)).real - _WARP_COST**2 * warp
            step = pull / (2 * np.vdot(along, along).real + _WARP_COST**2)
            warp = float(np.clip(warp + step, -_MOST_WARP, _MOST_WARP))
        return np.asarray(errors, complex)

    return Aim(at(x), residual)
