"""What terminates a port, and how well it can be matched at best."""

import math
from dataclasses import field
from functools import cached_property

import numpy as np

from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError
from synth.network.conversions import impedance, reflection
from synth.records import record
from synth.units import spans

_PASSIVE = 0.9999  # a measured reflection may pass 1 by its noise, away from the band
_FITS = 0.03  # the largest error in Γ of a resonator that may stand for a load
_NEPER = 20 / math.log(10)


@record
class Load:
    """One impedance at all frequencies, or one at each of `frequencies`. Between those, its
    reflection is interpolated linearly."""

    impedances: tuple[complex, ...] = (REFERENCE_IMPEDANCE,)
    frequencies: tuple[float, ...] = ()
    file: str = field(default="", compare=False)  # that it was read from

    @staticmethod
    def of_reflections(frequencies: Floats, gamma: Complexes, file: str = "") -> "Load":
        """From its reflections at 50 Ω. A row at DC is left out."""
        if not (kept := frequencies > 0).any():
            raise InputError(f"{file} has data at DC alone. Give it over the band.")
        impedances = impedance(_passive(gamma[kept]))
        return Load(tuple(impedances.tolist()), tuple(frequencies[kept].tolist()), file)

    def __str__(self) -> str:
        if self.frequencies:
            return self.file or f"a table of {len(self.frequencies)} impedances"
        [z] = self.impedances
        return f"{z.real:.4g}{f'{z.imag:+.4g}j' if z.imag else ''} Ω"

    @property
    def resistance(self) -> float | None:
        """Its value, if it is a plain resistance."""
        return None if self.frequencies or self.impedances[0].imag else self.impedances[0].real

    @cached_property
    def _reflections(self) -> Complexes:
        return _passive(reflection(np.array(self.impedances, complex)))

    def reflection(self, frequencies: Floats) -> Complexes:
        """Γ at 50 Ω. Beyond its data it keeps the last value, so use `covers` first."""
        return np.asarray(np.interp(frequencies, self.frequencies or [0], self._reflections))

    def covers(self, frequencies: Floats) -> np.ndarray:
        """Which of these frequencies it is known at."""
        low, high = min(self.frequencies, default=0), max(self.frequencies, default=math.inf)
        return np.asarray((frequencies >= low * (1 - 1e-9)) & (frequencies <= high * (1 + 1e-9)))

    def require(self, band: tuple[float, float]) -> None:
        """Refuse a band over which it is not known, or gives power."""
        if not self.covers(np.array(band)).all():
            known = spans([(self.frequencies[0], self.frequencies[-1])])
            raise InputError(
                f"load: {self} is known at {known}, and is needed at {spans([band])}. Give data "
                "over the whole band, or narrow the band."
            )
        if np.abs(self.reflection(np.linspace(*band, 201))).max() >= _PASSIVE - 1e-3:
            raise InputError(
                f"load: {self} takes no power at some of {spans([band])}. Check its calibration."
            )

    def bode_fano(self, band: tuple[float, float]) -> float | None:
        """The best return loss in dB that any lossless network gives all over a band.

        It is π/(Q·B) nepers for a resonator of quality Q and a fractional band B (Fano, 1950). A
        single impedance counts as a resistor with one inductor or capacitor. The result is None
        for a resistance, and for data that no resonator behind a length of line fits.
        """
        low, high = band
        centre, z = math.sqrt(low * high), self.impedances[0]
        if low == high:
            return None
        if self.frequencies:
            frequencies = np.linspace(low, high, 41)
            q = _resonator_q(frequencies / centre, self.reflection(frequencies))
        else:
            q = abs(z.imag) / z.real
        return _NEPER * math.pi * centre / (q * (high - low)) if q else None


def _passive(gamma: Complexes) -> Complexes:
    return np.asarray(gamma * _PASSIVE / np.maximum(np.abs(gamma), _PASSIVE))


def _resonator_q(x: Floats, gamma: Complexes) -> float | None:
    """The Q at x = 1 of the series R, L and C that have this reflection behind a 50 Ω line.

    A parallel resonator is a series one behind a quarter wave. For each length of line the fit is
    linear, so only the line's phase and delay are searched for.
    """
    basis = np.column_stack([x, -1 / x])

    def fit(phase: Floats, delay: Floats) -> tuple[Floats, Floats]:
        turn = np.exp(1j * (phase[:, None] + delay[:, None] * (x - 1)))
        z = impedance(gamma * turn, 1.0)
        r, parts = z.real.mean(axis=1), np.maximum(z.imag @ np.linalg.pinv(basis).T, 0)
        model = r[:, None] + 1j * parts @ basis.T
        return np.abs((model - 1) / (model + 1) - gamma * turn).max(axis=1), parts.max(axis=1) / r

    # No more of the turning of Γ than all of it can be the line's.
    longest = (np.abs(np.diff(np.unwrap(np.angle(gamma)))).sum() + 0.1) / np.ptp(x)
    middle, reach = np.array([0.0, longest / 2]), np.array([np.pi, longest / 2])
    for steps in (61, 21, 21, 21, 21, 21):
        axes = np.linspace(middle - reach, middle + reach, steps).T
        phase, delay = (each.ravel() for each in np.meshgrid(axes[0], np.maximum(axes[1], 0)))
        errors, qualities = fit(phase, delay)
        best = np.argmin(errors)
        middle, reach = np.array([phase[best], delay[best]]), reach * 6 / steps
    return float(qualities[best]) if errors[best] < _FITS else None
