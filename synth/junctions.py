"""Bends, steps and tees, for strips that are measured to the centre of the junction.

A model is one chain matrix an arm, which leads from that centre into the arm. The formulas are
our own, fitted to a static field solver for widths of 0.04 to 5 heights; benchmarks/junctions.py
compares them on other widths and substrates. The handbook ones are not used: they give a narrow
bend a third of its effect, and steps and tees two to five times theirs.

Inside a formula `u` is width over height, inductance is in µ0·h and capacitance in ε0·h.
"""

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import EPSILON_0, FREE_SPACE_IMPEDANCE, MU_0, Complexes, Floats
from synth.discontinuities import open_end_capacitance
from synth.medium import Medium
from synth.twoport import cascade, reverse, series, shunt, strip, transformer


def bend(medium: Medium, width: float) -> Complexes:
    """Either arm of a right-angle bend that is mitred to its diagonal.

    The capacitance joins two exact limits: a thin wire, whose arms come closer to each other by
    bending, and a wide plate, which loses the corner. The inductance hardly depends on the width.
    """
    er, u = medium.substrate.er, width / medium.substrate.height
    wire = (np.pi / 2 - 1) / np.pi
    capacitance = -wire * _charge(medium, width) ** 2 / er - (0.5 - wire) * er * u**2
    return cascade(_capacitor(medium, capacitance / 2), _inductor(medium, -0.3 / 2))


def step(medium: Medium, first: float, second: float) -> tuple[Complexes, Complexes]:
    """The wide strip's bare end is a capacitor, and the constriction an inductor."""
    inductance, capacitance = _step_excess(medium, first, second)
    wide, narrow = _capacitor(medium, capacitance), _inductor(medium, inductance)
    return (wide, narrow) if first >= second else (narrow, wide)


def through_step(medium: Medium, first: float, second: float) -> Complexes:
    entering, leaving = step(medium, first, second)
    return cascade(reverse(entering), leaving)


def tee(
    medium: Medium, first: float, second: float, branch: float
) -> tuple[Complexes, Complexes, Complexes]:
    """The two main arms, then the branch. Each arm acts shorter than it is drawn."""
    h, er = medium.substrate.height, medium.substrate.er
    mains, v = (first, second), branch / h
    guide, charge = _guide(medium, branch), _charge(medium, branch)
    step_inductance, step_capacitance = _step_excess(medium, first, second)
    # A wide branch covers the step between unequal main arms.
    step_inductance = step_inductance * np.exp(-3.5 * branch / max(mains))

    shifts, branch_inductance, capacitance = [], 0.0 * guide, 0.6 * step_capacitance
    for width in mains:
        u, own_guide, own_charge = width / h, _guide(medium, width), _charge(medium, width)
        share = 1.75 if width < max(mains) else -0.75
        shift = v**2 / (2 * v + 11.7 * u**0.85 + 2.1 * v**0.5) - share * step_inductance * own_guide
        shifts.append(shift)
        lost = 0.3 + u**2 / (2 * u + 1.7 + 11.4 * v**0.86) / guide
        branch_inductance += lost * own_charge / sum(_charge(medium, w) for w in mains)
        overlap = 0.525 - 0.043 / guide + (0.302 - 0.055 * guide) / own_guide
        # The shortened arms account for part of the capacitance that the junction lacks.
        capacitance += own_charge * (shift - np.maximum(overlap, 0.1) * charge / er / 2)
    branch_shift = branch_inductance * guide
    capacitance += charge * branch_shift

    a, b = (
        cascade(
            transformer(_turns(medium, width, branch, branch_shift)),
            strip(medium.line(width), -shift * h),
        )
        for width, shift in zip(mains, shifts, strict=True)
    )
    return (
        a,
        b,
        cascade(_capacitor(medium, capacitance), strip(medium.line(branch), -branch_shift * h)),
    )


def _turns(medium: Medium, main: float, branch: float, branch_shift: Floats) -> Floats:
    """Hammerstad 1981: a tee couples less to its branch as the first higher mode comes near."""
    z0 = medium.line(main).z0
    # Frequency over that mode's cut-off. The formula diverges towards 1.
    x = np.minimum(medium.frequency * medium.substrate.height / (4e8 * z0), 0.7)
    shape = (z0 / medium.line(branch).z0) ** 2 / 12 + (
        0.5 - branch_shift / _guide(medium, main)
    ) ** 2
    return np.asarray(np.sqrt(np.maximum(1 - np.pi * x**2 * shape, 0.1)))


def _step_excess(medium: Medium, first: float, second: float) -> tuple[Floats, Floats]:
    narrow, wide = sorted((first, second))
    guide = _guide(medium, narrow)
    inductance = 0.037 * np.abs(np.log(_guide(medium, wide) / guide)) ** 1.84 * guide**0.89
    bare = np.abs(1 - _charge(medium, narrow) / _charge(medium, wide)) ** 1.5
    whole_end = open_end_capacitance(medium, wide) / (EPSILON_0 * medium.substrate.height)
    return inductance, bare * whole_end


def _guide(medium: Medium, width: float) -> Floats:
    """µ0/L': the width, in heights, of the parallel plates that have the strip's inductance."""
    line = medium.line(width)
    return np.asarray(FREE_SPACE_IMPEDANCE / (line.z0 * np.sqrt(line.eps_eff)))


def _charge(medium: Medium, width: float) -> Floats:
    """C'/ε0."""
    return medium.line(width).capacitance / EPSILON_0


def _capacitor(medium: Medium, capacitance: ArrayLike) -> Complexes:
    return shunt(medium.j_omega * EPSILON_0 * medium.substrate.height * np.asarray(capacitance))


def _inductor(medium: Medium, inductance: ArrayLike) -> Complexes:
    return series(medium.j_omega * MU_0 * medium.substrate.height * np.asarray(inductance))
