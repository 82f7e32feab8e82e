"""Matching any load to 50 Ω. The load is connected at port 2."""

import cmath
import math
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from artwork.circuits.base import LOSSY, MATCHED, CircuitSpec, line
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Band, Bandwidth, Complex
from artwork.core.goals import Goal, level_of
from artwork.core.netlist import Netlist
from artwork.core.table import written_keys
from artwork.parts import Feed, Stub
from artwork.parts.lands import via_pad_side
from artwork.parts.strips import strip_width
from synth import filters
from synth.amplifier.matching import REACHABLE, line_and_stub
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Floats
from synth.errors import InputError, UnmakeableError
from synth.network.conversions import reflection
from synth.network.response import Response
from synth.units import Angle

_MATCHED = 1e-3


class Match(CircuitSpec):
    """A stub or a transformer that matches `load` to 50 Ω."""

    kind = "match"

    load: Complex  # Ω
    method: Literal["stub", "transformer"] = "stub"
    end: Literal["open", "short"] = "open"
    sections: Annotated[int, Field(ge=1, le=12, strict=True)] = 1
    bandwidth: Bandwidth | None = None

    @model_validator(mode="after")
    def _passive(self) -> Self:
        if self.load.real <= 0 or abs(reflection(self.load)) > REACHABLE:
            raise InputError(
                f'load: it reflects over {REACHABLE:.0%}. Give it in ohms, like "60-j80".'
            )
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", "load"

    def netlist(self, context: SizingContext) -> Netlist:
        gamma = complex(reflection(self.load))
        chain: list[Primitive] = []
        if abs(gamma) > _MATCHED:
            chain = (self._stub if self.method == "stub" else self._transformer)(gamma, context)
        return replace(Netlist.chain(Feed(), *chain), port_kinds=("connector", "device"))

    def alternatives(self) -> list[dict[str, Any]]:
        more = [{"sections": self.sections + 2}] if self.method == "transformer" else []
        other = {"method": "stub" if self.method == "transformer" else "transformer"}
        end = [{"end": "short" if self.end == "open" else "open"}] if self.method == "stub" else []
        return [*more, *end, other]

    def concessions(self) -> list[dict[str, Any]]:
        narrower = [
            written_keys(self.model_copy(update={"bandwidth": Band(b.hertz / n, b.fraction / n)}))[
                "bandwidth"
            ]
            for n in (2, 4)
            if (b := self.bandwidth)
        ]
        return [{"bandwidth": text} for text in narrower]

    def goals(self, frequency: float) -> list[Goal]:
        """With the load at port 2. A transformer is held to its theory, if that gives less."""
        gamma = complex(reflection(self.load))
        fraction = min(self.bandwidth.of(frequency), 1.99) if self.bandwidth else 0.0
        band, least = (frequency * (1 - fraction / 2), frequency * (1 + fraction / 2)), MATCHED
        if fraction and self.method == "transformer":
            ratio = (1 + abs(gamma)) / (1 - abs(gamma))
            ripple = filters.transformer_reflection(ratio, self.sections, fraction)
            least = min(least, -20 * math.log10(max(ripple, 1e-9)) - 3)

        def return_loss(response: Response) -> Floats:
            return -level_of(response.terminated([0, gamma]).s[:, 0, 0])

        def gain(response: Response) -> Floats:
            return level_of(response.terminated([0, gamma]).s[:, 1, 0])

        centre = (frequency, frequency)
        return [
            Goal(
                "input_return_loss", "return loss with the load", band, return_loss, least, step=4
            ),
            Goal("gain", "power in the load", centre, gain, low=-3 * LOSSY, cause="loss"),
        ]

    def _stub(self, gamma: complex, context: SizingContext) -> list[Primitive]:
        """The shorter solution. Half a wave more makes room where a length is too short to draw."""
        width, process = strip_width(Z0, context), context.process
        per_mm = 1 / context.medium.line(width).length(1).item()
        room = width / 2 + context.medium.substrate.height
        if self.end == "short":
            room = max(room, via_pad_side(process) / 2 + 1.3 * process.via_edge_clearance)
        solutions = [
            [section.degrees + 180 * (section.degrees < room * per_mm) for section in sections]
            for sections in line_and_stub(gamma.conjugate(), self.end)
        ]
        distance, length = min(solutions, key=sum)
        stub = Stub(name="stub", z0=Z0, length=Angle(round(length, 3)), end=self.end)
        return [stub, line("line", Z0, distance)]

    def _transformer(self, gamma: complex, context: SizingContext) -> list[Primitive]:
        """A 50 Ω line first turns the load into a resistance: the nearer one that can be made."""
        fraction = self.bandwidth.of(context.medium.frequency.item()) if self.bandwidth else None
        if fraction and fraction >= 2:
            raise UnmakeableError("bandwidth: it reaches DC. Give under 200 %.")
        highest = context.medium.line(1.1 * context.process.min_width).z0.item()
        turn, ratio = math.degrees(cmath.phase(gamma)) / 2, (1 + abs(gamma)) / (1 - abs(gamma))
        options = []
        for degrees, ohms in ((turn % 180, Z0 * ratio), ((turn + 90) % 180, Z0 / ratio)):
            impedances = filters.transformer(ohms, self.sections, fraction)
            options.append((max(impedances) > highest, round(degrees, 1) % 180, impedances))
        _, degrees, impedances = min(options)
        steps: list[Primitive] = [line(f"section{n}", z0) for n, z0 in enumerate(impedances, 1)]
        return [*steps, line("line", Z0, degrees)] if degrees else steps
