"""The stepped-impedance low-pass and the coupled-line band-pass."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from artwork.design.fields import Bandwidth, Impedance, Level
from artwork.parts.base import Workshop
from artwork.specs.base import CircuitSpec, between, feed, line
from synth import filters
from synth.errors import InputError, UnmakeableError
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

    def plate_keys(self, shop: Workshop) -> dict[str, Any]:
        thinnest = max(1.3 * shop.process.min_width, shop.medium.substrate.height / 10)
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

    def plate_keys(self, shop: Workshop) -> dict[str, Any]:
        fraction = self.bandwidth.of(shop.medium.frequency.item())
        if not 0.002 <= fraction <= 0.5:
            raise UnmakeableError(f"bandwidth: it is {fraction:.1%}. Give 0.2 % to 50 %.")
        circuit = [feed("j0", 1, "left")]
        for n, modes in enumerate(filters.coupled_sections(self.order, self.ripple_db, fraction)):
            pair = {"part": "coupled", "name": f"section{n + 1}", "ends": "diagonal"}
            sizes = {"z_even": round(modes[0], 3), "z_odd": round(modes[1], 3)}
            circuit.append(between(f"j{n}", f"j{n + 1}", pair | sizes))
        return {"circuit": [*circuit, feed(f"j{self.order + 1}", 2, "right")]}
