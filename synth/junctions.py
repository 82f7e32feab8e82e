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


def short_leg(medium: Medium, length: float) -> Complexes:
    """For each end of a leg between two corners, whose models both assume an endless leg.

    It is the inductance that they take off too much, from the Neumann integral over ground.
    """
    x = length / medium.substrate.height
    slant = np.hypot(x, 2)
    return _inductor(medium, (slant - x - x * np.log((x + slant) / (2 * x))) / (4 * np.pi))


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

    shifts, capacitance = [], 0.6 * step_capacitance
    for width in mains:
        u, own_guide, own_charge = width / h, _guide(medium, width), _charge(medium, width)
        share = 1.75 if width < max(mains) else -0.75
        shift = _main_shift(u, v) - share * step_inductance * own_guide
        shifts.append(shift)
        overlap = 0.525 - 0.043 / guide + (0.302 - 0.055 * guide) / own_guide
        # The shortened arms account for part of the capacitance that the junction lacks.
        capacitance += own_charge * (shift - np.maximum(overlap, 0.1) * charge / er / 2)
    branch_shift = _branch_inductance(medium, mains, branch) * guide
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


def cross(
    medium: Medium, first: float, second: float, branches: tuple[float, float]
) -> tuple[list[Complexes], Complexes]:
    """Two tees with one centre: the four arms, and what lies between the centre and both branches.

    Current from branch to branch runs straight through, so the inductance that each tee takes
    off its branch is moved into the piece that they share.
    """
    one, other = (tee(medium, first, second, branch) for branch in branches)
    u, shared = (first + second) / 2 / medium.substrate.height, []
    for branch in branches:
        straight = 2 * _main_shift(branch / medium.substrate.height, u) / _guide(medium, branch)
        shared.append(_branch_inductance(medium, (first, second), branch) - straight)
    common = np.minimum(*shared)
    arms = [cascade(one[0], other[0]), cascade(one[1], other[1])]
    arms += [cascade(_inductor(medium, common), arm) for arm in (one[2], other[2])]
    return arms, _inductor(medium, -common)


def _main_shift(u: float, v: float) -> float:
    """The heights by which a branch of width `v` shortens a main arm."""
    return float(v**2 / (2 * v + 11.7 * u**0.85 + 2.1 * v**0.5))


def _branch_inductance(medium: Medium, mains: tuple[float, float], branch: float) -> Floats:
    """What a tee takes off its branch. The wider main arm counts for more."""
    u, v = np.array(mains)[:, None] / medium.substrate.height, branch / medium.substrate.height
    lost = 0.3 + u**2 / (2 * u + 1.7 + 11.4 * v**0.86) / _guide(medium, branch)
    return np.asarray(np.average(lost, axis=0, weights=[_charge(medium, w) for w in mains]))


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
