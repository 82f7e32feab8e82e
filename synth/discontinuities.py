"""Where a strip stops being a uniform line.

Strips are measured to the centre of a junction. A junction's model is one chain matrix an arm,
which leads from that centre into the arm. Published formulas are from the Qucs technical papers.
"""

from collections.abc import Callable

import numpy as np

from synth import line_formulas, microstrip
from synth.constants import EPSILON_0, FREE_SPACE_IMPEDANCE, LIGHT_SPEED, MU_0, Complexes, Floats
from synth.medium import Medium
from synth.twoport import cascade, reverse, series, shunt, strip, transformer


def open_end_capacitance(medium: Medium, width: float) -> Floats:
    """Kirschning, Jansen and Koster 1981; 0.01 ≤ w/h ≤ 100."""
    line, h, er = medium.line(width), medium.substrate.height, medium.substrate.er
    u, e = width / h, line.eps_eff
    q1 = 0.434907 * (e**0.81 + 0.26) / (e**0.81 - 0.189) * (u**0.8544 + 0.236) / (u**0.8544 + 0.87)
    q2 = 1 + u**0.371 / (2.358 * er + 1)
    q3 = 1 + 0.5274 * np.arctan(0.084 * u ** (1.9413 / q2)) / e**0.9236
    q4 = 1 + 0.0377 * np.arctan(0.067 * u**1.456) * (6 - 5 * np.exp(0.036 * (1 - er)))
    q5 = 1 - 0.218 * np.exp(-7.5 * u)
    return np.asarray(h * q1 * q3 * q5 / q4 * line.capacitance)


def open_end(medium: Medium, width: float) -> Complexes:
    return shunt(medium.j_omega * open_end_capacitance(medium, width))


def step(medium: Medium, first: float, second: float) -> tuple[Complexes, Complexes]:
    """The bare part of the wide strip's end is a capacitor, and the constriction an inductor.

    The inductance is that of a step between the strips' equivalent parallel-plate guides.
    """
    wide, narrow = max(first, second), min(first, second)
    ratio = _guide_width(medium, narrow) / _guide_width(medium, wide)
    inductance = -MU_0 * medium.substrate.height / np.pi * np.log(np.sin(np.pi / 2 * ratio))
    capacitance = open_end_capacitance(medium, wide) * (1 - narrow / wide)
    arms = shunt(medium.j_omega * capacitance), series(medium.j_omega * inductance)
    return arms if first >= second else (arms[1], arms[0])


def through_step(medium: Medium, first: float, second: float) -> Complexes:
    entering, leaving = step(medium, first, second)
    return cascade(reverse(entering), leaving)


def bend(medium: Medium, width: float) -> Complexes:
    """Either arm of a right-angle bend that is mitred to its diagonal.

    The capacitance joins two exact limits: a thin wire, whose arms come closer to each other by
    bending, and a wide plate, which loses the corner. The inductance hardly depends on the width.
    benchmarks/bend.py compares both with a field solver. Kirschning's formula is not used: it
    gives a narrow line a third of its true shortening.
    """
    h, permittivity = medium.substrate.height, medium.substrate.er * EPSILON_0
    wire = (np.pi / 2 - 1) / np.pi
    capacitance = -wire * medium.line(width).capacitance ** 2 * h / permittivity
    capacitance -= (0.5 - wire) * permittivity * width**2 / h
    inductance = -0.3 * MU_0 * h
    return cascade(shunt(medium.j_omega * capacitance / 2), series(medium.j_omega * inductance / 2))


