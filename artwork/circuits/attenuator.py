"""A fixed attenuator of film or chip resistors.

It is a row of matched T pads. A T has one node, so it can be made short. The less each pad takes,
the less the inductance of its way to ground counts; a second shunt arm halves that inductance.
"""

import math
from dataclasses import replace
from itertools import product
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from artwork.circuits.base import LARGE_CHIPS, MATCHED, CircuitSpec, between, feed
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Level
from artwork.core.goals import Aim, Goal, level_of
from artwork.core.netlist import Netlist
from artwork.core.part import Site
from artwork.core.pose import Heading
from artwork.parts import Line, Resistor
from artwork.parts.strips import strip_width
from synth import chips, junctions
from synth.constants import REFERENCE_IMPEDANCE as Z0
from synth.constants import Complexes
from synth.medium import Medium
from synth.network.conversions import from_s, impedance
from synth.network.response import Response
from synth.network.twoport import cascade, entries, reverse, scattering, shunt, strip
from synth.records import record
from synth.stock import E96, nearest_stock_value

_OFF = 0.2  # dB
_BAND = np.linspace(0.02, 1, 6)  # of the frequency. A Touchstone file's first row stands for DC
_MOST_SECTIONS = 8
# In dB·GHz·mm of slab: the field solver finds a film pad on alumina flat to 0.1 dB up to this.
_FLAT_UP_TO = 52.0
_NECKS = (0.0, 0.15, 0.3, 0.6, 1.0)  # mm


@record
class _Pad:
    """One T: its parts from an end to its node, and those from its node to the ground."""

    half: list[Primitive]
    arms: list[Resistor]


class Attenuator(CircuitSpec):
    """A matched loss between ports 1 and 2, from DC up to `frequency`."""

    kind = "attenuator"
    exacting = True

    loss: Annotated[Level, Field(ge=0.5, le=30)]
    """By how much it attenuates."""
    resistor: Literal["film", "chip"] = "film"
    """Whether its resistors are printed films or 0402 chips."""
    sections: Annotated[int, Field(ge=1, le=_MOST_SECTIONS, strict=True)] | None = None
    """How many T pads share the loss. Default: the fewest that keep it flat."""

    def netlist(self, context: SizingContext) -> Netlist:
        pad, count = (self._of_films if self.resistor == "film" else self._of_chips)(context)
        row = [*pad.half, None, *reversed(pad.half)]
        # The pads of the vias must stay apart.
        process, height = context.process, context.medium.substrate.height
        apart = process.via_diameter + max(
            2 * process.via_ring + height / 2, process.min_via_spacing
        )
        spacer = [Line(width=strip_width(Z0, context), length=round(apart / 2, 3))]
        parts, node = [feed("n0", 1, "left")], 0
        for part in [*row, *[*spacer * (self.resistor == "film"), *row] * (count - 1)]:
            if part:
                parts.append(between(f"n{node}", f"n{(node := node + 1)}", part))
            else:
                ways = zip(pad.arms, (Heading.DOWN, Heading.UP), strict=False)
                parts += [between(f"n{node}", (), arm, way) for arm, way in ways]
        return Netlist([*parts, feed(f"n{node}", 2, "right")], exact_phase=False)

    def goals(self, frequency: float) -> list[Goal]:
        band, level = (_BAND[0] * frequency, frequency), -self.loss
        return [
            Goal.on_s((2, 1), "transmission", band, level - _OFF, level + _OFF),
            *(Goal.on_s((n, n), f"reflection at port {n}", band, high=-MATCHED) for n in (1, 2)),
        ]

    def aim(self, frequency: float) -> Aim:
        def residual(response: Response) -> Complexes:
            s = response.s
            off = (level_of(s[:, 1, 0]) + self.loss) / _OFF * 10 ** (-MATCHED / 20)
            return np.asarray(np.array([off, s[:, 0, 0] / 2, s[:, 1, 1] / 2]) / 3, complex)

        return Aim(frequency * _BAND, residual)

    def weakness(self) -> str:
        return LARGE_CHIPS if self.resistor == "chip" else ""

    def alternatives(self) -> list[dict[str, Any]]:
        return [{"resistor": "film"}] if self.resistor == "chip" else []

    def _of_films(self, context: SizingContext) -> tuple[_Pad, int]:
        process, line = context.process, strip_width(Z0, context)
        size = context.medium.frequency.item() / 1e9 * context.medium.substrate.height
        needed = math.ceil(self.loss / min(_FLAT_UP_TO / size, 20))
        count = self.sections or min(needed, _MOST_SECTIONS)
        in_series, to_ground = _tee(self.loss / count)
        lead = max(2 * process.level_overlap, process.min_width, process.narrowest_gap)

        def film(ohms: float, width: float, **keys: Any) -> Resistor:
            squares, shortest = ohms / process.sheet_resistance, 1.25 * process.narrowest_gap
            width = round(max(width, shortest / squares, process.min_resistor_width), 3)
            length = round(squares * width, 4)
            vary = {"length": [max(0.8 * length, process.narrowest_gap), 1.2 * length]}
            return Resistor(shape="film", width=width, length=length, lead=lead, vary=vary, **keys)

        # A long film is a lossy line, so a high resistance is not doubled for a second arm.
        arms = 2 if to_ground < 150 else 1
        ohms = arms * to_ground
        arm = film(ohms, min(0.25 * process.sheet_resistance / ohms, line / 3), connection="shunt")
        link = Line(z0=Z0, length=round((arm.width or 0) / 2 + process.level_overlap + lead, 3))
        return _Pad([film(in_series, line - 2 * process.level_overlap), link], [arm] * arms), count

    def _of_chips(self, context: SizingContext) -> tuple[_Pad, int]:
        """A chip cannot be tuned, so each arrangement is tried, with its loss centred."""
        medium = Medium(context.medium.substrate, context.medium.frequency * _BAND)
        tried = []
        for count in [self.sections] if self.sections else range(1, _MOST_SECTIONS + 1):
            for arms, outer, inner in product((1, 2), _NECKS, _NECKS):
                loss = self.loss
                for _ in range(2):
                    pad = _chip_pad(loss / count, arms, outer, inner, context)
                    s = _response(pad, count, context, medium)
                    off = -level_of(s[:, 1, 0]) - self.loss
                    loss -= np.clip((off.max() + off.min()) / 2, -_OFF, _OFF)
                worst = max(
                    np.abs(off).max() / _OFF, np.abs(s[:, 0, 0]).max() * 10 ** (MATCHED / 20)
                )
                if worst < 0.6:
                    return pad, count
                tried.append((worst * 1.1**count, pad, count))
        return min(tried, key=lambda each: each[0])[1:]


