"""Cutting a layout's runs into pieces, and the coupling between them that no other model holds.

The models of lines and junctions already hold the coupling within one straight line of elements,
and between two such lines that meet. Along a curve, a line's model holds the coupling that its
pieces would have if the curve were straight, so only the difference is added.
"""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from artwork.simulate.terminals import Stretch, Terminal, in_line
from synth import microstrip
from synth.constants import Floats, Indices
from synth.lines import coupling
from synth.lines.coupling import Mutuals
from synth.records import record
from synth.substrate import Substrate

_LONGEST_PIECE = 15  # degrees of electrical length
_MOST_TURN = 22.5  # degrees, of a piece of an arc
_COME_ROUND = 1.6  # a little more than a half circle over its diameter
_PAIRS_AT_ONCE = 500  # which then stay in the processor's cache
_BATCHES_FOR_THREADS = 20


@record
class Cut:
    counts: list[int]  # of the pieces of each run
    axes: Floats  # [piece, start or end, x or y]
    widths: Floats
    mutuals: Mutuals


def cut(
    runs: Sequence[Stretch],
    joints: Sequence[Sequence[Terminal]],
    substrate: Substrate,
    frequency: float,
) -> Cut:
    """Runs are cut finely where they come close to others, so that they couple rightly."""
    through = [pair for pair in map(in_line, joints) if pair]
    lines, tracks = _Lines(joints, through), _Tracks(runs, through)
    reach = coupling.REACH * substrate.height

    def coupled(axes: Floats, of_run: Indices) -> tuple[Indices, NDArray[np.object_]]:
        shapes = np.asarray(shapely.linestrings(axes))
        first, second = of_run[pairs := _within(axes, shapes, reach)]
        curving = tracks.same(first, second) & ~lines.same(first, second)
        curving |= (first == second) & tracks.arcs[first]
        return pairs[:, curving | ~lines.modelled(first, second)], shapes

    ends = np.reshape([(each.run.start, each.run.end) for each in runs], (-1, 2, 2))
    pairs, shapes = coupled(ends, np.arange(len(runs)))
    nearest = np.full(len(runs), np.inf)
    np.minimum.at(nearest, pairs.ravel(), np.tile(shapely.distance(*shapes[pairs]), 2))
    widths = [each.run.width for each in runs]
    longest = microstrip.line(widths, substrate, frequency).length(_LONGEST_PIECE)
    longest = np.minimum(longest, np.maximum(1.5 * nearest, 2 * substrate.height))
    counts = [
        max(math.ceil(each.run.length / limit), math.ceil(abs(each.run.leg.turn) / _MOST_TURN), 1)
        for each, limit in zip(runs, longest, strict=True)
    ]
    points = [np.array(each.run.points(n)) for each, n in zip(runs, counts, strict=True)]
    axes = np.concatenate([ends[:0], *(np.stack([at[:-1], at[1:]], axis=1) for at in points)])
    of_run, across = np.repeat(np.arange(len(runs)), counts), np.repeat(widths, counts)

    if pairs.size or tracks.arcs.any():  # pieces of straight runs couple only if those runs do
        pairs, _ = coupled(axes, of_run)
    mutuals = _mutuals(substrate, axes[pairs], across[pairs])
    if (along := np.flatnonzero(tracks.same(*of_run[pairs]))).size:
        own, own_widths = pairs[:, along], across[pairs[:, along]]
        bent, straightened = axes[own], tracks.straightened(axes, of_run, own)
        # Pieces that follow each other touch. Those that have come round to lie side by side do
        # not, and their widths count.
        apart = _apart(bent)
        near = (_apart(straightened) < _COME_ROUND * apart) | (
            apart < 1.5 * own_widths.mean(axis=0)
        )
        mutuals[:, along[near]] = coupling.centre_line_mutuals(
            substrate, bent[:, near], own_widths[:, near]
        )
        mutuals[:, along] -= coupling.centre_line_mutuals(substrate, straightened, own_widths)
    return Cut(counts, axes, across, Mutuals(*pairs, *mutuals))


def _within(axes: Floats, shapes: NDArray[np.object_], reach: float) -> Indices:
    """The pairs of pieces that lie within reach of each other, each once."""
    boxes = shapely.box(*(axes.min(axis=1) - reach).T, *(axes.max(axis=1) + reach).T)
    pairs = shapely.STRtree(shapes).query(boxes)
    pairs = pairs[:, pairs[0] < pairs[1]]
    # Measuring exactly is slow, and the middles of most pairs already decide it.
    beyond = _apart(axes[pairs]) - reach
    unsure = (beyond > 0) & (beyond <= shapely.length(shapes)[pairs].sum(axis=0) / 2)
    kept = beyond <= 0
    kept[unsure] = shapely.distance(*shapes[pairs[:, unsure]]) <= reach
    return pairs[:, kept]


