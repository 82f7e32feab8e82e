"""Hairpin and interdigital band-pass filters.

They are sized by Dishal's method (1951): each resonator is tuned to the centre, and the couplings
and the external Q get the prototype's values. All three are read from the admittance matrix among
the resonators, where each depends mostly on a dimension of its own.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from artwork.circuits.base import between, feed
from artwork.circuits.filters import Bandpass
from artwork.core.component import SizingContext
from artwork.core.geometry import drawable
from artwork.core.netlist import Netlist
from artwork.parts.lands import roomy_gap, via_pad_side
from artwork.parts.resonator_row import ResonatorRow
from artwork.parts.resonators import MOST_RESONATORS, HairpinResonators, InterdigitalResonators
from artwork.parts.strips import strip_width
from synth import filters
from synth.constants import REFERENCE_IMPEDANCE, Floats
from synth.errors import UnmakeableError
from synth.medium import Medium
from synth.optimiser import Trial, by_differences, minimise

Ends = Literal["tapped", "coupled"]

_STEP = 1e-3  # of the frequency, for the resonators' slopes
_MET = 0.03  # the share by which a coupling may be off, in a row that counts as sized
_IN_HAND = 1.25  # a row is preferred whose gaps and tap are this many times their least


class _ResonatorFilter(Bandpass):
    order: Annotated[int, Field(ge=2, le=MOST_RESONATORS, strict=True)]
    """How many resonators it has."""
    ends: Ends | None = None
    """How the leads meet the end resonators. Default: whichever can be made; coupled before tapped
    for two or three hairpins, and otherwise tapped before coupled."""

    def _candidates(self, context: SizingContext) -> list[tuple[dict[str, float], Ends]]:
        """Each cross-section with each kind of ends, in the order in which they are tried."""
        kinds: list[Ends] = [self.ends] if self.ends else ["tapped", "coupled"]
        return list(product(self._cross_sections(context), kinds))

    @abstractmethod
    def _part(self, **sizes: Any) -> HairpinResonators | InterdigitalResonators:
        """The resonators at these dimensions."""

    @abstractmethod
    def _cross_sections(self, context: SizingContext) -> Iterator[dict[str, float]]:
        """The keys of each shape to try, from that with the least loss to that which couples
        most."""

    @abstractmethod
    def _first_guess(self, shape: dict[str, float], context: SizingContext) -> tuple[float, float]:
        """An arm's length, and the tap's place on it, for a lone resonator."""

    def netlist(self, context: SizingContext) -> Netlist:
        part = self._part(**self._row(context).sizes)
        return Netlist(
            [feed("in", 1, "left"), between("in", "out", part), feed("out", 2, "right")],
            exact_phase=False,
            sweep=self.sweep(context.medium.frequency.item()),
        )

    def alternatives(self) -> list[dict[str, Any]]:
        return [{"ends": ends} for ends in ("tapped", "coupled") if ends != self.ends]

    def _row(self, context: SizingContext) -> ResonatorRow:
        tight: list[ResonatorRow] = []
        failed: list[tuple[ResonatorRow, Floats]] = []
        for shape, ends in self._candidates(context):
            row, errors = self._sized(self._start(shape, ends, context), context)
            if np.abs(errors).max() > _MET:
                failed.append((row, errors))
            elif _margin(row) < _IN_HAND:
                tight.append(row)
            else:
                return row
        if tight:
            return max(tight, key=_margin)
        raise UnmakeableError(_refusal(*min(failed, key=lambda each: np.abs(each[1]).max())))

    def _start(self, shape: dict[str, float], ends: Ends, context: SizingContext) -> ResonatorRow:
        (length, tap), height = self._first_guess(shape, context), context.medium.substrate.height
        if length < 1.5 * shape["width"]:
            raise UnmakeableError(
                f"its resonators would be {max(length, 0):.2f} mm long and {shape['width']:.2f} mm "
                "wide. Use a thinner substrate or a lower frequency."
            )
        couplings, _ = self._wanted(context)
        least = 1.5 * context.process.narrowest_gap
        gaps = [max(height * 0.05 / k**0.9, least) for k in couplings]
        lead = {"end_gap": max(gaps[0] / 4, least)}
        if ends == "tapped":
            narrow = min(shape["width"], strip_width(REFERENCE_IMPEDANCE, context))
            lead = {"tap": min(max(tap, shape["width"]), 0.6 * length), "lead_width": narrow}
        lengths = [length] * ((self.order + 1) // 2)
        return self._part(lengths=lengths, gaps=gaps, **shape, **lead).body(context)

    def _wanted(self, context: SizingContext) -> tuple[list[float], float]:
        """The coupling coefficients up to the middle, and the external Q."""
        g = filters.prototype(self.order, self.ripple_db)
        fraction = self.fraction(context.medium.frequency.item())
        couplings = [fraction / math.sqrt(g[n] * g[n + 1]) for n in range(1, self.order // 2 + 1)]
        return couplings, g[1] / fraction

    def _tap_angle(self, width: float, quarters: int, context: SizingContext) -> float:
        """In radians from the voltage's zero, on a resonator of so many quarter waves (Wong
        1979)."""
        slope = quarters * math.pi / 4 / context.medium.line(width).z0.item()
        return math.asin(min(slope * REFERENCE_IMPEDANCE / self._wanted(context)[1], 1) ** 0.5)

    def _sized(self, start: ResonatorRow, context: SizingContext) -> tuple[ResonatorRow, Floats]:
        """The row that comes nearest, and the errors of its tunings, couplings and external Q."""
        couplings, q = self._wanted(context)
        around = context.medium.frequency * (1 + _STEP * np.array([-1, 0, 1]))
        medium = Medium(context.medium.substrate.lossless(), around)
        dimensions = start.dimensions(context.process)
        sizes = np.array([each.value for each in dimensions.values()])
        limits = np.array([(each.low, each.high) for each in dimensions.values()])
        limits[["gap" in key for key in dimensions]] = context.process.narrowest_gap, np.inf

        def row(x: Floats) -> ResonatorRow:
            return start.resized(
                dict(zip(dimensions, map(drawable, sizes * np.exp(x)), strict=True))
            )

        def errors(x: Floats) -> Floats:
            below, y, above = row(x).admittances(medium)
            slopes = np.abs(np.diag(above - below).imag) / (4 * _STEP)
            y = y / np.sqrt(np.outer(slopes, slopes))
            # Coupling past the next neighbour moves the whole band.
            modes = np.linalg.eigvalsh(y.imag - np.diag(np.diag(y.imag)))
            tuning = 2 * np.diag(y).imag[: len(start.lengths)] + modes[0] + modes[-1]
            coupling = np.abs(np.diag(y, 1))[: len(couplings)] / couplings
            return np.array([*tuning, *np.log(coupling), np.log(abs(y[0, 0].real) * q)])

        def evaluate(x: Floats) -> Trial[Floats]:
            return by_differences(errors, x, 2e-3)

        bounds = np.log(limits / sizes[:, None])
        x = minimise(evaluate, bounds, most_trials=10, longest_step=0.7, least_change=1e-3)
        assert x is not None
        return row(x), errors(x)


def _margin(row: ResonatorRow) -> float:
    gap = min(*row.gaps, row.end_gap or math.inf) / row.process.narrowest_gap
    return min(gap, (row.tap or math.inf) / row.nearest_tap)


def _refusal(row: ResonatorRow, errors: Floats) -> str:
    """Why the row that came nearest is not near enough."""
    least = row.process.narrowest_gap
    if min(*row.gaps, row.end_gap or math.inf) < 1.01 * least:
        tapped = 'ends = "tapped", ' * (min(row.gaps) >= 1.01 * least)
        return (
            f"it needs a gap under the {least:.3f} mm that this process makes. Use {tapped}a "
            "narrower bandwidth, a thicker substrate or a finer process."
        )
    if row.tap and errors[-1] > _MET:
        return (
            "its leads would have to be tapped nearer to the resonators' roots than there is room "
            'for. Use ends = "coupled", a wider bandwidth or a thinner substrate.'
        )
    return (
        "no row of resonators on this substrate has the couplings that it needs. Use a narrower "
        "bandwidth, more ripple or a thinner substrate."
    )


class HairpinBandpass(_ResonatorFilter):
    """Half-wave resonators, each bent into a U, side by side."""

    kind = "hairpin-bandpass"

    def _candidates(self, context: SizingContext) -> list[tuple[dict[str, float], Ends]]:
        # A tap leaves an open stub, whose zero just above the band makes a short filter lopsided.
        usual = super()._candidates(context)
        return sorted(usual, key=lambda each: self.order <= 3 and each[1] == "tapped")

    def _part(self, **sizes: Any) -> HairpinResonators:
        return HairpinResonators(name="resonators", order=self.order, **sizes)

    def _cross_sections(self, context: SizingContext) -> Iterator[dict[str, float]]:
        line, height = strip_width(REFERENCE_IMPEDANCE, context), context.medium.substrate.height
        quarter = context.medium.line(line).length(90).item()
        # Wide strips lose less, but a hairpin must stay much longer than it is wide.
        widest = min(max(line, min(0.6, 2 * line)), quarter / 8)
        for share in (1, 0.6, 0.35):
            width = round(max(share * widest, 2 * context.process.min_width), 3)
            spacing = max(min(2 * height, quarter / 5), width, context.process.narrowest_gap)
            yield {"width": width, "spacing": round(spacing, 3)}

    def _first_guess(self, shape: dict[str, float], context: SizingContext) -> tuple[float, float]:
        radian = 1 / context.medium.line(width := shape["width"]).phase_constant.item()
        bend = shape["spacing"] / 2
        return math.pi / 2 * radian - bend, self._tap_angle(width, 2, context) * radian - bend


class InterdigitalBandpass(_ResonatorFilter):
    """Quarter-wave resonators side by side, with vias at alternate ends."""

    kind = "interdigital-bandpass"

    def _part(self, **sizes: Any) -> InterdigitalResonators:
        return InterdigitalResonators(name="resonators", order=self.order, **sizes)

    def _cross_sections(self, context: SizingContext) -> Iterator[dict[str, float]]:
        process, line = context.process, strip_width(REFERENCE_IMPEDANCE, context)
        # Every second resonator has its via on the same side, whatever the gaps are.
        pads = via_pad_side(process) + roomy_gap(process)
        least = max(pads, process.via_diameter + process.min_via_spacing) / 2
        quarter = context.medium.line(line).length(90).item()
        yield {"width": round(max(least, min(line, quarter / 8)), 3)}

    def _first_guess(self, shape: dict[str, float], context: SizingContext) -> tuple[float, float]:
        radian = 1 / context.medium.line(width := shape["width"]).phase_constant.item()
        via = via_pad_side(context.process) / 2 + context.medium.substrate.height / 4
        return math.pi / 2 * radian - via, self._tap_angle(width, 1, context) * radian - via
