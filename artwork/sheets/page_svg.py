"""A page as SVG, for the report. Its text stays text."""

from xml.etree import ElementTree

from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import polygons
from artwork.sheets.page import CHARACTER, DASHES, Circle, Fill, Label, Page, Stroke, plain


def page_svg(page: Page) -> bytes:
    width, height = page.size
    style = {
        "font-family": "DejaVu Sans, Verdana, sans-serif",
        "viewBox": f"0 0 {width:g} {height:g}",
    }
    root = ElementTree.Element("svg", style, xmlns="http://www.w3.org/2000/svg")
    for item in plain(page.items):
        if isinstance(item, Label):
            ElementTree.SubElement(root, "text", _text(item, height)).text = item.text
        elif isinstance(item, Fill):
            grey = item.colour[0].isdigit() and f"hsl(0,0%,{float(item.colour):.0%})"
            paint = {"fill": grey or item.colour, "fill-rule": "evenodd"}
            ElementTree.SubElement(root, "path", paint, d=outline(item.shape, height))
        else:
            ElementTree.SubElement(root, *_line(item, height))
    return bytes(ElementTree.tostring(root, "utf-8"))


def outline(shape: BaseGeometry, height: float) -> str:
    """The SVG path data of a shape, with y flipped to run down from `height`."""
    return " ".join(
        "M" + " L".join(f"{x:.5f},{height - y:.5f}" for x, y in ring.coords[:-1]) + " Z"
        for polygon in polygons(shape)
        for ring in (polygon.exterior, *polygon.interiors)
    )


def _text(label: Label, height: float) -> dict[str, str]:
    size = min(label.size, (label.room or 1e9) / (CHARACTER * max(len(label.text), 1)))
    place = f"translate({label.at[0]:.2f},{height - label.at[1]:.2f})"
    return {
        "transform": place + " rotate(-90)" * label.upright,
        "font-size": f"{size:.2f}",
        "font-weight": "bold" if label.bold else "normal",
        "text-anchor": {"left": "start", "center": "middle", "right": "end"}[label.align],
    }


def _line(item: Stroke | Circle, height: float) -> tuple[str, dict[str, str]]:
    pen = {"fill": "none", "stroke": "black", "stroke-width": f"{item.width:g}"}
    if isinstance(item, Circle):
        sizes = {"cx": item.centre[0], "cy": height - item.centre[1], "r": item.radius}
        return "circle", pen | {key: f"{size:.2f}" for key, size in sizes.items()}
    if item.style in DASHES:
        pen["stroke-dasharray"] = " ".join(map(str, DASHES[item.style]))
    return "polyline", pen | {
        "points": " ".join(f"{x:.2f},{height - y:.2f}" for x, y in item.points)
    }
