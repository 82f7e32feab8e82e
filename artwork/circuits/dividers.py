"""The branch-line hybrid and the coupled-line coupler."""

import math
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from artwork.circuits.base import (
    EXACT,
    LOSSY,
    MATCHED,
    FourPort,
    between,
    feed,
    leg,
    line,
    matched,
    split,
)
from artwork.core.component import SizingContext
from artwork.core.fields import Coupling
from artwork.core.goals import Aim, Goal
from artwork.core.netlist import Netlist
from artwork.core.pose import Heading
from artwork.parts import Coupled, Line
from artwork.parts.strips import strip_width
from synth import coupled
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Complexes
from synth.network.response import Response

_HALF_POWER = 10 * math.log10(2)


class BranchLine(FourPort):
    """Clockwise from the upper left: input, through, coupled and isolated."""

    kind = "branch-line"

    coupling: Annotated[Coupling, Field(ge=1, le=10)] = _HALF_POWER
    """How far the coupled port is under the input."""

    def netlist(self, context: SizingContext) -> Netlist:
        share = 10 ** (-self.coupling / 10)
        along, across = Z0 * math.sqrt(1 - share), Z0 * math.sqrt(1 / share - 1)
        parts = [
            between("a", "b", line("top", along)),
            between("d", "c", line("bottom", along)),
            between("a", "d", line("left", across), Heading.DOWN),
            between("b", "c", line("right", across), Heading.DOWN),
        ]
        # Compensation lengthens the sides, so the ports end up a little further apart than this.
        side = context.medium.line(strip_width(across, context)).length(90).item()
        corners = [("left", "up"), ("right", "up"), ("right", "down"), ("left", "down")]
        for port, (node, (out, away)) in enumerate(zip("abcd", corners, strict=True), 1):
            parts.append(feed(node, port, *self.fan(out, away, side, context)))
        return Netlist(parts, exact_phase=False, port_spacing=self.port_spacing or 0.0)

    def concessions(self) -> list[dict[str, Any]]:
        return [{"coupling": f"{db} dB"} for db in (8, 6, 3) if db < self.coupling - 0.5]

    def goals(self, frequency: float) -> list[Goal]:
        share = 10 ** (-self.coupling / 10)
        isolation = Goal.on_s((4, 1), "leak to the isolated port", (frequency,) * 2, high=-MATCHED)
        return [*split(frequency, (1 - share, share)), *matched([1], frequency), isolation]


class Coupler(FourPort):
    """Input and through at the bottom, left and right; coupled and isolated at the top."""

    kind = "coupler"

    coupling: Annotated[Coupling, Field(gt=0)]
    """How far the coupled port is under the input."""

    def netlist(self, context: SizingContext) -> Netlist:
        pair, medium = Coupled(name="pair", coupling=self.coupling), context.medium
        width, gap = pair.cross_section(medium)
        length = coupled.analyse(width, gap, medium.substrate, medium.frequency).length(90).item()
        parts = [between(["a1", "a3"], ["a2", "a4"], pair)]
        corners = [("left", "down"), ("right", "down"), ("left", "up"), ("right", "up")]
        for port, (out, away) in enumerate(corners, 1):
            # The strips part at once, since an arc would go on coupling, and then take the feed's
            # width.
            route = [leg(out, width / 2 + 0.001), leg(away, width + medium.substrate.height)]
            corner = Line(name=f"corner{port}", width=width, route=route, bend_radius=0)
            parts.append(between(f"a{port}", f"b{port}", corner))
            parts.append(feed(f"b{port}", port, *self.fan(away, out, length, context)))
        return Netlist(parts, port_spacing=self.port_spacing or 0.0)

    def concessions(self) -> list[dict[str, Any]]:
        return [{"coupling": f"{db} dB"} for db in (6, 10, 15, 20) if db > self.coupling][:3]

    def goals(self, frequency: float) -> list[Goal]:
        band, level = (frequency, frequency), -self.coupling
        through = 10 * math.log10(1 - 10 ** (level / 10))
        return [
            Goal.on_s((3, 1), "coupling", band, level - EXACT, level + EXACT),
            Goal.on_s((2, 1), "output at port 2", band, low=through - LOSSY, cause="loss"),
            *matched([1], frequency),
            # Microstrip's two modes differ in speed, so little directivity can be implied.
            Goal.on_s((4, 1), "leak to the isolated port", band, high=level),
        ]

    def aim(self, frequency: float) -> Aim:
        def residual(response: Response) -> Complexes:
            """The coupling as asked, alike on both sides of the centre, and a match."""
            below, centre, above = np.abs(response.s[:, 2, 0]) * 10 ** (self.coupling / 20)
            return np.array([centre - 1, (above - below) / 2, response.s[1, 0, 0] / 2])

        return Aim(frequency * np.array([0.85, 1, 1.15]), residual)
