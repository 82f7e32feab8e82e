"""The response of a plate with manufacturing errors, made from a mask that stays as it is.

A mask that was reduced to k times its size acts as the right one would on a substrate 1/k as
thick, at k times the frequency. So no shape needs scaling, whatever its kind: only what the mask
does not carry is scaled back.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import field, fields, is_dataclass, replace
from functools import cached_property, partial
from operator import is_
from typing import Any, NamedTuple, TypeVar

from artwork.core.cell import Mounted
from artwork.core.layout import Layout, Placed
from artwork.core.part import etched_size
from artwork.design.model import Design
from artwork.parts.taper import TaperBody
from artwork.simulate.prediction import sweep
from synth.amplifier.data import DeviceData
from synth.amplifier.device import Device
from synth.chip_data import ChipData
from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.lumped.capacitors import Overlay
from synth.lumped.resistors import Film
from synth.records import record
from synth.substrate import Substrate

T = TypeVar("T")

_LEAST_ETCH = 0.005  # mm, the tolerance that thin-film shops state
_NOT_ON_THE_MASK = ("via_diameter", "dielectric_thickness")


class Errors(NamedTuple):
    """The manufacturing errors of one trial, each of which is added to its nominal value."""

    er: float
    height: float
    etch: float  # on a width
    metal_thickness: float
    reduction: float  # as a share of every size on the mask


def spreads(design: Design) -> Errors:
    """The tolerance on each error, from the design's [tolerance] table and the defaults."""
    table, substrate = design.tolerance, design.substrate
    usual = max(_LEAST_ETCH, substrate.metal_thickness / 2, design.process.etch_compensation / 5)
    found = Errors(
        table.er.of(substrate.er),
        table.height.of(substrate.height),
        usual if table.etch is None else table.etch,
        table.metal_thickness.of(substrate.metal_thickness),
        table.reduction,
    )
    for key in ("er", "height", "metal_thickness"):
        if getattr(found, key) > (nominal := getattr(substrate, key)) / 2:
            raise InputError(f"{key}: the spread is over half of {nominal:g}. Check its unit.")
    return found


@record
class PartErrors:
    """The errors of one trial in what is mounted or deposited, as shares of the nominal values."""

    sheet_resistance: float = 0.0
    dielectric_thickness: float = 0.0
    chips: Mapping[str, float] = field(default_factory=dict)  # by name


def varied_sweep(layout: Layout, errors: Errors, frequencies: Floats) -> Complexes:
    """The S-parameters of a plate that is made with these errors: [frequency, port, port]."""
    return sweep(varied(layout, errors, PartErrors()), frequencies * (1 + errors.reduction))


def varied(layout: Layout, errors: Errors, of_parts: PartErrors) -> Layout:
    """A layout that acts at (1 + reduction)·f as the plate with these errors does at f."""
    circuit, scale = layout.circuit, 1 + errors.reduction
    nominal = circuit.substrate
    height = nominal.height + errors.height
    # The lid stays where it is, so a thicker plate comes closer to it.
    lid = nominal.lid_height and max(nominal.lid_height - errors.height, height) / scale
    substrate = replace(
        nominal,
        er=max(nominal.er + errors.er, 1),
        height=height / scale,
        metal_thickness=(nominal.metal_thickness + errors.metal_thickness) / scale,
        resistivity=nominal.resistivity / scale,
        roughness=nominal.roughness / scale,
        lid_height=lid,
    )
    # The compensation on the mask is scaled with it, and what the etch takes is not.
    growth = (errors.etch + errors.reduction * circuit.process.etch_compensation) / scale
    off_the_mask = partial(_off_the_mask, scale, of_parts)
    parts = tuple(_etched(placed, growth) for placed in layout.parts)
    return with_bodies(Layout(replace(circuit, substrate=substrate), parts), off_the_mask)


