"""One plate's response in any trial, at fixed frequencies."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from artwork.core.layout import Layout
from artwork.parts.printed.body import Printed
from artwork.simulate.offset import Offset
from artwork.simulate.outcomes import response
from artwork.tolerance.sources import Source, errors_of, one_at_a_time
from artwork.tolerance.surface import Estimate, estimate
from artwork.tolerance.variation import inside, varied, with_bodies
from synth.constants import Complexes, Floats
from synth.medium import Medium
from synth.network.conversions import from_s
from synth.network.response import Response
from synth.network.twoport import scattering
from synth.records import record


@record
class Trials:
    """A response in each of many trials."""

    frequencies: Floats
    s: Complexes  # [trial, frequency, port, port]
    noise: Complexes | None = None

    @staticmethod
    def of(flat: Response, frequencies: Floats) -> "Trials":
        """The reverse of `flat`."""
        shape = (-1, len(frequencies), *flat.s.shape[1:])
        noise = None if flat.noise is None else flat.noise.reshape(shape)
        return Trials(frequencies, flat.s.reshape(shape), noise)

    @property
    def flat(self) -> Response:
        """One trial after another, for what is worked out at each frequency alone."""
        shape = (-1, *self.s.shape[2:])
        noise = None if self.noise is None else self.noise.reshape(shape)
        return Response(np.tile(self.frequencies, len(self.s)), self.s.reshape(shape), noise)

    def at(self, frequencies: Floats) -> "Trials":
        rows = np.abs(self.frequencies - frequencies[:, None]).argmin(axis=1)
        noise = None if self.noise is None else self.noise[:, rows]
        return Trials(self.frequencies[rows], self.s[:, rows], noise)

    def each(self) -> list[Response]:
        noises = [None] * len(self.s) if self.noise is None else self.noise
        return [Response(self.frequencies, *pair) for pair in zip(self.s, noises, strict=True)]


class VariedPlate:
    """Its values are arrays of [S or noise, frequency, port, port]. A passive plate has only S.

    `offset` is what the field solver found beyond the fast models. With `exact`, printed parts are
    solved again in each trial, and each trial is solved.
    """

    def __init__(
        self,
        layout: Layout,
        frequencies: Floats,
        sources: Sequence[Source],
        offset: Offset | None,
        exact: bool,
    ) -> None:
        self.layout, self.frequencies = layout, frequencies
        self._offset, self._exact = offset, exact
        self._columns = [
            n for n, each in enumerate(sources) if each.spread and each.acts_on(layout)
        ]
        self._sources = [sources[n] for n in self._columns]
        self._solved: dict[bytes, Complexes] = {}
        self.fast_frequencies = frequencies
        if offset:  # above its solved rows a plate is predicted by the fast models as they are
            solved = frequencies <= offset.difference.frequencies[-1] * (1 + 1e-9)
            self.fast_frequencies = frequencies * (1 + offset.stretch * solved)

    @property
    def solves(self) -> int:
        return len(self._solved)

    def solve(self, rows: Floats) -> Complexes:
        """The values in each of some trials, each of which has a column for every source."""
        return np.array([self._solve(row) for row in rows[:, self._columns]])

    def estimate(self, trials: Floats) -> Estimate:
        """The same for many trials, from as few solves as will do."""
        return estimate(self._solve, trials[:, self._columns], self._exact)

    def trials(self, values: Complexes) -> Trials:
        return Trials(self.frequencies, values[:, 0], values[:, 1] if values.shape[1] > 1 else None)

    def values(self, fast: Response) -> Complexes:
        """Those of a response by the fast models at `fast_frequencies`."""
        s = self._offset.added(lambda _: fast.s, self.frequencies) if self._offset else fast.s
        if fast.noise is None:
            return s[None]
        # The noise is scaled with the gain, so that the offset keeps the noise figure.
        return np.array([s, fast.noise * np.abs(s[:, -1:, :1] / fast.s[:, -1:, :1]) ** 2])

    def _solve(self, row: Floats) -> Complexes:
        if (key := (row + 0.0).tobytes()) not in self._solved:
            layout, frequencies = self._varied(row)
            if not self._exact and self._printed is not None:
                layout = self._with_known_chains(layout, row)
            self._solved[key] = self.values(response(layout, frequencies))
        return self._solved[key]

    def _varied(self, row: Floats) -> tuple[Layout, Floats]:
        errors, of_parts = errors_of(self._sources, row)
        return varied(self.layout, errors, of_parts), self.fast_frequencies * (1 + errors.reduction)

    @cached_property
    def _printed(self) -> Complexes | None:
        """The S-parameters of each printed part with each shared error alone, if it has any."""
        if not inside(self.layout, Printed):  # type: ignore[type-abstract]
            return None
        shared = sum(each.plate is None for each in self._sources)
        found = []
        for row in one_at_a_time(shared):
            layout, frequencies = self._varied(np.pad(row, (0, len(self._sources) - shared)))
            medium = Medium(layout.circuit.substrate, frequencies)
            parts = inside(layout, Printed)  # type: ignore[type-abstract]
            found.append([scattering(part.chain(medium)) for part in parts])
        return np.array(found)

    def _with_known_chains(self, layout: Layout, row: Floats) -> Layout:
        """A printed part's field solve takes ten times as long as a whole plate's network. So its
        response is taken from a parabola in each error."""
        assert self._printed is not None
        x = row[: len(self._printed) // 2]
        weights = np.r_[1 - x @ x, x * (x + 1) / 2, x * (x - 1) / 2]
        chains = (from_s(s, "abcd") for s in np.tensordot(weights, self._printed, 1))

        def known(value: Any) -> Any:
            return replace(value, known=next(chains)) if isinstance(value, Printed) else value

        return with_bodies(layout, known)
