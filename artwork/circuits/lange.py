"""The Lange coupler."""

import math
from typing import Any

import numpy as np

from artwork.circuits.base import (
    LOSSY,
    MATCHED,
    FourPort,
    between,
    feed,
    line,
    matched,
    phase_between,
)
from artwork.core.component import SizingContext
from artwork.core.goals import Aim, Goal
from artwork.core.netlist import Netlist
from artwork.parts.lange import HALF_POWER, Crossing, Fingers, LangeCoupling, LangeFingers
from artwork.parts.strips import strip_width
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.junctions import highest_frequency
from synth.network.response import Response

_COUPLING_OFF, _PHASE_OFF = 0.3, 2.0  # dB and degrees
_SIDE = 0.15  # of the frequency: the coupling is the same this far below it and above it
# Above this share of the junction models' highest frequency, each port gets a line of so many
# degrees for tuning to match it with. A symmetric hybrid that is matched is also isolated.
_THICK_SLAB, _LEAD = 0.6, 45


class Lange(FourPort):
    """Input and isolated on the left, at the top and the bottom; coupled and through on the right,
    at the top and the bottom."""

    kind = "lange"

    coupling: LangeCoupling = HALF_POWER
    """How far the coupled port is under the input, in the middle of the band."""
    fingers: Fingers = 4
    """How many fingers lie side by side. Six have wider gaps, and are narrower."""
    crossing: Crossing | None = None
    """What joins the fingers. Default: wires, or bridges if the fingers are thinner than a wire."""

    def netlist(self, context: SizingContext) -> Netlist:
        keys = {"coupling": self.coupling, "fingers": self.fingers, "crossing": self.crossing}
        parts = [between(["a1", "a4"], ["a2", "a3"], LangeFingers(name="fingers", **keys))]
        # The fingers are about as long as this, and tuning may shorten them.
        apart = context.medium.line(strip_width(REFERENCE_IMPEDANCE, context)).length(80).item()
        corners = [("left", "up"), ("right", "down"), ("right", "up"), ("left", "down")]
        thick = context.medium.frequency > _THICK_SLAB * highest_frequency(context.medium.substrate)
        for port, (out, away) in enumerate(corners, 1):
            node = f"a{port}"
            if thick:
                lead = line(f"lead{port}", REFERENCE_IMPEDANCE, _LEAD, route=[out])
                parts.append(between(node, node := f"b{port}", lead))
            parts.append(feed(node, port, *self.fan(out, away, apart, context)))
        return Netlist(parts, exact_phase=False, port_spacing=self.port_spacing or 0.0)

    def alternatives(self) -> list[dict[str, Any]]:
        bridges = [{"crossing": "bridge"}] if self.crossing == "wire" else []
        return [*bridges, {"fingers": 6 if self.fingers == 4 else 4}]

    def concessions(self) -> list[dict[str, Any]]:
        return [{"coupling": f"{db} dB"} for db in (3, 4.5, 6) if db > self.coupling]

    def goals(self, frequency: float) -> list[Goal]:
        band, level = (frequency, frequency), -self.coupling
        through = 10 * math.log10(1 - 10 ** (level / 10))
        return [
            Goal.on_s((3, 1), "coupling", band, level - _COUPLING_OFF, level + _COUPLING_OFF),
            Goal.on_s((2, 1), "output at port 2", band, low=through - LOSSY, cause="loss"),
            phase_between(frequency, (3, 2), 90, _PHASE_OFF),
            *matched((1, 2, 3, 4), frequency),
            Goal.on_s((4, 1), "leak to the isolated port", band, high=-MATCHED),
        ]

    def aim(self, frequency: float) -> Aim:
        wanted = 10 ** (-self.coupling / 20)

        def residual(response: Response) -> Complexes:
            below, s, above = response.s
            # Loss is shared between the outputs, as far as the coupling's limits allow.
            kept = max(float(np.linalg.norm(s[:, 0])), 10 ** (-_COUPLING_OFF / 40))
            shares = [abs(each[2, 0]) / np.linalg.norm(each[:, 0]) for each in (below, above)]
            errors = [3 * (abs(s[2, 0]) - wanted * kept), 2 * (shares[1] - shares[0])]
            quadrature = np.angle(s[2, 0] / s[1, 0] / 1j)
            return np.array([*errors, quadrature, s[3, 0], s[0, 0] / 2, s[2, 2] / 2])

        return Aim(frequency * np.array([1 - _SIDE, 1, 1 + _SIDE]), residual)
