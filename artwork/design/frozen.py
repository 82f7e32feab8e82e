"""A design file in which every dimension and route is fixed, so that no model can move them."""

import copy
import os
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from shapely import LinearRing
from shapely.geometry.base import BaseGeometry

from artwork.core.circuit import Promise
from artwork.core.component import Composite, written_entry
from artwork.core.fields import millimetres, with_unit
from artwork.core.geometry import polygons
from artwork.core.layout import Layout
from artwork.core.load import listed_load
from artwork.core.netlist import Instance
from artwork.core.pose import Heading
from artwork.core.route import route_along, written_route
from artwork.core.table import written_keys
from artwork.design.model import FORMAT, Design
from artwork.design.writer import Entry, TableWriter, toml_text, wiring_keys
from artwork.parts.strips import Asked
from synth.network.load import Load
from synth.units import Angle

_HEADER = """\
# Frozen by `stripmask freeze`: every width, length and route is drawn as it stands here.
# What stands under `asked` changes no metal: the prediction is still held to it.

"""
_DRAWN = ("z0", "length", "side", "bend_radius")  # a strip's width and route take their place


def frozen_design(
    design: Design, layouts: Sequence[Layout], tables: Mapping[str, Mapping[str, Any]], folder: Path
) -> str:
    """The text of the frozen file, which will lie in `folder`.

    `tables` has the keys that fix the housing and the amplifier.
    """
    given = copy.deepcopy(dict(design.document))
    plates = given.get("plates", {})
    given = {key: x for key, x in given.items() if key not in ("plates", "blocks")}
    given["process"] = given.get("process", {}) | design.process.frozen_keys()
    for entry in given.get("panel", {}).get("plates", ()):
        if entry.get("design") and (path := design.folder / entry["design"]).is_file():
            entry["design"] = relative_path(path, folder)
    for name, keys in tables.items():
        given[name] = given.get(name, {}) | dict(keys)
    document = {"format": FORMAT, "name": design.name, "frozen": True} | given
    document["plates"] = {
        each.name: _plate(
            each, plates.get(each.name) or TableWriter().table(design.plates[each.name])
        )
        for each in layouts
    }
    return _HEADER + toml_text(document)


def _plate(layout: Layout, given: Mapping[str, Any]) -> Entry:
    circuit, replaced = layout.circuit, ("spec", "chain", "circuit", "bend_radius")
    plate = {key: value for key, value in given.items() if key not in replaced}
    plate |= {} if circuit.exact_phase else {"exact_phase": False}
    plate |= {"hold_at": [with_unit(f, "Hz") for f in circuit.hold_at]} if circuit.hold_at else {}
    plate |= {"sweep": written_keys(circuit.sweep)} if circuit.sweep else {}
    if circuit.correction:
        plate["solved"] = [[[x.real, x.imag] for x in row] for row in circuit.correction]
    ports = [
        {"kind": port.kind, "xy"[axis]: millimetres(port.at[axis])} | _load(table.termination)
        for port, table in zip(layout.ports, circuit.ports, strict=False)
        for axis in [int(port.facing.horizontal)]
    ]
    plate |= {"size": [millimetres(side) for side in layout.size]}
    plate |= {} if circuit.imported else {"ports": ports}
    shapes = []
    for extra in circuit.extra:
        if extra.table == "lettering":
            plate["lettering"][extra.index]["at"] = [millimetres(x) for x in extra.at]
        elif extra.table == "extra":
            shapes += _shapes(extra.shape)
    plate |= {"extra": shapes} if shapes else {}
    if imported := circuit.imported:
        vias = [[*via.at, via.diameter] for via in imported.vias]
        return plate | {"artwork": {"shapes": _shapes(imported.drawn), "vias_mm": vias}}
    nodes = _node_names(layout)
    plate |= (
        {"asked": [_promise(each, nodes) for each in circuit.promises]} if circuit.promises else {}
    )
    # The shorthand of a chain has no key for a part that its block has mirrored.
    if circuit.row and not any(wiring.block for wiring in circuit.wiring):
        return plate | {"chain": [_in_chain(layout, i) for i in range(len(layout.parts))]}
    return plate | {"circuit": [_in_circuit(layout, i, nodes) for i in range(len(layout.parts))]}


def _load(load: Load) -> Entry:
    """A load's data take the place of its file."""
    return {} if load == Load() else {"load": listed_load(load)}


def _promise(promise: Promise, nodes: Mapping[str, str]) -> Entry:
    keys = written_entry(promise.spec)
    spec = {"circuit": keys["part"]} | {
        k: x for k, x in keys.items() if k not in Composite.model_fields
    }
    if "load" in spec and (load := promise.spec.loads[-1]).file:
        spec |= _load(load)
    name = {"name": promise.block[:-1]} if promise.block else {}
    return {"spec": spec, **name, "ports": [nodes[node] for node in promise.nodes]}


def _part(layout: Layout, index: int) -> Entry:
    placed, component = layout.parts[index], layout.circuit.wiring[index].component
    part = placed.part
    keys = {"part": part.kind, "name": part.name} | written_entry(component) | {"name": part.name}
    keys.pop("vary", None)
    if part.strip:
        keys = {key: value for key, value in keys.items() if key not in _DRAWN}
        route = written_route(route_along(placed.path))
        keys |= {"width": millimetres(part.strip.width), "route": route}
        nominal = part.strip.asked or part.strip
        asked = Asked(z0=nominal.z0, length=nominal.degrees and Angle(nominal.degrees))
        keys["asked"] = None if part.feed else written_keys(asked) or None
    if placed.dc_pad:
        keys["dc_pad"] = "right" if placed.mirrored else "left"
    keys |= part.body.frozen_keys(placed.site) if part.body else {}
    return {key: value for key, value in keys.items() if value is not None}


def _in_chain(layout: Layout, index: int) -> Entry:
    placed = layout.parts[index]
    sided = placed.part.branch and not placed.part.strip
    return _part(layout, index) | ({"side": placed.path.heading.word} if sided else {})


def _in_circuit(layout: Layout, index: int, names: Mapping[str, str]) -> Entry:
    placed, wiring, keys = layout.parts[index], layout.circuit.wiring[index], _part(layout, index)
    nodes, entries = tuple(names[node] for node in wiring.nodes), placed.cell.entries
    heading: Heading | None = placed.path.heading
    if placed.part.strip and isinstance(keys["route"][0], str):
        heading = None
    # A DC pad's side is in its own key already.
    mirrored = not (placed.dc_pad or placed.part.body is None) and (
        placed.mirrored != bool(placed.part.mirrored)
    )
    stand_off = wiring.stand_off or not (placed.part.body and placed.part.body.one_sided)
    start, end = nodes[:entries], nodes[entries:]
    return keys | wiring_keys(Instance(wiring.component, start, end, heading, mirrored, stand_off))


def _node_names(layout: Layout) -> dict[str, str]:
    """The name of each node in the frozen file. One inside a block, or with no name, gets a
    number."""
    nodes = layout.circuit.meetings
    free = (name for n in count(1) if (name := f"n{n}") not in nodes)
    return {node: next(free) if "#" in node else node for node in nodes}


def _shapes(metal: BaseGeometry) -> list[Entry]:
    return [
        {"points_mm": _ring(shape.exterior), "holes_mm": list(map(_ring, shape.interiors))}
        for shape in polygons(metal)
    ]


def _ring(ring: LinearRing) -> list[list[float]]:
    return [[round(x, 9), round(y, 9)] for x, y in ring.coords[:-1]]


def relative_path(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # they are on different drives
        return path.as_posix()
