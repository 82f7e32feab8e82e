"""A radial stub."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from shapely import Polygon

from artwork.core.cell import Cell, Net, entry_pin
from artwork.core.component import SizingContext
from artwork.core.fields import millimetres
from artwork.core.part import Site
from artwork.core.process import Process
from artwork.parts.dc_tap import DC_LEAD_WIDTH, DC_PAD, DcTap
from artwork.parts.endings import RfShort
from artwork.parts.lands import onto_pad, roomy_gap
from synth.constants import LIGHT_SPEED, MU_0, Complexes
from synth.errors import UnmakeableError
from synth.junctions import discontinuities
from synth.medium import Medium
from synth.network.twoport import cascade, left_open, series, strip
from synth.records import record
from synth.substrate import Substrate

# Of the frequency at which a fan is a short. docs/models.md has its error in and past this range.
MODEL_RANGE = (0.5, 1.5)
_FAN_ANGLE = math.radians(70)
# µ0·h. A current that spreads has less than the staircase; from openEMS on seven lone fans.
# benchmarks/junction_waves.py checks it.
_FAN_INDUCTANCE = -0.065


@record
class Radial(RfShort):
    """A fan that is an RF short where the strip ends. Any DC pad lies beside that point."""

    radius: float
    process: Process
    tap: DcTap | None = None

    @staticmethod
    def sized(
        context: SizingContext, width: float, radius: float | None, tap: DcTap | None = None
    ) -> "Radial":
        """A fan of this radius. With none given, bisection finds the one at which its reactance is
        zero."""
        site, small = Site(width), Radial(0, context.process, tap)
        low = 2 * small._neck(site)
        if radius is not None:
            if radius < low:
                least = math.ceil(round(low * 1e3, 6) + 0.5) / 1e3
                raise UnmakeableError(
                    f'the radius is too small for its strip. Give radius = "{least:g} mm" or more, '
                    "or leave it out."
                )
            return replace(small, radius=radius)
        high = context.medium.line(small._neck(site)).length(90).item()

        def too_long(radius: float) -> bool:
            chain = replace(small, radius=radius)._fan(site, context.medium)
            return bool(chain[0, 0, 0].real < 0)

        if low >= high or too_long(low):
            raise UnmakeableError(
                f"a radial stub at this frequency is under {low:g} mm, too small for its neck. "
                'Use end = "bypass".'
            )
        while high - low > 2e-4:
            middle = (low + high) / 2
            low, high = (low, middle) if too_long(middle) else (middle, high)
        return replace(small, radius=round(low, 3))

    def cell(self, site: Site) -> Cell:
        neck = self._neck(site)
        apex = self._apex(site)
        half = _FAN_ANGLE / 2
        # A chamfer keeps the two outer corners blunt, so that they etch like any other.
        chamfer = min(max(0.1, self.process.min_width), self.radius / 10)
        angles = np.linspace(-1, 1, 49) * (half - chamfer / self.radius)
        arc = [(apex + self.radius * math.cos(a), self.radius * math.sin(a)) for a in angles]
        x, y = ((self.radius - chamfer) * f(half) for f in (math.cos, math.sin))
        hub = [(neck, neck / 2), (-neck / 2, neck / 2), (-neck / 2, -neck / 2), (neck, -neck / 2)]
        fan = Polygon([*hub, (apex + x, -y), *arc, (apex + x, y)])
        radius = (
            f"R of {math.degrees(_FAN_ANGLE):.0f}° fan",
            (apex + self.radius, 0.0),
            self.radius,
            0.5,
        )
        own = Cell((entry_pin(site.before),), ((Net.ENTRY, fan),), dimensions=(radius,))
        if self.tap is None:
            return own
        tap = self.tap.cell(neck / 2 + DC_PAD / 4 + self._further_out)
        return replace(own, metal=own.metal + tap.metal).carrying(tap)

    def nport(self, site: Site, medium: Medium) -> Complexes:
        neck = self._neck(site)
        onto_hub = onto_pad(medium, site.before, neck, neck)
        tap = [self.tap.load(medium, site.to_edge, self._further_out)] if self.tap else []
        return left_open(cascade(onto_hub, *tap, self._fan(site, medium)))

    def short_frequency(self, site: Site, substrate: Substrate) -> float:
        """The lowest frequency in Hz at which its reactance is zero."""
        # The frequency at which its radius is a quarter wave in air lies above that.
        steps = np.linspace(0.01, 1, 100) * LIGHT_SPEED / (4 * self.radius)
        across = self._fan(site, Medium(substrate, steps))[:, 0, 0].real
        past = int(np.argmax(across < 0)) or len(steps) - 1
        return float(np.interp(0, across[[past, past - 1]], steps[[past, past - 1]]))

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        return {"radius": millimetres(self.radius)} | (self.tap.frozen_keys() if self.tap else {})

    def _neck(self, site: Site) -> float:
        """The width of the fan's neck. Half of it is the notch between the fan and the DC lead,
        which must stay open."""
        notch = max(roomy_gap(self.process), 1.6 * self.process.etch_compensation)
        lead = self.tap.width if self.tap else DC_LEAD_WIDTH
        return max(site.before, lead, self.process.min_width, 2 * notch)

    @property
    def _further_out(self) -> float:
        """A network's parts stand towards the fan, so its lead runs on until they pass outside."""
        beside = self.radius * math.sin(_FAN_ANGLE / 2) - DC_PAD
        return round(max(beside, 0.0), 3) if self.tap and self.tap.network else 0.0

    def _apex(self, site: Site) -> float:
        return self._neck(site) * (1 - 0.5 / math.tan(_FAN_ANGLE / 2))

    def _fan(self, site: Site, medium: Medium) -> Complexes:
        """The chain matrix of the fan, in which each arc acts as a strip as wide as the arc is
        long."""
        neck = self._neck(site)
        inner = neck - self._apex(site)
        span = self.radius - inner
        return cascade(
            strip(medium.line(neck), neck),
            series(medium.j_omega * MU_0 * medium.substrate.height * _FAN_INDUCTANCE),
            discontinuities.flare(medium, lambda t: _FAN_ANGLE * (inner + t * span), span),
            discontinuities.open_end(medium, _FAN_ANGLE * self.radius),
        )
