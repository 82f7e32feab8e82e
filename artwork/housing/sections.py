"""The metal in a plane through a piece, and the edges that show on a face."""

from collections.abc import Iterable
from dataclasses import replace

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from artwork.housing.solid import Cut, Face, Hole, Piece


def section(piece: Piece, side: Face, at: float, cuts: Iterable[Cut]) -> BaseGeometry:
    """The metal in the plane parallel to `side` at the coordinate `at`. Threads show as drilled."""
    removed = [shape for cut in cuts for shape in _slices(piece, cut, side, at)]
    return shapely.box(0, 0, *side.extent(piece.size)) - shapely.union_all(removed)


def pocket_edges(piece: Piece, face: Face) -> BaseGeometry:
    """The lines on a face at which the depth changes, with the face's own outline."""
    block = shapely.box(0, 0, *face.extent(piece.size))
    pockets = [pocket for pocket in piece.pockets if pocket.face is face]
    levels = (
        shapely.union_all([pocket.outline for pocket in pockets if pocket.depth >= depth]) & block
        for depth in sorted({pocket.depth for pocket in pockets})
    )
    return shapely.line_merge(shapely.union_all([block.boundary, *(a.boundary for a in levels)]))


def profile(piece: Piece, hole: Hole, along: int, low: float, high: float) -> Polygon:
    """A hole's lengthwise section, from `low` to `high` on the axis `along`, which crosses it."""
    outside, inwards = (piece.size[hole.face.axis], -1) if hole.face.far else (0.0, 1)
    shoulder, tip = outside + inwards * hole.drilled, outside + inwards * hole.reach
    points = [(low, outside), (low, shoulder), ((low + high) / 2, tip), (high, shoulder)]
    return Polygon([p if along < hole.face.axis else p[::-1] for p in (*points, (high, outside))])


def _slices(piece: Piece, cut: Cut, side: Face, at: float) -> list[BaseGeometry]:
    """What one cut removes from a section."""
    outline = cut.outline
    if isinstance(cut, Hole):
        outline = shapely.Point(cut.at).buffer(cut.diameter / 2)
    start, end = piece.span(cut)
    if cut.face.axis == side.axis:
        return [outline] * (start <= at <= end)
    across = cut.face.plane.index(side.axis)
    knife = LineString([(at, far)[:: 1 - 2 * across] for far in (-1e5, 1e5)])
    along, found = cut.face.plane[1 - across], list[BaseGeometry]()
    for chord in (part for part in shapely.get_parts(outline & knife) if part.length > 1e-6):
        low, high = chord.bounds[1 - across :: 2]
        if isinstance(cut, Hole):
            found.append(profile(piece, cut, along, low, high))
            if cut.counterbore:
                head = replace(cut, diameter=cut.counterbore[0], depth=cut.counterbore[1])
                found += _slices(piece, replace(head, counterbore=None), side, at)
        else:
            found.append(shapely.box(low, start, high, end))
    return found
