"""A design file in which every dimension and route is fixed, so that no model can move them."""

import copy
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit
from shapely import LinearRing

from artwork.core.fields import millimetres
from artwork.core.geometry import polygons
from artwork.core.layout import Layout, Placed
from artwork.design.model import FORMAT
from artwork.product import Product

_HEADER = """\
# Frozen by `stripmask freeze`: every width, length and route is drawn as it stands here.
# The comments keep what was first asked for.

"""


def frozen_design(product: Product, folder: Path) -> str:
    """`folder` is where the file will lie."""
    design = product.design
    given = copy.deepcopy(dict(design.document))
    plates = given.pop("plates")
    given["process"] = given.get("process", {}) | design.process.frozen_keys()
    for entry in given.get("panel", {}).get("plates", ()):
        if entry.get("design") and (path := design.folder / entry["design"]).is_file():
            entry["design"] = _relative(path, folder)
    if product.housing:
        given["housing"] = given.get("housing", {}) | product.housing.spec.frozen_keys()
    document = {"format": FORMAT, "name": design.name} | given
    document["plates"] = {d.name: _plate(d.layout, plates[d.name]) for d in product.drawings}
    return _HEADER + tomlkit.dumps(document)


def _plate(layout: Layout, given: Mapping[str, Any]) -> dict[str, Any]:
    plate = {**layout.circuit.written, **given}
    plate.pop("spec", None)
    chain, listed = (
        tomlkit.array().multiline(True),
        "chain" if layout.circuit.chained else "circuit",
    )
    for placed, entry in zip(layout.parts, plate.pop(listed), strict=True):
        asked = [f"{key} = {entry[key]}" for key in ("z0", "length") if key in entry]
        comment = " ".join(", ".join(asked).split()) if placed.part.strip else ""
        chain.add_line(
            _inline(_part(placed, entry, layout.circuit.chained)), comment=comment or None
        )
    ports = [
        {"kind": port.kind, "xy"[axis]: millimetres(port.at[axis])}
        for port in layout.ports
        for axis in [int(port.facing.horizontal)]
    ]
    plate |= {"size": [millimetres(side) for side in layout.size], "ports": ports}
    extra = []
    for loose in layout.circuit.loose:
        if loose.table == "lettering":
            plate["lettering"][loose.index]["at"] = [millimetres(x) for x in loose.at]
        elif loose.table == "extra":
            extra += [
                {"points_mm": _ring(shape.exterior), "holes_mm": list(map(_ring, shape.interiors))}
                for shape in polygons(loose.shape)
            ]
    plate |= {"extra": extra} if extra else {}
    return {key: _inline(value) for key, value in plate.items()} | {listed: chain}


def _part(placed: Placed, entry: Mapping[str, Any], chained: bool) -> dict[str, Any]:
    part = placed.part
    keys = {"part": part.kind, "name": part.name} | dict(entry)
    if part.strip:
        keys = {key: value for key, value in keys.items() if key not in ("z0", "length", "side")}
        keys |= {"width": millimetres(part.strip.width), "route": placed.route.words()}
    elif part.branch and chained:
        keys["side"] = placed.route.legs[0].heading.word
    if placed.dc_pad:
        keys["dc_pad"] = "right" if placed.mirrored else "left"
    keys |= part.body.frozen_keys(placed.site) if part.body else {}
    return {key: value for key, value in keys.items() if value is not None}


def _ring(ring: LinearRing) -> list[list[float]]:
    return [[round(x, 9), round(y, 9)] for x, y in ring.coords[:-1]]


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(entry) for key, entry in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # they are on different drives
        return path.as_posix()
