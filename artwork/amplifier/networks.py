"""The matching networks that could present a reflection to the transistor, the best first."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from artwork.amplifier.bias_sections import BiasSection, BiasSections
from artwork.core.component import Primitive
from artwork.design.amplifier import SideTable
from artwork.parts import Capacitor, Feed, Inductor, Line, Stub
from synth.amplifier.gain import termination_for
from synth.amplifier.matching import (
    L_SECTIONS,
    REACHABLE,
    Section,
    l_section,
    line_and_stub,
    stub_and_transformer,
)
from synth.constants import Complexes
from synth.records import record
from synth.units import Angle

_PAD_DEGREES = (10, 20, 30, 45, 60, 75, 90, 110, 130, 150, 170)
_STUB_IMPEDANCES = (50, 35, 70)
_TRIMMING_ROOM = 4.0  # degrees that a section keeps beyond its junction


@record
class Network:
    kind: str
    parts: list[Primitive]  # from the transistor outwards
    cost: float  # its length in degrees, with penalties in the same unit
    # For a lumped network: gives its parts for another reflection, or None if it cannot.
    aimed_at: Callable[[complex], list[Primitive] | None] | None = None


def networks(
    wanted: complex, bias: BiasSection, options: BiasSections, side: SideTable
) -> list[Network]:
    """The matching networks that could present `wanted`, the cheapest first. Where there is no
    resistor to place, a shorted stub can carry the bias in place of a bias line."""
    if side.network in ("lumped", *L_SECTIONS):
        return sorted(_lumped(wanted, bias, options, side), key=lambda network: network.cost)
    found = []
    if abs(beyond_bias := complex(termination_for(bias.s, wanted))) < REACHABLE:
        for kind, sections in _sections(beyond_bias, side, options):
            parts = [*bias.parts, *map(_part, sections)]
            found.append((kind, sections, parts, 90 + _cost(sections)))
    by_stub = not (bias.resistive or bias.dc.get("network"))
    for kind, sections in _sections(wanted, side, options) if by_stub else ():
        line, stub = sections[:2]
        if stub.kind != "short" or not (options.makeable(stub.z0) and _takes_lead(line, options)):
            continue
        narrowest = options.width_of(max(line.z0, stub.z0))
        if options.carries(narrowest, line.degrees + stub.degrees, bias.dc):
            parts = [_part(section, short="bypass") for section in sections]
            found.append((kind, sections, [*parts, options.block], _cost(sections)))
    drawable = [
        Network(kind, [*parts, Feed()], cost)
        for kind, sections, parts, cost in found
        if side.network in ("auto", kind) and _can_be_made(sections, options)
    ]
    return sorted(drawable, key=lambda network: round(network.cost, 3))


def _lumped(
    wanted: complex, bias: BiasSection, options: BiasSections, side: SideTable
) -> Iterator[Network]:
    """The L-section matches, each behind a pad line. That line takes the transistor's lead if it
    can, and otherwise follows the bias line and the DC block."""
    for degrees in _pad_lengths(side, options):
        pad = Section("line", "pad", side.pad_z0, degrees)
        ahead = [*bias.parts, _part(pad)]
        if not bias.resistive and _takes_lead(pad, options):
            ahead = [_part(pad), *bias.parts[1:], options.spacer]
        for kind in L_SECTIONS if options.makeable(pad.z0) else ():
            aimed_at = partial(_with_l_section, ahead, options.s_of(ahead), kind, options, side)
            if side.network in ("lumped", kind) and (parts := aimed_at(wanted)):
                yield Network(kind, parts, degrees, aimed_at)


def _with_l_section(
    ahead: list[Primitive],
    s: Complexes,
    kind: str,
    options: BiasSections,
    side: SideTable,
    aim: complex,
) -> list[Primitive] | None:
    beyond = complex(termination_for(s, aim))
    if (values := l_section(beyond, kind, options.context.medium.frequency.item())) is None:
        return None
    henries, farads = (float(f"{value:.4g}") for value in values)
    first, second = ("series", "shunt") if kind.startswith("series") else ("shunt", "series")
    coil = Inductor(value=henries, shape=side.inductor, connection=first)
    comb = Capacitor(value=farads, shape=side.capacitor, connection=second)
    return [*ahead, coil, comb, Feed()]


def _sections(
    wanted: complex, side: SideTable, options: BiasSections
) -> Iterator[tuple[str, list[Section]]]:
    for degrees in _pad_lengths(side, options):
        yield "stub-transformer", stub_and_transformer(wanted, side.pad_z0, degrees)
    for end in ("open", "short"):
        for z0 in _STUB_IMPEDANCES:
            for line, stub in line_and_stub(wanted, end, z0):
                # Half a wave more makes room where a section comes out too short to draw.
                yield f"{end}-stub", [line, stub]
                yield f"{end}-stub", [replace(line, degrees=line.degrees + 180), stub]


def _pad_lengths(side: SideTable, options: BiasSections) -> tuple[float, ...]:
    if isinstance(side.pad_length, Angle):
        return (side.pad_length.degrees,)
    if side.pad_length is None:
        return _PAD_DEGREES
    return (side.pad_length / options.length(side.pad_z0, 1),)


def _cost(sections: list[Section]) -> float:
    """A network's cost, in degrees of line. Short networks lose least and have the widest band, and
    a stub far from 50 Ω is penalised."""
    return sum(s.degrees + 0.3 * abs(s.z0 - 50) * (s.kind != "line") for s in sections)


def _takes_lead(first: Section, options: BiasSections) -> bool:
    wide_enough = options.makeable(first.z0) and options.width_of(first.z0) >= options.lead_width
    return wide_enough and options.length(first.z0, first.degrees) >= options.LANDING


def _can_be_made(sections: list[Section], options: BiasSections) -> bool:
    if not all(options.makeable(section.z0) for section in sections):
        return False
    line, stub = sections[:2]
    # Each must stand out from the other, and a shorted stub needs room for its pad as well.
    covered = (
        options.width_of(stub.z0) / 2,
        options.width_of(line.z0) / 2 + 0.5 * (stub.kind == "short"),
    )
    return all(
        options.length(section.z0, section.degrees - _TRIMMING_ROOM) > least
        for section, least in zip((line, stub), covered, strict=True)
    )


def _part(section: Section, short: str = "short") -> Primitive:
    z0, length = round(section.z0, 2), Angle(round(section.degrees, 2))
    if section.kind == "line":
        return Line(name=section.name, z0=z0, length=length)
    end = short if section.kind == "short" else "open"
    return Stub(name=section.name, z0=z0, length=length, end=end)
