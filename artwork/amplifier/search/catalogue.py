"""The parts that the search may use, in stock values, with the response of each one's own model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import field
from functools import cached_property, partial
from typing import Any, cast

import numpy as np

from artwork.amplifier.bias_sections import BiasSections
from artwork.amplifier.ridge import can_be_arched
from artwork.amplifier.search.topology import BRANCHES, Kind, Slot, Style
from artwork.amplifier.spec import AmplifierSpec
from artwork.amplifier.supply import BiasKeys, bias_keys
from artwork.core.component import Primitive, SizingContext
from artwork.core.part import Site
from artwork.parts import Bias, Capacitor, Line, Resistor, Stub, Transistor
from artwork.parts.bias import width_for_current
from artwork.parts.packaged.body import DeviceBody
from artwork.parts.strips import strip_width
from synth import junctions
from synth.amplifier.cascade import rows_first
from synth.amplifier.device import Device
from synth.amplifier.noise import input_correlation
from synth.constants import REFERENCE_IMPEDANCE, Complexes
from synth.errors import UnmakeableError, located
from synth.junctions.discontinuities import open_end
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.twoport import left_open, reverse
from synth.records import record
from synth.stock import E24

_WIDTH_STEP = 1.3
_IMPEDANCES = (27.0, 100.0)  # Ω, of lines and open stubs
_THIN_IMPEDANCES = (70.0, 125.0)  # of bias lines and dampers
_WIDEST_DEGREES = 50.0  # across a strip; a wider one makes poor junctions
_BLOCK_REACTANCES = (150.0, 0.7)  # Ω
_SMALLEST_BLOCK = 1e-12  # F; a chip's tolerance is about 0.1 pF
_DAMPED_BYPASS = 1e-9  # F; a short down to the lowest frequencies of a data file
_FEED_OHMS = 47.0  # the most in a collector's bias line when its supply is not known
_RIDGE_LEADS = np.arange(13) * 0.05e-9  # H
_MOST_LEAD, _LEADS = 4.0, 17  # mm that a common lead may have beyond its least, and in what steps
_RADIAL_FROM = 4.0  # mm in a radian, under which a radial stub is small enough
_THINNEST = 14  # of the substrate's height; the etch moves a thinner line's impedance too far
_WITH_DC = (Kind.LINE, Kind.BIAS)


@record
class BiasEnd:
    side: int
    style: Style
    ohms: float  # of its resistor, or zero


@record
class Stock:
    """One part in a row of values. Each one's response is worked out when it is first needed."""

    parts: Sequence[Any]
    model: Callable[[Any], Complexes]  # whose last axis is frequency
    _known: dict[int, Complexes] = field(default_factory=dict)

    def __getitem__(self, index: int) -> Complexes:
        if index not in self._known:
            self._known[index] = self.model(self.parts[index])
        return self._known[index]

    def nearest(self, share: float) -> Any:
        return self.parts[round(share * (len(self.parts) - 1))]

    def snapped(self, share: float) -> float:
        last = len(self.parts) - 1
        return round(share * last) / last if last else 0.0


