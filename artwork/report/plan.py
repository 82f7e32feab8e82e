"""A plate as the report's viewer shows it: its layers, and its parts with what is known of each.

Paths are in the plate's own millimetres, with y up.
"""

import math
import re
from collections.abc import Iterator
from typing import Any

import shapely
from shapely.affinity import scale
from shapely.geometry.base import BaseGeometry

from artwork.core.component import written_entry
from artwork.core.geometry import Layer, Point, polygons
from artwork.core.layout import Layout, Placed
from artwork.mask.metal import Drawing
from artwork.report.summary import chip_value
from artwork.report.verdict import Data, part_words
from synth.chips import PACKAGES
from synth.records import record
from synth.units import rounded

COLOURS = {
    Layer.OUTLINE: "#f4f1e8",
    Layer.MASK: "#e3d3a0",
    Layer.RESISTOR: "#6d6a75",
    Layer.FINISHED: "#b8860b",
    Layer.DIELECTRIC: "#7fb2d8",
    Layer.BRIDGE: "#d9622b",
    Layer.VIA: "#222",
}
MOUNTED_COLOUR = "#4a3c31"

_LAYER_NAMES = {Layer.OUTLINE: "plate", Layer.FINISHED: "metal", Layer.VIA: "vias"}
_UNSAID = ("part", "name", "data")  # a part's card has the first two in its heading
# The heading and the format of each of a part's figures in design.json.
COLUMNS = {
    "asked_z0_ohm": ("Z0 asked, Ω", ".1f"),
    "z0_ohm": ("Z0 drawn, Ω", ".1f"),
    "asked_length_deg": ("Length asked, °", ".1f"),
    "drawn_length_deg": ("Length drawn, °", ".1f"),
    "width_mm": ("Width, mm", ".3f"),
    "mask_width_mm": ("On mask, mm", ".3f"),
    "length_mm": ("Length, mm", ".3f"),
}


@record
class ShownPart:
    name: str
    kind: str
    key: str  # in the design file
    path: str
    at: Point  # of its label
    figures: dict[str, str]  # by the keys of COLUMNS
    asked: str
    drawn: list[str]


@record
class Plan:
    name: str
    size: Point
    layers: list[tuple[str, str, str]]  # the name, the colour and the path of each
    parts: list[ShownPart]
    chips: list[tuple[str, Point]]  # those that are not a part by themselves
    ports: list[Point]  # where each one's number stands
    view: tuple[float, float, float, float]  # the SVG's viewBox, in which y is down


def plan_of(drawing: Drawing, summary: Data) -> Plan:
    """`summary` is the plate's entry in design.json."""
    layout, (width, height) = drawing.layout, drawing.size
    shapes: list[tuple[str, str, BaseGeometry]] = [
        (_LAYER_NAMES.get(layer, layer.name.lower()), colour, drawing.layers[layer])
        for layer, colour in COLOURS.items()
        if layer in drawing.layers
    ]
    keep_outs = shapely.MultiPolygon([shapely.box(*box) for box in layout.circuit.keep_outs])
    shapes += [
        ("mounted", MOUNTED_COLOUR, mounted_bodies(layout)),
        ("keep-out", "#c628", keep_outs),
    ]
    chips, margin = {chip["name"]: chip for chip in summary["mounted"]}, max(drawing.size) / 14
    return Plan(
        drawing.name,
        drawing.size,
        [(name, colour, svg_path(shape)) for name, colour, shape in shapes if not shape.is_empty],
        [_part(drawing, index, data, chips) for index, data in enumerate(summary["parts"])],
        [
            (chip.name, _middle(shapely.LineString(chip.pads)))
            for placed in layout.parts
            for chip in placed.mounted
            if chip.name != placed.part.name
        ],
        [port.facing.move(port.at, margin / 2) for port in layout.ports],
        (-margin, -height - margin, width + 2 * margin, height + 2 * margin),
    )


