"""Bends, steps, tees and crosses, for strips that are measured to the centre of the junction.

A model is one chain matrix an arm, which leads from that centre into the arm. The formulas are
our own. Their static parts are fitted to a field solver for widths of 0.04 to 5 heights; their
change with frequency, and the cross, to openEMS on lone junctions. benchmarks/junctions.py and
junction_waves.py compare them on other widths and substrates. The handbook ones are not used:
they give a narrow bend a third of its effect, and steps and tees two to five times theirs.

Inside a formula `u` is width over height and `k` the slab's electrical height. Inductance is in
µ0·h and capacitance in ε0·h.
"""

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import EPSILON_0, MU_0, Complexes, Floats
from synth.junctions.discontinuities import electrical_height, guide, open_end_capacitance
from synth.medium import Medium
from synth.network.twoport import cascade, reverse, series, shunt, strip, transformer


def bend(medium: Medium, width: float) -> Complexes:
    """Either arm of a right-angle bend that is mitred to its diagonal.

    The capacitance joins two exact limits: a thin wire, whose arms come closer to each other by
    bending, and a wide plate, which loses the corner. The inductance hardly depends on the width.
    The corner's short cut is worth less as the wave gets shorter.
    """
    er, u = medium.substrate.er, width / medium.substrate.height
    wire = (np.pi / 2 - 1) / np.pi
    capacitance = -wire * _charge(medium, width) ** 2 / er - (0.5 - wire) * er * u**2
    k, g = electrical_height(medium, width), _size(medium, width)
    return cascade(
        _capacitor(medium, (capacitance + 0.244 * er * k**0.48 * g**2.7) / 2),
        _inductor(medium, -0.3 / 2),
        _line(medium, width, (k**1.7 * (0.33 + 0.526 * g**3) - 0.2 * k * g**2.5) / 2),
    )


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
    """The two main arms, then the branch. Each arm acts shorter than it is drawn, the less so
    the higher the frequency, and the branch then sees less than the main line's voltage."""
    shifts, branch_shift, capacitance = _static_tee(medium, (first, second), branch)
    k = electrical_height(medium, max(first, second, branch))
    m, b = (_size(medium, first) + _size(medium, second)) / 2, _size(medium, branch)
    unlike = np.abs(np.log(m / b))
    along_main = 0.079 * k**2 * b**3 - 0.011
    along_branch = 0.83 * k**2 * np.sqrt(m * b**3) + b * (0.032 - 0.068 * unlike * m)
    capacitance += medium.substrate.er * m * b * (0.92 * k - 0.55 * (k * b) ** 2 + 0.17 * unlike)
    return (
        _line(medium, first, along_main - shifts[0]),
        _line(medium, second, along_main - shifts[1]),
        cascade(
            _capacitor(medium, capacitance),
            transformer(1 + k**2 * (0.405 * m**1.6 + 0.042 * b**4)),
            _line(medium, branch, along_branch - branch_shift),
        ),
    )


def cross(
    medium: Medium, first: float, second: float, branches: tuple[float, float]
) -> tuple[list[Complexes], Complexes]:
    """The four arms, and what lies between the centre and both branches.

    Each pair of arms is shortened by the pair that crosses it. A current that turns from one pair
    into the other saves a fixed inductance, as in a bend.
    """
    h, er, pairs = medium.substrate.height, medium.substrate.er, ((first, second), branches)
    k = electrical_height(medium, max(first, second, *branches))
    a, b = sizes = [np.mean([_size(medium, width) for width in pair], axis=0) for pair in pairs]
    charge_a, charge_b = ((_charge(medium, one) + _charge(medium, two)) / 2 for one, two in pairs)
    capacitance = 4.4 * er * k * a * b - (0.884 + 0.316 / np.sqrt(a * b)) * charge_a * charge_b / er
    arms = []
    for pair, crossing, crossing_size in zip(pairs, pairs[::-1], sizes[::-1], strict=True):
        v = np.hypot(*crossing) / np.sqrt(2) / h
        for width, opposite in (pair, pair[::-1]):
            own = _size(medium, width)
            shift = v**2 / (2.75 * v + 4 * width / h) * (1 - 0.86 * k**2)
            shift = shift + 0.056 * np.log(own / _size(medium, opposite)) * own * crossing_size
            capacitance += _charge(medium, width) * shift
            arms.append(_line(medium, width, -shift))
    half = cascade(_capacitor(medium, capacitance / 2), _inductor(medium, -0.242 / 2))
    turns = (1 + 0.47 * k**2 * a**1.6) / (1 + 0.47 * k**2 * b**1.6)
    return arms, cascade(half, transformer(turns), reverse(half))


