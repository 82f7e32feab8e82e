"""The stepped-impedance low-pass and the coupled-line band-pass."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from artwork.circuits.base import CircuitSpec, Entry, between, feed, line
from artwork.core.fields import Bandwidth, Impedance, Level
from artwork.parts.base import Site, SizingContext
from artwork.parts.coupled import CoupledSpec
from artwork.parts.strips import strip_width
from synth import filters
from synth.constants import REFERENCE_IMPEDANCE
from synth.errors import InputError, UnmakeableError
from synth.junctions import through_step
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.twoport import cascade, scattering
from synth.units import engineering

_USUAL_RIPPLE = 0.1  # dB
_PASS_BAND = (0.4, 0.65, 0.85)


class _Filter(CircuitSpec):
    order: Annotated[int, Field(ge=1, le=15, strict=True)]
    response: Literal["butterworth", "chebyshev"] | None = None
    ripple: Annotated[Level, Field(ge=0.001, le=3)] | None = None

    @property
    def ripple_db(self) -> float | None:
        """None for a flat response, which takes no notice of `ripple`."""
        if self.response == "butterworth":
            return None
        return self.ripple or (_USUAL_RIPPLE if self.response else None)


class SteppedLowpass(_Filter):
    """`frequency` is its cut-off: 3 dB down, or the edge of the ripple."""

    circuit: str = "stepped-lowpass"
    z_low: Annotated[Impedance, Field(lt=50)] = 20.0
    z_high: Annotated[Impedance, Field(gt=50)] | None = None

    @model_validator(mode="after")
    def _equal_ends(self) -> Self:
        if self.ripple_db and self.order % 2 == 0:
            raise InputError('an even Chebyshev low-pass has unequal ends. Give an odd "order".')
        return self

    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        thinnest = max(1.3 * shop.process.min_width, shop.medium.substrate.height / 6)
        z_high = self.z_high or min(120, int(shop.medium.line(thinnest).z0.item()))
        sections = filters.fitted_sections(self.order, self.ripple_db, self.z_low, z_high)
        if sections is None:
            raise UnmakeableError(
                f"lines of {self.z_low:g} and {z_high:g} Ω cannot give this response. Lower "
                '"z_low" or "ripple", or raise "z_high" or "order".'
            )
        lines = [line(f"section{n}", *section) for n, section in enumerate(sections, 1)]
        band = [engineering(x * shop.medium.frequency.item(), "Hz") for x in _PASS_BAND]
        chain = [{"part": "feed"}, *lines, {"part": "feed"}]
        return {"chain": chain, "exact_phase": False, "hold_at": band}


class CoupledBandpass(_Filter):
    circuit: str = "coupled-bandpass"
    bandwidth: Bandwidth

    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        fraction = self.bandwidth.of(shop.medium.frequency.item())
        if not 0.002 <= fraction <= 0.5:
            raise UnmakeableError(f"bandwidth: it is {fraction:.1%}. Give 0.2 % to 50 %.")
        sections: list[Entry] = [
            {"part": "coupled", "name": f"section{n}", "ends": "diagonal"}
            | {"z_even": round(even, 3), "z_odd": round(odd, 3)}
            for n, (even, odd) in enumerate(
                filters.coupled_sections(self.order, self.ripple_db, fraction), 1
            )
        ]
        length = {"length": f"{90 * _centre(sections, fraction, shop):.3f} deg"}
        wired = [between(f"j{n}", f"j{n + 1}", entry | length) for n, entry in enumerate(sections)]
        band = (shop.medium.frequency.item() * (1 + side * 1.25 * fraction) for side in (-1, 1))
        return {
            "circuit": [feed("j0", 1, "left"), *wired, feed(f"j{len(wired)}", 2, "right")],
            "sweep": {
                key: engineering(f, "Hz") for key, f in zip(("start", "stop"), band, strict=True)
            },
        }


def _centre(sections: list[Entry], fraction: float, shop: SizingContext) -> float:
    """Of the pass band of quarter-wave sections, which their two modes' speeds move a little."""
    ratios = 1 + (fraction + 0.02) * np.linspace(-1, 1, 61)
    medium = Medium(shop.medium.substrate.lossless(), ratios * shop.medium.frequency)
    chains, width = [], (line_width := strip_width(REFERENCE_IMPEDANCE, shop))
    for entry in sections:
        body = CoupledSpec.model_validate(entry).size(replace(shop, chained=False)).body
        assert body and body.width
        chains.append(through_step(medium, width, width := body.width))
        chains.append(from_s(body.response(Site(width), medium), "abcd"))
    whole = scattering(cascade(*chains, through_step(medium, width, line_width)))
    return float(np.average(ratios, weights=np.abs(whole[:, 1, 0]) ** 2))