def svg_path(shape: BaseGeometry) -> str:
    rings = shapely.get_rings(polygons(shape)) if not shape.is_empty else ()
    corners = (shapely.get_coordinates(ring)[:-1].round(5).tolist() for ring in rings)
    return "".join("M" + " ".join(f"{x},{y}" for x, y in ring) + "Z" for ring in corners)


def mounted_bodies(layout: Layout) -> BaseGeometry:
    """The outlines of the chips, the devices and the bond wires on a plate."""
    return shapely.union_all([body for placed in layout.parts for body in _bodies(placed)])


def _bodies(placed: Placed) -> Iterator[BaseGeometry]:
    for chip in placed.mounted:
        package, axis = PACKAGES[chip.package], shapely.LineString(chip.pads)
        stretch = package.body_length / math.dist(*chip.pads)
        yield scale(axis, stretch, stretch).buffer(package.body_width / 2, cap_style="flat")
    for device in placed.on_plate.devices:
        yield from (device.outline, *(foot.shape for foot in device.feet))
    for wire in (span for span in placed.crossovers if span.kind == "wire"):
        yield shapely.LineString(wire.ends).buffer(wire.width / 2, 2)
        if wire.stands_on:
            yield shapely.Point(wire.ends[0]).buffer(wire.stands_on / 2, cap_style="square")


def _part(drawing: Drawing, index: int, data: Data, chips: Data) -> ShownPart:
    layout = drawing.layout
    placed, wiring = layout.parts[index], layout.circuit.wiring[index]
    shapes = [*drawing.by_part[index], *_bodies(placed), *(x for _, x in placed.on_plate.levels)]
    shape = shapely.union_all(shapes or [shapely.box(*box) for box in placed.boxes])
    at = _middle(shape) if not shape.is_empty else placed.start
    if placed.runs:
        at = max(placed.runs, key=lambda run: run.length).points(2)[1]
    written = written_entry(wiring.component)
    asked = (f"{key} = {_text(value)}" for key, value in written.items() if key not in _UNSAID)
    own = [chips[chip.name] for chip in placed.mounted]
    own += [chips[device.name] for device in placed.on_plate.devices]
    drawn = [*_drawn(data), *(f"{x['name']}: {chip_value(x)}, {x['package']}" for x in own)]
    return ShownPart(
        placed.part.name,
        placed.part.kind,
        wiring.key,
        svg_path(shape),
        (round(at[0], 4), round(at[1], 4)),
        {
            key: format(data[key], form) if data.get(key) else ""
            for key, (_, form) in COLUMNS.items()
        },
        ", ".join(asked),
        drawn,
    )


def _middle(shape: BaseGeometry) -> Point:
    return round(shape.centroid.x, 4), round(shape.centroid.y, 4)


def _text(value: Any) -> str:
    text = ", ".join(map(_text, value)) if isinstance(value, list) else str(value)
    return re.sub(r"\d+\.\d{5,}", lambda number: f"{float(number[0]):.5g}", text)[:80]


def _drawn(data: Data) -> Iterator[str]:
    if "z0_ohm" in data:
        bends = f", with {data['bends']} bend{'s' * (data['bends'] > 1)}" * bool(data["bends"])
        yield f"{data['width_mm']:.3f} mm wide and {data['length_mm']:.3f} mm long{bends}"
        yield f"{data['z0_ohm']:.1f} Ω and {data['drawn_length_deg']:.1f}° of line"
    elif data["length_mm"]:
        yield f"{data['length_mm']:.3f} mm long"
    if words := part_words(data):
        yield words
    if pi := data.get("pi_network"):
        series = f"{pi['series_resistance_ohm']:.3g} {pi['series_reactance_ohm']:+.4g}j Ω"
        shunt = " and ".join(rounded(each, "F") for each in pi["shunt_capacitance_f"])
        yield f"π network: {series} in series, and {shunt} to ground"
