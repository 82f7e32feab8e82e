"""Cuts a neck into the feed at a port of a placed plate. Nothing else moves."""

from dataclasses import replace
from functools import partial

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID
from artwork.core.layout import Layout, Placed
from artwork.core.part import Part, Strip
from artwork.core.path import Leg, Path
from artwork.parts.feed import Feed
from artwork.parts.line import Line
from synth.errors import UnmakeableError
from synth.launch import LAND, Neck

_CLEAR = 2  # substrate heights between a neck and the next corner or junction


def room_for_neck(layout: Layout, port: int) -> float:
    """The length of the longest neck that the feed at a port can take. Ports count from 0."""
    circuit = layout.circuit
    if circuit.imported:
        return 0.0
    index, pin = circuit.port_ends[port]
    placed = layout.parts[index]
    if not placed.part.feed or placed.path.legs[-pin].turn:
        return 0.0
    path, width = placed.path, circuit.width(index)
    taken = path.taken_by_corners(width)[-pin] or circuit.overhang(index, -1 if pin else 1)
    return path.legs[-pin].length - taken - LAND - _CLEAR * circuit.substrate.height


def with_neck(layout: Layout, port: int, neck: Neck, name: str) -> Layout:
    """The feed becomes three parts: a land for the pin, the neck, and the rest."""
    circuit = layout.circuit
    index, pin = circuit.port_ends[port]
    placed, wiring = layout.parts[index], circuit.wiring[index]
    assert placed.part.strip
    heading, strip = placed.path.legs[-pin].heading, placed.part.strip
    lengths = [leg.length for leg in placed.path.legs]
    lengths[-pin] -= LAND + neck.length
    rest, prefix = placed.path.with_lengths(lengths), wiring.block + name
    shorter = replace(strip, length=strip.length and rest.length, route=None, asked=None)
    land = Part(f"{prefix}_land", "feed", Strip(strip.width, LAND, strip.z0), feed=True)
    narrow = Part(f"{prefix}_neck", "line", Strip(neck.width, neck.length))
    pieces = [
        (land, Path((Leg(heading, LAND),)), Feed()),
        (narrow, Path((Leg(heading, neck.length),)), Line.model_construct()),
        (replace(placed.part, strip=shorter), rest, wiring.component),
    ][:: -1 if pin else 1]
    nodes = [wiring.nodes[0], f"{name}#1", f"{name}#2", wiring.nodes[1]]
    points = [placed.start]
    for _, path, _ in pieces[:2]:
        points.append(path.points(points[-1])[-1])
    points.append(placed.terminals[1])
    wired = (
        replace(
            wiring,
            component=component,
            nodes=(nodes[n], nodes[n + 1]),
            ways=(path.heading, path.final.opposite),
            path=path,
        )
        for n, (_, path, component) in enumerate(pieces)
    )
    circuit = replace(
        circuit,
        parts=(*circuit.parts[:index], *(p for p, _, _ in pieces), *circuit.parts[index + 1 :]),
        wiring=(*circuit.wiring[:index], *wired, *circuit.wiring[index + 1 :]),
    )
    cut = (
        Placed(part, circuit.sites[index + n], placed.cell, path, (points[n], points[n + 1]))
        for n, (part, path, _) in enumerate(pieces)
    )
    redraw = layout.redraw and partial(_redrawn, layout, port, neck, name)
    return Layout(circuit, (*layout.parts[:index], *cut, *layout.parts[index + 1 :]), redraw)


def _redrawn(bare: Layout, port: int, neck: Neck, name: str, changed: Circuit) -> Layout:
    """The circuit is placed with its feed whole, and the neck is cut again."""
    assert bare.redraw
    (index, pin), own = bare.circuit.port_ends[port], bare.circuit
    feed, rest = own.parts[index], changed.parts[index + (0 if pin else 2)].strip
    if feed.strip and rest and rest.length:
        feed = replace(feed, strip=replace(feed.strip, length=rest.length + LAND + neck.length))
    parts = (*changed.parts[:index], feed, *changed.parts[index + 3 :])
    wiring = (*changed.wiring[:index], own.wiring[index], *changed.wiring[index + 3 :])
    layout = bare.redraw(replace(changed, parts=parts, wiring=wiring))
    if room_for_neck(layout, port) < neck.length - GRID:
        raise UnmakeableError(f"the feed of {name} has no room for its neck.")
    return with_neck(layout, port, neck, name)