def _apart(axes: Floats) -> Floats:
    """The distance between the middles of each pair of pieces."""
    return np.asarray(np.linalg.norm((axes[1] - axes[0]).mean(axis=1), axis=1))


def _mutuals(substrate: Substrate, axes: Floats, widths: Floats) -> Floats:
    """The mutual inductance and elastance of pairs of pieces, given as [first or second, pair]."""
    found = np.empty((2, axes.shape[1]))

    def fill(start: int) -> None:
        some = slice(start, start + _PAIRS_AT_ONCE)
        ends = axes[:, some].reshape(-1, 2, 2)
        pairs = np.arange(len(ends)).reshape(2, -1)
        each = coupling.mutuals(substrate, ends[:, 0], ends[:, 1], widths[:, some].ravel(), pairs)
        found[:, some] = each.inductance, each.elastance

    starts = range(0, axes.shape[1], _PAIRS_AT_ONCE)
    if len(starts) < _BATCHES_FOR_THREADS:
        list(map(fill, starts))
        return found

    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(fill, starts))
    return found


class _Lines:
    """Each element's straight line. An arc is a line by itself."""

    def __init__(
        self, joints: Sequence[Sequence[Terminal]], through: Sequence[tuple[Terminal, Terminal]]
    ) -> None:
        self._of = labels = np.arange(1 + max(t.element for each in joints for t in each))
        for a, b in through:
            if not (a.curved or b.curved):
                labels[labels == labels[b.element]] = labels[a.element]
        meeting = [(a.element, b.element) for each in joints for a in each for b in each]
        self._meeting = self._code(*np.transpose(meeting))

    def same(self, first: Indices, second: Indices) -> NDArray[np.bool_]:
        return np.asarray(self._of[first] == self._of[second])

    def modelled(self, first: Indices, second: Indices) -> NDArray[np.bool_]:
        return np.isin(self._code(first, second), self._meeting)

    def _code(self, first: Indices, second: Indices) -> Indices:
        return self._of[first] * len(self._of) + self._of[second]


class _Tracks:
    """Runs that follow each other without a corner, and of which one or more are arcs."""

    def __init__(
        self, runs: Sequence[Stretch], through: Sequence[tuple[Terminal, Terminal]]
    ) -> None:
        self.arcs = np.array([each.start.curved for each in runs], bool)
        self._of = np.full(len(runs), -1)
        self._tracks: list[tuple[list[tuple[int, int]], bool]] = []  # runs and senses; is a ring
        beyond = {a: b for pair in through for a, b in (pair, pair[::-1]) if b.element < len(runs)}

        def follow(leaving: Terminal) -> tuple[list[tuple[int, int]], bool]:
            first, found = leaving.element, list[tuple[int, int]]()
            while (entered := beyond.get(leaving)) and entered.element != first:
                run = runs[entered.element]
                leaving, sense = (run.end, 1) if entered is run.start else (run.start, -1)
                found.append((entered.element, sense))
            return found, entered is not None

        for arc in np.flatnonzero(self.arcs).tolist():
            if self._of[arc] < 0:
                ahead, ring = follow(runs[arc].end)
                behind = [] if ring else follow(runs[arc].start)[0]
                track = [*((run, -sense) for run, sense in reversed(behind)), (arc, 1), *ahead]
                self._of[[run for run, _ in track]] = len(self._tracks)
                self._tracks.append((track, ring))

    def same(self, first: Indices, second: Indices) -> NDArray[np.bool_]:
        return np.asarray((self._of[first] == self._of[second]) & (self._of[first] >= 0))

    def straightened(self, axes: Floats, of_run: Indices, pairs: Indices) -> Floats:
        """The axes of pairs of pieces, with their track laid along x."""
        lengths = np.hypot(*(axes[:, 1] - axes[:, 0]).T)
        laid, period = np.zeros_like(axes), np.zeros(len(axes))
        for track, ring in self._tracks:
            pieces = [np.flatnonzero(of_run == run)[::sense] for run, sense in track]
            order = np.concatenate(pieces)
            senses = np.repeat([sense for _, sense in track], list(map(len, pieces)))
            middles = np.cumsum(lengths[order]) - lengths[order] / 2
            laid[order, :, 0] = middles[:, None] + np.outer(senses * lengths[order], [-0.5, 0.5])
            period[order] = lengths[order].sum() * ring
        both, period = laid[pairs], period[pairs[0]]
        apart = both[1, :, 0, 0] - both[0, :, 0, 0]
        both[1, :, :, 0] -= (period * np.sign(apart) * (np.abs(apart) > period / 2))[:, None]
        return np.asarray(both)
