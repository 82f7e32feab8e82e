"""Finding a place for lettering that was given none."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from artwork.core.geometry import Point
from artwork.core.layout import Layout
from artwork.mask.alignment import with_alignment_marks
from artwork.mask.extra import lettered
from artwork.place.spacing import edge_margin
from synth.errors import UnmakeableError

if TYPE_CHECKING:
    from artwork.design.extra import Lettering

_ENOUGH, _LEAST = 5, 2  # substrate heights from the circuit
_BORDER = 1.0  # mm


def with_lettering(layout: Layout, texts: Sequence["Lettering"], may_grow: bool) -> Layout:
    if may_grow and texts:
        layout = _with_room(layout, texts)
    for index, text in enumerate(texts):
        if text.at is None:
            circuit = layout.circuit
            unplaced = lettered(text, circuit.process, circuit.name, index, (0, 0))
            if (at := _free_corner(layout, unplaced.shape.bounds[2:])) is None:
                raise UnmakeableError(
                    f"{unplaced.key}: there is no room for it clear of the circuit. "
                    'Shorten it, lower its "height", or give the plate a larger "size".'
                )
            extra = (*circuit.extra, lettered(text, circuit.process, circuit.name, index, at))
            layout = replace(layout, circuit=replace(circuit, extra=extra))
    return with_alignment_marks(layout)


def _with_room(layout: Layout, texts: Sequence["Lettering"]) -> Layout:
    """The layout on a taller plate, with a band for the text below the circuit. An equal band above
    keeps the ports central."""
    circuit, (width, height) = layout.circuit, layout.size
    if not all(port.facing.horizontal for port in layout.ports):
        return layout
    heights = (
        lettered(text, circuit.process, circuit.name, 0, (0, 0)).shape.bounds[3] for text in texts
    )
    band = math.ceil(1.6 * sum(heights) + _LEAST * circuit.substrate.height)
    parts = (placed.raised(band) for placed in layout.parts)
    return Layout(replace(circuit, size=(width, round(height + 2 * band, 9))), tuple(parts))


def _free_corner(layout: Layout, extent: Sequence[float]) -> Point | None:
    """The lowest, then leftmost, place for the text that is far enough from the circuit, or else
    the place that is furthest from it."""
    circuit, height = layout.circuit, layout.circuit.substrate.height
    border = max(edge_margin(circuit, 0), min(_BORDER, min(layout.size) / 20))
    step = max(0.1, round(max(layout.size) / 200, 1))
    spans = (
        np.arange(border, s - e - border, step) for s, e in zip(layout.size, extent, strict=True)
    )
    x, y = (np.round(grid.ravel(), 3) for grid in np.meshgrid(*spans))
    if not x.size:
        return None
    places = shapely.box(x, y, x + extent[0], y + extent[1])
    metal = shapely.union_all([shapely.box(*b) for placed in layout.parts for b in placed.boxes])
    others = circuit.extra
    if circuit.imported:
        metal, others = others[0].shape, others[1:]
    gap = np.minimum(shapely.distance(places, metal), _ENOUGH * height)
    for bounds in (*circuit.keep_outs, *(extra.shape.bounds for extra in others)):
        gap[shapely.distance(places, shapely.box(*bounds)) < extent[1] / 2] = 0
    best = np.argmax(np.round(gap, 3))
    return (float(x[best]), float(y[best])) if gap[best] >= _LEAST * height else None
