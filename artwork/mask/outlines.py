"""The outline of a strip: one polygon for each straight and each arc."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely import Polygon

from artwork.core.geometry import GRID, Point
from artwork.core.layout import Layout, Placed, Run
from artwork.core.pose import Pose
from artwork.core.wiring import is_oblique
from synth.junctions import mitre

SAGITTA = 1e-4  # mm by which a facet of an arc may leave the true edge


def strip_outlines(placed: Placed, min_width: float) -> list[Polygon]:
    if (strip := placed.part.strip) is None:
        return []
    width = strip.width
    if width >= min_width and not placed.path.square:
        width = max(width, min_width + 4 * GRID)  # what snapping may take from a slanted strip
    return [
        _arc(run, width) if run.leg.turn else _straight(run, width, min_width)
        for run in placed.runs
    ]


def junction_fills(layout: Layout) -> Iterator[Polygon]:
    """The polygons that close the wedges between the square ends of strips that meet at a slant."""
    circuit = layout.circuit
    for ends in circuit.meetings.values():
        ways = [circuit.wiring[index].ways[pin] for index, pin in ends]
        if is_oblique(ways):
            corners = [
                way.turned(90).move(
                    layout.parts[index].terminals[pin], side * circuit.width(index) / 2
                )
                for (index, pin), way in zip(ends, ways, strict=True)
                for side in (-1, 1)
            ]
            if isinstance(hull := shapely.MultiPoint(corners).convex_hull, Polygon):
                yield hull


def _straight(run: Run, width: float, min_width: float) -> Polygon:
    """The outline of a straight run, including the mitred corners at its ends."""
    start = _end(Pose.at(run.start, run.heading.opposite), width, -run.corners[0], min_width)
    return Polygon([*start, *_end(Pose.at(run.end, run.heading), width, run.corners[1], min_width)])


def _end(pose: Pose, width: float, turn: float, min_width: float) -> list[Point]:
    """The outline of a straight's end, from its right edge to its left."""
    half, hand = width / 2, 1 if turn >= 0 else -1
    if not turn:
        return [pose.point((0, -half)), pose.point((0, half))]
    # The mitre goes only as deep as leaves the process's least width.
    angle, throat = math.radians(abs(turn)) / 2, min(width, min_width) + 4 * GRID
    cut = min(width * mitre(turn), (width / math.cos(angle) - throat) / math.sin(angle))
    apex = half if abs(turn) == 90 else half * math.tan(angle)
    onwards = Pose(apex, -half, abs(turn))
    # Across the next straight, from its outer edge to the inner corner.
    outline = [(apex - cut, -half), onwards.point((cut, 0)), onwards.point((2 * apex, 0))]
    outline += [] if abs(turn) == 90 else [(-apex, half)]
    return [pose.point((x, y * hand)) for x, y in outline[::hand]]


def _arc(run: Run, width: float) -> Polygon:
    """The outline of an arc. Its facets lie outside the true edges, so that it is nowhere narrower
    than asked."""
    radius, angle = run.leg.radius, math.radians(abs(run.leg.turn))
    inner, outer = max(radius - width / 2, 0.0), radius + width / 2
    count = math.ceil(angle / (2 * math.acos(outer / (outer + SAGITTA))))
    edges, middles = np.linspace(0, angle, count + 1), (np.arange(count) + 0.5) * angle / count
    rim = outer / math.cos(angle / count / 2) * np.exp(1j * middles)
    ring = [outer, *rim, outer * np.exp(1j * angle), *(inner * np.exp(1j * edges[::-1]))]
    # About its centre, which lies `radius` to the side of its start.
    pose = Pose.at(run.start, run.heading, mirrored=run.leg.turn < 0)
    return Polygon([pose.point((z.imag, radius - z.real)) for z in map(complex, ring)])
