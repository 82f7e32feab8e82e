"""Where the outline of the metal needs mesh lines, and how close together."""

from collections import defaultdict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import polygons
from synth.constants import Floats
from synth.records import record

_INSET = 0.4  # cells; a sheet acts as if it reached about this far past its last line
_LONE_LINE = 1.5  # cells; a narrower strip is one mesh line along its middle
_FACING = -0.9  # the cosine between two edges that bound one strip or gap


@record
class Need:
    """Cells of this size from `low` to `high`. Where the two are equal, a line goes there."""

    low: float
    high: float
    cell: float
    weight: float = 0.0  # of two lines that are too close together, the heavier stays


def needs(shape: BaseGeometry, usual: float, fineness: float) -> tuple[list[Need], list[Need]]:
    """What a shape needs along x and along y. Narrow strips and gaps get cells under `usual`."""
    start, end = _pieces(shape, usual * fineness)
    length = np.hypot(*(end - start).T)
    outward = (end - start)[:, ::-1] * (1, -1) / length[:, None]
    width, gap = (_clear(start, end, outward, way, 3 * usual * fineness) for way in (-1, 1))
    straight = np.minimum(usual, np.minimum(1.15 * width, gap / 1.2) / fineness)
    # A slanted strip becomes a staircase, whose nodes must stay joined along x and y.
    slanted = np.minimum(1.3 * usual, np.minimum(width, gap) / 1.6 / fineness)
    inset = np.where(width < _LONE_LINE * straight, width / 2, _INSET * straight)

    found: tuple[list[Need], list[Need]] = ([], [])
    for axis in (0, 1):
        share, lines = np.abs(outward[:, axis]), defaultdict[tuple[float, float], float](float)
        for i in np.flatnonzero(share > 1 - 1e-9):
            at = start[i, axis] - outward[i, axis] * inset[i]
            lines[round(float(at), 6), round(float(straight[i]), 6)] += length[i]
        found[axis].extend(
            Need(at, at, cell, total / cell**2)
            for (at, cell), total in lines.items()
            if total > cell / 2
        )
        for i in np.flatnonzero((share > 1e-3) & (share <= 1 - 1e-9)):
            low, high = sorted((start[i, axis], end[i, axis]))
            found[axis].append(Need(low, high, slanted[i] / min(1.42 * share[i], 1)))
    return found


def _pieces(shape: BaseGeometry, cell: float) -> tuple[Floats, Floats]:
    """The outline in short pieces, each with the metal on its left."""
    tidy = [shapely.orient_polygons(polygon.simplify(1e-5)) for polygon in polygons(shape)]
    rings = shapely.segmentize(shapely.get_rings(tidy), max(4 * cell, shape.length / 5000))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    same = ring[:-1] == ring[1:]
    return points[:-1][same], points[1:][same]


def _clear(start: Floats, end: Floats, outward: Floats, way: int, reach: float) -> Floats:
    """The distance from the middle of each piece to the edge that faces it, in or outwards."""
    middle, ray = (start + end) / 2, way * outward
    rays = shapely.linestrings(np.stack([middle + 1e-4 * ray, middle + reach * ray], axis=1))
    pieces = np.asarray(shapely.linestrings(np.stack([start, end], axis=1)))
    source, hit = shapely.STRtree(pieces).query(np.asarray(rays), "intersects")
    facing = np.sum(outward[source] * outward[hit], axis=1) < _FACING
    source, hit = source[facing], hit[facing]
    across = np.sum((start[hit] - middle[source]) * outward[hit], axis=1)
    clear = np.full(len(start), np.inf)
    np.minimum.at(clear, source, across / np.sum(ray[source] * outward[hit], axis=1))
    return clear