def tee(
    medium: Medium, first: float, second: float, branch: float
) -> tuple[Complexes, Complexes, Complexes]:
    """Hammerstad 1981: the two main arms, then the branch."""
    h, er = medium.substrate.height, medium.substrate.er
    a, b, side = medium.line(first), medium.line(second), medium.line(branch)
    guide_a, guide_b, guide_side = (_guide_width(medium, w) for w in (first, second, branch))
    # Frequency over the cut-off of an arm's first higher mode. The formulas diverge towards 1.
    x_a, x_b = (np.minimum(medium.frequency * h / (4e8 * arm.z0), 0.7) for arm in (a, b))
    r, q, guide = np.sqrt(a.z0 * b.z0) / side.z0, x_a * x_b, np.sqrt(guide_a * guide_b)
    shift = guide * (0.5 - r * (0.05 + 0.7 * np.exp(-1.6 * r) + 0.25 * r * q - 0.17 * np.log(r)))

    def main_arm(arm: microstrip.Line, arm_guide: Floats, x: Floats) -> tuple[Floats, Floats]:
        ratio = arm.z0 / side.z0
        turns_squared = 1 - np.pi * x**2 * (ratio**2 / 12 + (0.5 - shift / arm_guide) ** 2)
        arm_shift = 0.055 * guide_side * ratio * (1 - 2 * ratio * x**2)
        return arm_shift, np.sqrt(np.maximum(turns_squared, 0.1))

    (shift_a, turns_a), (shift_b, turns_b) = main_arm(a, guide_a, x_a), main_arm(b, guide_b, x_b)
    mean_shift = np.sign(shift_a + shift_b) * np.sqrt(np.abs(shift_a * shift_b))
    per_wavelength = medium.frequency * (a.eps_eff * b.eps_eff) ** 0.25 / LIGHT_SPEED
    shape = 1 + 0.9 * np.log(r) + 4.5 * r * q - 4.4 * np.exp(-1.3 * r)
    shape -= 20 * (side.z0 / FREE_SPACE_IMPEDANCE) ** 2
    susceptance = 5.5 * guide * per_wavelength * (er + 2) / er * mean_shift / guide_side * shape
    susceptance /= side.z0 * turns_a * turns_b
    return (
        cascade(transformer(turns_a), strip(a, -shift_a)),
        cascade(transformer(turns_b), strip(b, -shift_b)),
        cascade(shunt(1j * susceptance), strip(side, -shift)),
    )


def via_impedance(medium: Medium, diameter: float) -> Complexes:
    """Goldfarb and Pucel 1991; h < 0.03 λ0."""
    h, r = medium.substrate.height, diameter / 2
    slant = np.hypot(r, h)
    inductance = MU_0 / (2 * np.pi) * (h * np.log((h + slant) / r) + 1.5 * (r - slant))
    sheet = line_formulas.surface_resistance(medium.substrate, medium.frequency)
    return np.asarray(sheet * h / (np.pi * diameter) + medium.j_omega * inductance)


def gap(medium: Medium, first: float, second: float, length: float) -> Complexes:
    """Between the metal ends.

    The shunt arms are Kirschning, Jansen and Koster's (1983). Their series arm is 40 % low for a
    25 µm gap, so this one is the conformal map of a slot, widened by 0.1 h for the fringe at its
    two ends. That allowance comes from method-of-moments values on alumina.
    """
    if first > second:
        return reverse(gap(medium, second, first, length))
    h, er = medium.substrate.height, medium.substrate.er
    u, s, ratio = first / h, length / h, second / first
    q2 = 0.107 * (u + 9) * s**3.23 + 2.09 * s**1.05 * (1.5 + 0.3 * u) / (1 + 0.6 * u)
    q3, q4 = (np.exp(-0.5978 * x**1.35) - 0.55 for x in (ratio, 1 / ratio))
    log_coth = 2 * np.arctanh(np.exp(-np.pi / 2 * min(s, 20)))
    across = EPSILON_0 * (er + 1) / np.pi * (first + 0.1 * h) * log_coth
    return cascade(
        shunt(medium.j_omega * open_end_capacitance(medium, first) * (q2 + q3) / (q2 + 1)),
        series(1 / (medium.j_omega * across)),
        shunt(medium.j_omega * open_end_capacitance(medium, second) * (q2 + q4) / (q2 + 1)),
    )


def flare(medium: Medium, width_at: Callable[[Floats], Floats], length: float) -> Complexes:
    """A strip of changing width, as a staircase of short lines. `width_at` takes 0 to 1."""
    stairs = 48
    widths = width_at((np.arange(stairs) + 0.5) / stairs)
    lines = microstrip.line(widths[:, None], medium.substrate, medium.frequency)
    return cascade(*strip(lines, length / stairs))


def _guide_width(medium: Medium, width: float) -> Floats:
    """The parallel-plate guide with the strip's impedance and phase velocity."""
    line = medium.line(width)
    return np.asarray(
        FREE_SPACE_IMPEDANCE * medium.substrate.height / (line.z0 * np.sqrt(line.eps_eff))
    )
