"""The nodes along the metal's outline, and how wide the strip and the gap are at each."""

from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from synth.constants import Complexes, Floats, Indices
from synth.planar.structure import TOUCHING
from synth.records import record

_CORNER = np.radians(25)  # a gentler turn is part of a curve
_FACING = -0.6  # the cosine between two edges that bound one strip or gap
_GROWTH = 0.7  # of a cell, with its distance from a corner
_OPEN = 20  # slab heights; a wider strip or gap is as good as endless


@record
class Outline:
    """Closed rings of nodes, with the metal on their left. Points are complex numbers."""

    nodes: Complexes
    following: Indices
    rings: Indices
    width: Floats
    gap: Floats
    bulge: Floats  # how far the drawn curve lies outside the chords at this node, on average

    @property
    def inwards(self) -> Complexes:
        """The step from each node that moves both of its edges in by one."""
        after = _unit(self.nodes[self.following] - self.nodes)
        before = after[np.argsort(self.following)]
        return np.asarray(1j * (before + after) / np.maximum(1 + (before * after.conj()).real, 0.3))

    @property
    def shape(self) -> BaseGeometry:
        rings = shapely.linearrings(xy(self.nodes), indices=self.rings)
        return shapely.build_area(shapely.union_all(rings))


def xy(points: ArrayLike) -> Floats:
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def points_of(shape: BaseGeometry) -> Complexes:
    return np.asarray(shapely.get_coordinates(shape) @ (1, 1j))


@record
class Grading:
    """The size of cells, which is `sizes` at `corners` and grows away from them."""

    corners: Complexes
    sizes: Floats
    growth: float
    longest: float

    def at(self, points: Complexes) -> Floats:
        if not len(self.corners) or not len(points):
            return np.full(len(points), self.longest)
        reach = np.abs(points - points.mean()).max() + self.longest / self.growth
        close = np.abs(self.corners - points.mean()) < reach
        sizes = self.sizes[close] + self.growth * np.abs(points[:, None] - self.corners[close])
        return np.asarray(np.min(sizes, axis=1, initial=self.longest))

    def divide(self, start: complex, end: complex) -> Complexes:
        """Nodes from `start` up to, but without, `end`."""
        length = abs(end - start)
        at = np.linspace(0, 1, 3 + int(2 * length / self.sizes.min(initial=self.longest)))
        step = self.at(start + (end - start) * at)
        count = np.r_[0, np.cumsum(2 * np.diff(at) * length / (step[1:] + step[:-1]))]
        even = np.linspace(0, count[-1], max(1, int(count[-1] + 0.7)), endpoint=False)
        return start + (end - start) * np.interp(even, count, at)


def trace(
    shape: BaseGeometry,
    marks: Complexes,
    plain: BaseGeometry,
    height: float,
    longest: float,
    fineness: float,
) -> tuple[Outline, Grading]:
    """Steps of at most `longest`, which shorten towards each corner that is not within `plain`.

    Every corner becomes a node, and so does each of `marks` that lies on the outline.
    """
    shape = shapely.snap(shape.simplify(TOUCHING / 4), shapely.MultiPoint(xy(marks)), TOUCHING)
    shape = shapely.orient_polygons(shapely.remove_repeated_points(shape, TOUCHING / 4))
    rings = [points_of(ring)[:-1] for ring in shapely.get_rings(shapely.get_parts(shape))]
    drawn = _measured(rings, height, shape)
    room = np.minimum(drawn.width, drawn.gap)
    chord = drawn.nodes[drawn.following] - drawn.nodes
    before = chord[np.argsort(drawn.following)]
    turn = np.angle(chord / before)
    sharp = np.abs(turn) > _CORNER
    fixed = sharp | (KDTree(xy(marks)).query(xy(drawn.nodes))[0] < TOUCHING)

    busy = sharp & ~shapely.intersects_xy(plain, xy(drawn.nodes))
    # Current crowds around an inner corner, and spreads from it over the width of the strip.
    inner, outer = np.minimum(drawn.width / 4, height / 6), np.minimum(room, height / 2)
    ledge = np.minimum(np.abs(chord), np.abs(before)) < room / 6  # too small to disturb it
    sizes = np.select([ledge, turn < 0], [height, inner], outer).clip(height / 10) / fineness
    grading = Grading(drawn.nodes[busy], sizes[busy], _GROWTH / fineness, longest)

    divided = []
    for number in range(len(rings)):
        own = np.flatnonzero(drawn.rings == number)
        stops = np.flatnonzero(fixed[own]) if fixed[own].any() else np.array([0])
        steps = []
        for first, last in pairwise([*stops, stops[0] + len(own)]):
            run = own[np.arange(first, last + 1) % len(own)]
            sag = min(height / 40, room[run].min() / 6) / fineness**2
            chords = points_of(shapely.LineString(xy(drawn.nodes[run])).simplify(sag))
            steps += [grading.divide(*ends) for ends in pairwise(chords)]
        divided.append(np.concatenate(steps))
    return _measured([ring for ring in divided if len(ring) > 2], height, shape), grading


def _measured(rings: list[Complexes], height: float, drawn: BaseGeometry) -> Outline:
    nodes = np.concatenate(rings)
    owners = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    following = np.concatenate(
        [np.roll(np.flatnonzero(owners == n), -1) for n in range(len(rings))]
    )
    before, ends = np.argsort(following), nodes[following]
    width, gap = (_clearance(nodes, ends, side, _OPEN * height) for side in (1j, -1j))
    points = shapely.points(xy(np.array([nodes, (nodes + ends) / 2])))
    off, sag = shapely.distance(drawn.boundary, points) * np.where(drawn.contains(points), 1, -1)
    length = np.abs(ends - nodes)
    missed = length * (off + 4 * sag + off[following]) / 6  # Simpson's rule
    bulge = (missed + missed[before]) / (length + length[before])
    width, gap = (np.minimum(x, x[before]) for x in (width, gap))
    return Outline(nodes, following, owners, width, gap, bulge)


def _clearance(starts: Complexes, ends: Complexes, side: complex, reach: float) -> Floats:
    """From the middle of each edge, square to it, to the first edge that faces it."""
    middles, rays = (starts + ends) / 2, side * _unit(ends - starts)
    tips = np.stack([middles + 1e-6 * rays, middles + reach * rays], axis=1)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(xy(np.stack([starts, ends], axis=1)))))
    source, hit = tree.query(np.asarray(shapely.linestrings(xy(tips))), "intersects")
    cosine = (rays[source] * rays[hit].conj()).real
    source, hit, cosine = (x[cosine < _FACING] for x in (source, hit, cosine))
    clear = np.full(len(starts), reach)
    np.minimum.at(clear, source, ((starts[hit] - middles[source]) * rays[hit].conj()).real / cosine)
    return clear.clip(TOUCHING)


def _unit(vectors: Complexes) -> Complexes:
    return np.asarray(vectors / np.abs(vectors))
