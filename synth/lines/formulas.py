"""The published formulas for one microstrip line, as collected in the Qucs technical papers.

`u` is width over substrate height; `fn` is frequency times height, in GHz·mm.
"""

from functools import cache

import numpy as np

from synth.constants import FREE_SPACE_IMPEDANCE, LIGHT_SPEED, MU_0, Floats
from synth.substrate import Substrate


def air_impedance(u: Floats) -> Floats:
    """Z0 in Ω of a strip of no thickness with no dielectric (Hammerstad and Jensen 1980)."""
    f = 6 + (2 * np.pi - 6) * np.exp(-((30.666 / u) ** 0.7528))
    return np.asarray(FREE_SPACE_IMPEDANCE / (2 * np.pi) * np.log(f / u + np.sqrt(1 + 4 / u**2)))


def static_permittivity(u: Floats, er: float) -> Floats:
    """The static εeff of a strip of no thickness (Hammerstad and Jensen 1980). It holds for 0.01 ≤
    u ≤ 100 and er ≤ 128."""
    a = 1 + np.log((u**4 + (u / 52) ** 2) / (u**4 + 0.432)) / 49 + np.log1p((u / 18.1) ** 3) / 18.7
    b = 0.564 * ((er - 0.9) / (er + 3)) ** 0.053
    return np.asarray((er + 1) / 2 + (er - 1) / 2 * (1 + 10 / u) ** (-a * b))


def effective_widths(u: Floats, t: float, er: float) -> tuple[Floats, Floats]:
    """The `u` of the thin strips that act as this one does in air and on the slab, where it is t·h
    thick (Hammerstad and Jensen 1980)."""
    if t == 0:
        return u, u
    in_air = t / np.pi * np.log1p(4 * np.e / t * np.tanh(np.sqrt(6.517 * u)) ** 2)
    return u + in_air, u + in_air * (1 + 1 / np.cosh(np.sqrt(er - 1))) / 2


def lid_elastance(u: Floats, er: float, lid: float) -> Floats:
    """What a lid, `lid` substrate heights above the strip, adds to the strip's elastance ε0/C'.

    It is the change in the spectral Green's function, weighted by an even charge across the strip,
    and holds for `lid` of 1 or more.
    """
    x, weights = _laguerre()
    k = x / (2 * lid)
    slab = er / np.tanh(k)
    change = (1 / (slab + 1 / np.tanh(k * lid)) - 1 / (slab + 1)) / k
    charge = np.sinc(np.multiply.outer(u, k) / (2 * np.pi))
    return np.asarray(charge**2 @ (change * weights * np.exp(x)) / (2 * np.pi * lid))


@cache
def _laguerre() -> tuple[Floats, Floats]:
    return np.polynomial.laguerre.laggauss(48)


def dispersed_permittivity(u: Floats, fn: Floats, er: float, static: Floats) -> Floats:
    """εeff at a frequency, from its `static` value (Kirschning and Jansen 1982). It holds for 0.1 ≤
    u ≤ 100, er ≤ 20 and h ≤ 0.13 λ0."""
    p1 = 0.27488 + (0.6315 + 0.525 / (1 + 0.0157 * fn) ** 20) * u - 0.065683 * np.exp(-8.7513 * u)
    p2 = 0.33622 * (1 - np.exp(-0.03442 * er))
    p3 = 0.0363 * np.exp(-4.6 * u) * (1 - np.exp(-((fn / 38.7) ** 4.97)))
    p4 = 1 + 2.751 * (1 - np.exp(-((er / 15.916) ** 8)))
    p = p1 * p2 * ((0.1844 + p3 * p4) * fn) ** 1.5763
    return np.asarray(er - (er - static) / (1 + p))


