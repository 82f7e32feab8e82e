"""Seals and locates the lid: screws on every wall and close enough together, and two dowels.

The seam between two screws radiates as a slot when it is half a wavelength long. Where screws
cannot stand that close, the lid gets a gasket.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing import screws
from artwork.housing.bosses import Boss, boss_height
from artwork.housing.contours import rounded
from artwork.housing.pockets import corner_radius, stiff_cutter
from artwork.housing.solid import SIDES, Face, Hole, Piece, Pocket, tapped
from synth.constants import LIGHT_SPEED, Floats, Indices
from synth.records import record

GASKET = 0.25  # its thickness when it is pressed

_WALLS = (Face.FRONT, Face.RIGHT, Face.BACK, Face.LEFT)  # anticlockwise
_SHORT_THREAD = 1.5  # diameters, where a connector's holes lie under the screw
_SHORTEST_PITCH = 10.0  # a gasket is better than screws any closer than this
_FINE = 0.1  # between the places that are tried; the room beside a bore is hardly more
_LONGEST_FINE_SEAM = 600.0  # the places on a longer seam are further apart


@record
class Seal:
    """How the lid's seam is closed."""

    kind: str  # "screws", "gasket" or "solder"
    widest_spacing: float  # between two neighbouring screws, along the seam
    bare_walls: tuple[Face, ...]  # those with no room for a screw


def half_wavelength(spec: HousingSpec) -> float:
    """At the top of the band, in mm."""
    return LIGHT_SPEED / spec.top_frequency / 2


def with_lid_screws(spec: HousingSpec, body: Piece) -> tuple[Piece, list[Face]]:
    """The body with its evenly spaced lid screws, and the long walls that have too few."""
    pitch = half_wavelength(spec) if _by_screws(spec) else math.inf
    return screws.with_screws(spec, body, Face.TOP, pitch)


def sealed(spec: HousingSpec, body: Piece) -> tuple[Piece, Seal]:
    """Adds the dowels, and further screws where a wall has none or a space is too long."""
    seam = _Seam(spec, body)
    bare = tuple(wall for wall in _WALLS if not seam.screw_wall(wall))
    body, kind = seam.body, str(spec.table.seal or "gasket")
    if _by_screws(spec) and seam.close_spaces(half_wavelength(spec)):
        body, kind = seam.body, "screws"
    widest = np.diff(seam.screwed(body), prepend=seam.screwed(body)[-1:] - seam.length)
    return seam.with_dowels(body), Seal(kind, float(widest.max(initial=0)), bare)


def with_bosses(spec: HousingSpec, lid: Piece, bosses: Sequence[Boss]) -> Piece:
    """The lid milled from a thicker block, of whose underside only the bosses are left."""
    (length, width, thickness), height = lid.size, boss_height(spec)
    outlines = [rounded(boss.bounds, 0) for boss in bosses]
    spaces = [a.polygon.distance(b.polygon) for a, b in combinations(outlines, 2)]
    cutter = min([stiff_cutter(spec, height), *(math.floor(x + 0.02) for x in spaces if x >= 1)])
    out = corner_radius(cutter)
    islands = tuple(zip((boss.name for boss in bosses), outlines, strict=True))
    around = rounded((-out, -out, length + out, width + out), out)
    face = Pocket("underside", Face.BOTTOM, around, height, cutter, 0.0, SIDES, islands)
    return replace(lid, size=(length, width, round(thickness + height, 2)), pockets=(face,))


def _by_screws(spec: HousingSpec) -> bool:
    return spec.table.seal is None and half_wavelength(spec) >= _SHORTEST_PITCH


