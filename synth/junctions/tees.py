"""Tees and crosses at right angles."""

import numpy as np

from synth.constants import Complexes, Floats
from synth.junctions.discontinuities import electrical_height, guide
from synth.junctions.elements import capacitor, charge_per_volt, inductor, line_of, relative_size
from synth.junctions.steps import step_excess
from synth.medium import Medium
from synth.network.twoport import cascade, reverse, transformer


def tee(
    medium: Medium, first: float, second: float, branch: float
) -> tuple[Complexes, Complexes, Complexes]:
    """The two main arms, then the branch. Each arm acts shorter than it is drawn, the less so
    the higher the frequency, and the branch then sees less than the main line's voltage."""
    shifts, branch_shift, capacitance = _static_tee(medium, (first, second), branch)
    k = electrical_height(medium, max(first, second, branch))
    m, b = (
        (relative_size(medium, first) + relative_size(medium, second)) / 2,
        relative_size(medium, branch),
    )
    unlike = np.abs(np.log(m / b))
    along_main = 0.079 * k**2 * b**3 - 0.011
    along_branch = 0.83 * k**2 * np.sqrt(m * b**3) + b * (0.032 - 0.068 * unlike * m)
    capacitance += medium.substrate.er * m * b * (0.92 * k - 0.55 * (k * b) ** 2 + 0.17 * unlike)
    return (
        line_of(medium, first, along_main - shifts[0]),
        line_of(medium, second, along_main - shifts[1]),
        cascade(
            capacitor(medium, capacitance),
            transformer(1 + k**2 * (0.405 * m**1.6 + 0.042 * b**4)),
            line_of(medium, branch, along_branch - branch_shift),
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
    a, b = sizes = [
        np.mean([relative_size(medium, width) for width in pair], axis=0) for pair in pairs
    ]
    charge_a, charge_b = (
        (charge_per_volt(medium, one) + charge_per_volt(medium, two)) / 2 for one, two in pairs
    )
    capacitance = 4.4 * er * k * a * b - (0.884 + 0.316 / np.sqrt(a * b)) * charge_a * charge_b / er
    arms = []
    for pair, crossing, crossing_size in zip(pairs, pairs[::-1], sizes[::-1], strict=True):
        v = np.hypot(*crossing) / np.sqrt(2) / h
        for width, opposite in (pair, pair[::-1]):
            own = relative_size(medium, width)
            shift = v**2 / (2.75 * v + 4 * width / h) * (1 - 0.86 * k**2)
            shift = (
                shift + 0.056 * np.log(own / relative_size(medium, opposite)) * own * crossing_size
            )
            capacitance += charge_per_volt(medium, width) * shift
            arms.append(line_of(medium, width, -shift))
    half = cascade(capacitor(medium, capacitance / 2), inductor(medium, -0.242 / 2))
    turns = (1 + 0.47 * k**2 * a**1.6) / (1 + 0.47 * k**2 * b**1.6)
    return arms, cascade(half, transformer(turns), reverse(half))


def _static_tee(
    medium: Medium, mains: tuple[float, float], branch: float
) -> tuple[list[Floats], Floats, Floats]:
    """The heights by which the main arms and the branch act shorter, and the capacitance."""
    h, er = medium.substrate.height, medium.substrate.er
    g, charge = guide(medium, branch), charge_per_volt(medium, branch)
    step_inductance, step_capacitance = step_excess(medium, *mains)
    # A wide branch covers the step between unequal main arms.
    step_inductance = step_inductance * np.exp(-3.5 * branch / max(mains))

    shifts, capacitance = [], 0.6 * step_capacitance
    for width in mains:
        own_guide, own_charge = guide(medium, width), charge_per_volt(medium, width)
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
    return np.asarray(np.average(lost, axis=0, weights=[charge_per_volt(medium, w) for w in mains]))
