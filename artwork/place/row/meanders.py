"""The shapes that a branch can take in an empty rectangle.

The branch leaves the origin upwards and turns right first. Each shape is built twice, as small
and as large as it can be; every length between those two is a blend of them, and fits too.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from artwork.core.geometry import Bounds
from artwork.core.path import Leg, Path, rounding_saves
from artwork.core.pose import Heading
from synth.records import record

UP, RIGHT, DOWN, LEFT = Heading.UP, Heading.RIGHT, Heading.DOWN, Heading.LEFT

LegRange = tuple[Heading, float, float]  # a leg at its shortest and its longest


@record
class Meanders:
    room: Bounds  # for metal
    width: float
    spacing: float
    ending: Bounds  # in its own frame
    radius: float  # of its corners
    band: float  # how far the strips that it leaves reach above the origin
    rises_first: bool = False  # it goes as far up as it can, before it goes far across

    def bend_counts(self, length: float, most: float) -> list[int]:
        """The lowest few numbers of bends that give this length. More bends than those fit no
        better."""
        left, bottom, right, top = self.room
        narrow, wide = sorted((right - left, top - bottom))
        filled = (narrow + 2 * self._pitch) * (wide + 2 * self._pitch) / self._pitch
        if length > bottom + filled:
            return []
        fewest = max(2 * int((length - top) / (wide + self._pitch)) - 1, 1)
        most = min(most, 2 * wide / self._pitch + 2, length / self._pitch + 2)
        counts = (n for n in range(fewest, int(most) + 1) if any(self.paths(n, length)))
        return list(islice(counts, 4))

    def paths(self, bends: int, length: float) -> Iterator[Path]:
        length += bends * rounding_saves(self.radius)
        shapes = [self._rungs((bends + 1) // 2, upright=bends % 2 == 0)]
        if bends % 2 == 0:
            shapes.append(self._columns(bends // 2))
        for spans in shapes:
            if not spans or any(long < short for _, short, long in spans):
                continue
            if sum(short for _, short, _ in spans) <= length <= sum(long for *_, long in spans):
                spans = _risen(spans, length) if self.rises_first else spans
                yield Path(tuple(Leg(way, short, long - short) for way, short, long in spans))

    def _rungs(self, count: int, upright: bool) -> list[LegRange]:
        """The legs of a meander that runs right and left in turn, each run above the last. With
        `upright` it ends going up."""
        left, bottom, right, top = self.room
        half = self.width / 2
        rises = [max(bottom + half, self.band + self.radius), *[self._pitch] * (count - 1)]
        if upright:
            rises.append(self._last_leg)
        else:
            rises[-1] += self._near - half
        spare = (top - sum(rises) - (self._ahead if upright else self._far)) / len(rises)
        if spare < 0:
            return []
        spans: list[LegRange] = []
        x = 0.0
        for n in range(count):
            inset = half if n < count - 1 else self._near if upright else self._ahead
            wall = left + inset if n % 2 else right - inset
            shortest = self._pitch if upright else max(self._last_leg, self._pitch * (count > 1))
            spans.append((UP, rises[n], rises[n] + spare))
            spans.append((LEFT, shortest, x - wall) if n % 2 else (RIGHT, shortest, wall - x))
            x = wall
        return [*spans, (UP, rises[-1], rises[-1] + spare)] if upright else spans

    def _columns(self, count: int) -> list[LegRange]:
        """The legs of a meander that runs up and down in turn, each run to the right of the
        last."""
        _, bottom, right, top = self.room
        half = self.width / 2
        steps = [*[self._pitch] * (count - 1), self._pitch + self._near - half]
        if (spare := (right - sum(steps) - self._far) / count) < 0:
            return []
        overhang = max(self._ahead - half, 0)
        short, long = max(self._last_leg, self._two_corners) + overhang, top - bottom - self.width
        spans: list[LegRange] = [(UP, bottom + half + short, top - half)]
        for n, step in enumerate(steps):
            less = overhang if n == count - 1 else 0
            spans.append((RIGHT, step, step + spare))
            spans.append((UP if n % 2 else DOWN, short - less, long - less))
        return spans

    @cached_property
    def _pitch(self) -> float:
        return max(self.width + self.spacing, self._two_corners)

    @cached_property
    def _two_corners(self) -> float:
        return 2.02 * self.radius

    @cached_property
    def _last_leg(self) -> float:
        """The shortest last leg that keeps the ending clear of the leg before."""
        corner = max(self.width / 2, self.radius)
        return corner - self.ending[0] + max(self.spacing / 2, self.width) * 1.01

    @cached_property
    def _ahead(self) -> float:
        return self.ending[2]

    @cached_property
    def _near(self) -> float:
        """How far the ending reaches on its narrow side, which is turned towards the meander."""
        return max(self.width / 2, min(-self.ending[1], self.ending[3]))

    @cached_property
    def _far(self) -> float:
        return max(self.width / 2, -self.ending[1], self.ending[3])


def _risen(spans: list[LegRange], length: float) -> list[LegRange]:
    """The legs with those that go across at their shortest, or with the others at their longest."""
    rising = [(way, short, long if not way.horizontal else short) for way, short, long in spans]
    if length <= sum(long for *_, long in rising):
        return rising
    return [(way, short if way.horizontal else long, long) for way, short, long in spans]
