"""Noise of two-ports, and of measurements on them. Equation numbers are Siqueira's, 1982."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from synth.amplifier.gain import Circle
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError
from synth.network.conversions import decibels, impedance, ratio, reflection
from synth.network.twoport import entries, matrix
from synth.records import public_record

STANDARD_TEMPERATURE = 290.0  # K
_THERMAL_VOLTAGE = 1.380649e-23 * STANDARD_TEMPERATURE / 1.602176634e-19
POWER_FORM = np.array([[0, 1], [1, 0]])  # with x = (V, I), x^H·POWER_FORM·x is twice the power


@public_record
class Noise:
    """The noise parameters of a two-port: NFmin, the source reflection that gives it, and Rn."""

    nf_min: Floats  # dB
    gamma_opt: Complexes
    rn: Floats  # Ω

    def figure(self, source: ArrayLike) -> Floats:
        """The noise figure in dB with a source of this reflection."""
        offset = np.abs(np.subtract(source, self.gamma_opt)) ** 2 / (1 - np.abs(source) ** 2)
        return decibels(ratio(self.nf_min) + self._sensitivity * offset)

    def circle(self, figure: ArrayLike) -> Circle:
        """The circle of sources that give this noise figure in dB."""
        n = (ratio(figure) - ratio(self.nf_min)) / self._sensitivity
        radius = np.sqrt(n * (n + 1 - abs(self.gamma_opt) ** 2)) / (1 + n)
        return Circle(np.asarray(self.gamma_opt / (1 + n))[()], radius)

    @property
    def impossible(self) -> NDArray[np.bool_]:
        """True where the parameters break the physical limit Fmin - 1 ≤ 4·Rn·Gopt by more than
        rounding."""
        allowed = 4 * self.rn * (1 / impedance(self.gamma_opt)).real
        return np.asarray(ratio(self.nf_min) - 1 > allowed * 1.001)

    @property
    def correlation(self) -> Complexes:
        """The chain correlation matrix of a noise voltage and current at the input, over 4kT0."""
        y = 1 / impedance(self.gamma_opt)
        mixed = (ratio(self.nf_min) - 1) / 2 - self.rn * y.conj()
        return matrix(self.rn, mixed, mixed.conj(), self.rn * abs(y) ** 2)

    @staticmethod
    def of(correlation: Complexes) -> "Noise":
        """The noise parameters that a chain correlation matrix stands for."""
        voltage, mixed, _, current = entries(correlation)
        rn = np.maximum(voltage.real, 1e-12)
        b = mixed.imag / rn
        g = np.sqrt(np.maximum(current.real / rn - b**2, 1e-24))
        return Noise(decibels(1 + 2 * (mixed.real + rn * g)), reflection(1 / (g + 1j * b)), rn)

    @staticmethod
    def of_waves(s: Complexes, waves: Complexes) -> "Noise":
        """The noise parameters of a two-port with these noise waves; NaN where those are."""
        with np.errstate(invalid="ignore"):
            return Noise.of(input_correlation(s, waves))

    @property
    def _sensitivity(self) -> Floats:
        """The factor 4·Rn/(Z0·|1 + Γopt|²), by which the noise factor rises away from Γopt."""
        return np.asarray(4 * self.rn / REFERENCE_IMPEDANCE / abs(1 + self.gamma_opt) ** 2)


def noise_waves(s: Complexes, correlation: Complexes) -> Complexes:
    """The correlation of a two-port's noise waves over kT0, from that of its input sources."""
    sources = _waves_of_sources(s)
    return np.asarray(sources @ correlation @ sources.conj().mT)


def input_correlation(s: Complexes, waves: Complexes) -> Complexes:
    """The correlation of a two-port's noise voltage and current, from that of its noise waves."""
    return seen_through(np.asarray(np.linalg.inv(_waves_of_sources(s)), complex), waves)


def _waves_of_sources(s: Complexes) -> Complexes:
    """The waves that leave a two-port for a noise voltage and a noise current at its input."""
    s11, _, s21, _ = entries(s)
    root = np.sqrt(REFERENCE_IMPEDANCE)
    return matrix((1 - s11) / root, -(1 + s11) * root, -s21 / root, -s21 * root)