def _static_tee(
    medium: Medium, mains: tuple[float, float], branch: float
) -> tuple[list[Floats], Floats, Floats]:
    """The heights by which the main arms and the branch act shorter, and the capacitance."""
    h, er = medium.substrate.height, medium.substrate.er
    g, charge = guide(medium, branch), _charge(medium, branch)
    step_inductance, step_capacitance = _step_excess(medium, *mains)
    # A wide branch covers the step between unequal main arms.
    step_inductance = step_inductance * np.exp(-3.5 * branch / max(mains))

    shifts, capacitance = [], 0.6 * step_capacitance
    for width in mains:
        own_guide, own_charge = guide(medium, width), _charge(medium, width)
        share = 1.75 if width < max(mains) else -0.75
        shift = _main_shift(width / h, branch / h) - share * step_inductance * own_guide
        shifts.append(shift)
        overlap = 0.525 - 0.043 / g + (0.302 - 0.055 * g) / own_guide
        # The shortened arms account for part of the capacitance that the junction lacks.
        capacitance += own_charge * (shift - np.maximum(overlap, 0.1) * charge / er / 2)
    branch_shift = _branch_inductance(medium, mains, branch) * g
    return shifts, branch_shift, capacitance + charge * branch_shift


def _main_shift(u: float, v: float) -> float:
    """The heights by which a branch of width `v` shortens a main arm."""
    return float(v**2 / (2 * v + 11.7 * u**0.85 + 2.1 * v**0.5))


def _branch_inductance(medium: Medium, mains: tuple[float, float], branch: float) -> Floats:
    """What a tee takes off its branch. The wider main arm counts for more."""
    u, v = np.array(mains)[:, None] / medium.substrate.height, branch / medium.substrate.height
    lost = 0.3 + u**2 / (2 * u + 1.7 + 11.4 * v**0.86) / guide(medium, branch)
    return np.asarray(np.average(lost, axis=0, weights=[_charge(medium, w) for w in mains]))


def _step_excess(medium: Medium, first: float, second: float) -> tuple[Floats, Floats]:
    narrow, wide = sorted((first, second))
    g = guide(medium, narrow)
    inductance = 0.037 * np.abs(np.log(guide(medium, wide) / g)) ** 1.84 * g**0.89
    bare = np.abs(1 - _charge(medium, narrow) / _charge(medium, wide)) ** 1.5
    whole_end = open_end_capacitance(medium, wide) / (EPSILON_0 * medium.substrate.height)
    return inductance, bare * whole_end


def _size(medium: Medium, width: float) -> Floats:
    """The guide's width, scaled to about 1 for a strip as wide as the slab is high."""
    return guide(medium, width) / 3


def _charge(medium: Medium, width: float) -> Floats:
    """C'/ε0."""
    return medium.line(width).capacitance / EPSILON_0


def _line(medium: Medium, width: float, heights: ArrayLike) -> Complexes:
    return strip(medium.line(width), np.multiply(heights, medium.substrate.height))


def _capacitor(medium: Medium, capacitance: ArrayLike) -> Complexes:
    return shunt(medium.j_omega * EPSILON_0 * medium.substrate.height * np.asarray(capacitance))


def _inductor(medium: Medium, inductance: ArrayLike) -> Complexes:
    return series(medium.j_omega * MU_0 * medium.substrate.height * np.asarray(inductance))
