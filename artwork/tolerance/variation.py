"""The response of a plate with manufacturing errors, made from a mask that stays as it is.

A mask that was reduced to k times its size acts as the right one would on a substrate 1/k as
thick, at k times the frequency. So no shape needs scaling, whatever its kind: only what the mask
does not carry is scaled back.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from artwork.core.cell import Mounted
from artwork.core.layout import Layout, Placed
from artwork.core.part import etched_size
from artwork.design.model import Design
from artwork.parts.taper import TaperBody
from artwork.simulate.prediction import sweep
from synth.constants import Complexes, Floats
from synth.errors import InputError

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


def varied_sweep(layout: Layout, errors: Errors, frequencies: Floats) -> Complexes:
    """The S-parameters of a plate that is made with these errors: [frequency, port, port]."""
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
    parts = tuple(_etched(placed, growth, scale) for placed in layout.parts)
    circuit = replace(circuit, substrate=substrate)
    return sweep(replace(layout, circuit=circuit, parts=parts), frequencies * scale)


def unetched(layout: Layout) -> Iterator[str]:
    """The names of the parts that have metal of their own whose edges the etch error does not
    move."""
    for placed in layout.parts:
        body = placed.part.body
        follows_its_strips = isinstance(body, TaperBody) or not placed.cell.metal
        if not follows_its_strips and body and body.etched(1e-6) is body:
            yield placed.part.name


def _etched(placed: Placed, growth: float, scale: float) -> Placed:
    """A placed part with each width increased by `growth` mm."""

    def grown(width: float) -> float:
        return width and etched_size(width, growth)

    part, site = placed.part, placed.site
    strip = part.strip and replace(part.strip, width=grown(part.strip.width))
    body = part.body and _rescaled(part.body.etched(growth), scale)
    pins = tuple(replace(pin, width=grown(pin.width)) for pin in placed.cell.pins)
    return replace(
        placed,
        part=replace(part, strip=strip, body=body),
        site=replace(site, before=grown(site.before), after=grown(site.after)),
        cell=replace(placed.cell, pins=pins),
    )


def _rescaled(value: Any, scale: float) -> Any:
    """A body, with the sizes inside it that the mask does not carry scaled back."""
    if not is_dataclass(value) or isinstance(value, type):
        return value
    old: dict[str, Any] = {field.name: getattr(value, field.name) for field in fields(value)}
    new = {name: _rescaled(member, scale) for name, member in old.items()}
    new |= {name: old[name] / scale for name in _NOT_ON_THE_MASK if name in old and scale != 1}
    if isinstance(value, Mounted) and value.part != "resistor" and scale != 1:
        new["value"] = value.value / scale
    changed = {name: member for name, member in new.items() if member is not old[name]}
    return replace(value, **changed) if changed else value