def passive_correlation(chain: Complexes) -> Complexes:
    """The noise correlation matrix of a passive two-port at 290 K, from its chain matrix."""
    return np.asarray((seen_through(chain, POWER_FORM) - POWER_FORM) / 2)


def seen_through(chain: Complexes, correlation: ArrayLike) -> Complexes:
    """A later stage's noise correlation matrix, referred to the input of the two-port ahead of
    it."""
    return np.asarray(chain @ np.asarray(correlation) @ chain.conj().mT)


def behind_passive(chain: Complexes, correlation: Complexes) -> Complexes:
    """The noise correlation matrix of a passive two-port at 290 K in cascade with a later stage."""
    return passive_correlation(chain) + seen_through(chain, correlation)


def noise_measure(figure: ArrayLike, gain: ArrayLike) -> Floats:
    """The noise measure (F - 1)/(1 - 1/G), from dB. It is the excess noise of an endless cascade of
    such stages, as a ratio."""
    return (ratio(figure) - 1) / (1 - 1 / ratio(gain))


def friis(first: ArrayLike, gain: ArrayLike, second: ArrayLike) -> Floats:
    """The noise figure of two stages in dB, where `gain` is the first one's available gain
    (5.1)."""
    return decibels(ratio(first) + (ratio(second) - 1) / ratio(gain))


def first_stage_noise(total: ArrayLike, gain: ArrayLike, second: ArrayLike) -> Floats:
    """The first stage's noise figure in dB, from a measured `total` that includes a second
    stage."""
    return decibels(ratio(total) - (ratio(second) - 1) / ratio(gain))


def y_factor_noise(y: ArrayLike, enr: ArrayLike, cold: ArrayLike = STANDARD_TEMPERATURE) -> Floats:
    """The noise figure in dB from a Y-factor measurement. `y` and the source's excess noise ratio
    `enr` are in dB, and `cold` is the source's temperature in K when it is off."""
    warmth = np.divide(cold, STANDARD_TEMPERATURE) - 1
    return decibels((ratio(enr) - ratio(y) * warmth) / (ratio(y) - 1))


def fit_noise(sources: ArrayLike, figures: ArrayLike) -> Noise:
    """The noise parameters that best fit noise figures in dB, measured at four or more source
    reflections (4.36 to 4.40)."""
    y = REFERENCE_IMPEDANCE / impedance(np.ravel(np.asarray(sources, complex)))
    terms = np.column_stack([np.ones(len(y)), abs(y) ** 2 / y.real, 1 / y.real, y.imag / y.real])
    (a, b, c, d), _, rank, _ = np.linalg.lstsq(terms, np.ravel(ratio(figures)), rcond=1e-9)
    if rank < 4:
        raise InputError("the fit needs four or more sources that are not all on one circle.")
    if b <= 0 or 4 * b * c <= d**2:
        raise InputError(
            "these noise figures have no minimum. Measure at more, and wider, sources."
        )
    root = np.sqrt(4 * b * c - d**2)
    best = reflection(REFERENCE_IMPEDANCE * 2 * b / (root - 1j * d))[()]
    return Noise(decibels(a + root), best, b * REFERENCE_IMPEDANCE)


def fukui_noise(
    current: ArrayLike, base_resistance: ArrayLike, frequency: ArrayLike, transition: ArrayLike
) -> Floats:
    """Fukui's NFmin of a bipolar transistor in dB, from its collector current in A, its base
    resistance in Ω, and the frequency and fT in Hz (II.13)."""
    h = np.multiply(current, base_resistance) / _THERMAL_VOLTAGE
    h = h * np.divide(frequency, transition) ** 2
    return decibels(1 + h + np.sqrt(h**2 + 2 * h))


def best_collector_current(transition: ArrayLike, emitter_capacitance: ArrayLike) -> Floats:
    """The collector current in A that gives the lowest NFmin. `transition` is the value in Hz that
    fT tends to at high current, and the capacitance is in F (II.19)."""
    return np.asarray(_THERMAL_VOLTAGE * 2 * np.pi * np.multiply(transition, emitter_capacitance))[
        ()
    ]
