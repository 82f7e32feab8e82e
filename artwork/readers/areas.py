"""Making valid areas of rings and of wide paths, and uniting many of them quickly."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from artwork.readers.contents import SAGITTA
from synth.constants import Floats

Shapes = NDArray[Any]  # of shapely geometries

_ROUNDING = 1e-9


def as_array(shapes: Sequence[BaseGeometry] | Shapes) -> Shapes:
    return np.fromiter(shapes, object, len(shapes))


def repaired(shapes: Sequence[BaseGeometry] | Shapes) -> Shapes:
    """Valid areas, filled by the non-zero winding rule. One that encloses nothing is empty."""
    areas = as_array(shapes)
    invalid = ~shapely.is_valid(areas)
    areas[invalid] = shapely.make_valid(areas[invalid], method="structure", keep_collapsed=False)
    return areas


def united(shapes: Sequence[BaseGeometry] | Shapes) -> BaseGeometry:
    """The union of valid areas. Groups that lie apart are united each on its own."""
    if not len(shapes):
        return shapely.Polygon()
    union: BaseGeometry = shapely.disjoint_subset_union_all(as_array(shapes))
    return union


def angles(start: float, sweep: float, radius: float) -> Floats:
    """Angles in radians at which an arc is divided into chords."""
    step = 2 * math.acos(max(1 - SAGITTA / radius, 0.9))
    count = math.ceil(min(abs(sweep) / max(step, 1e-9), 20_000))
    return np.linspace(start, start + sweep, count + 1)


def direction(angle: Floats | float) -> Floats:
    return np.stack([np.cos(angle), np.sin(angle)], axis=-1)


def path_rings(
    points: Floats, width: float, extensions: tuple[float, float], rounded: bool = False
) -> list[Floats]:
    """Rings whose union is a GDSII or OASIS path. A path of no length points along x.

    `extensions` lengthen its two ends, and `rounded` adds a half disc to each.
    """
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    points = np.repeat(points, 2, axis=0) if len(points) == 1 else points
    headings = np.arctan2(*np.diff(points, axis=0).T[::-1])
    turns = np.r_[True, abs(np.diff(headings)) > _ROUNDING]  # a point in a straight run is idle
    points, headings = points[np.r_[turns, True]], headings[turns]
    rings = [strip_ring(points, np.c_[headings, headings], width, extensions=extensions)]
    if rounded:
        for end, heading in ((points[0], headings[0] + math.pi), (points[-1], headings[-1])):
            # A little over half a turn, so that rounding leaves no crack beside the strip.
            turn = angles(heading - math.pi / 2 - 1e-6, math.pi + 2e-6, width / 2)
            rings.append(end + width / 2 * direction(turn))
    return rings


def strip_ring(
    points: Floats,
    headings: Floats,
    width: float,
    longest_mitre: float = 1,
    closed: bool = False,
    extensions: tuple[float, float] = (0, 0),
) -> Floats:
    """The outline of a strip along `points`. It may cross itself, and `repaired` fills it.

    `headings` are those at the start and the end of each segment, in radians. Corners are drawn
    as KLayout draws them. The outer edges meet, unless that is over `longest_mitre` half widths
    on: then they stop half a width on, and are joined straight across.
    """
    half = width / 2
    along = half * direction(headings)
    left = along[..., ::-1] * (-1, 1)
    lengths = np.hypot(*np.diff(points, axis=0).T)
    turns = (headings[:, 0] - np.roll(headings[:, 1], 1) + math.pi) % math.tau - math.pi

    def corner(n: int, side: int) -> list[Floats]:
        first, last = points[n] + side * left[n - 1, 1], points[n] + side * left[n, 0]
        mitre = -side * math.tan(turns[n] / 2)  # in half widths; negative on the inside
        if mitre > longest_mitre + _ROUNDING or abs(turns[n]) > math.pi - _ROUNDING:
            return [first + along[n - 1, 1], last - along[n, 0]]
        if mitre < -1 - min(lengths[n - 1], lengths[n]) / half - _ROUNDING:
            return [first, points[n], last]  # the legs are too short for the edges to meet
        return [first + mitre * along[n - 1, 1]]

    def edge(side: int) -> list[Floats]:
        between = [point for n in range(1, len(headings)) for point in corner(n, side)]
        if closed:
            start = corner(0, side)
            return [*start, *between, start[0]]
        start = points[0] - extensions[0] / half * along[0, 0] + side * left[0, 0]
        end = points[-1] + extensions[1] / half * along[-1, 1] + side * left[-1, 1]
        return [start, *between, end]

    return np.array(edge(-1) + edge(1)[::-1])