def with_bodies(layout: Layout, change: Callable[[Any], Any]) -> Layout:
    """The layout with `change` applied to each of its bodies, and to each dataclass in those."""
    parts = (
        replace(placed, part=replace(placed.part, body=body))
        if (body := _changed(placed.part.body, change)) is not placed.part.body
        else placed
        for placed in layout.parts
    )
    return replace(layout, parts=tuple(parts))


def inside(layout: Layout, kind: type[T]) -> list[T]:
    """Whatever is of this kind in its bodies, such as its chips, always in the same order."""
    found = []

    def note(value: Any) -> Any:
        if isinstance(value, kind):
            found.append(value)
        return value

    with_bodies(layout, note)
    return found


def unetched(layout: Layout) -> Iterator[str]:
    """The names of the parts that have metal of their own whose edges the etch error does not
    move."""
    for placed in layout.parts:
        body = placed.part.body
        follows_its_strips = isinstance(body, TaperBody) or not placed.cell.metal
        if not follows_its_strips and body and body.etched(1e-6) is body:
            yield placed.part.name


def _etched(placed: Placed, growth: float) -> Placed:
    """A placed part with each width increased by `growth` mm."""

    def grown(width: float) -> float:
        return width and etched_size(width, growth)

    part, site = placed.part, placed.site
    strip = part.strip and replace(part.strip, width=grown(part.strip.width))
    body = part.body and part.body.etched(growth)
    pins = tuple(replace(pin, width=grown(pin.width)) for pin in placed.cell.pins)
    return replace(
        placed,
        part=replace(part, strip=strip, body=body),
        site=replace(site, before=grown(site.before), after=grown(site.after)),
        cell=replace(placed.cell, pins=pins),
    )


def _changed(value: Any, change: Callable[[Any], Any]) -> Any:
    """The very same value if nothing in it changes, so that what it has worked out is kept."""
    if type(value) is tuple:
        members = tuple(_changed(member, change) for member in value)
        return value if all(map(is_, members, value)) else members
    if not is_dataclass(value) or isinstance(value, type | Substrate):
        return value
    if not isinstance(value, DeviceData):
        old = {each.name: getattr(value, each.name) for each in fields(value)}
        new = {name: _changed(member, change) for name, member in old.items()}
        if changes := {name: member for name, member in new.items() if member is not old[name]}:
            value = replace(value, **changes)
    return change(value)


@record
class _Stretched(DeviceData):
    """Data that give at `scale` times each frequency what the part does at that frequency."""

    bare: Device = field(compare=False)
    scale: float

    @cached_property
    def device(self) -> Device:
        rows, noisy = self.bare.frequency * self.scale, self.bare.noise_frequency * self.scale
        return replace(self.bare, frequency=rows, noise_frequency=noisy)


def _off_the_mask(scale: float, errors: PartErrors, value: Any) -> Any:
    """A value with its own error, and with what the mask does not carry scaled back."""
    if isinstance(value, Mounted):
        factor = (1 + errors.chips.get(value.name, 0)) / (1 if value.part == "resistor" else scale)
        return value if factor == 1 else replace(value, value=value.value * factor)
    if isinstance(value, Film) and errors.sheet_resistance:
        ohms = value.films.sheet_resistance * (1 + errors.sheet_resistance)
        return replace(value, films=replace(value.films, sheet_resistance=ohms))
    if isinstance(value, Overlay) and errors.dielectric_thickness:
        thickness = value.films.dielectric_thickness * (1 + errors.dielectric_thickness)
        return replace(value, films=replace(value.films, dielectric_thickness=thickness))
    if scale == 1:
        return value
    if isinstance(value, ChipData) and value.kind != "resistor":
        return replace(value, marked=value.marked / scale)
    if isinstance(value, DeviceData):
        return _Stretched(value.file, value.lines, value.device, scale)
    names = [each.name for each in fields(value) if each.name in _NOT_ON_THE_MASK]
    return replace(value, **{n: getattr(value, n) / scale for n in names}) if names else value
