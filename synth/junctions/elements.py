"""The elements of the junction models, in units of the substrate's height h."""

import math

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import EPSILON_0, LIGHT_SPEED, MU_0, Complexes, Floats
from synth.junctions.discontinuities import guide
from synth.medium import Medium
from synth.network.twoport import series, shunt, strip
from synth.substrate import Substrate

FITTED_WIDTHS = (0.04, 5.0)  # substrate heights
_FITTED_HEIGHT = 0.501  # radians of the slab's wave; 12 GHz on 0.635 mm alumina


def highest_frequency(substrate: Substrate) -> float:
    """The frequency up to which the junction models were fitted on a slab of this height."""
    return _FITTED_HEIGHT * LIGHT_SPEED / (2 * math.pi * substrate.height * math.sqrt(substrate.er))


def relative_size(medium: Medium, width: float) -> Floats:
    """The guide's width, scaled to about 1 for a strip as wide as the slab is high."""
    return guide(medium, width) / 3


def charge_per_volt(medium: Medium, width: float) -> Floats:
    """A strip's capacitance per length, over ε0."""
    return medium.line(width).capacitance / EPSILON_0


def line_of(medium: Medium, width: float, heights: ArrayLike) -> Complexes:
    """A strip whose length is given in h."""
    return strip(medium.line(width), np.multiply(heights, medium.substrate.height))


def capacitor(medium: Medium, capacitance: ArrayLike) -> Complexes:
    """A shunt capacitance, given in ε0·h."""
    return shunt(medium.j_omega * EPSILON_0 * medium.substrate.height * np.asarray(capacitance))


def inductor(medium: Medium, inductance: ArrayLike) -> Complexes:
    """A series inductance, given in µ0·h."""
    return series(medium.j_omega * MU_0 * medium.substrate.height * np.asarray(inductance))
