"""Analysis and synthesis of coupled microstrip: two equal strips side by side."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import EPSILON_0, FREE_SPACE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, UnmakeableError
from synth.lines import cross_section, formulas, loss
from synth.microstrip import Line, solve_width, with_losses
from synth.network.twoport import scattering, strip
from synth.records import public_record
from synth.substrate import Substrate

__all__ = ["Pair", "analyse", "dimensions", "mode_impedances"]

_SMALLEST, _LARGEST = np.log([0.01, 0.003]), np.log([12.0, 12.0])  # width and gap, in heights


@public_record
class Pair:
    """A pair of coupled strips, as the line that one strip is in the even and in the odd mode."""

    even: Line
    odd: Line

    @property
    def coupling(self) -> Floats:
        """The coupling of a quarter-wave section, in dB."""
        return -20 * np.log10((self.even.z0 - self.odd.z0) / (self.even.z0 + self.odd.z0))

    def length(self, degrees: float, open_ended: bool = False) -> Floats:
        """The length in mm over which the mean phase of the two modes is `degrees`.

        A section with two open ends resonates where Ze·cot θe + Zo·cot θo is zero. With
        `open_ended`, the mean is therefore weighted by the modes' impedances.
        """
        modes = (self.even, self.odd)
        weights = [mode.z0 for mode in modes] if open_ended else None
        mean = np.average([mode.phase_constant for mode in modes], axis=0, weights=weights)
        return np.asarray(np.radians(degrees) / mean)[()]

    def scattering(self, length: float) -> Complexes:
        """The four-port S-parameters at 50 Ω of a section `length` mm long. Ports 1 and 2 are the
        strips at one end, and ports 3 and 4 the same strips at the other."""
        even, odd = (scattering(strip(mode, length)) for mode in (self.even, self.odd))
        return np.asarray(
            np.kron(even / 2, [[1, 1], [1, 1]]) + np.kron(odd / 2, [[1, -1], [-1, 1]])
        )


def analyse(width: float, gap: float, substrate: Substrate, frequency: ArrayLike) -> Pair:
    """The even and odd modes of two strips `width` mm wide and `gap` mm apart.

    The static modes are solved by boundary elements, with the metal's thickness. Their dispersion
    is from Kirschning and Jansen 1984, for widths and gaps of 0.1 to 10 heights, εr up to 18, and
    frequency times height up to 25 GHz·mm.
    """
    if not (0 < width < np.inf and 0 < gap < np.inf):
        raise InputError("width and gap must be finite and above zero.")
    f, h, er = np.asarray(frequency, float), substrate.height, substrate.er
    u, fn = np.asarray(width / h), f * h / 1e9
    modes = []
    factors = _dispersion_factors(width / h, gap / h, fn, er)
    for mode, (air, slab) in enumerate(_elastances(width, gap, substrate.lossless())):
        factor = factors[mode]
        static = np.asarray(air / slab)
        alone = formulas.dispersed_permittivity(u, fn, er, static)
        eps_eff = er - (er - static) / (
            1 + (alone - static) / (er - alone + 1e-30) * factor**1.5763
        )
        rise = formulas.impedance_dispersion(u, fn, er, static, eps_eff)
        static_z0 = FREE_SPACE_IMPEDANCE * np.sqrt(air * slab)
        z0, geometry = np.asarray(static_z0 * rise), partial(_loss_factors, mode, gap)
        modes.append(with_losses(np.asarray(width), f, z0, eps_eff, static_z0, substrate, geometry))
    return Pair(*modes)


def mode_impedances(coupling: float, z0: float = 50.0) -> tuple[float, float]:
    """The even- and odd-mode impedances in Ω of a coupler of `coupling` dB, matched to `z0`."""
    k = 10 ** (-coupling / 20)
    ratio = float(np.sqrt((1 + k) / (1 - k)))
    return z0 * ratio, z0 / ratio


@lru_cache(maxsize=64)
def dimensions(
    z_even: float, z_odd: float, substrate: Substrate, frequency: float
) -> tuple[float, float]:
    """The width and the gap in mm that give these mode impedances, found by Newton's method."""
    if not z_even > z_odd > 0:
        raise InputError("z_even must be more than z_odd. Swap them, or check their values.")

    def pair_at(logs: Floats) -> Pair:
        width, gap = np.exp(logs) * substrate.height
        return analyse(width, gap, substrate.lossless(), frequency)

    def residual(logs: Floats) -> Floats:
        pair = pair_at(logs)
        even, odd = float(pair.even.z0), float(pair.odd.z0)
        return np.log([even * odd / (z_even * z_odd), np.log(even / odd) / np.log(z_even / z_odd)])

    alone = solve_width(np.sqrt(z_even * z_odd), substrate, frequency) / substrate.height
    logs = np.clip(np.log([alone, 0.2 / np.log(z_even / z_odd)]), _SMALLEST, _LARGEST)
    for _ in range(12):
        if np.abs(error := residual(logs)).max() < 2e-5:
            width, gap = np.exp(logs) * substrate.height
            return float(width), float(gap)
        jacobian = (
            np.column_stack([residual(logs + 1e-3 * step) - error for step in np.eye(2)]) / 1e-3
        )
        moved = np.clip(
            logs - np.clip(np.linalg.solve(jacobian, error), -1, 1), _SMALLEST, _LARGEST
        )
        if np.allclose(moved, logs, rtol=0, atol=1e-7):
            break
        logs = moved
    nearest = pair_at(logs)
    raise UnmakeableError(
        f"no pair of strips on this substrate has {z_even:.1f} and {z_odd:.1f} Ω. The nearest has "
        f"{nearest.even.z0:.1f} and {nearest.odd.z0:.1f} Ω: ask for a coupling nearer to that."
    )