def _tee(loss: float) -> tuple[float, float]:
    """Each series resistance of a matched T of so many dB, and its resistance to ground."""
    ratio = 10 ** (loss / 20)
    return Z0 * (ratio - 1) / (ratio + 1), 2 * Z0 * ratio / (ratio**2 - 1)


def _chip_pad(loss: float, arms: int, outer: float, inner: float, context: SizingContext) -> _Pad:
    """Necks of thin line, `outer` and `inner` mm long, offset the capacitance of the lands."""
    in_series, to_ground = _tee(loss)
    chip = Resistor(shape="chip", value=nearest_stock_value(in_series, E96))
    arm = Resistor(
        shape="chip", value=nearest_stock_value(arms * to_ground, E96), connection="shunt"
    )
    width = round(max(context.medium.substrate.height / 5, 2 * context.process.min_width), 3)
    covered, least = chips.PACKAGES[arm.package].pad_width / 2, context.process.narrowest_gap
    before = [Line(width=width, length=max(outer, least))] if outer else []
    after = [Line(width=width, length=covered + max(inner, least))] if inner else []
    return _Pad([*before, chip, *after], [arm] * arms)


def _response(pad: _Pad, count: int, context: SizingContext, medium: Medium) -> Complexes:
    """The S-parameters of a row of chip pads, from the models of its parts and junctions."""
    context = replace(context, new_name=str)
    parts, arm = [each.size(context) for each in pad.half], pad.arms[0].size(context).body
    assert arm and arm.width
    chains, widths = [], []
    for part in parts:
        widths.append(part.strip.width if part.strip else arm.width)
        if len(widths) > 1:
            chains.append(junctions.through_step(medium, *widths[-2:]))
        if part.strip:
            chains.append(strip(medium.line(part.strip.width), part.strip.length))
        elif part.body:
            site = Site(arm.width, covered_after=arm.width / 2 * (part is parts[-1]))
            chains.append(from_s(part.body.nport(site, medium), "abcd"))
    half, width = cascade(*chains), widths[-1]
    if len(pad.arms) == 1:
        main, _, branch = junctions.tee(medium, width, width, arm.width)
        shared: Complexes = np.eye(2, dtype=complex)
    else:
        (main, _, branch, _), shared = junctions.cross(medium, width, width, (arm.width,) * 2)
    one = _seen(branch, impedance(arm.nport(Site(width), medium)[:, 0, 0]))
    half = cascade(half, reverse(main))
    whole = cascade(half, shunt(1 / _seen(shared, one / len(pad.arms))), reverse(half))
    entry = junctions.through_step(medium, strip_width(Z0, context), widths[0])
    return scattering(cascade(entry, *[whole] * count, reverse(entry)))


def _seen(chain: Complexes, load: Complexes) -> Complexes:
    """The impedance at the start of a chain that ends in a load."""
    a, b, c, d = entries(chain)
    return (a * load + b) / (c * load + d)