def impedance_dispersion(
    u: Floats, fn: Floats, er: float, static: Floats, dispersed: Floats
) -> Floats:
    """The ratio Z0(f)/Z0(0) of the power-current impedance (Jansen and Kirschning 1983). It holds
    for 0.1 ≤ u ≤ 10, er ≤ 18 and h ≤ 0.1 λ0."""
    r1 = min(0.03891 * er**1.4, 20)
    r2 = np.minimum(0.267 * u**7, 20)
    r3 = 4.766 * np.exp(-3.228 * u**0.641)
    r4 = 0.016 + (0.0514 * er) ** 4.524
    r5 = (fn / 28.843) ** 12
    r6 = np.minimum(22.2 * u**1.92, 20)
    r7 = 1.206 - 0.3144 * np.exp(-r1) * (1 - np.exp(-r2))
    r8 = 1 + 1.275 * (1 - np.exp(-0.004625 * r3 * er**1.674 * (fn / 18.365) ** 2.745))
    r9 = 5.086 * r4 * r5 / (0.3838 + 0.386 * r4) * np.exp(-r6) / (1 + 1.2992 * r5)
    r9 = r9 * (er - 1) ** 6 / (1 + 10 * (er - 1) ** 6)
    r10 = 0.00044 * er**2.136 + 0.0184
    r11 = (fn / 19.47) ** 6 / (1 + 0.0962 * (fn / 19.47) ** 6)
    r12 = 1 / (1 + 0.00245 * u**2)
    # Both pass through zero near εeff = 1.02 and far above the range, where their ratio is noise.
    r13 = np.maximum(0.9408 * dispersed**r8 - 0.9603, 0.1)
    r14 = np.maximum((0.9408 - r9) * static**r8 - 0.9603, 0.1)
    r15 = 0.707 * r10 * (fn / 12.3) ** 1.097
    r16 = 1 + 0.0503 * er**2 * r11 * (1 - np.exp(-((u / 15) ** 6)))
    r17 = r7 * (1 - 1.1241 * r12 / r16 * np.exp(-0.026 * fn**1.15656 - r15))
    return np.asarray((r13 / r14) ** r17)


def has_perfect_metal(substrate: Substrate) -> bool:
    """True if the metal has no loss, because it has no resistivity or no thickness."""
    return substrate.metal_thickness == 0 or substrate.resistivity == 0


def skin_depth(substrate: Substrate, frequency: Floats) -> Floats:
    """The skin depth of the metal in mm. Frequencies under 1 Hz count as 1 Hz."""
    resistivity = substrate.resistivity * 1e3  # Ω·mm
    return np.asarray(np.sqrt(resistivity / (np.pi * MU_0 * np.maximum(frequency, 1))))


def roughness_factor(substrate: Substrate, depth: Floats) -> Floats:
    """The factor, 1 to 2, by which roughness raises the surface resistance at this skin depth
    (Hammerstad and Jensen 1980)."""
    return np.asarray(1 + 2 / np.pi * np.arctan(1.4 * (substrate.roughness / depth) ** 2))


def surface_resistance(substrate: Substrate, frequency: Floats) -> Floats:
    """The resistance in Ω per square of rough metal that carries current on one face."""
    if has_perfect_metal(substrate):
        return np.zeros_like(frequency)
    depth = skin_depth(substrate, frequency)
    # Metal thinner than the skin depth carries the current in all of its thickness.
    carrying = -depth * np.expm1(-substrate.metal_thickness / depth)
    return np.asarray(substrate.resistivity * 1e3 / carrying * roughness_factor(substrate, depth))


def dielectric_loss(substrate: Substrate, eps_eff: Floats, frequency: Floats) -> Floats:
    """The dielectric loss in Np/mm, from the loss tangent and the share of the field in the
    slab."""
    er = substrate.er
    filling = (eps_eff - 1) / (er - 1) if er > 1 else 1
    in_slab = np.pi * frequency / LIGHT_SPEED * er / np.sqrt(eps_eff) * substrate.loss_tangent
    return np.asarray(filling * in_slab)
