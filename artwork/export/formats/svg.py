"""A preview of each plate as it will look, with its chips and bond wires."""

from xml.etree import ElementTree

import shapely

from artwork.core.geometry import Layer
from artwork.mask.metal import Artwork, Drawing
from artwork.product import Files, Product
from artwork.report.plan import COLOURS, MOUNTED_COLOUR, mounted_bodies
from artwork.sheets.page_svg import outline

GOES_TO = ("You", "A picture of the plate.")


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
    drawn = (layer for layer in COLOURS if layer in artwork.layers)
    shapes = [(layer.name, artwork.layers[layer], COLOURS[layer]) for layer in drawn]
    chips = mounted_bodies(artwork.layout) if isinstance(artwork, Drawing) else shapely.Polygon()
    for name, shape, colour in [*shapes, ("CHIPS", chips, MOUNTED_COLOUR)]:
        path = {"id": name, "d": outline(shape, height), "fill": colour, "fill-rule": "evenodd"}
        if name == Layer.OUTLINE.name:
            path |= {"stroke": "#999", "stroke-width": f"{margin / 12:g}"}
        ElementTree.SubElement(root, "path", path)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"
