"""The chains that could present a reflection to the transistor, likeliest first."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from artwork.amplifier.feeds import Entry, Feed, Feeds
from artwork.design.amplifier import SideTable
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
from synth.units import Angle, engineering

_PAD_DEGREES = (10, 20, 30, 45, 60, 75, 90, 110, 130, 150, 170)
_STUB_IMPEDANCES = (50, 35, 70)
_TRIMMING_ROOM = 4.0  # degrees that a section keeps beyond its junction


@dataclass(frozen=True)
class Network:
    kind: str
    entries: list[Entry]  # from the transistor outwards
    cost: float  # degrees of line that it takes, and their like
    # Of a lumped network: its entries for another reflection, if it can present that.
    aimed_at: Callable[[complex], list[Entry] | None] | None = None


def networks(wanted: complex, feed: Feed, feeds: Feeds, side: SideTable) -> list[Network]:
    """With no resistor to place, a shorted stub can carry the bias in place of a line."""
    if side.network in ("lumped", *L_SECTIONS):
        return sorted(_lumped(wanted, feed, feeds, side), key=lambda network: network.cost)
    found = []
    if abs(beyond_feed := complex(termination_for(feed.s, wanted))) < REACHABLE:
        for kind, sections in _sections(beyond_feed, side, feeds):
            entries = [*feed.entries, *map(_entry, sections)]
            found.append((kind, sections, entries, 90 + _cost(sections)))
    for kind, sections in _sections(wanted, side, feeds) if not feed.resistive else ():
        if sections[1].kind == "short" and _takes_lead(sections[0], feeds):
            entries = [_entry(section, short="bypass") for section in sections]
            found.append((kind, sections, [*entries, feeds.block], _cost(sections)))
    drawable = [
        Network(kind, [*entries, {"part": "feed"}], cost)
        for kind, sections, entries, cost in found
        if side.network in ("auto", kind) and _can_be_made(sections, feeds)
    ]
    return sorted(drawable, key=lambda network: round(network.cost, 3))


def _lumped(wanted: complex, feed: Feed, feeds: Feeds, side: SideTable) -> Iterator[Network]:
    """The pad line takes the lead if it can; else it follows the bias line and the DC block."""
    for degrees in _pad_lengths(side, feeds):
        pad = Section("line", "pad", side.pad_z0, degrees)
        ahead = [*feed.entries, _entry(pad)]
        if not feed.resistive and _takes_lead(pad, feeds):
            ahead = [_entry(pad), *feed.entries[1:], feeds.spacer]
        for kind in L_SECTIONS if feeds.makeable(pad.z0) else ():
            aimed_at = partial(_with_l_section, ahead, feeds.s_of(ahead), kind, feeds, side)
            if side.network in ("lumped", kind) and (entries := aimed_at(wanted)):
                yield Network(kind, entries, degrees, aimed_at)


def _with_l_section(
    ahead: list[Entry], s: Complexes, kind: str, feeds: Feeds, side: SideTable, aim: complex
) -> list[Entry] | None:
    beyond = complex(termination_for(s, aim))
    if (values := l_section(beyond, kind, feeds.shop.medium.frequency.item())) is None:
        return None
    henries, farads = (float(f"{value:.4g}") for value in values)
    coil: Entry = {"part": "inductor", "value": engineering(henries, "H")}
    comb: Entry = {"part": "capacitor", "value": engineering(farads, "F")}
    coil |= {"shape": side.inductor} if side.inductor else {}
    comb |= {"shape": side.capacitor} if side.capacitor else {}
    (comb if kind.startswith("series") else coil)["connection"] = "shunt"
    return [*ahead, coil, comb, {"part": "feed"}]


def _sections(
    wanted: complex, side: SideTable, feeds: Feeds
) -> Iterator[tuple[str, list[Section]]]:
    for degrees in _pad_lengths(side, feeds):
        yield "stub-transformer", stub_and_transformer(wanted, side.pad_z0, degrees)
    for end in ("open", "short"):
        for z0 in _STUB_IMPEDANCES:
            for line, stub in line_and_stub(wanted, end, z0):
                # Half a wave more makes room where a section comes out too short to draw.
                yield f"{end}-stub", [line, stub]
                yield f"{end}-stub", [replace(line, degrees=line.degrees + 180), stub]


def _pad_lengths(side: SideTable, feeds: Feeds) -> tuple[float, ...]:
    if isinstance(side.pad_length, Angle):
        return (side.pad_length.degrees,)
    if side.pad_length is None:
        return _PAD_DEGREES
    return (side.pad_length / feeds.length(side.pad_z0, 1),)


def _cost(sections: list[Section]) -> float:
    """Short networks lose least and are widest in band; a 50 Ω stub is the plainest."""
    return sum(s.degrees + 0.3 * abs(s.z0 - 50) * (s.kind != "line") for s in sections)


def _takes_lead(first: Section, feeds: Feeds) -> bool:
    wide_enough = feeds.makeable(first.z0) and feeds.width_of(first.z0) >= feeds.lead_width
    return wide_enough and feeds.length(first.z0, first.degrees) >= feeds.LANDING


def _can_be_made(sections: list[Section], feeds: Feeds) -> bool:
    if not all(feeds.makeable(section.z0) for section in sections):
        return False
    line, stub = sections[:2]
    # Each must stand out from the other, and a shorted stub needs room for its pad as well.
    covered = (
        feeds.width_of(stub.z0) / 2,
        feeds.width_of(line.z0) / 2 + 0.5 * (stub.kind == "short"),
    )
    return all(
        feeds.length(section.z0, section.degrees - _TRIMMING_ROOM) > least
        for section, least in zip((line, stub), covered, strict=True)
    )


def _entry(section: Section, short: str = "short") -> Entry:
    entry: Entry = {"part": "line" if section.kind == "line" else "stub", "name": section.name}
    entry |= {"z0": round(section.z0, 2), "length": f"{section.degrees:.2f} deg"}
    return entry | ({"end": short} if section.kind == "short" else {})
