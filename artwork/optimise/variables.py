"""What tuning may move in a circuit, and how far."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.geometry import drawable
from artwork.core.layout import Layout
from artwork.core.part import Part
from artwork.core.vary import Range
from artwork.core.wiring import Wiring
from artwork.optimise.compensation import shortest
from synth import microstrip
from synth.constants import Floats
from synth.errors import InputError, UnmakeableError, located
from synth.junctions import FITTED_WIDTHS
from synth.medium import Medium
from synth.records import record
from synth.stock import E24, nearest_stock_value
from synth.units import Angle

# How far a dimension that was not given a range may move: radians of length, and a share of z0.
_OWN_LENGTH, _OWN_IMPEDANCE = 0.6, 0.25
_FREE_LENGTH, _FREE_FACTOR = math.pi, 10.0  # the same for `vary`, and a factor on any other value


@record
class Variable:
    """One value of one part. Its unit is a change that moves S by about one."""

    index: int
    holder: Literal["strip", "body", "keys"]
    key: str
    value: float
    low: float
    high: float
    scale: float  # a unit adds this to the value, or to its logarithm
    by_ratio: bool = False
    in_degrees: bool = False
    stock: bool = False  # it is the value of a bought part
    asked: bool = False  # by `vary`

    def at(self, x: float) -> float:
        return (
            self.value * math.exp(self.scale * x) if self.by_ratio else self.value + self.scale * x
        )

    def units(self, value: float) -> float:
        return (math.log(value / self.value) if self.by_ratio else value - self.value) / self.scale

    @property
    def bounds(self) -> tuple[float, float]:
        return self.units(self.low), self.units(max(self.low, self.high))

    def rounded(self, x: float) -> float:
        """The nearest x at which it can be bought, or is a whole number of micrometres."""
        value = self.at(x)
        if self.stock:
            near = {nearest_stock_value(value * 1.05**n, E24) for n in range(-3, 4)}
            allowed = [v for v in near if self.low * 0.999 <= v <= self.high * 1.001] or [value]
            return min(map(self.units, allowed), key=lambda other: abs(other - x))
        value = float(f"{value:.4g}") if self.holder == "keys" else round(value, 3)
        return self.units(min(max(value, self.low), max(self.low, self.high)))


def own_variables(
    layout: Layout, parts: Collection[int], written: Collection[int]
) -> list[Variable]:
    """The dimensions of these parts that were worked out, and not given in millimetres.

    Of the parts that a specification has `written`, all the bodies' dimensions count.
    """
    circuit, found = layout.circuit, []
    medium, held = (
        circuit.medium(),
        circuit.target and circuit.target.held,
    )
    for index in parts:
        part, component = circuit.parts[index], circuit.wiring[index].component
        if part.feed or part.name in (held or ()):
            continue
        if (strip := part.strip) and strip.degrees is not None and _stretches(layout, index):
            reach = _OWN_LENGTH / medium.line(strip.width).phase_constant.item()
            found.append(_length(layout, index, medium, strip.length - reach, strip.length + reach))
        if strip and strip.z0 is not None and not part.branch:
            widest, narrowest = (
                _width_of(strip.z0 * (1 + _OWN_IMPEDANCE) ** power, circuit) for power in (-1, 1)
            )
            span = min(narrowest, strip.width), max(widest, strip.width)
            found.append(_width(circuit, index, medium, *span))
        for key, size in part.body.dimensions(circuit.process).items() if part.body else ():
            if index in written or not isinstance(getattr(component, key, None), float):
                low, high = min(size.low, size.value), max(size.high, size.value)
                found.append(Variable(index, "body", key, size.value, low, high, size.scale))
    return found


def asked_variables(layout: Layout, nominal: Circuit) -> Iterator[Variable]:
    """What the parts' `vary` keys name. `nominal` has the values that they were given."""
    medium = nominal.medium()
    for index, wiring in enumerate(layout.circuit.wiring):
        for key, ends in (wiring.component.vary or {}).items():
            with located(f"{wiring.key}.vary"):
                yield _asked(layout, nominal.parts[index], index, key, ends, medium)


