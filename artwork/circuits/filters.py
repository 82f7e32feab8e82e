"""The stepped-impedance low-pass and the coupled-line band-pass."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from artwork.circuits.base import MATCHED, CircuitSpec, between, feed, line
from artwork.circuits.prototype import half_power, prototype_aim
from artwork.core.component import SizingContext
from artwork.core.fields import Bandwidth, Impedance, Level
from artwork.core.goals import Aim, Goal, level_of
from artwork.core.netlist import Netlist
from artwork.core.part import Site
from artwork.core.plate import Sweep
from artwork.parts import Coupled, Feed
from artwork.parts.strips import strip_width
from synth import filters
from synth.constants import REFERENCE_IMPEDANCE, Floats
from synth.errors import InputError, UnmakeableError
from synth.junctions import through_step
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.response import Response
from synth.network.twoport import cascade, scattering
from synth.units import Angle

_USUAL_RIPPLE = 0.1  # dB
_PASS_BAND = (0.4, 0.65, 0.85)
_EDGE = 0.1  # the share of its width by which a pass band may be off
_OFF_CENTRE = 0.005  # of the frequency, by which a pass band may be off
_MOST_LOSS, _MATCH_LOST = 3.0, 3.0  # dB, beyond the prototype's


class _Filter(CircuitSpec):
    order: Annotated[int, Field(ge=1, le=15, strict=True)]
    """The order of the filter."""
    response: Literal["butterworth", "chebyshev"] | None = None
    """The shape of the pass band. Default: Chebyshev if a ripple is given, or else Butterworth."""
    ripple: Annotated[Level, Field(ge=0.001, le=3)] | None = None
    """The ripple of a Chebyshev pass band. Default: 0.1 dB."""

    @property
    def ripple_db(self) -> float | None:
        """None for a flat response, which takes no notice of `ripple`."""
        if self.response == "butterworth":
            return None
        return self.ripple or (_USUAL_RIPPLE if self.response else None)

    def _goals(
        self, at: Callable[[float], float], lowest: float, usual: float, stop: tuple[float, float]
    ) -> list[Goal]:
        """`at` maps the prototype's frequencies, with its cut-off at 1, to the filter's.

        Its pass band starts at the prototype's `lowest`, and its loss is judged at `usual`. By
        the second of `stop` it must have fallen as far as the prototype has at the first.
        """
        inside, ripple = 1 - _EDGE, self.ripple_db
        band = (at(max(lowest, -inside)), at(inside))
        flat = inside if ripple else 0.7  # a flat response has no match near its edge
        droop = ripple or filters.attenuation(self.order, None, flat)
        return_loss = -10 * math.log10(1 - 10 ** (-droop / 10))
        return_loss = (return_loss if ripple else min(return_loss, MATCHED)) - _MATCH_LOST
        edge = ripple or filters.attenuation(self.order, None, inside)
        fallen = filters.attenuation(self.order, ripple, stop[0]) - (ripple or 0)

        def spread(response: Response) -> Floats:
            through = level_of(response.s[:, 1, 0])
            return np.asarray(through.max() - through)

        def skirt(x: float) -> Goal:
            """From the pass band's level, so that loss cannot hide a band that is too wide."""
            side, ends = "upper" if x > 0 else "lower", (at(min(x, usual)), at(max(x, usual)))

            def fall(response: Response) -> Floats:
                return np.full(2, np.sign(x) * np.diff(level_of(response.s[:, 1, 0])))

            meaning, step = f"S21 past the {side} edge, against the pass band", max(1.0, fallen / 4)
            return Goal(f"{side}_skirt", meaning, ends, fall, high=-fallen, step=step, points=2)

        matched_band = (at(max(lowest, -flat)), at(flat))
        return [
            Goal.on_s(
                (2, 1), "transmission", (at(usual),) * 2, low=-droop - _MOST_LOSS, cause="loss"
            ),
            Goal.on_s((1, 1), "reflection in the pass band", matched_band, high=-return_loss),
            Goal("ripple", "ripple and droop", band, spread, high=edge + 1),
            *(skirt(x) for x in (-stop[1], stop[1]) if x > lowest),
        ]


