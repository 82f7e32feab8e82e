"""A step from one width to another."""

import numpy as np

from synth.constants import EPSILON_0, Complexes, Floats
from synth.junctions.discontinuities import guide, open_end_capacitance
from synth.junctions.elements import capacitor, charge_per_volt, inductor
from synth.medium import Medium
from synth.network.twoport import cascade, reverse


def step(medium: Medium, first: float, second: float) -> tuple[Complexes, Complexes]:
    """The wide strip's bare end is a capacitor, and the constriction an inductor."""
    inductance, capacitance = step_excess(medium, first, second)
    wide, narrow = capacitor(medium, capacitance), inductor(medium, inductance)
    return (wide, narrow) if first >= second else (narrow, wide)


def through_step(medium: Medium, first: float, second: float) -> Complexes:
    """The chain matrix of a whole step, from the first width to the second."""
    entering, leaving = step(medium, first, second)
    return cascade(reverse(entering), leaving)


def step_excess(medium: Medium, first: float, second: float) -> tuple[Floats, Floats]:
    """The inductance and the capacitance that a step adds."""
    narrow, wide = sorted((first, second))
    g = guide(medium, narrow)
    inductance = 0.037 * np.abs(np.log(guide(medium, wide) / g)) ** 1.84 * g**0.89
    bare = np.abs(1 - charge_per_volt(medium, narrow) / charge_per_volt(medium, wide)) ** 1.5
    whole_end = open_end_capacitance(medium, wide) / (EPSILON_0 * medium.substrate.height)
    return inductance, bare * whole_end
