"""The field solver in the place of the fast models: while a plate is tuned, and to predict it."""

from dataclasses import replace

import numpy as np

from artwork.core.circuit import Circuit, Promise
from artwork.core.layout import Layout
from artwork.core.progress import progress
from artwork.fullwave.planar import field_solution, unsure
from artwork.fullwave.settings import Settings
from artwork.fullwave.structure import structure_of
from artwork.mask.metal import draw
from artwork.product import FieldSolution
from artwork.simulate.offset import MOST_STRETCH
from artwork.simulate.outcomes import band_that_matters, with_solved_rows
from synth.constants import Floats
from synth.network.response import Response
from synth.sweeps import merged

_COARSE = 0.5  # the fineness above the band that matters
_SURE_FREQUENCY = 0.002  # an error that a shift of so much would explain is no warning


def top_frequency(circuit: Circuit) -> float:
    """What the mesh suits. It is the same in tuning and in the prediction, so that they agree."""
    highest = band_that_matters(circuit)[-1]
    return float(max([highest, *circuit.within_data(np.array([highest * (1 + MOST_STRETCH)]))]))


def solved(
    layout: Layout, frequencies: Floats, top: float, estimate: bool = False
) -> FieldSolution:
    """At those of the frequencies that are not above `top`."""
    rows = merged(frequencies[frequencies < top], [top])
    return field_solution(structure_of(draw(layout)), layout, rows, Settings(), estimate)


class FieldPrediction:
    """A finished plate, solved once at all the `rows` that will be asked for."""

    def __init__(self, layout: Layout, rows: Floats) -> None:
        progress(f"{layout.name}: solving its response")
        circuit, self._top = layout.circuit, top_frequency(layout.circuit)
        self._band = band_that_matters(circuit)
        rows = merged(rows, self._band, *(goal.frequencies for goal in circuit.goals))
        self.solution = solved(layout, rows, self._top, estimate=True)

    def response(self, layout: Layout, at: Floats, promise: Promise | None = None) -> Response:
        """Of the plate; or of one of its blocks, which is solved alone."""
        found = self.solution
        if promise and promise.block:
            found = solved(layout := layout.block(promise), at, self._top)
        return with_solved_rows(layout, at, found.response)

    @property
    def doubt(self) -> str:
        """A warning if the solver is unsure in the band that matters."""
        f, s = self.solution.frequencies, self.solution.s
        slope = np.abs(np.gradient(s, np.log(f), axis=0)).max(axis=(1, 2))
        gain = np.maximum(np.abs(s).max(axis=(1, 2)), 1)
        error = np.where(np.isin(f, self._band), self.solution.error, 0)
        return unsure(f, error, _SURE_FREQUENCY * slope / gain)


def continued(found: FieldSolution, rows: Floats) -> FieldSolution:
    """With the rows above its last one, from a coarser mesh."""
    if not (above := rows[rows > found.frequencies[-1] * (1 + 1e-9)]).size:
        return found
    layout = found.layout
    progress(f"{layout.name}: solving above its band")
    more = field_solution(structure_of(draw(layout)), layout, above, Settings(_COARSE), False)
    return replace(
        found,
        frequencies=np.concatenate([found.frequencies, above]),
        s=np.concatenate([found.s, more.s]),
        error=np.concatenate([found.error, more.error]),
    )
