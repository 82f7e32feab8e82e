"""Each plate as a KiCad footprint, in the file format of KiCad 6.

A conductor joins ports that are different nets in a schematic. KiCad allows that in a net tie,
whose copper is drawn as polygons between its pads.
"""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import FURTHER_LEVELS, GRID, Layer, Point, polygons, without_holes
from artwork.core.port import Port
from artwork.design.model import Design
from artwork.mask.metal import Drawing
from artwork.product import Files, Product, geometry_hash

GOES_TO = ("You", "A footprint for KiCad.")
ON_REQUEST = True

_ON_TOP = '(layers "F.Cu" "F.Mask")'


def files(product: Product) -> Files:
    for drawing in product.drawings:
        lines = "\n  ".join(_footprint(drawing, product.design))
        yield f"{drawing.name}.kicad_mod", f"({lines}\n)\n".encode()


def _footprint(drawing: Drawing, design: Design) -> Iterator[str]:
    (width, height), layers = drawing.size, drawing.layers
    about = f"{design.name}: {drawing.name}, for {design.substrate}, over a ground plane"
    yield f"footprint {_quoted(drawing.name)} (version 20211014) (generator stripmask)"
    yield '(layer "F.Cu")'
    yield f"(descr {_quoted(f'{about}. Geometry {geometry_hash(drawing)}')})"
    yield '(tags "net tie microstrip")'  # KiCad knows a net tie by these first two words
    yield "(attr exclude_from_pos_files exclude_from_bom)"
    font = "(effects (font (size 1 1) (thickness 0.15)))"
    for kind, text, y in (("reference", "REF**", height + 1.2), ("value", drawing.name, -1.2)):
        yield f'(fp_text {kind} {_quoted(text)} (at {_xy((width / 2, y))}) (layer "F.Fab") {font})'
    for layer in ("F.Fab", "F.CrtYd"):
        yield f'(fp_rect (start 0 0) (end {_xy(drawing.size)}) (layer "{layer}") (width 0.05))'
    yield from _areas(layers[Layer.FINISHED], "F.Cu")
    yield from _areas(layers[Layer.OUTLINE], "F.Mask")  # the prediction is for bare metal
    for level in FURTHER_LEVELS:
        if level in layers:
            yield from _areas(layers[level], "Dwgs.User")
    yield from _pads(drawing)


def _pads(drawing: Drawing) -> Iterator[str]:
    """The ports in order, then all vias under one number, then each pad for a DC supply. Every pad
    lies within the metal, and so adds none."""
    layout, metal = drawing.layout, drawing.layers[Layer.FINISHED]
    for number, port in enumerate(layout.ports, 1):
        depth = _depth(port, metal)
        at = f"(at {_xy(port.facing.move(port.at, -depth / 2))})"
        x, y = (depth, port.width) if port.facing.horizontal else (port.width, depth)
        yield f'(pad "{number}" smd rect {at} (size {x:.6f} {y:.6f}) {_ON_TOP})'
    number, holes = len(layout.ports) + 1, polygons(drawing.layers[Layer.VIA])
    for hole in holes:
        centre, drill = hole.centroid, hole.bounds[2] - hole.bounds[0]
        size = min(2 * metal.boundary.distance(centre), drill + 2 * layout.circuit.process.via_ring)
        size = max(size, drill) if metal.contains(centre) else drill
        where = f"(at {_xy((centre.x, centre.y))}) (size {size:.6f} {size:.6f})"
        yield f'(pad "{number}" thru_hole circle {where} (drill {drill:.6f}) (layers "*.Cu"))'
    supplies = [placed.dc_pad for placed in layout.parts if placed.dc_pad]
    for supply, point in enumerate(supplies, number + bool(holes)):
        size = 2 * metal.boundary.distance(shapely.Point(point))
        where = f"(at {_xy(point)}) (size {size:.6f} {size:.6f})"
        yield f'(pad "{supply}" smd circle {where} {_ON_TOP})'


def _depth(port: Port, metal: BaseGeometry) -> float:
    """How far a port's pad may reach inwards: its own width, or less where the strip is short."""
    depth = port.width
    while depth > 0.01:
        axis = shapely.LineString([port.facing.move(port.at, -d) for d in (5 * GRID, depth)])
        if metal.covers(axis.buffer(port.width / 2 - 5 * GRID, cap_style="flat")):
            break
        depth /= 2
    return depth


def _areas(shape: BaseGeometry, layer: str) -> Iterator[str]:
    for polygon in without_holes(shape):
        points = " ".join(f"(xy {_xy((x, y))})" for x, y in polygon.exterior.coords[:-1])
        yield f'(fp_poly (pts {points}) (layer "{layer}") (width 0) (fill solid))'


def _xy(point: Point) -> str:
    """A point of the plate in KiCad's coordinates, in which y runs down."""
    return f"{point[0]:z.6f} {-point[1]:z.6f}"


def _quoted(text: str) -> str:
    return '"{}"'.format(text.replace("\\", "\\\\").replace('"', '\\"'))
