"""The chains that could present a reflection to the transistor, likeliest first."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from artwork.amplifier.feeds import Entry, Feed, Feeds
from artwork.design.amplifier import SideTable
from synth.amplifier.gain import termination_for
from synth.amplifier.matching import REACHABLE, Section, line_and_stub, stub_and_transformer
from synth.units import Angle

_PAD_DEGREES = (10, 20, 30, 45, 60, 75, 90, 110, 130, 150, 170)
_STUB_IMPEDANCES = (50, 35, 70)
_TRIMMING_ROOM = 4.0  # degrees that a section keeps beyond its junction


@dataclass(frozen=True)
class Network:
    kind: str
    entries: list[Entry]  # from the transistor outwards
    cost: float  # degrees of line that it takes, and their like


def networks(wanted: complex, feed: Feed, feeds: Feeds, side: SideTable) -> list[Network]:
    """With no resistor to place, a shorted stub can carry the bias in place of a line."""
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
