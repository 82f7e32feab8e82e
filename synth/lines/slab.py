"""The image charges of a grounded slab, and meshes that are fine at the edges, for field
solvers."""

import math
from functools import lru_cache

import numpy as np

from synth.constants import Floats

_WHOLE_IMAGES, _FADING_IMAGES = 6, 8


@lru_cache(maxsize=16)
def images(er: float) -> tuple[Floats, Floats]:
    """The depths, in substrate heights, and the strengths of the images of a charge on the slab.

    In space of permittivity (1 + εr)/2 they give its potential. Their series alternates, so
    fading its tail by Euler's means sums it in few terms.
    """
    k = (1 - er) / (1 + er)
    means = np.array([math.comb(_FADING_IMAGES, n) for n in range(_FADING_IMAGES)])
    fade = np.r_[np.ones(_WHOLE_IMAGES), 1 - np.cumsum(means) / 2**_FADING_IMAGES]
    charges = k ** np.arange(len(fade)) * fade
    return 2 * np.arange(1, len(fade) + 1, dtype=float), -charges / charges.sum()


def graded(low: float, high: float, cells: int, crowding: float = 0.0) -> Floats:
    """A mesh of `cells` from `low` to `high` that is finest at its ends. The even entries are the
    cells' edges, and the odd ones the points at which a potential is matched.

    This spacing, even in angle, gives the charge of a lone strip almost exactly. `crowding` moves
    still more cells to the two ends.
    """
    x = -np.cos(np.linspace(0, np.pi, 2 * cells + 1))
    if crowding:
        x = np.tanh(crowding * x) / np.tanh(crowding)
    return np.asarray(low + (high - low) * (x + 1) / 2)
