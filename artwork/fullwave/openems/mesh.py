"""Mesh lines: fine at the edges of the metal, and growing away from them."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds
from artwork.core.port import Port
from artwork.fullwave.openems.edges import Need, needs
from artwork.fullwave.structure import Structure, chip_body, deck
from synth.constants import LIGHT_SPEED, Floats
from synth.records import record

# In substrate heights: the usual cell at an edge, and the space around and above the metal.
_EDGE_CELL, _LEAST_MARGIN, _MARGIN = 1 / 7, 12, 26
# Along a feed, from its port: the probes lie clear of the plate's near field and the source's.
_FIRST_PROBE, _LAST_PROBE, _SOURCE, _END = 4, 8, 20, 22
_GROWTH = 0.4  # of a cell over its neighbour
_CELLS_A_WAVE = 36  # in the slab, at the design frequency


@record
class Feeds:
    """Each port's strip runs on into the boundary, over even cells that are counted outwards."""

    cell: float
    probed: range
    source: int
    end: int

    def plane(self, port: Port, cells: float) -> float:
        return port.facing.move(port.at, cells * self.cell)[axis_of(port)]


@record
class Mesh:
    x: Floats
    y: Floats
    z: Floats
    surface: int  # the index in z of the metal
    feeds: Feeds
    metal: BaseGeometry  # with the feeds
    posts: tuple[Bounds, ...]
    growth: float

    @property
    def cells(self) -> int:
        return len(self.x) * len(self.y) * len(self.z)

    @property
    def time_step(self) -> float:
        """Courant's limit for the smallest cells. The solver's own is a little longer."""
        smallest = np.array([np.diff(lines).min() for lines in (self.x, self.y, self.z)])
        return float(1 / (LIGHT_SPEED * np.linalg.norm(1 / smallest)))


def axis_of(port: Port) -> int:
    return 0 if port.facing.horizontal else 1


def mesh(structure: Structure, fineness: float) -> Mesh:
    """The mesh lines for a structure and its feeds. A `fineness` of 2 halves every cell."""
    h, lid = structure.substrate.height, structure.substrate.lid_height
    wavelength = LIGHT_SPEED / structure.frequency
    in_slab = wavelength / math.sqrt(structure.substrate.er)
    largest = min(in_slab / _CELLS_A_WAVE, 2 * h) / fineness
    usual, growth = min(_EDGE_CELL * h / fineness, largest / 2), _GROWTH / fineness

    # The shorter the wave, the closer its field keeps to the strip.
    margin = max(_LEAST_MARGIN * h, min(_MARGIN * h, wavelength / 4))
    feeds = _feeds(min(largest, h), h)
    metal = shapely.union_all([structure.metal, *(_feed(port, feeds) for port in structure.ports)])
    posts = (*structure.walls, *(_post(*via, usual, growth) for via in structure.vias))
    wanted = _needs(structure, metal, posts, usual, fineness)

    lines = []
    for axis in (0, 1):
        low, high = structure.metal.bounds[axis::2]
        # A side without a feed is plain slab, whose cells may be larger.
        sides = {-1: [low - margin], 1: [high + margin]}
        for port in structure.ports:
            if way := int(port.facing.vector[axis]):
                counts = range(feeds.probed[0] - 1, feeds.end + 1)
                sides[way] = [feeds.plane(port, count) for count in counts]
        ends = (sides[-1][0], sides[1][0])
        spans = [*wanted[axis], Need(low, high, largest)]
        for side, edge in ((sides[-1], low), (sides[1], high)):
            spans += [Need(min(side[0], edge), max(side[0], edge), feeds.cell)] * (len(side) > 1)
        inner = _graded(_knots(wanted[axis], *ends), spans, growth, in_slab / 10)
        lines.append(np.round([*sides[-1][:0:-1], *inner, *sides[1][1:]], 6))

    finest = min(need.cell for need in (*wanted[0], *wanted[1]))
    top = h + (margin if lid is None else lid)
    levels = [Need(h, h, finest, math.inf)]
    levels += [Need(h + span.height, h + span.height, finest, 1) for span in structure.spans]
    z = _graded(_knots(levels, 0, top), levels, growth, wavelength / 16)
    surface = int(np.argmin(np.abs(z - h)))
    return Mesh(lines[0], lines[1], np.round(z, 6), surface, feeds, metal, posts, growth)


def _feeds(cell: float, height: float) -> Feeds:
    first, last, source, end = (
        round(heights * height / cell) for heights in (_FIRST_PROBE, _LAST_PROBE, _SOURCE, _END)
    )
    return Feeds(cell, range(first, last + 1), source, end)


def _feed(port: Port, feeds: Feeds) -> BaseGeometry:
    ends = [port.facing.move(port.at, length) for length in (-1e-5, (feeds.end + 2) * feeds.cell)]
    return shapely.LineString(ends).buffer(port.width / 2, cap_style="flat")


def _post(centre: Sequence[float], diameter: float, cell: float, growth: float) -> Bounds:
    """A square with the inductance of a round via, which a staircase would not have.

    A square acts as a circle of 0.59 times its side in radius, and on a mesh as a little more.
    """
    half = max(diameter / 2 - 0.12 * cell, diameter / 4) / (0.59 + 0.06 * growth**2) / 2
    return centre[0] - half, centre[1] - half, centre[0] + half, centre[1] + half


def _needs(
    structure: Structure,
    metal: BaseGeometry,
    posts: Sequence[Bounds],
    usual: float,
    fineness: float,
) -> tuple[list[Need], list[Need]]:
    others = [*map(chip_body, structure.chips), *map(deck, structure.spans), structure.film]
    wanted: tuple[list[Need], list[Need]] = ([], [])
    for shape in (metal, *others):
        if not shape.is_empty:
            for axis, found in enumerate(needs(shape, usual, fineness)):
                wanted[axis].extend(found)
    for bounds in posts:
        for axis in (0, 1):
            wanted[axis].extend(Need(at, at, usual, 2 / usual**2) for at in bounds[axis::2])
    return wanted


def _knots(wanted: Sequence[Need], low: float, high: float) -> list[float]:
    """The lines that are asked for, less those that would make a sliver of a cell."""
    kept: list[Need] = []
    for need in sorted(wanted, key=lambda need: (need.cell, -need.weight)):
        crowded = any(abs(need.low - other.low) < 0.65 * other.cell for other in kept)
        if need.weight and low + need.cell < need.low < high - need.cell and not crowded:
            kept.append(need)
    return [low, *sorted(need.low for need in kept), high]


def _graded(knots: list[float], spans: Sequence[Need], growth: float, largest: float) -> Floats:
    low, high, cell = np.array([(need.low, need.high, need.cell) for need in spans]).T[..., None]
    lines = [knots[:1]]
    for start, end in pairwise(knots):
        at = np.linspace(start, end, min(2000, 20 + int(4 * (end - start) / cell.min())))
        away = np.maximum(np.maximum(low - at, at - high) - cell / 2, 0)
        size = np.minimum(np.min(cell + growth * away, axis=0), largest)
        count = np.concatenate([[0], np.cumsum(2 * np.diff(at) / (size[1:] + size[:-1]))])
        even = np.linspace(0, count[-1], max(1, int(count[-1] + 0.6)) + 1)
        lines.append(np.interp(even[1:], count, at).tolist())
    return np.concatenate(lines)
