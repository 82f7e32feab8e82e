"""The fingers of a Lange coupler (Lange 1969), with the wires or bridges that join them.

input ━━━━┳━┳ ┏━━━ coupled
          ┃┃┃┃
          ┗┃╋┃┓        The outer fingers are half as long. Wires hop from finger to finger
           ┃┃┃┃        of one conductor: at the middle, and at both ends.
isolated ━━┛ ┻━┻━━ through
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import Field, model_validator
from shapely import Polygon

from artwork.core.cell import Cell, Crossover, Net, entry_pin, exit_pin
from artwork.core.component import Primitive, SizingContext
from artwork.core.fields import Coupling, Length, millimetres
from artwork.core.geometry import Layer, drawable, polygons
from artwork.core.part import Body, Dimension, Part, Site, etched_size
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.parts.strips import strip_width
from synth.constants import EPSILON_0, MU_0, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.errors import InputError, UnmakeableError
from synth.junctions.elements import inductor
from synth.lines.parallel import parallel_strips
from synth.lumped.spirals import WIRE_DIAMETER
from synth.medium import Medium
from synth.network.nodal import Network
from synth.network.twoport import cascade, scattering, series, strip
from synth.optimiser import Trial, by_differences, minimise
from synth.records import record

Crossing = Literal["bridge", "wire"]
Fingers = Literal[4, 6]
LangeCoupling = Annotated[Coupling, Field(ge=1.5, le=10)]

HALF_POWER = 10 * math.log10(2)  # dB
_WIRE_HEIGHT = 0.05  # mm; a wedge bond's loop over one finger
# In µ0·h, fitted to the field solver. benchmarks/thin_film.py prints what the coupler reaches.
_CROWDING = 0.26
_NEAR_ENOUGH = 0.02  # in S: fingers at the process's limit that miss by less than this are drawn


@record
class LangeBody(Body):
    """The fingers stand in `fingers + 1` slots. The even slots join the input to the through port,
    and the odd ones the coupled port to the isolated one."""

    fingers: int
    finger_width: float
    gap: float
    length: float
    lead_width: float
    crossing: Crossing
    process: Process

    @property
    def width(self) -> float:
        return self.lead_width

    def cell(self, site: Site) -> Cell:
        n, lead, width = self.fingers, self.lead_width, self.finger_width
        across, down = self._x(0) + self._x(n), -lead - self.length
        turned = Pose(across, down, 180)
        # Half of the metal. The rest is the same, turned about the middle.
        half = [self._lead(0, self._x(n - 2) + width / 2)]
        half += [self._lead(across, self._x(n - 1) - width / 2)]
        ends = {0: (0, self.length / 2 + self._crossing_width), n - 1: (0, self.length - self.gap)}
        for slot in (0, *range(2, n)):
            cut = self.gap * (slot % 2)
            top, bottom = ends.get(slot, (cut, self.length - cut))
            x = self._x(slot)
            half.append(shapely.box(x - width / 2, self._y(bottom), x + width / 2, self._y(top)))
        pins = (
            entry_pin(lead),
            entry_pin(lead, down, "isolated"),
            exit_pin(lead, across, down, "through"),
            exit_pin(lead, across, 0, "coupled"),
        )
        whole = shapely.union_all([*half, *map(turned.shape, half)], grid_size=1e-9)
        metal = []
        for conductor in polygons(shapely.set_precision(whole, 0)):
            left, _, right, _ = conductor.bounds
            net = Net.ENTRY if left < lead / 2 else Net.EXIT
            metal.append((net if right - left > lead else Net.NOTHING, conductor))
        return Cell(
            pins,
            tuple(metal),
            entries=2,
            through=((0, 2),),
            rings=n // 2 - 2,
            levels=tuple(self._levels()) if self.crossing == "bridge" else (),
            crossovers=tuple(
                self._span(*hop, along) for slots, along in self._rows for hop in pairwise(slots)
            ),
            dimensions=(
                (f"{n} fingers", (self._x(0), self._y(self.length / 4)), width, 1.0),
                ("gap", (self._x(n - 0.5), self._y(0.75 * self.length)), self.gap, -1.0),
                ("finger length", (self._x(2), self._y(0.6 * self.length)), self.length, -1.0),
            ),
        )

    def nport(self, site: Site, medium: Medium) -> Complexes:
        n, network = self.fingers, Network(medium)
        strips = parallel_strips(medium, self.finger_width, (self.gap,) * (n - 1))
        half = strips.scattering(self.length / 2)
        joined = {(slot, 0): "input" for slot in range(0, n, 2)} | {(n - 1, 0): "coupled"}
        joined |= {(slot, 2): "through" for slot in range(2, n + 1, 2)} | {(1, 2): "isolated"}

        def node(slot: int, row: int) -> object:
            return joined.get((slot, row), (slot, row))

        for row in (0, 1):
            slots = range(row, row + n)
            network.add(half, [node(slot, end) for end in (row, row + 1) for slot in slots])
        hop = scattering(series(medium.j_omega * self._hop_inductance))
        for row, (slots, _) in enumerate(self._rows):
            for first, second in pairwise(slots):
                network.add(hop, [node(first, row), node(second, row)])
                if self.crossing == "bridge":
                    under = scattering(series(1 / (medium.j_omega * self._bridge_capacitance)))
                    network.add(under, [node(first, row), node(first + 1, row)])
        lead = scattering(self._lead_chain(medium))
        names = ("input", "isolated", "through", "coupled")
        for name in names:
            network.add(lead, [(name, "pin"), name])
        return network.solve([(name, "pin") for name in names]).s

    def etched(self, amount: float) -> Self:
        width, gap = etched_size(self.finger_width, amount), etched_size(self.gap, -amount)
        return replace(self, finger_width=width, gap=gap, lead_width=self.lead_width + amount)

    @property
    def coupled(self) -> bool:
        return True

    def dimensions(self, process: Process) -> dict[str, Dimension]:
        width, gap, length = self.finger_width, self.gap, self.length
        thinnest = _thinnest(process, self.crossing)
        return {
            "finger_width": Dimension(width, max(width / 2, thinnest), 2 * width, 4 * width),
            "gap": Dimension(gap, max(gap / 2, process.narrowest_gap), 2 * gap, 4 * gap),
            "length": Dimension(length, 0.6 * length, 1.3 * length, length / (math.pi / 2)),
        }

    def frozen_keys(self, site: Site) -> dict[str, Any]:
        sizes = {key: millimetres(getattr(self, key)) for key in (*_SIZES, "lead_width")}
        return {"coupling": None, "fingers": self.fingers, "crossing": self.crossing} | sizes

    def facts(self, site: Site, pose: Pose) -> dict[str, Any]:
        sizes = {"finger_width_mm": self.finger_width, "gap_mm": self.gap, "length_mm": self.length}
        return {"fingers": self.fingers, "crossing": self.crossing} | sizes

    def _x(self, slot: float) -> float:
        return self.lead_width + self.finger_width / 2 + slot * (self.finger_width + self.gap)

    def _y(self, along: float) -> float:
        return -self.lead_width / 2 - along

    def _lead(self, pin: float, end: float) -> Polygon:
        """From a pin to the far edge of its last finger, where it is mitred."""
        half = self.lead_width / 2
        upright = min(self.finger_width, half)
        cut = math.copysign(self.lead_width - upright, end - pin)
        corners = [(pin, half), (pin, -half), (end, -half), (end, upright - half)]
        return Polygon([*corners, (end - cut, half)])

    def _lead_chain(self, medium: Medium) -> Complexes:
        """From a pin to the middle of its mitre, and the crowding of its current into the
        fingers."""
        length = self._x(self.fingers / 2) - self.lead_width / 2
        return cascade(strip(medium.line(self.lead_width), length), inductor(medium, _CROWDING))

    @property
    def _crossing_width(self) -> float:
        return WIRE_DIAMETER if self.crossing == "wire" else self.process.min_width

    @property
    def _rows(self) -> list[tuple[range, float]]:
        """The slots that each row of hops joins, and how far along the fingers it lies."""
        odd, even = range(1, self.fingers, 2), range(0, self.fingers + 1, 2)
        inset = self.gap + self._crossing_width + self.process.level_overlap
        return [(odd, inset), (even, self.length / 2), (odd, self.length - inset)]

    def _span(self, first: int, second: int, along: float) -> Crossover:
        ends = ((self._x(first), self._y(along)), (self._x(second), self._y(along)))
        height = _WIRE_HEIGHT if self.crossing == "wire" else self.process.dielectric_thickness
        return Crossover(self.crossing, ends, self._crossing_width, height)

    def _levels(self) -> Iterator[tuple[Layer, Polygon]]:
        def across(first: int, last: int, along: float, beyond: float, half: float) -> Polygon:
            y, reach = self._y(along), self.finger_width / 2 + beyond
            return shapely.box(self._x(first) - reach, y - half, self._x(last) + reach, y + half)

        half, overlap = self._crossing_width / 2, self.process.level_overlap
        margin = min(overlap, self.gap)
        for slots, along in self._rows:
            yield Layer.BRIDGE, across(slots[0], slots[-1], along, 0, half)
            for slot in slots[:-1]:
                yield Layer.DIELECTRIC, across(slot + 1, slot + 1, along, margin, half + overlap)

    @property
    def _hop_inductance(self) -> float:
        """Of a straight round wire (Rosa 1908). A flat strip acts as one of half its width."""
        wire = self.crossing == "wire"
        length = 2 * (self.finger_width + self.gap) + _WIRE_HEIGHT * wire
        radius = self._crossing_width / (2 if wire else 4)
        return MU_0 / (2 * math.pi) * length * (math.log(2 * length / radius) - 1)

    @property
    def _bridge_capacitance(self) -> float:
        area, process = self._crossing_width * self.finger_width, self.process
        return EPSILON_0 * process.dielectric_er * area / process.dielectric_thickness


_SIZES = ("finger_width", "gap", "length")


class LangeFingers(Primitive):
    """The fingers of a Lange coupler with no feeds, given by their coupling or their dimensions."""

    kind = "lange-fingers"

    coupling: LangeCoupling | None = None
    """How far the coupled port is under the input. Default: 3.01 dB."""
    fingers: Fingers = 4
    """How many fingers lie side by side. Six have wider gaps, and are narrower."""
    crossing: Crossing | None = None
    """What joins the fingers. Default: wires, or bridges if the fingers are thinner than a wire."""
    finger_width: Length | None = None
    """The width of each finger. Default: from the coupling."""
    gap: Length | None = None
    """The gap between two fingers. Default: from the coupling."""
    length: Length | None = None
    """The length of the fingers. Default: a quarter wave."""
    lead_width: Length | None = None
    """The width of the four leads. Default: that of a 50 Ω line."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.finger_width) != bool(self.gap) or (self.gap and self.coupling):
            raise InputError('give "coupling", or both "finger_width" and "gap".')
        return self

    @property
    def pin_names(self) -> tuple[str, ...]:
        return "input", "isolated", "through", "coupled"

    def size(self, context: SizingContext) -> Part:
        medium, process = context.medium, context.process
        if self.finger_width and self.gap:
            width, gap = self.finger_width, self.gap
        else:
            width, gap = self._cross_section(medium, process)
        beta = np.mean([beta for _, beta in _modes(medium, self.fingers, width, gap)])
        length = self.length or drawable(math.pi / 2 / beta)
        if length < (shortest := 6 * (gap + WIRE_DIAMETER + process.level_overlap)):
            raise UnmakeableError(
                f"its fingers are {length:.3f} mm long, and their crossings need {shortest:.3f} "
                "mm. Use a thinner substrate, tighter coupling or a lower frequency."
            )
        crossing = self.crossing or ("wire" if width >= WIRE_DIAMETER else "bridge")
        lead = self.lead_width or strip_width(REFERENCE_IMPEDANCE, context)
        body = LangeBody(self.fingers, width, gap, length, lead, crossing, process)
        return Part(self.name or context.new_name("fingers"), self.kind, body=body)

    def _cross_section(self, medium: Medium, process: Process) -> tuple[float, float]:
        coupling, lossless = self.coupling or HALF_POWER, medium.substrate.lossless()
        medium, least = Medium(lossless, medium.frequency), _thinnest(process, self.crossing)
        sizes, miss = _fingers_for(medium, self.fingers, coupling, (least, process.narrowest_gap))
        if miss < _NEAR_ENOUGH:
            return sizes
        (width, gap), _ = _fingers_for(medium, self.fingers, coupling, (1e-3, 1e-3))
        if width < least:
            limit = "this process makes" if least == process.min_width else "a bond wire needs"
            problem = f"fingers {width:.3f} mm wide, and {limit} {least:.3f} mm"
            remedy = "fingers = 4" if self.fingers > 4 else "looser coupling"
        else:
            problem = f"gaps of {gap:.3f} mm, and this process makes {process.narrowest_gap:.3f} mm"
            remedy = "fingers = 6" if self.fingers < 6 else "looser coupling"
        raise UnmakeableError(
            f"it needs {problem}. Use {remedy}, a thicker substrate or a finer process."
        )


