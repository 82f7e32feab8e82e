"""The response of a plate with manufacturing errors, made from a mask that stays as it is.

A mask that was reduced to k times its size acts as the right one would on a substrate 1/k as
thick, at k times the frequency. So no shape needs scaling, whatever its kind: only what the mask
does not carry is scaled back.
"""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from artwork.core.layout import Layout, Placed
from artwork.design.model import Design
from artwork.parts.base import Mounted
from artwork.parts.gap import Gap
from artwork.parts.taper import Taper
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
        follows_its_strips = isinstance(body, Taper) or not placed.footprint.metal
        if not follows_its_strips and _with_errors(body, 1e-6, 1) is body:
            yield placed.part.name


def _etched(placed: Placed, growth: float, scale: float) -> Placed:
    """A placed part with each width increased by `growth` mm."""

    def grown(width: float) -> float:
        return width and _resized(width, growth)

    part, site, footprint = placed.part, placed.site, placed.footprint
    strip = part.strip and replace(part.strip, width=grown(part.strip.width))
    return replace(
        placed,
        part=replace(part, strip=strip, body=_with_errors(part.body, growth, scale)),
        site=replace(site, before=grown(site.before), after=grown(site.after)),
        footprint=replace(
            footprint,
            entry_width=grown(footprint.entry_width),
            exit_width=grown(footprint.exit_width),
        ),
    )


def _with_errors(value: Any, growth: float, scale: float) -> Any:
    """A part's body, and all that it holds, with the etch and scale errors applied. Any shape with
    a `gap` is etched."""
    if not is_dataclass(value) or isinstance(value, type):
        return value
    old: dict[str, Any] = {field.name: getattr(value, field.name) for field in fields(value)}
    new = {name: _with_errors(member, growth, scale) for name, member in old.items()}
    new |= {name: old[name] / scale for name in _NOT_ON_THE_MASK if name in old and scale != 1}
    if isinstance(value, Mounted) and value.part != "resistor" and scale != 1:
        new["value"] = value.value / scale
    signs: dict[str, int] = {}
    if isinstance(value, Gap):
        signs = {"length": -1}
    elif isinstance(value, Taper):
        signs = {"start_width": 1, "end_width": 1}
    elif "gap" in old:
        signs = {"width": 1, "strip_width": 1, "gap": -1, "end_gap": -1}
    new |= {
        name: _resized(old[name], sign * growth) for name, sign in signs.items() if old.get(name)
    }
    changed = {name: member for name, member in new.items() if member is not old[name]}
    return replace(value, **changed) if changed else value


def _resized(size: float, change: float) -> float:
    """A width or a gap after a change. It is refused if under a tenth of it would be left."""
    if size + change < size / 10:
        raise InputError(
            f"etch: an error of {abs(change) * 1e3:.3g} µm takes away a strip or a gap of "
            f"{size * 1e3:.3g} µm. Give a smaller one, or keep wider metal with process.min_width."
        )
    return size + change
