"""Analysis and synthesis of one microstrip line. Takes scalars or arrays."""

import warnings
from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import FREE_SPACE_IMPEDANCE, LIGHT_SPEED, Complexes, Floats
from synth.errors import InputError, ModelWarning, UnmakeableError
from synth.lines import formulas, loss
from synth.records import public_record
from synth.substrate import Format1Substrate, Substrate

__all__ = ["Line", "analyse", "width"]

NARROWEST, WIDEST = 0.005, 40.0  # the widths that synthesis searches, in substrate heights


@public_record
class Line:
    """The impedance, effective permittivity and losses of a strip, at each width and frequency."""

    width: Floats
    frequency: Floats
    z0: Floats  # by the power-current definition
    eps_eff: Floats
    conductor_loss: Floats  # Np/mm
    dielectric_loss: Floats

    @cached_property
    def phase_constant(self) -> Floats:
        """The phase constant β, in rad/mm."""
        return 2 * np.pi * self.frequency * np.sqrt(self.eps_eff) / LIGHT_SPEED

    @cached_property
    def propagation(self) -> Complexes:
        """The propagation constant α + jβ, per mm."""
        return np.asarray(self.conductor_loss + self.dielectric_loss + 1j * self.phase_constant)

    @cached_property
    def capacitance(self) -> Floats:
        """The capacitance to ground per unit length, in F/mm."""
        return np.asarray(np.sqrt(self.eps_eff) / (LIGHT_SPEED * self.z0))

    def length(self, degrees: float) -> Floats:
        """The physical length in mm of an electrical length of `degrees`."""
        return np.asarray(np.radians(degrees) / self.phase_constant)[()]