class _Seam:
    """The line around the top face on which the screws stand, as a ring of possible places."""

    def __init__(self, spec: HousingSpec, body: Piece) -> None:
        self.spec, self.body = spec, body
        inset, (length, width, _) = screws.screw_inset(spec, Face.TOP), body.size
        self.low, self.high = np.array([inset, inset]), np.array([length, width]) - inset
        self.length = 2 * float(np.sum(self.high - self.low))
        step = rounded_up(_FINE * self.length / _LONGEST_FINE_SEAM, _FINE)
        sides = []
        for wall in _WALLS:
            half = body.size[1 - wall.axis] / 2
            count = int((half - inset) / step - 1e-6)
            along = np.round(half + step * np.arange(-count, count + 1), 2)
            across = np.full_like(along, (self.high if wall.far else self.low)[wall.axis])
            points = np.column_stack([along, across] if wall.axis else [across, along])
            sides.append(points if wall in _WALLS[:2] else points[::-1])
        self.points = np.vstack(sides)
        self.walls = np.repeat(range(4), [len(side) for side in sides])
        self.places = self._along(self.points)

        name, thread, given = screws.SCREWS[Face.TOP], spec.screw, spec.table.thread_depth
        depths = [given] if given else [None, rounded_up(_SHORT_THREAD * thread.major, 0.1)]
        self.kinds = [tapped(name, Face.TOP, (0, 0), thread, depth) for depth in depths]
        head = screws.counterbore(thread)[0]
        self.apart = max(head, thread.major + spec.table.min_wall) + 0.01
        # The index of the longest screw that fits at each place, or -1.
        self.kind = np.full(len(self.points), -1)
        untried = screws.clear_of_heads(body, Face.TOP, self.points, head / 2 + 0.01)
        for index, hole in enumerate(self.kinds):
            fits = body.has_room(
                Face.TOP, self.points[untried], hole.cylinders, spec.table.min_wall
            )
            self.kind[np.flatnonzero(untried)[fits]] = index
            untried &= self.kind < 0

    def screwed(self, body: Piece) -> Floats:
        """The distance of each screw along the seam, in order."""
        at = [hole.at for hole in body.holes if hole.name == screws.SCREWS[Face.TOP]]
        return np.sort(self._along(np.reshape(at, (-1, 2))))

    def screw_wall(self, wall: Face) -> bool:
        """Gives a wall with no screw one in its middle, or a pair. False if it has no room."""
        own, places = np.flatnonzero(self.walls == _WALLS.index(wall)), self.screwed(self.body)
        if not len(own):
            return False
        if np.any((places > self.places[own[0]] - _FINE) & (places < self.places[own[-1]] + _FINE)):
            return True
        if not len(free := own[self.kind[own] >= 0]):
            return False
        best = min(free, key=lambda index: (self.kind[index], abs(index - own.mean())))
        self._add(best)
        if self.kind[opposite := own[0] + own[-1] - best] >= 0:
            self._add(opposite)
        return True

    def close_spaces(self, pitch: float) -> bool:
        """Adds screws until no two are further apart than `pitch`. False if there is no room."""
        if not len(places := self.screwed(self.body)):
            return False
        for start, end in pairwise([*places, places[0] + self.length]):
            if end - start > pitch:
                if (added := self._fewest_screws(start, end, pitch)) is None:
                    return False
                for index in added:
                    if self.kind[index] < 0:  # its head meets another's across a corner
                        return False
                    self._add(index)
        return True

    def with_dowels(self, body: Piece) -> Piece:
        """Two dowels far apart, placed so that the lid fits only one way round."""
        dowel, least = self.spec.dowel, self.spec.table.min_wall
        hole = Hole(screws.DOWEL, Face.TOP, (0, 0), dowel.diameter, dowel.depth, fit="press fit")
        points = self.points[::3]
        points = points[screws.clear_of_heads(body, Face.TOP, points, hole.radius + 0.2)]
        points = points[body.has_room(Face.TOP, points, hole.cylinders, least + 0.01)]
        if not len(points):
            return body
        first = points[np.argmin(points.sum(axis=1))]
        turned = np.subtract(body.size[:2], first)
        spans = np.hypot(*(points - first).T) * (np.hypot(*(points - turned).T) > 1)
        if spans.max() < min(body.size[:2]) / 2:
            return body
        holes = (replace(hole, at=(float(x), float(y))) for x, y in (first, points[spans.argmax()]))
        return replace(body, holes=(*body.holes, *holes))

    def _along(self, points: Floats) -> Floats:
        """The distance of points along the seam, anticlockwise from its lower left corner."""
        x, y = (points - self.low).T
        outward = (np.abs(y) < 1e-6) | (np.abs(points[:, 0] - self.high[0]) < 1e-6)
        return np.asarray(np.where(outward, x + y, self.length - x - y))

    def _add(self, index: int | np.intp) -> None:
        x, y = self.points[index]
        hole = replace(self.kinds[self.kind[index]], at=(float(x), float(y)))
        self.body = screws.with_screw_holes(self.spec, self.body, [hole])
        self.kind[np.hypot(*(self.points - (x, y)).T) < self.apart] = -1

    def _fewest_screws(self, start: float, end: float, pitch: float) -> Indices | None:
        """The places of the fewest screws that divide a space, by dynamic programming.

        Among as many screws, long ones and even spaces are preferred.
        """
        offsets = (self.places - start) % self.length
        at_a_limit = (self.kind != np.roll(self.kind, 1)) | (self.kind != np.roll(self.kind, -1))
        tried = (self.kind >= 0) & (at_a_limit | (np.arange(len(offsets)) % 5 == 0))
        free = np.flatnonzero(tried & (offsets < end - start))
        free = free[np.argsort(offsets[free])]
        stops, shortness = np.r_[0, offsets[free], end - start], np.r_[0, self.kind[free], 0]
        spaces = stops[:, None] - stops
        allowed = (spaces >= self.apart) & (spaces <= pitch)
        steps = np.where(allowed, 10 + shortness[:, None] + (spaces / pitch) ** 2, np.inf)
        cost, previous = np.r_[0, np.full(len(stops) - 1, np.inf)], np.zeros(len(stops), int)
        for stop in range(1, len(stops)):
            previous[stop] = np.argmin(totals := cost + steps[stop])
            cost[stop] = totals[previous[stop]]
        if np.isinf(cost[-1]):
            return None
        path = [previous[-1]]
        while path[-1]:
            path.append(previous[path[-1]])
        return np.array([free[stop - 1] for stop in path[:-1]], np.intp)
