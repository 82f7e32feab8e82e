"""The polygons of a layout: finished metal, and the mask that etches down to it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import FURTHER_LEVELS, GRID, Frame, Layer, Point, disc, grown, unite
from artwork.core.layout import Layout, Placed, Run
from artwork.design.materials import Process


@dataclass(frozen=True)
class Artwork:
    """All that a mask is made from."""

    name: str
    size: Point
    layers: Mapping[Layer, MultiPolygon]

    @property
    def exposed(self) -> dict[str, Layer]:
        """The layers that get masks, by the stems of their files."""
        further = (level for level in FURTHER_LEVELS if level in self.layers)
        return {self.name: Layer.MASK} | {f"{self.name}-{x.name.lower()}": x for x in further}


@dataclass(frozen=True)
class Drawing(Artwork):
    """The artwork of one plate."""

    layout: Layout
    by_part: tuple[tuple[Polygon, ...], ...]  # finished metal, before it is united

    def made_by(self, process: Process) -> "Drawing":
        """The same metal, to be held to another shop's rules."""
        circuit = replace(self.layout.circuit, process=process)
        return replace(self, layout=replace(self.layout, circuit=circuit))


def draw(layout: Layout) -> Drawing:
    circuit, process = layout.circuit, layout.circuit.process
    by_part = tuple(_part_metal(placed, process.min_width) for placed in layout.parts)
    pieces = [*(s for shapes in by_part for s in shapes), *(x.shape for x in circuit.loose)]
    vias = [via for placed in layout.parts for via in placed.vias]
    further = [
        (layer, placed.frame.shape(shape))
        for placed in layout.parts
        for layer, shape in placed.footprint.levels
    ]
    further += [pair for loose in circuit.loose for pair in loose.levels]
    layers = layers_of(pieces, vias, further, layout.size, process)
    return Drawing(layout.name, layout.size, layers, layout, by_part)


def layers_of(
    metal: Iterable[BaseGeometry],
    vias: Iterable[Point],
    further: Sequence[tuple[Layer, Polygon]],
    size: Point,
    process: Process,
) -> dict[Layer, MultiPolygon]:
    # United first: pieces that are offset one by one open or double their joints.
    finished = unite(metal)
    layers = {
        Layer.MASK: unite([grown(finished, process.etch_compensation / 2)]),
        Layer.FINISHED: finished,
        Layer.VIA: unite(disc(via, process.via_diameter) for via in vias),
        Layer.OUTLINE: unite([shapely.box(0, 0, *size)]),
    }
    for level in {layer for layer, _ in further}:
        layers[level] = unite(shape for layer, shape in further if layer is level)
    return dict(sorted(layers.items()))


def _part_metal(placed: Placed, min_width: float) -> tuple[Polygon, ...]:
    body = [placed.frame.shape(shape) for _, shape in placed.footprint.metal]
    return (*_strip_metal(placed.runs, min_width), *body)


def _strip_metal(runs: list[Run], min_width: float) -> list[Polygon]:
    """One polygon a run. Each reaches through the mitred corners at its ends."""
    turns = [0, *(a.heading.turn_to(b.heading) for a, b in pairwise(runs)), 0]
    shapes = []
    for run, (before, after) in zip(runs, pairwise(turns), strict=False):
        start = _run_end(Frame(run.start, run.heading.opposite), run.width, -before, min_width)
        end = _run_end(Frame(run.end, run.heading), run.width, after, min_width)
        shapes.append(Polygon([*start, *end]))
    return shapes


def _run_end(frame: Frame, width: float, turn: int, min_width: float) -> list[Point]:
    """The outline of a run's end, from its right edge to its left."""
    half = width / 2
    if not turn:
        return [frame.point((0, -half)), frame.point((0, half))]
    # The mitre reaches the corner's diagonal, or as far as leaves the process's least width.
    throat = min(width, min_width) + 4 * GRID
    cut = min(width, 2 * width - math.sqrt(2) * throat)
    outline = [(half - cut, -half), (half, cut - half), (half, half)]
    return [frame.point((x, y * turn)) for x, y in outline[::turn]]
