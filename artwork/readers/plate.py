"""A whole plate from another program's file: its metal, its vias and its outline."""

import math
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, polygons
from artwork.core.imported import Via
from artwork.readers import file_warnings, layer_metal, read_chosen
from artwork.readers.contents import Choices, Contents, layer_name, listed, place
from synth.errors import InputError, located
from synth.records import record

LayerName = str | int | None

_ROUND = 0.9  # of a via's area to that of the circle around it, at least


@record
class PlateFile:
    """What was read, in the file's own coordinates and in millimetres."""

    metal: BaseGeometry
    vias: tuple[Via, ...] = ()
    outline: Bounds | None = None
    layer: str | None = None
    layers: tuple[str, ...] = ()  # all that have shapes
    unit: str | None = None  # for a DXF file: words for its unit, and where that came from
    warnings: tuple[str, ...] = ()


def read_plate(
    path: Path, layer: LayerName, via_layer: LayerName, outline_layer: LayerName, choices: Choices
) -> PlateFile:
    """A Gerber file holds one layer, so its via and outline layers are other files beside it."""
    contents, vias, outline = read_chosen(path, choices), tuple[Via, ...](), None
    names = [name for name, drawn in contents.layers.items() if drawn.has_shapes]
    taken, warnings = set[str](), list[str]()

    def further(key: str, given: str | int) -> tuple[Contents, str]:
        if contents.one_image:
            other = read_chosen(path.parent / str(given), Choices(spelling=choices.spelling))
            return other, _choose(other, key, None, set(), choices)
        taken.add(name := _choose(contents, key, given, set(), choices))
        return contents, name

    with located(path):
        if via_layer is not None:
            holes, remarks = layer_metal(*further("via_layer", via_layer), choices)
            vias = _vias(holes, remarks)
            warnings += remarks
        if outline_layer is not None:
            outline = _outline(*further("outline_layer", outline_layer), warnings)
        name = _choose(contents, "layer", None if contents.one_image else layer, taken, choices)
        metal, remarks = layer_metal(contents, name, choices)
    warnings += remarks + file_warnings(contents, {name, *taken})
    named = tuple(f"{path.name}: {warning}" for warning in warnings)
    return PlateFile(metal, vias, outline, name, tuple(sorted(names)), contents.unit, named)


def _choose(
    contents: Contents, key: str, given: LayerName, taken: set[str], choices: Choices
) -> str:
    """The layer that was given, or else the only one that is not `taken`."""
    names = {name for name, drawn in contents.layers.items() if drawn.has_shapes}
    free = names - taken or names
    if given is None and len(free) == 1:
        return min(free)
    if given is not None and (name := layer_name(str(given))) in names:
        return name
    problem = "it has several layers" if given is None else f'it has no shapes on layer "{given}"'
    raise InputError(f"{problem}. Choose one, like {choices.key(key, min(free))}: {listed(names)}.")


def _vias(holes: BaseGeometry, warnings: list[str]) -> tuple[Via, ...]:
    """Each area as a round hole. One that is not round becomes the largest circle inside it."""
    vias, others = [], []
    for hole in polygons(holes):
        centre, radius = hole.centroid, float(shapely.minimum_bounding_radius(hole))
        if hole.area < _ROUND * math.pi * radius**2:
            axis = shapely.maximum_inscribed_circle(shapely.Polygon(hole.exterior), radius / 1e4)
            centre = centre if hole.convex_hull.equals(hole) else shapely.Point(axis.coords[0])
            radius = axis.length
            others.append(centre.coords[0])
        vias.append(Via((centre.x, centre.y), round(2 * radius, 3)))
    if others:
        warnings.append(
            f"{len(others):,} × via that is not round is drilled as the largest circle inside it, "
            f"as at {place(others[0])}."
        )
    return tuple(vias)


def _outline(contents: Contents, name: str, warnings: list[str]) -> Bounds:
    """The bounds of a layer. A line that is drawn with a pen counts by its centre."""
    drawn = contents.layers[name]
    if drawn.unreadable:
        raise InputError(f"layer {name}: {drawn.unreadable[0]}")
    shapes: list[BaseGeometry] = [*drawn.strokes] or [*drawn.curves, *drawn.fills]
    left, bottom, right, top = np.round(shapely.total_bounds(shapes), 6).tolist()
    if min(right - left, top - bottom) <= contents.reach:
        raise InputError(f"layer {name}: it encloses nothing. Draw the plate's edge on it.")
    inner = shapely.box(left, bottom, right, top).buffer(-contents.reach)
    edges = [shape.boundary if shape.area else shape for shape in shapes]
    if shapely.intersects(edges, inner).any():
        warnings.append(f"layer {name}: it is not one rectangle. The plate is the one around it.")
    return left, bottom, right, top
