"""Marks by which the masks of further levels are aligned to the etched conductor."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import shapely
from shapely.affinity import affine_transform, translate
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer, Point, joined, polygons
from artwork.core.layout import Layout
from artwork.core.plate import ExtraMetal
from artwork.mask.metal import Artwork, Drawing, Panel
from artwork.place.spacing import mark_unit
from synth.errors import UnmakeableError

_CLEAR = 0.5  # mm from all other metal
_STEP = 0.25
# A vernier, in widths of a mark's stroke.
VERNIER_STEP = 0.1  # by which the level's pitch is greater than the conductor's
_PITCH, _TEETH_A_SIDE = 2.5, 3
_VERNIER = (17.0, 8.5)


def with_alignment_marks(layout: Layout) -> Layout:
    """The layout with a mark for each further level: a cross on the conductor, which the level's
    four squares go around. One row of marks lies near the lower left corner, and one near the upper
    right."""
    levels = sorted({layer for placed in layout.parts for layer, _ in placed.cell.levels})
    if not levels:
        return layout
    circuit, unit = layout.circuit, mark_unit(layout.circuit)
    extent = ((7 * len(levels) - 2) * unit, 5 * unit)
    for number, corner in enumerate([(0.0, 0.0), layout.size]):
        if (at := _nearest_free(layout, extent, corner)) is None:
            raise UnmakeableError(
                f"plates.{circuit.name}: there is no room for the alignment marks of its further "
                'levels. Give the plate a larger "size".'
            )
        marks = [
            _mark(level, (at[0] + (7 * n + 2.5) * unit, at[1] + 2.5 * unit), unit)
            for n, level in enumerate(levels)
        ]
        crosses = shapely.MultiPolygon([cross for cross, _ in marks])
        squares = tuple(square for _, squares in marks for square in squares)
        circuit = replace(
            circuit,
            extra=(
                *circuit.extra,
                ExtraMetal("alignment", circuit.name, number, crosses, at, squares),
            ),
        )
        layout = replace(layout, circuit=circuit)
    return layout


def with_verniers(layout: Layout) -> Layout:
    """The layout with two verniers for each level that has marks: one reads x, and one y."""
    unit = mark_unit(layout.circuit)
    levels = sorted({layer for extra in _marks(layout) for layer, _ in extra.levels})
    for level, upright in product(levels, (False, True)):
        circuit, (length, depth) = layout.circuit, np.multiply(_VERNIER, unit)
        at = _nearest_free(layout, (depth, length) if upright else (length, depth), (0.0, 0.0))
        if at is None:
            raise UnmakeableError(
                f"plates.{circuit.name}: there is no room for its verniers. "
                'Give the plate a larger "size", or remove mask.verniers.'
            )
        matrix = [0, unit, unit, 0, *at] if upright else [unit, 0, 0, unit, *at]
        fixed = affine_transform(_comb(_PITCH, -1), matrix)
        moving = polygons(affine_transform(_comb(_PITCH + VERNIER_STEP, 1), matrix))
        teeth = tuple((level, tooth) for tooth in moving)
        vernier = ExtraMetal("alignment", circuit.name, len(_marks(layout)), fixed, at, teeth)
        layout = replace(layout, circuit=replace(circuit, extra=(*circuit.extra, vernier)))
    return layout


def with_windows(artwork: Artwork, level: Layer) -> BaseGeometry:
    """A level's shapes for a mask with a dark field, on which they are the only openings. Each
    mark is reversed inside a window, so that the conductor's half of it can be seen."""
    return artwork.layers[level] ^ shapely.union_all(_windows(artwork, level))


def _windows(artwork: Artwork, level: Layer) -> list[shapely.Polygon]:
    if isinstance(artwork, Panel):
        return [
            translate(window, *at)
            for array in artwork.arrays
            for window in _windows(array.cell, level)
            for at in array.origins
        ]
    if not isinstance(artwork, Drawing):
        return []
    unit, windows = mark_unit(artwork.layout.circuit), []
    for mark in _marks(artwork.layout):
        if own := shapely.MultiPolygon([shape for layer, shape in mark.levels if layer is level]):
            below = [shape for shape in polygons(mark.shape) if shape.distance(own) < unit]
            both = shapely.box(*shapely.total_bounds([own, *below]))
            windows.append(both.buffer(min(unit, _CLEAR / 2), join_style="mitre"))
    return windows


def _marks(layout: Layout) -> list[ExtraMetal]:
    return [extra for extra in layout.circuit.extra if extra.table == "alignment"]


def _comb(pitch: float, side: int) -> shapely.MultiPolygon:
    """One half of a vernier, below its middle line or above. The middle tooth is the longest."""
    x, y = _VERNIER[0] / 2, _VERNIER[1] / 2 + side * 0.25
    return shapely.MultiPolygon(
        [
            shapely.box(x + n * pitch - 0.5, y, x + n * pitch + 0.5, y + side * (3 if n else 4))
            for n in range(-_TEETH_A_SIDE, _TEETH_A_SIDE + 1)
        ]
    )


def _mark(
    level: Layer, centre: Point, unit: float
) -> tuple[shapely.Polygon, list[tuple[Layer, shapely.Polygon]]]:
    def box(x: float, y: float, half_x: float, half_y: float) -> shapely.Polygon:
        x, y = centre[0] + x * unit, centre[1] + y * unit
        return shapely.box(
            x - half_x * unit, y - half_y * unit, x + half_x * unit, y + half_y * unit
        )

    cross = joined(box(0, 0, 2.5, 0.5), box(0, 0, 0.5, 2.5))
    return cross, [(level, box(x, y, 0.75, 0.75)) for x, y in product((-1.75, 1.75), repeat=2)]


def _nearest_free(layout: Layout, extent: Point, corner: Point) -> Point | None:
    circuit = layout.circuit
    border = max(_CLEAR, 2 * circuit.process.edge_clearance)
    step = _STEP * math.ceil(max(layout.size) / 50)
    spans = (
        np.arange(border, s - e - border + 1e-6, step)
        for s, e in zip(layout.size, extent, strict=True)
    )
    x, y = (np.round(grid.ravel(), 3) for grid in np.meshgrid(*spans))
    taken = [box for placed in layout.parts for box in placed.boxes]
    taken += [*circuit.keep_outs, *(extra.shape.bounds for extra in circuit.extra)]
    places = shapely.STRtree(shapely.box(x, y, x + extent[0], y + extent[1]))
    distance = np.round(np.hypot(x + extent[0] / 2 - corner[0], y + extent[1] / 2 - corner[1]), 6)
    distance[places.query(shapely.box(*np.transpose(taken)), "dwithin", _CLEAR)[1]] = np.inf
    if not np.isfinite(distance).any():
        return None
    return float(x[distance.argmin()]), float(y[distance.argmin()])
