"""The strips that run on from the ports to the walls at which they are driven."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon

from synth.constants import Complexes, Floats
from synth.errors import InputError
from synth.planar.outline import xy
from synth.planar.structure import TOUCHING, Structure
from synth.records import record


@record
class Feed:
    """Distances along it count outwards from its port. Points are complex numbers."""

    start: complex
    way: complex
    width: float
    length: float

    def across(self, distance: float) -> LineString:
        return LineString(xy(self._sides(distance)))

    def between(self, near: float, far: float) -> Polygon:
        return Polygon(xy(np.r_[self._sides(near), self._sides(far)[::-1]]))

    def distance(self, points: Complexes) -> Floats:
        return np.asarray(((points - self.start) / self.way).real)

    def _sides(self, distance: float) -> Complexes:
        across = np.array([-0.5j, 0.5j]) * self.width
        return np.asarray(self.start + self.way * (distance + across))


def feeds_of(structure: Structure, length: float) -> list[Feed]:
    """One for each port. Refuses a port that is not the free end of a strip."""
    feeds: list[Feed] = []
    for n, port in enumerate(structure.ports):
        way = complex(np.round(np.exp(1j * np.radians(port.angle)), 15))
        feed = Feed(complex(*port.at), way, port.width, length)
        if not structure.metal.buffer(TOUCHING).covers(feed.across(0)):
            raise InputError(
                f"ports[{n}]: the metal at ({port.at[0]:g}, {port.at[1]:g}) is not {port.width:g} "
                "mm wide across its angle. Give the middle, width and direction of a strip's end."
            )
        taken = shapely.union_all([structure.metal, *(f.between(0, 2 * length) for f in feeds)])
        if feed.between(2 * TOUCHING, 2 * length).intersects(taken):
            raise InputError(
                f"ports[{n}]: its strip cannot run on for {2 * length:.3g} mm without meeting "
                "other metal. Point its angle away from the metal, or lead it to a free edge."
            )
        feeds.append(feed)
    return feeds


def side_by_side(feeds: Sequence[Feed]) -> list[list[int]]:
    """The feeds in groups that start on one line. Those of a group are calibrated together."""
    groups: list[list[int]] = []
    for n, feed in enumerate(feeds):
        for group in groups:
            first = feeds[group[0]]
            abreast = abs(first.distance(np.array(feed.start))) < TOUCHING
            if abreast and abs(first.way - feed.way) < 1e-6:
                group.append(n)
                break
        else:
            groups.append([n])
    return groups
