"""A chip's impedance, from the Touchstone file of its maker."""

from functools import cached_property

import numpy as np

from synth.amplifier.data import DeviceData
from synth.chips import Package, body_inductance, ideal_impedance
from synth.constants import REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, located
from synth.medium import Medium
from synth.network.conversions import impedance
from synth.network.twoport import entries
from synth.records import record


@record
class ChipData:
    """The chip may have been measured in series with a line, across one, or as a one-port.

    `chips.mounted` draws its body as a strip. In a line that strip is matched, so the chip adds
    only what its file has beyond a matched strip, and reflects as it does there. To ground the
    strip is an inductance, which the file already holds.
    """

    data: DeviceData
    kind: str  # capacitor, inductor or resistor
    marked: float = 0.0  # the value that these data stand for
    in_line: bool = False  # it is mounted in series, and not to ground

    @cached_property
    def _rows(self) -> tuple[Floats, Complexes]:
        """Frequencies, and at each the inverse of the value that its impedance would mean."""
        device = self.data.device
        f, s = device.frequency[device.frequency > 0], device.s[device.frequency > 0]
        if device.ports > 2 or device.active or not len(f):
            raise InputError(
                f"{self.data.file} is not the data of a chip, which has one or two ports and no "
                'gain. Use part = "device".'
            )
        with np.errstate(all="ignore"):
            z = impedance(s[:, 0, 0]) if device.ports == 1 else _between_ends(s)
            inverse = self._inverse(np.asarray(2j * np.pi * f, complex), z)
        if not (known := np.isfinite(inverse)).any() or not self._is_of_kind(inverse[known][0]):
            raise InputError(
                f"at its lowest frequency, {self.data.file} is no {self.kind}. Check the file, or "
                'the "part".'
            )
        return f[known], inverse[known]

    @property
    def low_frequency_value(self) -> float:
        """In F, H or Ω, to three digits."""
        return float(f"{1 / self._rows[1][0].real:.3g}")

    def past_resonance(self, frequency: float) -> bool:
        """Whether its reactance has changed sign at this frequency."""
        return bool(np.interp(frequency**2, self._rows[0] ** 2, self._rows[1].real) < 0)

    def impedance(self, medium: Medium, package: Package, value: float) -> Complexes:
        """In Ω, less what `mounted` adds.

        Below the first row the chip keeps the value that it has there. Above the last, nothing is
        known. A `value` other than the marked one is that of a chip within its tolerance.
        """
        (f, rows), j_omega = self._rows, medium.j_omega
        with located(self.data.file):
            self.data.device.require(np.maximum(medium.frequency, f[0]))
        # With one resonance, this is a straight line in the square of the frequency.
        inverse = np.interp(medium.frequency**2, f**2, rows) + 1 / value - 1 / self.marked
        z = ideal_impedance(self.kind, 1.0, medium)
        z = z * inverse if self.kind == "capacitor" else z / inverse
        strip = self._matched_inductance(medium.frequency)
        henries = strip if self.in_line else body_inductance(medium, package)
        return np.asarray(np.maximum(z.real, 0) + 1j * z.imag - j_omega * henries)

    def _matched_inductance(self, frequencies: Floats) -> Floats:
        """The inductance that makes a 50 Ω strip with the file's own capacitance to ground."""
        device = self.data.device
        f, s = device.frequency[device.frequency > 0], device.s[device.frequency > 0]
        if device.ports == 1 or not _in_series(s):
            return np.zeros_like(frequencies)
        even = s.sum(axis=(1, 2)) / 2
        henries = REFERENCE_IMPEDANCE * ((1 - even) / (1 + even)).imag / (np.pi * f)
        return np.asarray(np.interp(frequencies, f, henries))

    def _inverse(self, j_omega: Complexes, z: Complexes) -> Complexes:
        if self.kind == "capacitor":
            return j_omega * z
        return (j_omega if self.kind == "inductor" else 1) / z

    @staticmethod
    def _is_of_kind(inverse: complex) -> bool:
        return inverse.real > abs(inverse.imag) / 10


def _in_series(s: Complexes) -> bool:
    s11, _, s21, _ = entries(s)
    return bool(np.abs(s21 + s11 - 1).sum() <= np.abs(s21 - s11 - 1).sum())


def _between_ends(s: Complexes) -> Complexes:
    """The series arm of a two-port, or its shunt arm if it is more nearly a shunt element."""
    s11, s12, s21, s22 = entries(s)
    if _in_series(s):
        return REFERENCE_IMPEDANCE * ((1 + s11) * (1 + s22) - s12 * s21) / (2 * s21)
    return REFERENCE_IMPEDANCE * 2 * s21 / ((1 - s11) * (1 - s22) - s12 * s21)
