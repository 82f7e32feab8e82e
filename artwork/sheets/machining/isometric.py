"""An isometric view of a piece from the front left, with its hidden lines removed.

Seen from above, a piece is a stack of slabs, one between each two depths of its pockets. A point
of an edge is hidden if its ray towards the eye passes through a slab.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Point, polygons
from artwork.housing.feedthroughs import OVERRUN
from artwork.housing.solid import SIDES, Face, Hole, Piece
from artwork.sheets.page import Page, Stroke
from synth.constants import Floats

_TO_PAGE = np.array([[1, -1, 0] / np.sqrt(2), [1, 1, 2] / np.sqrt(6)])
_POINTS_ALONG = 300  # the longest side, at which hiding is tested
_SKIN = 0.01  # a ray may graze this much metal
_SHARP = math.radians(20)
_CIRCLE = np.exp(2j * np.pi * np.arange(33) / 32)


class _Slab(NamedTuple):
    bottom: float
    top: float
    metal: BaseGeometry


def isometric_size(piece: Piece) -> Point:
    """The width and the height of the view at a scale of 1."""
    width, height = np.abs(_TO_PAGE) @ piece.size
    return width, height


def isometric(piece: Piece, corner: Point, scale: float) -> Iterator[Stroke]:
    """The visible edges, with the view's lower left at `corner`."""
    slabs, step = _slabs(piece), max(piece.size) / _POINTS_ALONG
    edges = [*_level_edges(slabs, step), *_upright_edges(slabs, step)]
    edges += [mouth for hole in piece.holes for mouth in _mouths(piece, hole)]
    seen = np.split(_visible(np.vstack(edges), slabs), np.cumsum([len(e) for e in edges])[:-1])
    for edge, visible in zip(edges, seen, strict=True):
        points = (edge @ _TO_PAGE.T + (piece.size[1] / math.sqrt(2), 0)) * scale + corner
        for run in np.split(np.arange(len(edge)), np.flatnonzero(np.diff(visible)) + 1):
            if len(run) > 1 and visible[run[0]]:
                line = shapely.LineString(points[run]).simplify(0.005)
                yield Stroke([(x, y) for x, y in line.coords], 0.25)


def isometric_page(piece: Piece, width: float = 200.0) -> Page:
    """The view alone, on a page of its own size."""
    across, up = isometric_size(piece)
    scale = (width - 10) / across
    return Page((width, up * scale + 10), list(isometric(piece, (5, 5), scale)))


def _slabs(piece: Piece) -> list[_Slab]:
    """From the top down."""
    height, block = piece.size[2], shapely.box(0, 0, *piece.size[:2])
    pockets = [pocket for pocket in piece.pockets if pocket.face is Face.TOP]
    depths = sorted({0.0, height, *(min(pocket.depth, height) for pocket in pockets)})
    return [
        _Slab(
            height - lower,
            height - upper,
            block - shapely.union_all([p.outline for p in pockets if p.depth >= lower]),
        )
        for upper, lower in pairwise(depths)
    ]


def _level_edges(slabs: list[_Slab], step: float) -> Iterator[Floats]:
    """The outlines of the top face, of each pocket's floor, and of the underside."""
    faces = [(slabs[0].metal, slabs[0].top), (slabs[-1].metal, 0.0)]
    faces += [(lower.metal - upper.metal, lower.top) for upper, lower in pairwise(slabs)]
    for face, z in faces:
        areas = [area for area in polygons(face) if area.area > 1e-4]
        for ring in shapely.get_rings(areas):
            points = shapely.get_coordinates(ring.segmentize(step))
            yield np.column_stack([points, np.full(len(points), z)])


def _upright_edges(slabs: list[_Slab], step: float) -> Iterator[Floats]:
    """The sharp corners of each slab, and the lines at which a round wall turns from the eye."""
    for slab in slabs:
        heights = np.linspace(slab.bottom, slab.top, math.ceil((slab.top - slab.bottom) / step) + 1)
        for ring in shapely.get_rings(polygons(slab.metal.simplify(1e-4))):
            points = shapely.get_coordinates(ring)
            leaving = np.diff(points @ (1, 1j))
            arriving = np.roll(leaving, 1)
            turns_away = (leaving.real > leaving.imag) != (arriving.real > arriving.imag)
            for x, y in points[:-1][turns_away | (np.abs(np.angle(leaving / arriving)) > _SHARP)]:
                yield np.column_stack(np.broadcast_arrays(x, y, heights))


def _mouths(piece: Piece, hole: Hole) -> Iterator[Floats]:
    """The circles in which a hole meets the faces that the eye may see."""
    coaxial = [other for other in piece.holes if (other.face, other.at) == (hole.face, hole.at)]
    if hole.face in SIDES:
        inner = hole.depth - OVERRUN * bool(hole.metal)
        depths = [0.0] * (hole is coaxial[0]) + [inner] * (hole is coaxial[-1] and not hole.blind)
        places = [piece.size[hole.face.axis] - at if hole.face.far else at for at in depths]
    else:
        over = (p for p in piece.pockets if p.face is Face.TOP)
        floors = [p.depth for p in over if shapely.contains_xy(p.outline, *hole.at)]
        level = piece.size[2] - max(floors, default=0)
        places = [level] * (hole.face is Face.TOP or hole.depth >= level)
    ring = complex(*hole.at) + _CIRCLE * hole.diameter / 2
    for place in places:
        yield np.insert(np.column_stack([ring.real, ring.imag]), hole.face.axis, place, axis=1)


def _visible(points: Floats, slabs: list[_Slab]) -> np.ndarray:
    """Whether the ray from each point towards the eye, along (-1, -1, 1), misses all metal."""
    visible = np.ones(len(points), bool)
    for slab in slabs:
        metal = slab.metal.buffer(-_SKIN, join_style="mitre")
        shapely.prepare(metal)
        below = np.flatnonzero(visible & (points[:, 2] < slab.top - _SKIN))
        rises = np.maximum([slab.bottom, slab.top] - points[below, 2:], 0)
        rays = shapely.linestrings(points[below, None, :2] - rises[:, :, None])
        visible[below] = ~shapely.intersects(metal, rays)
    return visible
