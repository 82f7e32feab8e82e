"""All that was measured of one design: less its launches, beside its prediction, and fitted."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from artwork.core.goals import Outcome
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.measured.fit import Actual, Fit, Misfit, best_er, fit
from artwork.measured.launches import LineCalibration, removable, without_thru
from artwork.measured.lines import SAME_LENGTH, Lines, straight_line
from artwork.measured.measurement import Measurement
from artwork.simulate.offset import Offset
from artwork.tolerance.variation import Errors, unetched, varied_sweep
from synth import microstrip
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.records import record
from synth.substrate import Substrate

_MOST_ROWS = 500  # of one file, in a fit
_SYMMETRIC = 0.02  # |S11 - S22| in a prediction
_LARGEST_ETCH = 0.25  # substrate heights
_NO_SCIKIT_RF = (
    'the launches are kept, because removing them needs scikit-rf. Run "pip install scikit-rf", or '
    'install stripmask with its extra: pip install ".[measure]".'
)


@record
class Sample:
    """One measurement, and what it is to be compared with."""

    name: str
    measured: Measurement
    predict: Callable[[Floats], Complexes]  # as designed, at all the plate's ports
    port_widths: tuple[float, ...]
    layout: Layout | None = None  # if the fast models predict it, and so it can be fitted
    outcomes: tuple[Outcome, ...] = ()
    launches: str = "kept"  # or "none", or what removed them: "thru" or "lines"
    calibration: LineCalibration | None = None  # if `measured` is still in its terms
    unmeasured: np.ndarray | None = None  # entries that were assumed, to remove the launches
    offset: Offset | None = None  # of the fast models, if the field solver predicts it
    gave_gamma: bool = False  # it is one of a set of lines with launches, and says no more than γ

    def curves(self, slab: Substrate, actual: Actual | None = None) -> tuple[Complexes, Complexes]:
        """Its measured and its predicted S-parameters at 50 Ω; as designed, without `actual`."""
        frequency, s = self.measured.frequency, self.measured.s
        if actual and self.layout:
            errors = Errors(0.0, 0.0, actual.etch, 0.0, actual.reduction)
            fast = partial(varied_sweep, self.layout.on(actual.substrate(slab)), errors)
            whole = self.offset.added(fast, frequency) if self.offset else fast(frequency)
        else:
            whole = self.predict(frequency)
        predicted = self.measured.of_plate(whole)
        if self.calibration:
            width = self.calibration.lines.width
            z0 = line_of(slab, actual or Actual.nominal(slab), width, frequency).z0
            s = self.calibration.at_50_ohms(s, predicted, z0)
        return s if self.unmeasured is None else np.where(self.unmeasured, np.nan, s), predicted


@record
class Bench:
    design: Design
    samples: tuple[Sample, ...]
    lines: tuple[tuple[Lines, Complexes], ...]  # with the γ that each set gives
    warnings: tuple[str, ...]
    fit: Fit | None = None


def line_of(slab: Substrate, actual: Actual, width: float, frequency: Floats) -> microstrip.Line:
    return microstrip.line(width + actual.etch, actual.substrate(slab), frequency)


def less_launches(
    design: Design, samples: Sequence[Sample], thru: Measurement | None, keep: bool
) -> Bench:
    """Straight lines of one width and two lengths show the launches of each plate whose ports are
    that wide. A thru counts as one of them, with no length, or else serves alone."""
    slab, found, warnings = design.substrate, [], list[str]()
    launched: dict[float, tuple[Lines, Complexes]] = {}
    for lines in () if keep else _sets_of_lines(samples, thru):
        actual = best_er([partial(_line_misfit, slab, lines)], Actual.nominal(slab))
        estimate = line_of(slab, actual, lines.width, lines.frequency).propagation
        found.append((lines, lines.propagation(estimate)))
        if thru or not lines.are_bare(estimate):
            launched[lines.width] = lines, estimate
    samples = [replace(s, gave_gamma=(_line(s) or (0.0,))[0] in launched) for s in samples]
    if (launched or thru) and not (keep or removable()):
        return Bench(design, tuple(samples), tuple(found), (_NO_SCIKIT_RF,))
    calibrations = {width: LineCalibration.of(*each) for width, each in launched.items()}
    done = []
    for sample in samples:
        measured, widths = sample.measured, {round(width, 4) for width in sample.port_widths}
        width = widths.pop() if len(widths) == 1 else 0.0
        calibration = calibrations.get(width)
        passive = sample.layout or not measured.one_path
        if found and not calibrations:
            sample = replace(sample, launches="none")
        elif len(measured.ports) == 2 and passive and (calibration or thru) and not keep:
            sample = _removed(sample, calibration, thru, warnings)
        elif (found or thru) and not keep:
            warnings.append(
                f"{sample.name}: its launches are kept. They are removed only between two ports "
                "that are as wide as the lines."
            )
        done.append(sample)
    if any(not each.alike for each in calibrations.values()):
        warnings.append(
            "the lines differ in their two directions, as raw data do. So only the product of S11 "
            "and S22 is measured, and it is shared between them as predicted."
        )
    return Bench(design, tuple(done), tuple(found), tuple(warnings))


def _removed(
    sample: Sample,
    calibration: LineCalibration | None,
    thru: Measurement | None,
    warnings: list[str],
) -> Sample:
    measured, symmetric = sample.measured, True
    if measured.one_path:
        s = measured.of_plate(sample.predict(measured.frequency))
        symmetric = bool(np.abs(s[:, 0, 0] - s[:, 1, 1]).max() < _SYMMETRIC)
        warnings.append(
            f"{sample.name}: it was measured one way. To remove its launches, they are taken to be "
            f"alike, and the plate to be {'symmetric' if symmetric else 'of low loss'}."
        )
    sample = replace(sample, unmeasured=np.isnan(measured.s[0]), calibration=calibration)
    if calibration:
        return replace(sample, measured=calibration.removed(measured, symmetric), launches="lines")
    assert thru
    return replace(sample, measured=without_thru(measured, thru, symmetric), launches="thru")


def _sets_of_lines(samples: Sequence[Sample], thru: Measurement | None) -> Iterator[Lines]:
    by_width = defaultdict(list)
    for sample in samples:
        if line := _line(sample):
            by_width[line[0]].append((line[1], sample.measured))
    if thru and len(by_width) == 1:
        next(iter(by_width.values())).append((0.0, thru))
    for width, measured in by_width.items():
        if np.ptp([length for length, _ in measured]) > SAME_LENGTH:
            yield Lines.of(width, measured)


def _line(sample: Sample) -> tuple[float, float] | None:
    both_ends = len(sample.measured.ports) == 2
    return straight_line(sample.layout) if sample.layout and both_ends else None


def fitted(bench: Bench, names: Sequence[str], magnitudes: bool) -> Bench:
    """With the values in `names` that explain it best. `magnitudes` leaves out the phases of the
    plates whose launches are kept."""
    slab, warnings = bench.design.substrate, list(bench.warnings)
    layouts = [sample.layout for sample in bench.samples if sample.layout]
    if not layouts:
        raise InputError(
            "--fit needs a plate of parts, which the fast models predict. Measure one, such as "
            "those of the template substrate-coupon."
        )
    of_lines: list[Misfit] = [partial(_line_misfit, slab, lines) for lines, _ in bench.lines]
    misfits = list(of_lines)
    for sample in bench.samples:
        if sample.layout is None:
            warnings.append(
                f"{sample.name}: it has no fast prediction, and is left out of the fit."
            )
        elif not sample.gave_gamma:
            every = -(-len(sample.measured.frequency) // _MOST_ROWS)
            fewer = sample.measured.rows(np.arange(0, len(sample.measured.frequency), every))
            # Beside plates that lost their launches, one that kept them has wrong phases.
            others = any(each.gave_gamma or each.launches == "thru" for each in bench.samples)
            scalar = sample.launches == "kept" and (magnitudes or others)
            misfits.append(partial(_misfit, slab, replace(sample, measured=fewer), scalar))
    if "etch" in names and (fixed := [name for each in layouts for name in unetched(each)]):
        warnings.append(f"the fit does not move the edges of {', '.join(fixed)}.")
    room = min(_LARGEST_ETCH * slab.height, *(0.8 * _finest(layout) for layout in layouts))
    start = Actual.nominal(slab)
    if "er" in names:
        start = best_er(of_lines or misfits, start)
    # Lines are modelled best. Starting from their values gives them the weight that they deserve.
    if of_lines and (first := [name for name in names if name != "etch"]):
        start = fit(bench.design, of_lines, first, start, room).actual
    found = fit(bench.design, misfits, names, start, room)
    return replace(bench, fit=found, warnings=tuple(warnings))


def _line_misfit(slab: Substrate, lines: Lines, actual: Actual) -> Complexes:
    gamma = line_of(slab, actual, lines.width, lines.frequency).propagation
    steps = lines.steps * (1 + actual.reduction) + actual.launches
    return np.ravel(lines.cosines - np.cosh(gamma * steps))


def _misfit(slab: Substrate, sample: Sample, scalar: bool, actual: Actual) -> Complexes:
    measured, predicted = sample.curves(slab, actual)
    apart = np.abs(measured) - np.abs(predicted) + 0j if scalar else measured - predicted
    return np.asarray(apart[np.isfinite(measured)])


def _finest(layout: Layout) -> float:
    """The narrowest strip or gap of a plate."""
    sizes = [placed.part.strip.width for placed in layout.parts if placed.part.strip]
    for body in (placed.part.body for placed in layout.parts):
        sizes += [x for key in ("gap", "length", "width") if (x := getattr(body, key, 0))]
    return min(sizes, default=np.inf)
