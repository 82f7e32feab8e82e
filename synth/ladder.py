"""The ladder of lines and stubs, with as few of them as will do, that matches a load over a band.

Each number of sections is tried from many seeded starts, each with its own order of lines and
stubs. All starts descend together as one array, by Levenberg-Marquardt steps on a rising power of
the reflection, which ends near equal ripple.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal

import numpy as np

from synth.amplifier.matching import Section
from synth.constants import Complexes, Floats
from synth.network.conversions import impedance
from synth.network.load import Load
from synth.records import record

MOST_SECTIONS = 8  # unless more are asked for

_KINDS: tuple[Literal["line", "open", "short"], ...] = ("line", "open", "short")
_LONGEST = 200.0  # degrees: enough for a half-wave resonator
_IN_HAND = 0.88  # of the allowed reflection; the rest is for junctions and dispersion
_WORTH_A_SECTION = 0.94  # of the reflection, when no ladder does
_STARTS = 60  # for each section
_NUDGE = 1e-6


@record
class MatchingProblem:
    source: Load
    load: Load
    frequency: float  # at which the electrical lengths hold
    frequencies: tuple[float, ...]
    allowed: tuple[float, ...]  # the largest |Γ| at each
    impedances: tuple[float, float]  # the lowest and the highest that can be drawn
    shortest: float  # degrees
    stubs: tuple[str, ...] = ("open", "short")
    most_sections: int = MOST_SECTIONS


@lru_cache(maxsize=32)
def fewest_sections(problem: MatchingProblem) -> tuple[Section, ...]:
    """From the source to the load. If no ladder does, the smallest that is about the best."""
    best: tuple[float, tuple[Section, ...]] | None = None
    for excess, sections in _best_ladders(problem):
        if best is None or excess < best[0] * _WORTH_A_SECTION or excess <= 1 < best[0]:
            best = excess, sections
        if excess <= _IN_HAND:
            return sections
    assert best
    return best[1]


def suffices(problem: MatchingProblem, sections: Sequence[Section]) -> bool:
    """Whether ideal sections, from the source to the load, keep the reflection that is allowed."""
    search = _Search(problem)
    z = search.load
    for each in reversed(sections):
        z = search.through(np.array(_KINDS.index(each.kind)), each.z0, each.degrees, z)
    return bool(np.abs(search.reflection(z)).max() <= _IN_HAND)


def _best_ladders(problem: MatchingProblem) -> Iterator[tuple[float, tuple[Section, ...]]]:
    """For one section, then two and so on: the reflection over what is allowed, and the ladder."""
    random, search = np.random.default_rng(0), _Search(problem)
    choices = [0, *(_KINDS.index(end) for end in problem.stubs)]
    kinds, x = np.zeros((0, 0), int), np.zeros((0, 0, 2))
    for count in range(1, problem.most_sections + 1):
        starts = _STARTS * min(count, 4)
        new_kinds, new_x = (
            random.choice(choices, (starts, count)),
            random.random((starts, count, 2)),
        )
        new_x[..., 1] **= 1.5  # short lines hold over a wider band
        # Every other start is one of the best smaller ladders, with a section added at the source.
        if count > 1:
            parents = np.arange(starts // 2) % min(len(x), 10)
            new_kinds[::2, :-1], new_x[::2, :-1] = kinds[parents], x[parents]
        # Sections are counted from the load. A stub needs a line on either side.
        new_kinds[:, 0] = 0
        for n in range(1, count):
            new_kinds[new_kinds[:, n - 1] > 0, n] = 0
        if problem.source.resistance is None:
            new_kinds[:, -1] = 0
        kinds, x = search.descend(new_kinds, new_x)
        excess = search.excess(kinds, x).max(axis=-1)
        order = np.argsort(excess)
        kinds, x, excess = kinds[order], x[order], excess[order]
        # Of those that do, or are as good as the best, the smallest: stubs and vias count more.
        good = excess <= (_IN_HAND if excess[0] <= _IN_HAND else excess[0] * 1.01)
        z0, degrees = search.dimensions(x)
        bulk = (degrees * (1 + (kinds > 0)) + 45 * (kinds == 2)).sum(axis=1)
        chosen = np.argmin(np.where(good, bulk, np.inf))
        rows = list(zip(kinds[chosen], z0[chosen], degrees[chosen], strict=True))[::-1]
        yield (
            float(excess[chosen]),
            tuple(
                Section(_KINDS[kind], f"section{n}", float(ohms), float(angle))
                for n, (kind, ohms, angle) in enumerate(rows, 1)
            ),
        )


class _Search:
    """`kinds` is [start, section], and `x` adds an axis of impedance and length, from 0 to 1."""

    def __init__(self, problem: MatchingProblem) -> None:
        frequencies = np.array(problem.frequencies)
        self._problem, self._scale = problem, frequencies / problem.frequency
        self._allowed = np.array(problem.allowed)
        self._source = impedance(problem.source.reflection(frequencies))
        self.load = impedance(problem.load.reflection(frequencies))

    def dimensions(self, x: Floats) -> tuple[Floats, Floats]:
        (low, high), shortest = self._problem.impedances, self._problem.shortest
        return low * (high / low) ** x[..., 0], shortest + (_LONGEST - shortest) * x[..., 1]

    def excess(self, kinds: np.ndarray, x: Floats) -> Floats:
        """|Γ| over what is allowed: [start, frequency]."""
        return np.asarray(np.abs(self._solve(kinds, x)[0]))

    def descend(self, kinds: np.ndarray, x: Floats) -> tuple[np.ndarray, Floats]:
        """The better starts, where they end."""
        for power, steps, kept in ((1, 10, 0.5), (2, 10, 0.4), (4, 12, 0.6), (12, 20, 1)):
            damping = np.full(len(x), 0.01)
            for _ in range(steps):
                gamma, slopes = self._solve(kinds, x, with_slopes=True)
                level = np.abs(gamma).max(axis=-1, keepdims=True) + 1e-12
                cost = np.sum(np.abs(gamma / level) ** (2 * power), axis=-1)
                moved = _stepped(x, gamma / level, slopes / level[..., None], power, damping)
                better = np.sum((self.excess(kinds, moved) / level) ** (2 * power), axis=-1) < cost
                x = np.where(better[:, None, None], moved, x)
                damping = np.clip(damping * np.where(better, 0.25, 6), 1e-7, 1e3)
            order = np.argsort(self.excess(kinds, x).max(axis=-1))[: round(len(x) * kept)]
            kinds, x = kinds[order], x[order]
        return kinds, x

    def _solve(
        self, kinds: np.ndarray, x: Floats, with_slopes: bool = False
    ) -> tuple[Complexes, Complexes]:
        """The `reflection` of each ladder, and its slopes: [start, frequency, variable]."""
        z, count = np.tile(self.load, (len(x), 1)), x.shape[1]
        slopes = np.zeros((*z.shape, 2 * count * with_slopes), complex)
        for n in range(count):
            kind, own = kinds[:, n, None], x[:, n, None]
            section = self.dimensions(own)
            after = self.through(kind, *section, z)
            if with_slopes:
                chain = (self.through(kind, *section, z + _NUDGE) - after) / _NUDGE
                slopes[..., : 2 * n] *= chain[..., None]
                for axis, way in enumerate(np.eye(2) * _NUDGE):
                    nudged = self.through(kind, *self.dimensions(own + way), z)
                    slopes[..., 2 * n + axis] = (nudged - after) / _NUDGE
            z = after
        slopes *= (2 * self._source.real / (z + self._source) ** 2 / self._allowed)[..., None]
        return self.reflection(z), slopes

    def reflection(self, z: Complexes) -> Complexes:
        """Of an impedance at the source, in power waves and over what is allowed."""
        return np.asarray((z - self._source.conj()) / (z + self._source) / self._allowed)

    def through(
        self, kind: np.ndarray, z0: Floats | float, degrees: Floats | float, z: Complexes
    ) -> Complexes:
        """The impedance that one section makes of z."""
        tangent = np.tan(np.radians(degrees) * self._scale)
        series = np.where(kind == 0, z0 * tangent, 0)
        shunt = np.where(kind == 2, -1 / tangent, tangent) / z0
        return np.asarray((z + 1j * series) / (1 + 1j * shunt * z))


def _stepped(x: Floats, gamma: Complexes, slopes: Complexes, power: int, damping: Floats) -> Floats:
    """One damped Newton step on the sum of |Γ|^(2·power), with Γ taken as linear in x."""
    size, flat = np.abs(gamma) + 1e-12, x.reshape(len(x), -1)
    turned = slopes * (gamma.conj() / size * size ** (power - 1))[..., None]
    along, across = turned.real, turned.imag
    gradient = (along * (size**power)[..., None]).sum(axis=1)
    free = ~(((flat <= 0) & (gradient > 0)) | ((flat >= 1) & (gradient < 0)))
    curvature = (2 * power - 1) * along.mT @ along + across.mT @ across
    scale = damping * (np.trace(curvature, axis1=1, axis2=2) / flat.shape[1] + 1e-12)
    system = curvature * free[:, None] * free[..., None] + scale[:, None, None] * np.eye(
        len(flat.T)
    )
    step = np.linalg.solve(system, (gradient * free)[..., None])[..., 0]
    return np.asarray(np.clip(flat - step, 0, 1).reshape(x.shape))
