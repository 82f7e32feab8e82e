"""The rat-race hybrid: a ring of one and a half wavelengths."""

import math
from typing import Any, Literal

import numpy as np

from artwork.circuits.base import (
    CircuitSpec,
    between,
    feed,
    leg,
    line,
    matched,
    phase_between,
    split,
)
from artwork.core.component import SizingContext
from artwork.core.fields import Length
from artwork.core.goals import Aim, Goal
from artwork.core.netlist import Instance, Netlist
from artwork.core.pose import Heading
from artwork.core.route import Straight, Turn
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.errors import UnmakeableError
from synth.network.response import Response

_RING = math.sqrt(2) * REFERENCE_IMPEDANCE
_BALANCE, _ISOLATION, _PHASE_OFF = 0.2, 25.0, 3.0  # dB, dB and degrees


class RatRace(CircuitSpec):
    """Port 1, the sum, is on the left. It divides in phase between port 2 at the top and port 3 at
    the bottom. Port 4, the difference, follows port 3, and divides in antiphase."""

    kind = "rat-race"

    shape: Literal["round", "folded"] = "round"
    """A circle, or a rectangle with its long arm folded inside, which takes half the area."""
    port_spacing: Length | None = None
    """The least distance between the round one's two lower ports. Default: what a housing needs."""

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "sum", "output1", "output2", "difference"

    def netlist(self, context: SizingContext) -> Netlist:
        width = strip_width(_RING, context)
        quarter = context.medium.line(width).length(90).item()
        draw = self._round if self.shape == "round" else self._folded
        parts = [feed("n1", 1, "left"), *draw(quarter, width, context)]
        return Netlist(parts, exact_phase=False, port_spacing=self.port_spacing or 0.0)

    def _round(self, quarter: float, width: float, context: SizingContext) -> list[Instance]:
        arcs = [
            ("n1", "n3", 270, 1),
            ("n3", "n4", 330, 1),
            ("n4", "n2", 30, 3),
            ("n2", "n1", 210, 1),
        ]
        parts = [
            between(
                start,
                end,
                line(f"arm{start[1]}{end[1]}", _RING, 90 * n, route=[Turn(60 * n, "auto")]),
                Heading.of(heading),
            )
            for start, end, heading, n in arcs
        ]
        # Each feed leaves along a radius. Those at the bottom end up a radius and a lead apart.
        clear = width + strip_width(REFERENCE_IMPEDANCE, context) + context.medium.substrate.height
        spacing = 1.05 * (self.port_spacing or context.port_spacing)
        lead = round(max(clear + context.bend_radius, spacing - 3 * quarter / math.pi), 3)
        for port, slant, edge in ((2, 120, "up"), (3, 240, "down"), (4, 300, "down")):
            parts.append(feed(f"n{port}", port, Straight(lead, slant), edge))
        return parts

    def _folded(self, quarter: float, width: float, context: SizingContext) -> list[Instance]:
        height, feed_width = (
            context.medium.substrate.height,
            strip_width(REFERENCE_IMPEDANCE, context),
        )
        # From a tee to a corner, and between two parallel runs.
        beside = (width + feed_width) / 2 + max(height, context.bend_radius)
        apart = max(width + 2 * height, 2.02 * context.bend_radius, 0.2 * quarter)
        near = max(beside, 0.25 * quarter)
        side = 2 * (quarter - near)
        if side - 2 * near - apart < 0.8 * apart:
            raise UnmakeableError(
                'its arms are too short to fold. Use shape = "round", or a thinner substrate.'
            )
        corner = leg("right", near)
        long_arm = [leg("up", near), "left", leg("up", apart), "right", "up", "left"]
        return [
            between("n1", "n2", line("arm12", _RING, route=["up", corner])),
            between("n1", "n3", line("arm13", _RING, route=["down", corner])),
            between("n3", "n4", line("arm34", _RING, route=["right", leg("up", near)])),
            between("n4", "n2", line("arm42", _RING, 270, route=long_arm)),
            feed("n2", 2, "up"),
            feed("n3", 3, "down"),
            feed("n4", 4, "right"),
        ]

    def alternatives(self) -> list[dict[str, Any]]:
        return [{"shape": "folded" if self.shape == "round" else "round"}]

    def aim(self, frequency: float) -> Aim:
        def residual(response: Response) -> Complexes:
            [s] = response.s
            outputs = [s[1, 0] / s[2, 0] - 1, s[1, 3] / s[2, 3] + 1]
            return np.array([*outputs, s[3, 0], s[2, 1], *np.diag(s)])

        return Aim(np.array([frequency]), residual)

    def goals(self, frequency: float) -> list[Goal]:
        band = (frequency, frequency)
        return [
            *split(frequency, (0.5, 0.5), _BALANCE),
            phase_between(frequency, (2, 3), 0, _PHASE_OFF),
            *matched((1, 2, 3, 4), frequency),
            Goal.on_s((4, 1), "leak to the difference port", band, high=-_ISOLATION),
            Goal.on_s((3, 2), "leak between the outputs", band, high=-_ISOLATION),
        ]
