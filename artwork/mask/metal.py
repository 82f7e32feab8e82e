"""The polygons of a layout: finished metal, and the mask that etches down to it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import FURTHER_LEVELS, Layer, Point, disc, grown, polygons, unite
from artwork.core.layout import Layout
from artwork.core.process import Process
from artwork.mask.outlines import SAGITTA, junction_fills, strip_outlines
from synth.records import record


@record
class Artwork:
    """The name, the size and the layers of a plate or a panel, from which its masks are made."""

    name: str
    size: Point
    layers: Mapping[Layer, MultiPolygon]

    @property
    def exposed(self) -> dict[str, Layer]:
        """The layers that get masks, keyed by the stems of their file names."""
        further = (level for level in FURTHER_LEVELS if level in self.layers)
        return {self.name: Layer.MASK} | {f"{self.name}-{x.name.lower()}": x for x in further}


@record
class Drawing(Artwork):
    """The artwork of one plate."""

    layout: Layout
    by_part: tuple[tuple[Polygon, ...], ...]  # finished metal, before it is united

    def made_by(self, process: Process) -> "Drawing":
        """The same metal with another process, so that it can be checked by that one's rules."""
        circuit = replace(self.layout.circuit, process=process)
        return replace(self, layout=replace(self.layout, circuit=circuit))


@record
class Array:
    cell: Artwork
    origin: Point
    columns: int = 1
    rows: int = 1
    pitch: Point = (0.0, 0.0)

    @property
    def origins(self) -> list[Point]:
        (x, y), (dx, dy) = self.origin, self.pitch
        return [(x + i * dx, y + j * dy) for j in range(self.rows) for i in range(self.columns)]


@record
class Panel(Artwork):
    """The artwork of a blank with many plates. `layers` holds it flattened, and `arrays` holds it
    as repeated cells, without the blank's outline."""

    arrays: tuple[Array, ...]


def draw(layout: Layout) -> Drawing:
    circuit, process = layout.circuit, layout.circuit.process
    if circuit.imported:
        return Drawing(layout.name, layout.size, _imported_layers(layout), layout, ())
    by_part = tuple(
        (*strip_outlines(placed, process.min_width), *(shape for _, shape in placed.on_plate.metal))
        for placed in layout.parts
    )
    pieces: list[BaseGeometry] = [
        *(shape for shapes in by_part for shape in shapes),
        *junction_fills(layout),
    ]
    pieces += [extra.shape for extra in circuit.extra]
    vias = [via.at for via in layout.vias]
    further = [pair for placed in layout.parts for pair in placed.on_plate.levels]
    further += [pair for extra in circuit.extra for pair in extra.levels]
    curved = any(run.leg.turn for placed in layout.parts for run in placed.runs)
    layers = layers_of(pieces, vias, further, layout.size, process, curved)
    return Drawing(layout.name, layout.size, layers, layout, by_part)


def _imported_layers(layout: Layout) -> dict[Layer, MultiPolygon]:
    """The same as `layers_of` gives, but conductor by conductor: there may be many thousands."""
    own, *others = (extra.shape for extra in layout.circuit.extra)
    finished = unite([own, *others]) if others else MultiPolygon(polygons(own))
    growth, pieces = layout.circuit.process.etch_compensation / 2, shapely.get_parts(finished)
    for _ in range(steps := math.ceil(growth / (100 * SAGITTA))):
        pieces = shapely.buffer(pieces, growth / steps, join_style="mitre")
    return {
        Layer.MASK: unite(pieces) if growth else finished,
        Layer.FINISHED: finished,
        Layer.VIA: unite(disc(*via) for via in layout.vias),
        Layer.OUTLINE: unite([shapely.box(0, 0, *layout.size)]),
    }


def layers_of(
    metal: Iterable[BaseGeometry],
    vias: Iterable[Point],
    further: Sequence[tuple[Layer, Polygon]],
    size: Point,
    process: Process,
    curved: bool = False,
) -> dict[Layer, MultiPolygon]:
    # United first: pieces that are offset one by one open or double their joints.
    finished, growth = unite(metal), process.etch_compensation / 2
    steps = math.ceil(growth / (100 * SAGITTA)) if curved else 1
    layers = {
        Layer.MASK: unite([grown(finished, growth, steps)]),
        Layer.FINISHED: finished,
        Layer.VIA: unite(disc(via, process.via_diameter) for via in vias),
        Layer.OUTLINE: unite([shapely.box(0, 0, *size)]),
    }
    for level in {layer for layer, _ in further}:
        layers[level] = unite(shape for layer, shape in further if layer is level)
    return dict(sorted(layers.items()))
