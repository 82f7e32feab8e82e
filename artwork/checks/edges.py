"""Pairs of edges that face each other closely, across metal or across a gap."""

import math

import numpy as np
import shapely
from shapely import MultiPolygon

from artwork.core.geometry import GRID, Point
from synth.constants import Floats, Indices
from synth.records import record

# Edges face each other when they are over a right angle apart, by more than snapping can cause.
_FACING = -math.sin(math.radians(1))
_FACET = 10  # degrees that a curve turns from one edge to the next, at most


@record
class Narrow:
    at: Point
    distance: float
    corner: float | None  # the angle in degrees, if the two edges are neighbours that meet


def narrows(shape: MultiPolygon, limit: float, in_metal: bool) -> list[Narrow]:
    """The places where the metal, or the space, is narrower than `limit` by Euclidean distance."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    edges = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    of_ring = ring[:-1][ring[:-1] == ring[1:]]
    if not in_metal:
        edges = edges[:, ::-1]  # now what is measured lies on the left of every edge
    lines = shapely.linestrings(edges)
    first, second = shapely.STRtree(lines).query(lines, "dwithin", max(limit - GRID / 2, 0))
    direction = edges[:, 1] - edges[:, 0]
    direction /= np.hypot(*direction.T)[:, None]
    cosine = np.sum(direction[first] * direction[second], axis=1)
    facing = (first < second) & (cosine < _FACING)

    found = []
    for i, j, cos in zip(first[facing], second[facing], cosine[facing], strict=True):
        a, b = (
            _left_part(edges[i], edges[j], direction[j]),
            _left_part(edges[j], edges[i], direction[i]),
        )
        if a is None or b is None:
            continue
        link = shapely.shortest_line(shapely.LineString(a), shapely.LineString(b))
        if link.length < limit - GRID / 2:
            meet = (edges[i] == edges[j][::-1]).all(axis=1).any() or _wedge(
                edges, of_ring, i, j, limit
            )
            corner = math.degrees(math.acos(min(-cos, 1))) if meet else None
            at = _middle(a, b, direction[i]) if cos < -1 + 1e-9 else np.mean(link.coords, axis=0)
            found.append(Narrow((at[0], at[1]), link.length, corner))
    return found


def _wedge(edges: Floats, of_ring: Indices, first: int, second: int, limit: float) -> bool:
    """Whether two edges are the sides of one corner, with only facets of a curve between them."""
    if of_ring[first] != of_ring[second]:
        return False
    start, stop = np.searchsorted(of_ring, [of_ring[first], of_ring[first] + 1])
    between = edges[first : second + 1]
    if second - first > (stop - start) / 2:
        between = np.concatenate([edges[second:stop], edges[start : first + 1]])
    ways = (between[:, 1] - between[:, 0]) @ np.array([1, 1j])
    turns = np.abs(np.angle(ways[1:] / ways[:-1], deg=True))
    return bool(np.sum(turns > _FACET) == 1 and np.abs(ways[1:-1]).sum() < 3 * limit)


def touching_corners(shape: MultiPolygon) -> list[Point]:
    """The points at which two outlines just touch, which etch as neither a joint nor a gap."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    first, second = shapely.STRtree(rings).query(rings, "intersects")
    contacts = shapely.intersection(rings[first[first < second]], rings[second[first < second]])
    return [(x, y) for x, y in shapely.get_coordinates(contacts)]


def _left_part(edge: Floats, other: Floats, along: Floats) -> Floats | None:
    """The part of `edge` that lies on the left of the line through `other`."""
    offset = edge - other[0]
    height = along[0] * offset[:, 1] - along[1] * offset[:, 0]
    if height.max() < GRID / 4:
        return None
    if height.min() >= 0:
        return edge
    crossing = edge[0] + (edge[1] - edge[0]) * height[0] / (height[0] - height[1])
    return np.array([edge[np.argmax(height)], crossing])


def _middle(a: Floats, b: Floats, along: Floats) -> Floats:
    """The middle of the stretch that two parallel edges share. Their ends may belong to other
    parts."""
    inner = np.sort(np.concatenate([a, b]) @ along)[1:3].mean()
    centre = (a[0] + b[0]) / 2
    return np.asarray(centre + along * (inner - centre @ along))