def analyse(width: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> Line:
    """The line that a strip `width` mm wide makes. Warns outside the models' ranges."""
    widths, frequencies = _positive(width, "width"), _frequencies(frequency)
    _warn(widths, substrate, frequencies)
    return line(widths, substrate, frequencies)


@overload
def width(z0: float, substrate: Substrate, frequency: float) -> float: ...
@overload
def width(z0: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> float | Floats: ...
def width(z0: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> float | Floats:
    """The width in mm that has impedance `z0`. Warns outside the models' ranges."""
    frequencies = _frequencies(frequency)
    widths = solve_width(_positive(z0, "z0"), substrate, frequencies)
    _warn(widths, substrate, frequencies)
    return widths if widths.ndim else float(widths)


def line(width: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> Line:
    """The line that a strip `width` mm wide makes, without checks or warnings, for inner loops."""
    w, f = np.asarray(width, float), np.asarray(frequency, float)
    z0, eps_eff, static_z0 = _lossless(w, substrate, f)
    return with_losses(w, f, z0, eps_eff, static_z0, substrate, loss.strip_factors)


def with_losses(
    w: Floats,
    f: Floats,
    z0: Floats,
    eps_eff: Floats,
    static_z0: Floats,
    substrate: Substrate,
    factors: Callable[[Floats, Substrate], loss.GeometryFactors],
) -> Line:
    """A `Line` of this impedance and permittivity, with its conductor and dielectric losses added.
    `factors` is called only if the metal has loss."""
    if formulas.has_perfect_metal(substrate):
        in_metal = np.zeros_like(z0)
    elif isinstance(substrate, Format1Substrate):
        in_metal = loss.format_1_loss(w, z0, substrate, f)
    else:
        in_metal = loss.conductor_loss(w, static_z0, factors(w, substrate), substrate, f)
    in_slab = formulas.dielectric_loss(substrate, eps_eff, f)
    return Line(w[()], f[()], z0[()], eps_eff[()], in_metal[()], in_slab[()])


def solve_width(z0: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> Floats:
    """The width in mm that has impedance `z0`, without checks or warnings. A table gives the first
    guess, and Newton's method refines it."""
    f = np.asarray(frequency, float)
    wanted = np.asarray(z0, float) + np.zeros_like(f)
    lowest, highest = (
        _lossless(np.asarray(u * substrate.height), substrate, f)[0] for u in (WIDEST, NARROWEST)
    )
    if np.any(outside := (wanted < lowest) | (wanted > highest)):
        raise UnmakeableError(
            f"no strip on this substrate has {wanted[outside].flat[0]:g} Ω. "
            f"Use {np.max(lowest):.1f} to {np.min(highest):.0f} Ω, or another substrate."
        )
    if wanted.size == 0:
        return np.asarray(wanted)
    log_z0, log_width, slope = _impedance_table(substrate, float(np.mean(f)))
    target = np.log(wanted)
    guess = np.interp(target, log_z0, log_width)
    for _ in range(50):
        found = np.log(_lossless(np.exp(guess), substrate, f)[0])
        if np.max(np.abs(target - found)) < 1e-6:
            break
        guess = guess + (target - found) * np.interp(found, log_z0, slope)
    return np.asarray(np.exp(guess))


def cautions(width: ArrayLike, substrate: Substrate, frequency: ArrayLike) -> list[str]:
    """A warning for each way in which these strips are outside the range of the line models."""
    w, f = np.broadcast_arrays(np.asarray(width, float), np.asarray(frequency, float))
    h, er = substrate.height, substrate.er
    u = w / h
    found = []
    if np.any((u < 0.01) | (u > 100)) or er > 128:
        found.append("the line model holds for widths of 0.01 to 100 heights and εr up to 128.")
    outside = (u < 0.1) | (u > 10) | (er > 18) | (h * f > 0.1 * LIGHT_SPEED)
    if outside.any() and np.any(_dispersion(w[outside], substrate, f[outside]) > 1.02):
        found.append(
            "dispersion moves εeff by over 2 % here, and its model holds for widths of 0.1 to 10 "
            "heights, εr up to 18 and a height up to 0.1 wavelengths."
        )
    surface_wave, transverse = higher_modes(w, substrate)
    if np.any(f > surface_wave):
        found.append(
            f"a surface wave travels above {surface_wave / 1e9:.1f} GHz. Use a thinner substrate."
        )
    if np.any(f > transverse):
        found.append(
            f"a transverse mode travels above {np.min(transverse) / 1e9:.1f} GHz. "
            "Use a narrower strip or a thinner substrate."
        )
    return found


def higher_modes(width: ArrayLike, substrate: Substrate) -> tuple[float, Floats]:
    """The cut-offs of the slab's TE1 surface wave, and of half a wave across each strip."""
    h, er = substrate.height, substrate.er
    surface_wave = LIGHT_SPEED / (4 * h * np.sqrt(max(er - 1, 1e-12)))
    return surface_wave, LIGHT_SPEED / (np.sqrt(er) * (2 * np.asarray(width) + 0.8 * h))


def _dispersion(width: Floats, substrate: Substrate, frequency: Floats) -> Floats:
    """εeff over its value at DC."""
    return _lossless(width, substrate, frequency)[1] / _lossless(width, substrate, 0 * frequency)[1]


def _lossless(
    width: Floats, substrate: Substrate, frequency: Floats
) -> tuple[Floats, Floats, Floats]:
    """Z0 in Ω and εeff of a strip, with its thickness, any lid and dispersion; then Z0 at DC."""
    h, er = substrate.height, substrate.er
    in_air, u = formulas.effective_widths(width / h, substrate.metal_thickness / h, er)
    # ε0/C' without the slab and with it: their product gives Z0 and their ratio εeff.
    air = formulas.air_impedance(in_air) / FREE_SPACE_IMPEDANCE
    slab = (formulas.air_impedance(u) / FREE_SPACE_IMPEDANCE) ** 2 / air
    slab = slab / formulas.static_permittivity(u, er)
    if substrate.lid_height is not None:
        air = air + formulas.lid_elastance(u, 1, substrate.lid_height / h)
        slab = slab + formulas.lid_elastance(u, er, substrate.lid_height / h)
    static, fn = air / slab, frequency * h / 1e9
    eps_eff = formulas.dispersed_permittivity(u, fn, er, static)
    rise = formulas.impedance_dispersion(u, fn, er, static, eps_eff)
    static_z0 = FREE_SPACE_IMPEDANCE * np.sqrt(air * slab)
    return np.asarray(static_z0 * rise), eps_eff, static_z0


@lru_cache(maxsize=32)
def _impedance_table(substrate: Substrate, frequency: float) -> tuple[Floats, Floats, Floats]:
    """A table of ln Z0, ln width, and the slope of the second against the first."""
    widths = np.geomspace(WIDEST, NARROWEST, 4096) * substrate.height
    log_z0 = np.log(_lossless(widths, substrate, np.asarray(frequency))[0])
    return log_z0, np.log(widths), np.gradient(np.log(widths), log_z0)


def _positive(value: ArrayLike, name: str) -> Floats:
    values = np.asarray(value, float)
    if not np.all(np.isfinite(values) & (values > 0)):
        raise InputError(f"{name} must be finite and above zero.")
    return values


def _frequencies(value: ArrayLike) -> Floats:
    values = np.asarray(value, float)
    if not np.all((values >= 0) & (values <= 1e12)):
        raise InputError("frequency must be between 0 and 1e12 Hz.")
    return values


def _warn(width: Floats, substrate: Substrate, frequency: Floats) -> None:
    for caution in cautions(width, substrate, frequency):
        warnings.warn(caution, ModelWarning, stacklevel=3)
