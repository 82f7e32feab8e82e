"""Partial inductances and potentials of strips that follow a centre line over the ground plane."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from synth import microstrip
from synth.constants import EPSILON_0, MU_0, Floats, Indices
from synth.errors import UnmakeableError
from synth.lines.slab import graded, images
from synth.lumped.skin import Bundles, Section
from synth.records import record
from synth.substrate import Substrate

_MOST_PIECES = 2500  # a solve of this many takes about a second and 300 MB


@record
class Ribbon:
    """A strip along a centre line. Its nodes are evenly spread along it, and one branch of the
    equivalent circuit lies between each two."""

    points: Floats  # x, y and the height above the slab
    section: Section
    nodes: Sequence[int]


def flat(points: Floats | Sequence[tuple[float, float]], height: float = 0.0) -> Floats:
    """Points in x and y, with a third column for their height above the slab."""
    return np.column_stack([points, np.full(len(points), height)])


def path_length(points: Floats) -> float:
    return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())


class Filaments:
    """Ribbons, cut along their length into branches and across it into filaments."""

    def __init__(self, ribbons: Sequence[Ribbon], substrate: Substrate) -> None:
        self._substrate = substrate
        self.ends = np.array([pair for ribbon in ribbons for pair in pairwise(ribbon.nodes)])
        self.sections = [ribbon.section for ribbon in ribbons for _ in ribbon.nodes[1:]]
        self._kinds = list(dict.fromkeys(self.sections))
        first_kind = np.cumsum([0, *(kind.filaments for kind in self._kinds)])
        starts, stops, kinds, counts = [], [], [], []
        for ribbon in ribbons:
            tracks, breaks = _tracks(ribbon, substrate.height)
            for low, high in pairwise(breaks):
                for number, track in enumerate(tracks):
                    starts.append(track[low:high])
                    stops.append(track[low + 1 : high + 1])
                    kinds.append(first_kind[self._kinds.index(ribbon.section)] + number)
                    counts.append(high - low)
        if sum(counts) > _MOST_PIECES:
            raise UnmakeableError(
                "it is too large for the field solver. Make it smaller, or use a chip."
            )
        # A filament is a run of straight pieces.
        self._start, self._stop = np.concatenate(starts), np.concatenate(stops)
        self._first_piece = np.cumsum([0, *counts[:-1]])
        self._kind = np.repeat(kinds, counts)
        self._piece_length = np.linalg.norm(self._stop - self._start, axis=1)
        self._length = np.add.reduceat(self._piece_length, self._first_piece)
        self._area = np.concatenate([kind.areas for kind in self._kinds])[kinds]
        across = [section.filaments for section in self.sections]
        self._branch = np.repeat(np.arange(len(across)), across)
        self.lengths = np.bincount(self._branch, self._length) / across

    def bundles(self) -> Bundles:
        """The resistances and partial inductances of the branches. Inductance is Neumann's
        integral, less that of the images in the ground plane."""
        run = self._stop - self._start
        along = run / self._piece_length[:, None]
        mirror, below = np.array([1, 1, -1]), np.array([0, 0, 2 * self._substrate.height])
        imaged = self._line_integrals(self._start * mirror - below, self._stop * mirror - below)
        pieces = self._direct * (run @ along.T) - imaged * (run @ (along * mirror).T)
        inductance = MU_0 / (4 * np.pi) * self._by_filament(pieces)
        resistivity = np.array([section.resistivity for section in self.sections])
        return Bundles.of(inductance, self._length / self._area, self._branch, resistivity)

    def capacitances(self, branches: int, nodes: int) -> Floats:
        """Maxwell's capacitance matrix between the nodes in F, from the charge on the first
        `branches`."""
        substrate, middle = self._substrate, (self._start + self._stop) / 2
        depths, charges = images(substrate.er)
        distance = np.sqrt(np.abs(_squared_distances(middle, middle))) / substrate.height
        table = np.linspace(0, distance.max() + 1, 4096)
        imaged = charges @ (1 / np.hypot(table, depths[:, None])) / substrate.height
        imaged = imaged[np.rint(distance / table[1]).astype(np.intp)] * self._piece_length
        pieces = (self._direct + imaged) * self._piece_length[:, None]
        potential = self._by_filament(pieces) / np.outer(self._length, self._length)
        potential /= 2 * np.pi * EPSILON_0 * (1 + substrate.er)

        kept = self._branch < branches
        branch = self._branch[kept]
        corrections = {kind: _elastance_correction(kind, substrate) for kind in self._kinds}
        own = np.array([corrections[section] for section in self.sections]) / self.lengths
        potential = potential[np.ix_(kept, kept)] + np.diag(own)[np.ix_(branch, branch)]
        volts = np.eye(nodes)[self.ends[branch]].mean(axis=1)
        return np.asarray(volts.T @ np.linalg.solve(potential, volts))

    @cached_property
    def _direct(self) -> Floats:
        """The integral ∫ dl/r between each two pieces, without their images."""
        return self._line_integrals(
            self._start, self._stop, self._spread()[np.ix_(self._kind, self._kind)]
        )

    def _line_integrals(self, start: Floats, stop: Floats, spread: Floats | float = 0.0) -> Floats:
        """The integral ∫ dl/r along each piece from `start` to `stop`, seen from the middle of each
        piece of the filaments."""
        middle = (self._start + self._stop) / 2
        near, far = (_squared_distances(middle, end) + spread for end in (start, stop))
        both = np.sqrt(np.abs(near)) + np.sqrt(np.abs(far))
        length = self._piece_length
        return np.asarray(np.log((both + length) / np.maximum(both - length, 1e-9 * length)))

    def _spread(self) -> Floats:
        """What to add to r² so that filaments side by side lie their geometric mean distance
        apart."""
        blocks = [
            np.exp(2 * kind.log_distances) - np.subtract.outer(kind.offsets, kind.offsets) ** 2
            for kind in self._kinds
        ]
        own = np.concatenate([np.diag(block) for block in blocks])
        spread, at = np.add.outer(own, own) / 2, 0
        for block in blocks:
            spread[at : at + len(block), at : at + len(block)] = block
            at += len(block)
        return np.asarray(spread)

    def _by_filament(self, pieces: Floats) -> Floats:
        """Sum a matrix between pieces into a symmetric one between filaments."""
        summed = np.add.reduceat(np.add.reduceat(pieces, self._first_piece, 1), self._first_piece)
        return np.asarray((summed + summed.T) / 2)


def _squared_distances(points: Floats, others: Floats) -> Floats:
    """The squared distance between each two points, found as one matrix product. Rounding may leave
    a zero slightly negative."""
    left = np.c_[points, np.sum(points**2, axis=1), np.ones(len(points))]
    return np.asarray(left @ np.c_[-2 * others, np.ones(len(others)), np.sum(others**2, axis=1)].T)


def _cut_corners(points: Floats, width: float) -> Floats:
    """A centre line with its square corners cut off, as the current keeps to the inside of each.
    benchmarks/part_constants.py checks the size of the cut."""
    kept = [points[0]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        legs = np.array([before, after]) - corner
        lengths = np.linalg.norm(legs, axis=1, keepdims=True)
        square = lengths.min() > width and legs[0] @ legs[1] > -0.3 * lengths.prod()
        kept += list(corner + 0.3 * width * legs / lengths) if square else [corner]
    return np.array([*kept, points[-1]])


def _tracks(ribbon: Ribbon, height: float) -> tuple[Floats, Indices]:
    """The points along each filament of a ribbon, and the indices of those that are its nodes."""
    section, branches = ribbon.section, len(ribbon.nodes) - 1
    points = _cut_corners(ribbon.points, section.width)
    runs = np.diff(points, axis=0)
    lengths, heading = np.linalg.norm(runs, axis=1), np.sign(runs[:, 0] + 1j * runs[:, 1])
    before, after = np.r_[heading[:1], heading], np.r_[heading, heading[-1:]]
    mitre = 2j * (before + after) / np.abs(before + after) ** 2
    sharp = np.r_[True, (after / before).real[1:-1] < 0.9, True]

    # The field changes fast towards a corner or an end, and slowly along an arc.
    places, longest = [np.zeros(1)], height
    for number, length in enumerate(lengths):
        cuts = math.ceil(length / longest - 1e-9)
        shares = np.linspace(0, 1, cuts + 1)
        if (sharp[number] or sharp[number + 1]) and (cuts > 1 or length > section.width):
            cuts = max(math.ceil(1.6 * cuts) - 1, min(math.ceil(length / section.width / 2), 5))
            shares = graded(0, 1, cuts)[::2]
        places.append(number + shares[1:])
    corners, travelled = np.arange(len(points)), np.r_[0, np.cumsum(lengths)]
    cut_at = np.interp(np.concatenate(places), corners, travelled)
    nodes = np.linspace(0, travelled[-1], branches + 1)
    uncut = np.abs(cut_at - nodes[:, None]).min(axis=1) > 0.02 * nodes[1]
    cut_at = np.sort(np.r_[cut_at, nodes[uncut]])

    centre = np.column_stack([np.interp(cut_at, travelled, axis) for axis in points.T])
    aside = np.interp(cut_at, travelled, mitre)
    tracks = centre + np.multiply.outer(section.offsets, flat(np.c_[aside.real, aside.imag]))
    return tracks, np.abs(cut_at - nodes[:, None]).argmin(axis=1)


def _elastance_correction(section: Section, substrate: Substrate) -> float:
    """The elastance in mm/F to add to a strip of these few filaments, so that alone it has the
    capacitance of the line formulas."""
    width, ones = section.width, np.ones(section.filaments)
    thick, thin = (
        microstrip.line(width, replace(substrate, metal_thickness=t), 0.0).capacitance
        for t in (min(section.thickness, substrate.metal_thickness), 0.0)
    )
    scale = math.log(100 * (width + section.thickness))
    log_radius = scale + 1 / (ones @ np.linalg.solve(section.log_distances - scale, ones))
    coarse = (math.log(width / 4) - log_radius) / (np.pi * EPSILON_0 * (1 + substrate.er))
    return float(1 / thick - 1 / thin - coarse)