class Catalogue:
    """The stocks of one amplifier. A `side` counts its transistors' ports from the source."""

    def __init__(self, spec: AmplifierSpec) -> None:
        design = spec.design
        self.spec, self.medium = spec, Medium(design.substrate, spec.frequencies)
        centre = Medium(design.substrate, design.frequency)
        self.context = SizingContext(centre, design.process, folder=design.folder)
        self.width = strip_width(REFERENCE_IMPEDANCE, self.context)
        self.radian = 1 / centre.line(self.width).phase_constant.item()  # mm
        self._stocks: dict[tuple[Kind, Style, int], Stock] = {}

    def widths(self, kind: Kind, side: int) -> Stock:
        """The widths of a kind of strip, with the impedance and the propagation of each."""
        key = (kind in (Kind.BIAS, Kind.DAMPER), self._carrying(side) * (kind in _WITH_DC))
        return self.medium.kept(("widths", *key), lambda: self._strips(*key))

    def one_width(self, width: float) -> Stock:
        return self.medium.kept(("width", width), lambda: Stock([width], self._line))

    @cached_property
    def landing(self) -> Line:
        """The line under a lead, beside a ridge."""
        return BiasSections(self.spec, "input").landing

    @property
    def landing_length(self) -> float:
        return cast(float, self.landing.length)

    def values(self, slot: Slot, side: int) -> Stock:
        """A branch's ends with their reflections; chips with their chain matrices; or a transistor
        on its common leads, with its chain matrix and its noise correlation matrix."""
        key = (slot.kind, slot.style, side if slot.kind in (Kind.BIAS, Kind.TRANSISTOR) else 0)
        if key not in self._stocks:
            self._stocks[key] = self._stock(*key)
        return self._stocks[key]

    def pin_width(self, slot: Slot, side: int) -> float:
        """The width at which a chip or a transistor meets its lines."""
        part = self.values(slot, side).parts[0]
        return float(self.medium.kept(id(part), lambda: part.size(self.context).body.width))

    def extent(self, slot: Slot, side: int) -> float:
        """How far a chip runs along the row, or the end of a branch reaches to one side."""
        entry = self.values(slot, side).parts[-1]

        def measured() -> float:
            part: Any = self.bias(entry) if isinstance(entry, BiasEnd) else entry
            cell = part.size(self.context).body.cell(Site(self.width, self.width))
            return float(cell.bounds[3 if slot.kind in BRANCHES else 2])

        return self.medium.kept(("extent", id(entry)), measured)

    def step(self, first: float, second: float) -> Complexes:
        return self.medium.kept(
            ("through step", first, second),
            lambda: rows_first(junctions.through_step(self.medium, first, second)),
        )

    def tee(self, first: float, second: float, branch: float) -> list[Complexes]:
        """The chain matrices up to the centre, on from it, and into the branch."""

        def arms() -> list[Complexes]:
            before, after, arm = junctions.tee(self.medium, first, second, branch)
            return list(map(rows_first, (reverse(before), after, arm)))

        return self.medium.kept(("through tee", first, second, branch), arms)

    def open_end(self, width: float) -> Complexes:
        return self.medium.kept(
            ("open", width), lambda: left_open(open_end(self.medium, width))[:, 0, 0]
        )

    def usual_width(self, kind: Kind = Kind.STUB, side: int = 0) -> float:
        """The place of the 50 Ω line among the widths of a kind of strip."""
        widths = self.widths(kind, side).parts
        return float(np.interp(self.width, widths, np.linspace(0, 1, len(widths))))

    @cached_property
    def styles(self) -> list[Style]:
        """The ends that a bias line may have."""
        if self.spec.table.stability == "conditional":
            return [Style.PLAIN]
        small = self.radian < _RADIAL_FROM and self._takes_a_radial_stub()
        return [Style.PLAIN, Style.DAMPED, Style.TWO_STEP, *[Style.RADIAL] * small]

    def bias(self, end: BiasEnd, feeds: tuple[float, float] | None = None, **strip: Any) -> Bias:
        """A bias line with its DC network. `feeds` are the ohms in both of its stage's lines."""
        stage, keys = end.side // 2, dict[str, Any]()
        dc = self._bias_keys(stage, feeds or ((end.ohms, 0.0), (0.0, end.ohms))[end.side % 2])
        own = dict(dc.output if end.side % 2 else dc.input)
        if end.style is Style.DAMPED and end.ohms:
            keys = {"resistor": end.ohms, "capacitor": _DAMPED_BYPASS}
        elif end.ohms:
            own["network"] = (Resistor(value=end.ohms), Capacitor(value=_DAMPED_BYPASS))
        keys |= {"end": "radial"} if end.style is Style.RADIAL else {}
        return Bias(name=self._bias_name(end.side), **strip, **keys, **own)

    def _bias_name(self, side: int) -> str:
        return f"bias{side + 1}" if self.spec.table.on_plate else "bias"

    def _bias_keys(self, stage: int, feeds: tuple[float, float] = (0.0, 0.0)) -> BiasKeys:
        with located("bias"):
            return bias_keys(
                self.spec.stages[stage].bias,
                feeds,
                self._bias_name(2 * stage + 1),
                f"_{stage + 1}" * bool(self.spec.later),
                "chip" if self.spec.table.on_plate else "off-plate",
            )

    def _takes_a_radial_stub(self) -> bool:
        try:
            Bias(end="radial").size(self.context)
        except UnmakeableError:
            return False
        return True

    def _carrying(self, side: int) -> float:
        """The least width of a line that carries the DC of a transistor's port."""
        dc = self.spec.stages[side // 2].bias
        if not (dc and side % 2):
            return 0.0
        return self.medium.kept(
            ("current", side),
            lambda: width_for_current(dc.current, 2.5 * self.radian, self.context),
        )

    def _strips(self, thin: bool, least: float) -> Stock:
        line, substrate = self.context.medium.line, self.medium.substrate
        least = max(least, self.context.process.min_width, substrate.height / _THINNEST)
        low, high = _THIN_IMPEDANCES if thin else _IMPEDANCES
        widest = np.radians(_WIDEST_DEGREES) * self.radian
        steps = (round(self.width * _WIDTH_STEP**n, 3) if n else self.width for n in range(-14, 8))
        found = {w for w in steps if least <= w <= widest and low <= line(w).z0.item() <= high}
        always = {math.ceil(least * 1e3) / 1e3} if thin and not found else set()
        return Stock(sorted(found | (always if thin else {max(self.width, least)})), self._line)

    def _line(self, width: float) -> Complexes:
        line = self.medium.line(width)
        return np.array([line.z0, line.propagation])

    def _stock(self, kind: Kind, style: Style, side: int) -> Stock:
        strip = {"width": self.widths(kind, side).nearest(0.3), "length": 1.0}
        if kind is Kind.TRANSISTOR:
            return self._transistors(side // 2)
        if kind is Kind.BLOCK:
            omega = 2 * np.pi * self.spec.design.frequency
            low, high = (1 / (omega * ohms) for ohms in _BLOCK_REACTANCES)
            values = _series(max(low, _SMALLEST_BLOCK), max(high, _SMALLEST_BLOCK * 4))
            return Stock([Capacitor(shape="chip", value=x) for x in values], self._chip)
        if kind is Kind.RESISTOR:
            return Stock([Resistor(shape="chip", value=x) for x in _series(1, 150)], self._chip)
        if kind is Kind.DAMPER:
            dampers = [Stub(end="short", resistor=x, **strip) for x in _series(10, 2200)]
            return Stock(dampers, self._ending)
        dc, most = self.spec.stages[side // 2].bias, 330.0
        if side % 2:
            most = min(dc.spare_ohms, most) if dc else _FEED_OHMS
        # Bias resistors on the plate have a resistor and a second bypass of their own.
        has_its_own = "network" in self._bias_keys(side // 2)[side % 2]
        ohms = _series(1 if style is Style.DAMPED else 10, most)
        if style is Style.PLAIN or (has_its_own and style is not Style.DAMPED):
            ohms = []
        ends = [BiasEnd(side, style, x) for x in ohms or [0.0]]
        return Stock(ends, lambda end: self._once(self._ending, self.bias(end, **strip)))

    def _transistors(self, stage: int) -> Stock:
        device, table = self.spec.devices[stage], self.spec.stages[stage]
        if not table.on_plate:
            # With no [goals], the ridge grounds the lead as it does for any other amplifier.
            free = table.common_lead_inductance is None and self.spec.goals
            arched = (x for x in _RIDGE_LEADS.round(12).tolist() if can_be_arched(table, x))
            leads = list(arched) if free else [device.common_lead_inductance]
            return Stock(leads, lambda henries: self._on_ridge(device.with_common_lead(henries)))
        keys = {key: getattr(table, key) for key in ("package", "pins", "common_lead_inductance")}
        keys |= {"name": f"Q{stage + 1}", "device": table.device_name}
        keys |= self._bias_keys(stage).transistor
        keys = {key: value for key, value in keys.items() if value is not None}
        if table.touchstone and table.gamma_opt is None:
            part = Transistor(touchstone=table.touchstone, **keys)
        else:
            part = Transistor.of(device.with_common_lead(0), **keys)
        if table.common_lead_inductance is not None:
            return Stock([part], self._on_plate)
        body = cast(DeviceBody, part.size(self.context).body)
        more = np.linspace(0, min(_MOST_LEAD, self.radian / 2), _LEADS)[1:]
        lengths = (round(body.shortest_common_lead + x, 2) for x in more.tolist())
        longer = [part.model_copy(update={"common_lead_length": x}) for x in lengths]
        return Stock([part, *longer], partial(self._once, self._on_plate))

    def _once(self, model: Callable[[Any], Complexes], part: Primitive) -> Complexes:
        """Like stages have parts that differ only in name, and share their responses."""
        key = repr(part.model_copy(update={"name": None}))
        return self.medium.kept(("part", key), lambda: model(part))

    def _on_ridge(self, device: Device) -> Complexes:
        f = self.medium.frequency
        return np.array(
            list(map(rows_first, (from_s(device.s_at(f), "abcd"), device.correlation_at(f))))
        )

    def _on_plate(self, part: Transistor) -> Complexes:
        body = cast(DeviceBody, part.size(self.context).body)
        s = body.nport(site := Site(body.width, body.width), self.medium)
        noise = input_correlation(s, np.nan_to_num(body.noise(site, self.medium)))
        return np.array([rows_first(from_s(s, "abcd")), rows_first(noise)])

    def _chip(self, part: Primitive) -> Complexes:
        body = part.size(self.context).body
        assert body
        return rows_first(from_s(body.nport(Site(self.width, self.width), self.medium), "abcd"))

    def _ending(self, part: Primitive) -> Complexes:
        sized = part.size(self.context)
        assert sized.body
        assert sized.strip
        return sized.body.nport(Site(sized.strip.width), self.medium)[:, 0, 0]


def _series(low: float, high: float) -> list[float]:
    """The E12 values from `low` to `high`."""
    values = (float(f"{digits}e{decade}") for decade in range(-13, 4) for digits in E24[::2])
    return [value for value in values if low <= value <= high]