class SteppedLowpass(_Filter):
    """Wide and narrow lines in turn. `frequency` is the 3 dB point, or the ripple's edge."""

    kind = "stepped-lowpass"

    z_low: Annotated[Impedance, Field(lt=50)] = 20.0
    """The impedance of the wide lines."""
    z_high: Annotated[Impedance, Field(gt=50)] | None = None
    """The impedance of the narrow lines. Default: what is easily etched, up to 120 Ω."""

    @model_validator(mode="after")
    def _equal_ends(self) -> Self:
        if self.ripple_db and self.order % 2 == 0:
            raise InputError('an even Chebyshev low-pass has unequal ends. Give an odd "order".')
        return self

    def netlist(self, context: SizingContext) -> Netlist:
        thinnest = max(1.3 * context.process.min_width, context.medium.substrate.height / 6)
        z_high = self.z_high or min(120, int(context.medium.line(thinnest).z0.item()))
        sections = filters.fitted_sections(self.order, self.ripple_db, self.z_low, z_high)
        if sections is None:
            raise UnmakeableError(
                f"lines of {self.z_low:g} and {z_high:g} Ω cannot give this response. Lower "
                '"z_low" or "ripple", or raise "z_high" or "order".'
            )
        lines = [line(f"section{n}", *section) for n, section in enumerate(sections, 1)]
        band = tuple(_six_digits(x * context.medium.frequency.item()) for x in _PASS_BAND)
        return replace(Netlist.chain(Feed(), *lines, Feed()), exact_phase=False, hold_at=band)

    def alternatives(self) -> list[dict[str, Any]]:
        milder = [{"z_low": z} for z in (25, 30) if z > self.z_low]
        return [*({"z_high": z} for z in (100, 80) if z < (self.z_high or 0)), *milder]

    def concessions(self) -> list[dict[str, Any]]:
        return [{"ripple": f"{db} dB"} for db in (0.1, 0.01) if db < (self.ripple_db or 0)]

    def goals(self, frequency: float) -> list[Goal]:
        return self._goals(lambda x: x * frequency, lowest=0.02, usual=0.5, stop=(1.1, 1.2))


class Bandpass(_Filter):
    """What band-pass filters share. `frequency` is the middle of the band."""

    bandwidth: Bandwidth
    """The width of the pass band between its 3 dB points, or at the edges of its ripple."""

    def fraction(self, frequency: float) -> float:
        """Its bandwidth over its centre."""
        if not 0.002 <= (fraction := self.bandwidth.of(frequency)) <= 0.5:
            raise UnmakeableError(f"bandwidth: it is {fraction:.1%}. Give 0.2 % to 50 %.")
        return fraction

    def sweep(self, frequency: float) -> Sweep:
        """Rows for its Touchstone file, over its band and its skirts."""
        reach = 1.25 * self.fraction(frequency)
        start, stop = (_six_digits(frequency * (1 + side * reach)) for side in (-1, 1))
        return Sweep(start=start, stop=stop)

    def concessions(self) -> list[dict[str, Any]]:
        return [{"bandwidth": f"{percent} %"} for percent in (20, 10, 5)]

    def goals(self, frequency: float) -> list[Goal]:
        # Lines respond alike on both sides of their quarter wave.
        half = self.bandwidth.of(frequency) / 2
        # The skirts are judged at the 3 dB points, unless those are very near or very far.
        x = min(max(half_power(self.order, self.ripple_db), 1.1), 1.45)
        stop = x, x * (1 + _EDGE) + min(_OFF_CENTRE / half, _EDGE)
        return self._goals(lambda x: frequency * (1 + x * half), -math.inf, 0, stop)

    def aim(self, frequency: float) -> Aim:
        half = self.bandwidth.of(frequency) / 2
        return prototype_aim(self.order, self.ripple_db, lambda x: frequency * (1 + x * half))


class CoupledBandpass(Bandpass):
    """Half-wave resonators, coupled side by side."""

    kind = "coupled-bandpass"

    def netlist(self, context: SizingContext) -> Netlist:
        fraction = self.fraction(frequency := context.medium.frequency.item())
        modes = filters.coupled_sections(self.order, self.ripple_db, fraction)

        def sections(degrees: float) -> list[Coupled]:
            keys = {"ends": "diagonal", "length": Angle(round(degrees, 3))}
            return [
                Coupled(name=f"section{n}", z_even=round(even, 3), z_odd=round(odd, 3), **keys)
                for n, (even, odd) in enumerate(modes, 1)
            ]

        centred = sections(90 * _centre(sections(90), fraction, context))
        wired = [between(f"j{n}", f"j{n + 1}", section) for n, section in enumerate(centred)]
        parts = [feed("j0", 1, "left"), *wired, feed(f"j{len(wired)}", 2, "right")]
        return Netlist(parts, sweep=self.sweep(frequency))


def _six_digits(frequency: float) -> float:
    return float(f"{frequency:.6g}")


def _centre(sections: list[Coupled], fraction: float, context: SizingContext) -> float:
    """The middle of the pass band over `frequency`. The two modes' speeds move it a little."""
    ratios = 1 + (fraction + 0.02) * np.linspace(-1, 1, 61)
    medium = Medium(context.medium.substrate.lossless(), ratios * context.medium.frequency)
    chains, width = [], (line_width := strip_width(REFERENCE_IMPEDANCE, context))
    for section in sections:
        body = section.size(context).body
        assert body and body.width
        chains.append(through_step(medium, width, width := body.width))
        chains.append(from_s(body.nport(Site(width), medium), "abcd"))
    whole = scattering(cascade(*chains, through_step(medium, width, line_width)))
    return float(np.average(ratios, weights=np.abs(whole[:, 1, 0]) ** 2))
