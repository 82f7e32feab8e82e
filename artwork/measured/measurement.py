"""A measured Touchstone file, and the ports of the plate that it was taken at."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.network.touchstone import read_network
from synth.records import record
from synth.units import spans

_LOWEST = 1e3  # Hz; a row at DC has no prediction
_FEWEST_ROWS = 3


@record
class Measurement:
    file: Path
    ports: tuple[int, ...]  # of the plate, from 0; its others were ended in 50 Ω
    frequency: Floats
    s: Complexes  # [frequency, port, port] at 50 Ω; NaN for what was not measured
    warnings: tuple[str, ...] = ()

    @property
    def one_path(self) -> bool:
        return bool(np.isnan(self.s[0]).any())

    def rows(self, chosen: np.ndarray) -> "Measurement":
        return replace(self, frequency=self.frequency[chosen], s=self.s[chosen])

    def at(self, frequencies: Floats) -> Complexes:
        """Its S-parameters between its rows, by magnitude and phase. NaN outside them."""

        def between(values: Floats) -> Floats:
            inside = np.clip(frequencies, self.frequency[0], self.frequency[-1])
            found = np.interp(inside, self.frequency, values)
            return np.asarray(np.where(np.isclose(inside, frequencies, 1e-9), found, np.nan))

        phases = np.unwrap(np.angle(self.s), axis=0)
        magnitude, phase = (np.apply_along_axis(between, 0, x) for x in (np.abs(self.s), phases))
        return np.asarray(magnitude * (np.cos(phase) + 1j * np.sin(phase)))

    def of_plate(self, s: Complexes) -> Complexes:
        """The rows and columns of a whole plate's matrices that were measured."""
        return s[:, self.ports][:, :, self.ports]


def read_measurement(
    file: Path, count: int, ports: tuple[int, ...], band: tuple[float, float]
) -> Measurement:
    """The rows of a file within `band`. The plate has `count` ports, and `ports` names, from 1,
    those that the file has. It may be empty if the file has them all."""
    data = read_network(file)
    size = data.s.shape[-1]
    if not ports and size != count:
        example = ",".join(map(str, range(1, size + 1)))
        remedy = f"Name those that were measured, like PLATE:{example}=FILE."
        raise InputError(
            f"{file} has {size} port{'s' * (size > 1)}, and the plate has {count}. "
            + (remedy if size < count else "Give the plate's own file.")
        )
    ports = ports or tuple(range(1, size + 1))
    if len(set(ports)) != size or len(ports) != size or not 1 <= min(ports) <= max(ports) <= count:
        raise InputError(f"{file}: name {size} different ports, each from 1 to {count}.")
    s = data.s.copy()
    for name in data.unmeasured:
        s[:, int(name[1]) - 1, int(name[2]) - 1] = np.nan
    warnings = tuple(f"{file.name}: {warning}" for warning in data.warnings)
    whole = Measurement(file, tuple(port - 1 for port in ports), data.frequency, s, warnings)
    low, high = max(band[0], _LOWEST) * (1 - 1e-9), band[1] * (1 + 1e-9)
    inside = (data.frequency >= low) & (data.frequency <= high)
    if inside.sum() < _FEWEST_ROWS:
        raise InputError(
            f"{file} runs over {spans([(data.frequency[0], data.frequency[-1])])}, and has under "
            f"{_FEWEST_ROWS} rows in {spans([band])}. Check its unit, or give --band."
        )
    return whole.rows(inside)


def completed(s: Complexes, symmetric: bool) -> Complexes:
    """A passive two-port that was measured one way only, with S12 by reciprocity. S22 is S11 if
    it is symmetric, and otherwise what it would be with no loss."""
    s11, s21 = s[:, 0, 0], s[:, 1, 0]
    s22 = s11 if symmetric else -s11.conj() * np.exp(2j * np.angle(s21))
    return np.where(np.isnan(s), np.moveaxis(np.array([[s11, s21], [s21, s22]]), -1, 0), s)