def _asked(
    layout: Layout, nominal: Part, index: int, key: str, ends: Range | None, medium: Medium
) -> Variable:
    circuit = layout.circuit
    part, component = circuit.parts[index], circuit.wiring[index].component
    if part.strip and nominal.strip and key in ("length", "z0", "width"):
        if part.free or (part.feed and key != "length"):
            raise InputError(f'the "{key}" of a feed is not free to move. Use part = "line".')
        if key != "length":
            widths = [_width_of(x, circuit) if key == "z0" else x for x in _numbers(ends or ())]
            return _width(circuit, index, medium, *sorted(widths or _usual_widths(circuit)))
        if not _stretches(layout, index):
            raise InputError("its route fixes its length. Leave out the length of one leg.")
        radian = 1 / medium.line(nominal.strip.width).phase_constant.item()
        lengths = [
            math.radians(x.degrees) * radian if isinstance(x, Angle) else x for x in ends or ()
        ]
        free = 0.0, max(2 * nominal.strip.length, _FREE_LENGTH * radian)
        return _length(layout, index, medium, *(lengths or free))
    size = (part.body.dimensions(circuit.process) if part.body else {}).get(key)
    if size and not (ends and isinstance(ends[0], Angle)):
        low, high = _numbers(ends) if ends else (size.low, size.high)
        return Variable(index, "body", key, size.value, low, high, size.scale)
    given = getattr(component, key)
    if not isinstance(given, float | Angle) or (ends and type(ends[0]) is not type(given)):
        raise InputError(
            f'"{key}" needs a value to start from, in the unit of its range. Give one.'
        )
    [value] = _numbers([given])
    low, high = _numbers(ends) if ends else (value / _FREE_FACTOR, value * _FREE_FACTOR)
    if min(low, value) <= 0:
        raise InputError(f'"{key}" can vary only above zero. Give it such a range and value.')
    stock = key == "value" and bool(circuit.cells[index].mounted)
    return Variable(
        index, "keys", key, value, low, high, 2.0, True, isinstance(given, Angle), stock
    )


def _numbers(values: Sequence[float | Angle]) -> list[float]:
    return [each.degrees if isinstance(each, Angle) else each for each in values]


def _stretches(layout: Layout, index: int) -> bool:
    return layout.parts[index].path.stretches


def _length(layout: Layout, index: int, medium: Medium, low: float, high: float) -> Variable:
    strip = layout.circuit.parts[index].strip
    assert strip
    least = shortest(layout.circuit, index, replace(strip, length=0.0), layout.parts[index].path)
    least = min(strip.length, max(least, 2 * layout.circuit.process.min_width))
    radian = 1 / medium.line(strip.width).phase_constant.item()
    return Variable(index, "strip", "length", strip.length, max(low, least), high, radian)


def _width(circuit: Circuit, index: int, medium: Medium, low: float, high: float) -> Variable:
    width = circuit.width(index)
    per_unit = 0.01 / np.log(medium.line(width).z0 / medium.line(1.01 * width).z0).item()
    low = max(low, circuit.process.min_width + 1e-5)
    return Variable(index, "strip", "width", width, low, high, per_unit, by_ratio=True)


def _usual_widths(circuit: Circuit) -> list[float]:
    return [heights * circuit.substrate.height for heights in FITTED_WIDTHS]


def _width_of(z0: float, circuit: Circuit) -> float:
    """The width of this impedance, or the nearest that the line model has."""
    substrate = circuit.substrate
    try:
        return float(microstrip.solve_width(z0, substrate, circuit.frequency).item())
    except UnmakeableError:
        return (microstrip.NARROWEST if z0 > 50 else microstrip.WIDEST) * substrate.height


def with_values(circuit: Circuit, variables: Sequence[Variable], x: Floats) -> Circuit:
    """The circuit with each variable moved by its x."""
    parts, wiring = list(circuit.parts), list(circuit.wiring)
    moved: dict[int, dict[str, dict[Variable, float]]] = defaultdict(lambda: defaultdict(dict))
    for variable, units in zip(variables, x.tolist(), strict=True):
        moved[variable.index][variable.holder][variable] = variable.at(units)
    for index, by_holder in moved.items():
        if keys := by_holder["keys"]:
            parts[index], wiring[index] = _with_keys(parts[index], wiring[index], keys)
        part, sizes = parts[index], {v.key: drawable(at) for v, at in by_holder["body"].items()}
        if part.body and any(v.at(0) != at for v, at in by_holder["body"].items()):
            part = replace(part, body=part.body.resized(sizes))
        for variable, value in by_holder["strip"].items():
            assert part.strip
            # What `vary` has chosen is no longer a promise of an impedance or an electrical length.
            promise = "degrees" if variable.key == "length" else "z0"
            changes = {variable.key: drawable(value)} | ({promise: None} if variable.asked else {})
            part = replace(part, strip=replace(part.strip, **changes))  # type: ignore[arg-type]
        if min([*sizes.values(), *by_holder["strip"].values()], default=1) <= 0:
            raise UnmakeableError(f"{wiring[index].key}: it has shrunk to nothing.")
        parts[index] = part
    return replace(circuit, parts=tuple(parts), wiring=tuple(wiring))


def _with_keys(part: Part, wiring: Wiring, values: dict[Variable, float]) -> tuple[Part, Wiring]:
    """A part whose body is sized again. Its strip stays as it was compensated."""
    assert wiring.resize
    digits = {variable: float(f"{value:.10g}") for variable, value in values.items()}
    keys = {v.key: Angle(value) if v.in_degrees else value for v, value in digits.items()}
    component = wiring.component.with_keys(keys)
    return replace(part, body=wiring.resize(component).body), replace(wiring, component=component)
