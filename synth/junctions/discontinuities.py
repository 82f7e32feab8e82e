"""Open ends, vias, gaps and flares. Published formulas are from the Qucs technical papers.

benchmarks/junction_waves.py checks the fitted terms of open ends and vias, and
benchmarks/junctions.py that of gaps.
"""

from collections.abc import Callable

import numpy as np

from synth import microstrip
from synth.constants import EPSILON_0, FREE_SPACE_IMPEDANCE, LIGHT_SPEED, MU_0, Complexes, Floats
from synth.lines import formulas
from synth.medium import Medium
from synth.network.twoport import cascade, reverse, series, shunt, strip


def guide(medium: Medium, width: float) -> Floats:
    """µ0/L': the width, in heights, of the parallel plates that have the strip's inductance."""
    line = medium.line(width)
    return np.asarray(FREE_SPACE_IMPEDANCE / (line.z0 * np.sqrt(line.eps_eff)))


def electrical_height(medium: Medium, widest: float) -> Floats:
    """Of the slab, in radians. It stops where half a wave fits across the strip's guide, because
    no formula holds past that."""
    slab = medium.substrate
    k = 2 * np.pi * medium.frequency * np.sqrt(slab.er) / LIGHT_SPEED
    return np.asarray(np.minimum(k * slab.height, np.pi / guide(medium, widest)))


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
    """An end that starts to radiate holds more charge. That part is fitted to openEMS."""
    slab, k = medium.substrate, electrical_height(medium, width)
    longer = 0.1 * slab.height * np.sqrt(guide(medium, width)) / slab.er * k**2 / (k**2 + 0.011)
    capacitance = open_end_capacitance(medium, width) + longer * medium.line(width).capacitance
    return shunt(medium.j_omega * capacitance)


def via_impedance(medium: Medium, diameter: float, land: float | None = None) -> Complexes:
    """For a strip, `land` wide around the hole, that is counted to the hole's centre.

    The first term is that of a thin post across the strip's guide (Marcuvitz 1951). The others
    are fitted to openEMS for diameters of 0.5 to 1.6 heights. A thick post shorts the strip
    before its centre, so the reactance may be negative.
    """
    h, land = medium.substrate.height, land or 1.6 * diameter
    g, k = guide(medium, land), electrical_height(medium, land)
    filled = diameter / h / g
    static = -np.log(np.pi * filled) / (2 * np.pi) + 0.008 - 0.38 * filled**2 + 0.29 / g**2
    inductance = MU_0 * h * (static + k**2 * (9.6e-5 * (g / filled) ** 2 - 0.074))
    sheet = formulas.surface_resistance(medium.substrate, medium.frequency)
    return np.asarray(sheet * h / (np.pi * diameter) + medium.j_omega * inductance)


def strap_impedance(medium: Medium, width: float) -> Complexes:
    """Of a foil as wide as its strip, from that strip's end down to the ground.

    The inductance is fitted to the planar solver for widths of 0.5 to 6 heights.
    benchmarks/grounds_and_wires.py checks it.
    """
    h, g = medium.substrate.height, guide(medium, width)
    inductance = MU_0 * h * 0.9 / g**1.5
    sheet = formulas.surface_resistance(medium.substrate, medium.frequency)
    return np.asarray(sheet * h / width + medium.j_omega * inductance)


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
