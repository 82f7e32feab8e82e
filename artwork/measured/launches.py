"""Removing the launches from a two-port measurement, with scikit-rf."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib.util import find_spec
from typing import Any

import numpy as np

from artwork.measured.lines import Lines
from artwork.measured.measurement import Measurement, completed
from synth.constants import LIGHT_SPEED, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError
from synth.network.conversions import renormalise
from synth.records import record

# Lines that differ by within 12° of a whole number of half waves say too little of the launches.
_LEAST_SINE = 0.2
_ALIKE = 0.05  # the median difference between a line's two directions, with launches that are alike
_FEWEST_FOR_THRU = 20  # rows


def removable() -> bool:
    """Whether scikit-rf is installed. It is an extra, because it brings 85 MB of pandas."""
    return find_spec("skrf") is not None


@record
class LineCalibration:
    """Multiline TRL with no reflect. Its results are referred to the lines' own impedance.

    It leaves open a factor that multiplies S11 and divides S22: see `at_50_ohms`.
    """

    lines: Lines
    bands: tuple[tuple[np.ndarray, Any], ...]  # rows of the lines' frequencies, and a calibration

    @staticmethod
    def of(lines: Lines, estimate: Complexes) -> "LineCalibration":
        """`estimate` is of γ. Each band starts from it afresh, so that none loses the phase."""
        from skrf.calibration import TUGMultilineTRL

        rows = np.flatnonzero(np.abs(np.sinh(estimate * lines.steps)).max(axis=0) > _LEAST_SINE)
        if len(rows) < 3:
            raise InputError(
                f"the lines differ by {lines.steps.max():g} mm, too little in this band to find "
                "their launches. Measure a longer one, or add --keep-launches."
            )
        eps_eff = (estimate.imag * LIGHT_SPEED / (2 * np.pi * lines.frequency)) ** 2
        metres, bands = (lines.lengths - lines.lengths[0]) / 1e3, []
        for band in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
            networks = [_network(lines.frequency[band], s[band]) for s in lines.s]
            with _scikit_rf("the lines"):
                calibration = TUGMultilineTRL(networks, list(metres), eps_eff[band[0]])
                calibration.run()
            bands.append((band, calibration))
        return LineCalibration(lines, tuple(bands))

    @property
    def alike(self) -> bool:
        """Whether both launches are the same, which they are not in an analyser's raw data."""
        s = self.lines.s
        return bool(np.median(np.abs(s - s[..., ::-1, ::-1]).max(axis=(2, 3))) < _ALIKE)

    def removed(self, measured: Measurement, symmetric: bool) -> Measurement:
        """The measurement between the plate's edges, at the frequencies that the lines serve."""
        frequencies, results = [], []
        for band, calibration in self.bands:
            frequency = self.lines.frequency[band]
            s = completed(measured.at(frequency), symmetric)
            covered = np.isfinite(s[:, 0, 0])
            with _scikit_rf("the lines"):
                s = calibration.apply_cal(_network(frequency, np.nan_to_num(s))).s
            # The calibration's planes meet in the middle of the shortest line.
            s = s * np.exp(-calibration.gamma * self.lines.lengths[0] / 1e3)[:, None, None]
            frequencies.append(frequency[covered])
            results.append(s[covered])
        if not sum(map(len, frequencies)):
            raise InputError(f"{measured.file} shares no band with the lines. Use one sweep.")
        return replace(measured, frequency=np.concatenate(frequencies), s=np.concatenate(results))

    def at_50_ohms(self, s: Complexes, predicted: Complexes, z0: Floats) -> Complexes:
        """A result of `removed`, given the lines' impedance.

        With launches that are alike, the open factor is 1 or -1, and the prediction picks the sign.
        Otherwise S11·S22 is shared between the two as the prediction shares it.
        """
        expected, s = renormalise(predicted, z0[:, None]), s.copy()
        ends = (slice(None), [0, 1], [0, 1])
        found, wanted = s[ends], expected[ends] + 1e-9
        if not self.alike:
            found = wanted * np.sqrt(found.prod(axis=1) / wanted.prod(axis=1))[:, None]
        s[ends] = found * np.where(np.sum(found * wanted.conj(), axis=1).real < 0, -1, 1)[:, None]
        return renormalise(s, REFERENCE_IMPEDANCE, z0[:, None])


def without_thru(measured: Measurement, thru: Measurement, symmetric: bool) -> Measurement:
    """The measurement less one half of a thru at each port, by the 2x-thru method of IEEE 370."""
    from skrf.calibration.deembedding import IEEEP370_SE_NZC_2xThru

    s = completed(measured.at(thru.frequency), symmetric)
    if (covered := np.isfinite(s[:, 0, 0])).sum() < _FEWEST_FOR_THRU:
        raise InputError(
            f"{measured.file} shares under {_FEWEST_FOR_THRU} frequencies with {thru.file}. "
            "Measure both with one fine sweep."
        )
    with _scikit_rf(str(thru.file)):
        halves = IEEEP370_SE_NZC_2xThru(_network(thru.frequency, completed(thru.s, True)))
        s = halves.deembed(_network(thru.frequency, np.nan_to_num(s))).s
    return replace(measured, frequency=thru.frequency, s=s).rows(covered)


def _network(frequency: Floats, s: Complexes) -> Any:
    import skrf

    return skrf.Network(frequency=skrf.Frequency.from_f(frequency, unit="Hz"), s=s, name="data")


@contextmanager
def _scikit_rf(source: str) -> Iterator[None]:
    """Quietens its remarks on switch terms and grids, and names the data that it fails on."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            yield
        except (ValueError, IndexError):
            raise InputError(
                f"the launches cannot be found from {source}. Check that each file is the plate "
                "that it is given for, or add --keep-launches."
            ) from None