def _thinnest(process: Process, crossing: Crossing | None) -> float:
    return max(process.min_width, WIRE_DIAMETER * (crossing == "wire"))


def _modes(medium: Medium, fingers: int, width: float, gap: float) -> list[tuple[float, float]]:
    """The impedance and β of one conductor, in the even mode and in the odd mode."""
    strips = parallel_strips(medium, width, (gap,) * (fingers - 1))
    waves = (strips.driven(sign ** np.arange(fingers)) for sign in (1, -1))
    return [(2 / admittance.item(), beta.item()) for admittance, beta in waves]


def _fingers_for(
    medium: Medium, fingers: int, coupling: float, least: tuple[float, float]
) -> tuple[tuple[float, float], float]:
    """The width and the gap that come nearest to a matched coupler, and by how much S misses."""
    guess = np.array([0.3 / fingers, 0.006 * fingers * coupling]) * medium.substrate.height
    start = np.log(np.maximum(guess, least))

    def residual(logs: Floats) -> Floats:
        (even, _), (odd, _) = _modes(medium, fingers, *np.exp(logs).tolist())
        mismatch = math.log(even * odd / REFERENCE_IMPEDANCE**2) / 4
        return np.array([2 * ((even - odd) / (even + odd) - 10 ** (-coupling / 20)), mismatch])

    def evaluate(x: Floats) -> Trial[Floats]:
        return by_differences(residual, start + x, 1e-3)

    bounds = np.column_stack([np.log(least) - start, [3.0, 3.0]])
    logs = minimise(evaluate, bounds, most_trials=10, longest_step=1, least_change=1e-4)
    assert logs is not None
    width, gap = (max(drawable(size), low) for size, low in zip(np.exp(logs), least, strict=True))
    return (width, gap), float(np.linalg.norm(residual(logs)))
