"""Conductor loss of microstrip, from DC to the skin-effect limit.

Where the metal is several skin depths thick, Wheeler's incremental-inductance rule (1942) gives the
resistance of each conductor: R = Rs·G, where the geometry factor G is the rate at which L'/µ0 grows
as that conductor's surfaces recede. In thinner metal the strip tends to its DC resistance.

The ground is taken as thick, as it is when a plate is bonded to a carrier, and a lid as lossless.
benchmarks/conductor_loss.py checks all of this against two field solvers.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from synth.constants import EPSILON_0, FREE_SPACE_IMPEDANCE, Floats
from synth.lines import cross_section, formulas
from synth.substrate import Substrate

# Both are chosen against the filament solver of benchmarks/conductor_loss.py. They shape the
# transition alone, and move neither the DC nor the skin-effect limit.
_CROWDING_ONSET = 0.2  # current starts to crowd to the edges where w·t/δ² is the inverse of this
_SHARPNESS = 8  # the power by which the two limits are joined


class GeometryFactors(NamedTuple):
    """The resistance per mm of a strip and of its ground, in units of the surface resistance."""

    strip: Floats
    ground: Floats


def conductor_loss(
    width: Floats,
    static_z0: Floats,
    factors: GeometryFactors,
    substrate: Substrate,
    frequency: Floats,
) -> Floats:
    """The attenuation R/2·Z0 in Np/mm. Z0 is the static one, as the currents are quasi-static."""
    resistivity, area = substrate.resistivity * 1e3, width * substrate.metal_thickness
    depth = formulas.skin_depth(substrate, frequency)
    surface = resistivity / depth * formulas.roughness_factor(substrate, depth)
    # In a thin strip the current rises as 1/√distance towards each edge, up to δ²/t from it, and
    # that adds a logarithm to its resistance. A near ground evens the current out again.
    crowding = np.log1p((_CROWDING_ONSET * area / depth**2) ** 2) / np.pi**2
    thin = resistivity / area * (1 + crowding * np.maximum(1 - width * factors.ground, 0))
    thick = surface * factors.strip
    larger, smaller = np.maximum(thin, thick), np.minimum(thin, thick)
    strip = larger * (1 + (smaller / larger) ** _SHARPNESS) ** (1 / _SHARPNESS)
    return np.asarray((strip + surface * factors.ground) / (2 * static_z0))


def strip_factors(width: Floats, substrate: Substrate) -> GeometryFactors:
    """The geometry factors of a lone strip, within 2 % if it is at least as wide as it is thick.

    Its thickness counts as Wheeler's (1977) extra width. Hammerstad and Jensen's is as good for
    the impedance, but its slope is far off for a narrow, thick strip.
    """
    t, h = substrate.metal_thickness, substrate.height
    step = 1e-4 * np.minimum(width, t)

    def inductance(w: Floats, t: Floats | float, h: Floats | float) -> Floats:
        extra = t / np.pi * np.log(4 * np.e / np.hypot(t / h, 1 / (np.pi * (w / t + 1.1))))
        return formulas.air_impedance((w + extra) / h) / FREE_SPACE_IMPEDANCE

    drawn = inductance(width, t, h)
    strip = inductance(width - 2 * step, t - 2 * step, h + step)
    return GeometryFactors((strip - drawn) / step, (inductance(width, t, h + step) - drawn) / step)


@lru_cache(maxsize=256)
def pair_factors(width: float, gap: float, thickness: float, height: float) -> GeometryFactors:
    """The geometry factors of one strip of a coupled pair, [even, odd], by boundary elements."""
    t = max(thickness, 2e-4 * width)  # the solver takes thinner metal as a sheet
    step = 1e-3 * min(width, gap, t)

    def inductances(strip: float, ground: float) -> Floats:
        inner, outer = gap / 2 + strip, gap / 2 + width - strip
        in_air = Substrate(1.0, height + strip + ground, t - 2 * strip)
        own, mutual = cross_section.capacitances([(-outer, -inner), (inner, outer)], in_air)[0]
        return np.asarray(EPSILON_0 / np.array([own + mutual, own - mutual]))

    drawn = inductances(0, 0)
    strip, ground = inductances(step, 0), inductances(0, step)
    return GeometryFactors((strip - drawn) / step, (ground - drawn) / step)


def format_1_loss(width: Floats, z0: Floats, substrate: Substrate, frequency: Floats) -> Floats:
    """The conductor loss in Np/mm by Hammerstad and Jensen's (1980) current-distribution factor,
    which only a `Format1Substrate` uses."""
    current_spread = np.exp(-1.2 * (z0 / FREE_SPACE_IMPEDANCE) ** 0.7)
    sheet_resistance = formulas.surface_resistance(substrate, frequency)
    return np.asarray(sheet_resistance / (z0 * width) * current_spread)