def _loss_factors(
    mode: int, gap: float, width: Floats, substrate: Substrate
) -> loss.GeometryFactors:
    """The geometry factors of Wheeler's rule for the even mode (0) or the odd mode (1)."""
    both = loss.pair_factors(float(width), gap, substrate.metal_thickness, substrate.height)
    return loss.GeometryFactors(both.strip[mode], both.ground[mode])


def _dispersion_factors(u: float, g: float, fn: Floats, er: float) -> tuple[Floats, Floats]:
    """The factors P7 and P15 of Kirschning and Jansen 1984, by which the even and the odd mode
    disperse faster than a lone strip. The even mode's omits P3·P4, which is negligible below fn =
    25."""
    p6 = (0.334 * np.exp(-3.3 * (er / 15) ** 3) + 0.746) * np.exp(-((fn / 18) ** 0.368))
    p7 = 1 + 4.069 * p6 * g**0.479 * np.exp(-1.347 * g**0.595 - 0.17 * g**2.5)
    p8 = 0.7168 * (1 + 1.076 / (1 + 0.0576 * (er - 1)))
    p9 = p8 + 0.7913 * np.expm1(-((fn / 20) ** 1.424)) * np.arctan(2.481 * (er / 8) ** 0.946)
    p10 = 0.242 * (er - 1) ** 0.55
    p11 = 0.6366 * np.expm1(-0.3401 * fn) * np.arctan(1.263 * (u / 3) ** 1.629)
    p12 = p9 + (1 - p9) / (1 + 1.183 * u**1.376)
    p13 = 1.695 * p10 / (0.414 + 1.605 * p10)
    p14 = 0.8928 - 0.1072 * np.expm1(-0.42 * (fn / 20) ** 3.215)
    return p7, np.abs(1 - 0.8928 * (1 + p11) * np.exp(-p13 * g**1.092) * p12 / p14)


@lru_cache(maxsize=256)
def _elastances(width: float, gap: float, substrate: Substrate) -> list[list[float]]:
    """The elastances ε0/C' of one strip: [even or odd mode, in air or on the slab]."""
    strips, h, columns = (
        [(-gap / 2 - width, -gap / 2), (gap / 2, gap / 2 + width)],
        substrate.height,
        [],
    )
    for er in (1.0, substrate.er):
        own, mutual = cross_section.capacitances(strips, replace(substrate, er=er))[0]
        modes = EPSILON_0 / np.array([own + mutual, own - mutual])
        if substrate.lid_height is not None:
            # The lid's mutual term follows from its effect on three strips that span the pair.
            spans = np.array([width, 2 * width + gap, width + gap, gap]) / h
            added = formulas.lid_elastance(spans, er, substrate.lid_height / h)
            between = added @ ((spans / spans[0]) ** 2 * [0, 0.5, -1, 0.5])
            modes += added[0] + np.array([between, -between])
        columns.append(modes)
    return list(np.transpose(columns).tolist())
