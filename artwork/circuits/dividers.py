"""The Wilkinson divider, the branch-line hybrid and the coupled-line coupler."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from artwork.circuits.base import CircuitSpec, Entry, between, feed, leg, line
from artwork.core.fields import Coupling, Length, millimetres
from artwork.parts.base import SizingContext
from artwork.parts.coupled import CoupledSpec
from artwork.parts.strips import strip_width
from synth import coupled
from synth.constants import REFERENCE_IMPEDANCE as Z0

_HALF_POWER = 10 * math.log10(2)


class Wilkinson(CircuitSpec):
    """Port 1 on the left divides equally between port 2 at the top and port 3 at the bottom."""

    circuit: str = "wilkinson"
    resistor: Literal["film", "chip"] = "film"

    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        z0, process = math.sqrt(2) * Z0, shop.process
        width = strip_width(z0, shop)
        length = shop.medium.line(width).length(90).item()
        resistor: Entry = {"part": "resistor", "shape": self.resistor, "value": 2 * Z0}
        if self.resistor == "film":
            # Small, so that it stays a resistor.
            sizes = {
                "width": max(0.1, process.min_resistor_width),
                "lead": 0.1,
                "land_width": width,
            }
            resistor |= {key: millimetres(size) for key, size in sizes.items()}
        height, beside_feed = shop.medium.substrate.height, (strip_width(Z0, shop) + width) / 2
        rise = max(beside_feed + width / 2 + 0.8 * height, length / 4)
        last = beside_feed + 1.25 * height

        def arm(out: str, back: str) -> Entry:
            # Each bows away from the other, where it is long enough for that.
            bowed = [leg(out, rise), "right", back, leg("right", last)]
            roomy = length > 2 * rise + last + width
            return line(f"arm-{out}", z0) | {"route": bowed if roomy else [out, "right"]}

        circuit = [
            feed("in", 1, "left"),
            between("in", "a", arm("up", "down")),
            between("in", "b", arm("down", "up")),
            between("a", "b", resistor | {"heading": "down"}),
            feed("a", 2, "up"),
            feed("b", 3, "down"),
        ]
        return {"circuit": circuit, "exact_phase": False}


class BranchLine(CircuitSpec):
    """Clockwise from the upper left: input, through, coupled and isolated."""

    circuit: str = "branch-line"
    coupling: Annotated[Coupling, Field(ge=1, le=10)] = _HALF_POWER
    port_spacing: Length | None = None

    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        share = 10 ** (-self.coupling / 10)
        along, across = Z0 * math.sqrt(1 - share), Z0 * math.sqrt(1 / share - 1)
        circuit = [
            between("a", "b", line("top", along)),
            between("d", "c", line("bottom", along)),
            between("a", "d", line("left", across) | {"heading": "down"}),
            between("b", "c", line("right", across) | {"heading": "down"}),
        ]
        side = shop.medium.line(strip_width(across, shop)).length(90).item()
        # Compensation lengthens the sides, so the ports end up a little further apart than this.
        spread = ((self.port_spacing or shop.port_spacing) - side) / 2
        clear = 3 * shop.medium.substrate.height + strip_width(Z0, shop)
        corners = ["left up", "right up", "right down", "left down"]
        for port, (joint, ways) in enumerate(zip("abcd", corners, strict=True), 1):
            out, away = ways.split()
            circuit.append(feed(joint, port, *_fan(out, away, spread, clear)))
        return {"circuit": circuit, "exact_phase": False}


class Coupler(CircuitSpec):
    """Input and through at the bottom, left and right; coupled and isolated at the top."""

    circuit: str = "coupler"
    coupling: Annotated[Coupling, Field(gt=0)]
    port_spacing: Length | None = None

    def plate_keys(self, shop: SizingContext) -> dict[str, Any]:
        pair = {"part": "coupled", "name": "pair", "coupling": f"{self.coupling:.9g} dB"}
        width, gap = CoupledSpec.model_validate(pair).cross_section(shop.medium)
        height = shop.medium.substrate.height
        length = coupled.analyse(width, gap, shop.medium.substrate, shop.medium.frequency).length(
            90
        )
        spread = ((self.port_spacing or shop.port_spacing) - length.item()) / 2
        clear = 3 * height + strip_width(Z0, shop)
        circuit = [between(["a1", "a3"], ["a2", "a4"], pair)]
        corners = ["left down", "right down", "left up", "right up"]
        for port, (out, away) in enumerate(map(str.split, corners), 1):
            # The strips part at once, and take the feed's width once they have.
            route = [leg(out, width / 2 + 0.001), leg(away, width + height)]
            corner = {"part": "line", "name": f"corner{port}", "width": millimetres(width)}
            circuit.append(between(f"a{port}", f"b{port}", corner | {"route": route}))
            circuit.append(feed(f"b{port}", port, *_fan(away, out, spread, clear)))
        return {"circuit": circuit}


def _fan(out: str, aside: str, spread: float, clear: float) -> list[str]:
    """The route of a feed, with a step aside if its port must move."""
    return [leg(out, clear), leg(aside, max(spread, clear)), out] if spread > 0 else [out]
