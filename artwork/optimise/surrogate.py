"""The fast models of a plate whose dimensions move, and how they are aligned with a field solve.

This is space mapping (Bandler and others, 1994). The models' dimensions and frequency scale are
shifted until they respond as the solved metal does, and what still differs is added. Near that
metal they then stand in for the solver.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from artwork.core.layout import Layout
from artwork.optimise.compensation import as_reals
from artwork.optimise.subjects import Subject
from artwork.optimise.variables import Variable, with_values
from artwork.place.soundness import obstructed, require_corners, require_lengths
from artwork.simulate.offset import best_stretch
from artwork.simulate.outcomes import response
from synth.constants import Complexes, Floats
from synth.errors import StripmaskError
from synth.medium import Medium
from synth.network.response import Response
from synth.optimiser import descend
from synth.records import record

_LONGEST_SHIFT = 0.4
_NUDGE, _MESH_STEP = 1e-3, 0.01


class Knobs:
    """A layout as a function of x. Dimensions that are alike by symmetry move as one."""

    def __init__(self, subject: Subject, layout: Layout, variables: Sequence[Variable]) -> None:
        self.subject, self.start, self.variables = subject, layout, variables
        self.own = subject.within(layout)
        self._group = np.arange(len(variables))
        self._clear = not obstructed(layout)

    def tie(self, frequencies: Floats) -> None:
        """Join equal dimensions that change the response alike, but for the order of the ports."""
        medium = Medium(self.own.circuit.substrate, frequencies[:: len(frequencies) // 5 + 1])
        rest, effects = self.response(np.zeros(len(self.variables)), medium), dict[int, Floats]()
        for number, variable in enumerate(self.variables):
            twins = [n for n, other in enumerate(self.variables) if _alike(variable, other)]
            nudged = _NUDGE * np.eye(len(self.variables))[number]
            if rest and len(twins) > 1 and (moved := self.response(nudged, medium)):
                effects[number] = np.sort(np.abs(moved.s - rest.s).reshape(len(rest.s), -1))
        group = np.arange(len(self.variables))
        for number, effect in effects.items():
            group[number] = next(
                first
                for first, other in effects.items()
                if _alike(self.variables[first], self.variables[number])
                and np.linalg.norm(effect - other) <= 0.05 * np.linalg.norm(effect)
            )
        self._group = np.unique(group, return_inverse=True)[1]

    @property
    def leaders(self) -> list[Variable]:
        return [self.variables[n] for n in np.unique(self._group, return_index=True)[1]]

    @property
    def bounds(self) -> Floats:
        each = np.array([variable.bounds for variable in self.variables])
        groups = (each[self._group == number] for number in range(self._group.max() + 1))
        return np.array([(min(g[:, 0].max(), g[:, 1].min()), g[:, 1].min()) for g in groups])

    def rounded(self, x: Floats) -> Floats:
        return np.array([v.rounded(units) for v, units in zip(self.leaders, x, strict=True)])

    def each(self, x: Floats) -> Floats:
        """The move of each variable."""
        return x[self._group]

    def layout(self, x: Floats, sound: bool = True) -> Layout | None:
        """None if it cannot be placed, or if it must be `sound` and runs into something."""
        assert self.start.redraw
        with suppress(StripmaskError):
            layout = self.start.redraw(
                with_values(self.start.circuit, self.variables, self.each(x))
            )
            if sound:
                require_lengths(layout)
                require_corners(layout)
            return None if sound and self._clear and obstructed(layout) else layout
        return None

    def response(self, x: Floats, medium: Medium, sound: bool = False) -> Response | None:
        if (layout := self.layout(x, sound)) is None:
            return None
        with suppress(StripmaskError):
            own = self.subject.within(layout)
            return self.referred(response(own, medium), own)
        return None

    def referred(self, found: Response, own: Layout) -> Response:
        """With the feeds as long as they were at the start: the placer changes them in jumps."""
        circuit, turns = own.circuit, []
        line = Medium(circuit.substrate, found.frequencies).line(circuit.reference_width)
        for index, _ in circuit.port_ends:
            grown = own.parts[index].path.length - self.own.parts[index].path.length
            turns.append(line.phase_constant * grown * circuit.parts[index].free)
        return turned(found, np.transpose(turns))


def _alike(first: Variable, second: Variable) -> bool:
    same = (first.holder, first.key) == (second.holder, second.key)
    near = abs(first.value - second.value) <= 2e-3 * first.value
    return same and near and not (first.asked or second.asked)


def turned(found: Response, radians: Floats) -> Response:
    """With so much less line at each port: [frequency, port]."""
    turn = np.exp(1j * radians)[:, :, None]
    noise = None if found.noise is None else turn * found.noise * turn.conj().mT
    return Response(found.frequencies, turn * found.s * turn.mT, noise)


@record
class Surrogate:
    """With no shift it is the fast models as they are."""

    knobs: Knobs
    frequencies: Floats
    medium: Medium  # at which the models are worked out, and whose scale may be stretched
    shift: Floats | float = 0.0
    delays: Floats | float = 0.0  # radians at each port, at the design frequency
    difference: Complexes | float = 0.0  # from the solve at `centre`
    centre: Floats | float = 0.0
    slopes: Complexes | None = None  # of the difference: [frequency, port, port, variable]

    @staticmethod
    def plain(knobs: Knobs, frequencies: Floats) -> "Surrogate":
        return Surrogate(knobs, frequencies, Medium(knobs.own.circuit.substrate, frequencies))

    def __call__(self, x: Floats, sound: bool = True) -> Response | None:
        shifted = bool(np.any(self.shift))
        if sound and shifted and self.knobs.layout(x) is None:
            return None
        found = self.knobs.response(x + self.shift, self.medium, sound and not shifted)
        if found is None:
            return None
        found = self._delayed(found, self.delays)
        more = 0 if self.slopes is None else self.slopes @ (x - self.centre)
        return replace(found, s=found.s + self.difference + more)

    def _delayed(self, found: Response, delays: Floats | float) -> Response:
        ratios = self.frequencies / self.knobs.own.circuit.frequency
        found = turned(found, np.outer(ratios, np.broadcast_to(delays, found.s.shape[-1])))
        return Response(self.frequencies, found.s, found.noise)

    def partly(self, share: float) -> "Surrogate":
        """So much of the way from the fast models as they are."""
        rows = self.frequencies + share * (self.medium.frequency - self.frequencies)
        moved = (share * self.shift, share * self.delays, share * self.difference)
        return Surrogate(self.knobs, self.frequencies, Medium(self.medium.substrate, rows), *moved)

    def stretched(self, x: Floats, solved: Response) -> "Surrogate":
        """On the frequency scale at which it is most like a dense solved sweep."""
        substrate = self.medium.substrate
        if (fast := self.knobs.response(x, Medium(substrate, solved.frequencies))) is None:
            return self
        stretch = best_stretch(fast, solved.at(self.frequencies))
        return replace(self, medium=Medium(substrate, self.frequencies * (1 + stretch)))

    def aligned(self, x: Floats, solved: Response) -> "Surrogate":
        """With the shift at which it is most like a solve of the metal at x."""
        rows = self._rows(solved)
        wanted = solved.at(self.frequencies[rows]).s
        size, ports = np.maximum(np.abs(wanted), 1) * np.sqrt(len(rows)), wanted.shape[-1]

        @lru_cache(maxsize=2 + len(x))
        def fast(*shift: float) -> Response | None:
            return self.knobs.response(x + np.array(shift), self.medium)

        def residual(both: Floats) -> Floats | None:
            if (found := fast(*both[ports:])) is None:
                return None
            return as_reals((wanted - self._delayed(found, both[:ports]).s[rows]) / size)

        start = np.concatenate([self.delays + np.zeros(ports), self.shift + np.zeros(len(x))])
        start[ports:] *= residual(start) is not None
        bounds = np.array([(-np.pi, np.pi)] * ports + [(-_LONGEST_SHIFT, _LONGEST_SHIFT)] * len(x))
        both, _ = descend(residual, bounds, start=start, damping=0.02, most_slopes=4)
        return replace(self, shift=both[ports:], delays=both[:ports])

    def through(self, solves: Sequence[tuple[Floats, Response]]) -> "Surrogate":
        """Exact at the first of these solves, and with the slopes that lead to the others."""
        bare, places, differences = replace(self, difference=0.0, slopes=None), [], []
        for x, solved in solves:
            if found := bare(x, sound=False):
                rows, difference = self._rows(solved), np.zeros_like(found.s)
                difference[rows] = solved.at(self.frequencies[rows]).s - found.s[rows]
                places.append(x)
                differences.append(difference)
        if not places:
            return bare
        steps, changes = np.array(places) - places[0], np.array(differences) - differences[0]
        # A far solve says little of the slope here, and a very near one shows only the mesh.
        doubt = np.diag(_MESH_STEP**2 + np.sum(steps**2, axis=1) ** 2)
        slopes = np.tensordot(changes, np.linalg.solve(steps @ steps.T + doubt, steps), (0, 0))
        return replace(self, difference=differences[0], centre=places[0], slopes=slopes)

    def _rows(self, solved: Response) -> NDArray[np.intp]:
        """A solve may stop short of the band in which stability is judged."""
        return np.flatnonzero(self.frequencies <= solved.frequencies[-1] * (1 + 1e-9))
