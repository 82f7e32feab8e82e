"""A preview of each plate as it will look, with its chips and bond wires."""

import math
from xml.etree import ElementTree

import shapely
from shapely.affinity import scale
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer
from artwork.mask.metal import Artwork, Drawing
from artwork.product import Files, Product
from artwork.sheets.page_svg import outline
from synth.chips import PACKAGES

_COLOURS = {
    Layer.OUTLINE: "#f4f1e8",
    Layer.MASK: "#e3d3a0",
    Layer.RESISTOR: "#6d6a75",
    Layer.FINISHED: "#b8860b",
    Layer.DIELECTRIC: "#7fb2d8",
    Layer.BRIDGE: "#d9622b",
    Layer.VIA: "#222",
}


def files(product: Product) -> Files:
    for artwork in product.artworks:
        yield f"{artwork.name}.svg", preview(artwork, f"{product.design.name}: {artwork.name}")


def preview(artwork: Artwork, title: str) -> bytes:
    """An SVG picture of the artwork's layers in colour, with any chips and bond wires."""
    (width, height), margin = artwork.size, max(artwork.size) / 50
    view = (-margin, -margin, width + 2 * margin, height + 2 * margin)
    root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg", width="800")
    root.set("height", f"{800 * view[3] / view[2]:.0f}")
    root.set("viewBox", " ".join(f"{number:g}" for number in view))
    ElementTree.SubElement(root, "title").text = title
    drawn = (layer for layer in _COLOURS if layer in artwork.layers)
    shapes = [(layer.name, artwork.layers[layer], _COLOURS[layer]) for layer in drawn]
    for name, shape, colour in [*shapes, ("CHIPS", _chips(artwork), "#4a3c31")]:
        path = {"id": name, "d": outline(shape, height), "fill": colour, "fill-rule": "evenodd"}
        if name == Layer.OUTLINE.name:
            path |= {"stroke": "#999", "stroke-width": f"{margin / 12:g}"}
        ElementTree.SubElement(root, "path", path)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _chips(artwork: Artwork) -> BaseGeometry:
    """The outlines of the chips, the devices and the bond wires on a plate."""
    bodies = []
    for placed in artwork.layout.parts if isinstance(artwork, Drawing) else ():
        for chip in placed.mounted:
            package, axis = PACKAGES[chip.package], shapely.LineString(chip.pads)
            stretch = package.body_length / math.dist(*chip.pads)
            body = scale(axis, stretch, stretch)
            bodies.append(body.buffer(package.body_width / 2, cap_style="flat"))
        bodies += (
            [device.outline for device in placed.on_plate.devices] if placed.cell.devices else []
        )
        wires = [span for span in placed.crossovers if span.kind == "wire"]
        standing = ((shapely.Point(x.ends[0]), x.stands_on) for x in wires if x.stands_on)
        bodies += [middle.buffer(side / 2, cap_style="square") for middle, side in standing]
        bodies += [shapely.LineString(wire.ends).buffer(wire.width / 2, 2) for wire in wires]
    return shapely.MultiPolygon(bodies)
