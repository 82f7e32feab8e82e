"""Where to cut an enlarged mask into tiles, so that a slip in joining them changes no width.

A slip of s across a seam changes a strip of width w, along which the seam runs for a length l, by
the share s/w over that length. So l/w, the number of squares along the seam, measures the harm.
"""

import math

import numpy as np

from artwork.sheets.chords import chords
from artwork.sheets.enlarged_mask import EnlargedMask
from synth.constants import Floats, Indices
from synth.records import record

OVERLAP = 6.0  # mm of paper that two neighbours share, with the seam in its middle

_MOST_SQUARES = 0.3  # more than this runs along a strip or a gap, and less crosses it
_PARALLEL = 30.0  # degrees between a seam and an edge that runs along it, at most
_LEAST_TILE = 40.0  # mm between two seams, to hold their labels
_SCAN_LINES, _MOST_PLACES = 600, 2000
# What a seam costs, in millimetres of metal crossed. Each outweighs all that come before it.
_THROUGH_MARKS, _SHEET, _ALONG = 1e3, 1e6, 1e9


@record
class Seams:
    """The trim lines along one axis, in mm of paper from the plate's corner."""

    trims: list[float]  # the seams, between the outer edges of the first tile and the last
    unavoidable: list[float]  # those of them that run along a strip or a gap

    @property
    def tiles(self) -> int:
        return len(self.trims) - 1


@record
class SeamCosts:
    """The places along one axis at which a seam may lie, and the cost of each."""

    ends: tuple[float, float]  # the outer trim lines lie at least this far out
    places: Floats
    costs: Floats

    @staticmethod
    def of(enlarged: EnlargedMask, axis: int) -> "SeamCosts":
        low, high = enlarged.extent[axis] + OVERLAP / 2, enlarged.extent[axis + 2] - OVERLAP / 2
        micron = enlarged.scale / 1000  # on the plate, so that a seam's label is exact
        pitch = micron * math.ceil(max(0.5, (high - low) / _MOST_PLACES) / micron)
        places = pitch * np.arange(
            math.ceil(low / pitch), math.floor(high / pitch) + 1, dtype=float
        )
        squares, crossed = _harm(enlarged, axis, places)
        costs = _SHEET + crossed + _ALONG * (1 + squares) * (squares > _MOST_SQUARES)
        in_margin = (places < OVERLAP) | (places > enlarged.plate[axis] - OVERLAP)
        return SeamCosts((low, high), places, costs + _THROUGH_MARKS * in_margin)

    def cheapest(self, step: float) -> Seams:
        """The seams of least cost that are at most `step` apart, by dynamic programming."""
        (low, high), places = self.ends, self.places
        if high - low <= step:
            return Seams([(low + high - step) / 2, (low + high + step) / 2], [])
        total = np.where(places <= low + step, self.costs, np.inf)
        previous = np.full(len(places), -1)
        starts = np.searchsorted(places, places - step)
        stops = np.searchsorted(places, places - _LEAST_TILE, "right")
        for n in np.flatnonzero(places > low + step):
            previous[n] = starts[n] + total[starts[n] : stops[n]].argmin()
            total[n] = total[previous[n]] + self.costs[n]
        chosen = [int(np.where(places >= high - step, total, np.inf).argmin())]
        while previous[chosen[0]] >= 0:
            chosen.insert(0, previous[chosen[0]])
        seams = places[chosen]
        unavoidable = seams[self.costs[chosen] >= _ALONG]
        return Seams([seams[0] - step, *seams, seams[-1] + step], list(unavoidable))


def _harm(enlarged: EnlargedMask, axis: int, places: Floats) -> tuple[Floats, Floats]:
    """For a seam at each place: the most squares of any one strip or gap that lie along it or in
    its overlap, and the length of metal that it crosses."""
    if enlarged.metal.is_empty:
        return np.zeros_like(places), np.zeros_like(places)
    found = chords(enlarged.metal, axis, _SCAN_LINES)
    first: Indices = np.searchsorted(places, found.start - OVERLAP / 2)
    last: Indices = np.searchsorted(places, found.end + OVERLAP / 2, "right")

    def spread(weights: Floats) -> Floats:
        """[scan line, place]: the sum of the weights of the chords that lie there."""
        steps = np.zeros((_SCAN_LINES, len(places) + 1))
        np.add.at(steps, (found.line, first), weights)
        np.add.at(steps, (found.line, last), -weights)
        return steps.cumsum(axis=1)[:, :-1]

    matters = found.in_metal | (found.length <= enlarged.widest_gap)
    matters &= found.slants.min(axis=0) < _PARALLEL
    squares = spread(matters * found.pitch / np.maximum(found.length, found.pitch / 100))
    running = squares.cumsum(axis=0)
    running -= np.maximum.accumulate(np.where(squares < 1e-9, running, 0), axis=0)
    return running.max(axis=0), spread(np.where(found.in_metal, found.pitch, 0.0)).sum(axis=0)
