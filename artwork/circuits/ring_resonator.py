"""The ring resonator, from whose resonances a laboratory finds the substrate's permittivity."""

import math

import numpy as np

from artwork.circuits.base import CircuitSpec, between, feed
from artwork.core.component import SizingContext
from artwork.core.fields import Length
from artwork.core.goals import Aim, Goal
from artwork.core.netlist import Netlist
from artwork.core.plate import Sweep
from artwork.parts.ring import Ring
from synth.constants import Floats
from synth.network.response import Response

_OFF = 0.3  # per cent by which its resonance may be off
_REACH = 0.03  # of the frequency, on either side of it


class RingResonator(CircuitSpec):
    """A loosely coupled ring between ports 1 and 2. `frequency` is its first resonance."""

    kind = "ring-resonator"

    width: Length | None = None
    """The width of the ring. Default: that of a 50 Ω line."""
    gap: Length | None = None
    """The gap between the ring and each lead. Default: one that hardly loads the ring."""

    def netlist(self, context: SizingContext) -> Netlist:
        ring, frequency = (
            Ring(name="ring", width=self.width, gap=self.gap),
            context.medium.frequency,
        )
        start, stop = (float(f"{frequency.item() * (1 + x):.6g}") for x in (-_REACH, _REACH))
        parts = [feed("in", 1, "left"), between("in", "out", ring), feed("out", 2, "right")]
        return Netlist(parts, exact_phase=False, sweep=Sweep(start=start, stop=stop, points=201))

    def goals(self, frequency: float) -> list[Goal]:
        def off(response: Response) -> Floats:
            return np.full(len(response.frequencies), 100 * (resonance(response) / frequency - 1))

        band = (frequency * (1 - _REACH), frequency * (1 + _REACH))
        meaning = "offset of the first resonance"
        return [Goal("resonance", meaning, band, off, -_OFF, _OFF, unit="%", step=_OFF)]

    def aim(self, frequency: float) -> Aim:
        def residual(response: Response) -> Floats:
            return np.array([3 * math.pi * (resonance(response) / frequency - 1)])

        return Aim(frequency * (1 + _REACH * np.linspace(-1, 1, 9)), residual)


def resonance(response: Response) -> float:
    """The frequency in Hz of the one peak of S21, which need not fall on a row.

    Near a resonance S21·(x - pole) is a slow function of frequency, which a line follows.
    """
    f, through = response.frequencies, response.s[:, 1, 0]
    x = f / f.mean() - 1
    terms = np.column_stack([through, np.vander(x, 3)])
    return float(f.mean() * (1 + np.linalg.lstsq(terms, through * x)[0][0].real))
