"""What the field solvers share: the slab's images, and meshes that are fine at the edges."""

import math
from functools import lru_cache

import numpy as np

from synth.constants import Floats

_WHOLE_IMAGES, _FADING_IMAGES = 6, 8


@lru_cache(maxsize=16)
def images(er: float) -> tuple[Floats, Floats]:
    """Depths, in substrate heights, and charges of the images of a charge on the slab.

    In space of permittivity (1 + εr)/2 they give its potential. Their series alternates, so
    fading its tail by Euler's means sums it in few terms.
    """
    k = (1 - er) / (1 + er)
    means = np.array([math.comb(_FADING_IMAGES, n) for n in range(_FADING_IMAGES)])
    fade = np.r_[np.ones(_WHOLE_IMAGES), 1 - np.cumsum(means) / 2**_FADING_IMAGES]
    charges = k ** np.arange(len(fade)) * fade
    return 2 * np.arange(1, len(fade) + 1, dtype=float), -charges / charges.sum()


def graded(low: float, high: float, cells: int, crowding: float = 0.0) -> Floats:
    """Edges at the even places, and at the odd places the points at which to match a potential.

    This spacing, even in angle, gives the charge of a lone strip almost exactly. `crowding` moves
    still more cells to the two ends.
    """
    x = -np.cos(np.linspace(0, np.pi, 2 * cells + 1))
    if crowding:
        x = np.tanh(crowding * x) / np.tanh(crowding)
    return np.asarray(low + (high - low) * (x + 1) / 2)
