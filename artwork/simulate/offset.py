"""What the field solver finds beyond the fast models, carried over to a slightly other plate.

Tolerance studies and fits need hundreds of variations, which only the fast models can give.
"""

from collections.abc import Callable

import numpy as np

from artwork.core.layout import Layout
from artwork.simulate.outcomes import response
from synth.constants import Complexes, Floats
from synth.network.response import Response
from synth.records import record

MOST_STRETCH = 0.06


def best_stretch(fast: Response, solved: Response) -> float:
    """The x for which the magnitudes of `fast` at f·(1 + x) are most like those of `solved` at f.

    `fast` is a dense sweep. A narrow resonance gives a search by slopes nothing to follow.
    """
    wanted = np.abs(solved.s).reshape(len(solved.s), -1)
    columns = np.abs(fast.s).reshape(len(fast.s), -1).T

    def misfit(stretch: float) -> float:
        at = solved.frequencies * (1 + stretch)
        found = np.transpose([np.interp(at, fast.frequencies, each) for each in columns])
        return float(np.mean((found - wanted) ** 2) + stretch**2)

    coarse = min(np.linspace(-MOST_STRETCH, MOST_STRETCH, 121), key=misfit)
    return float(min(coarse + np.linspace(-1e-3, 1e-3, 21), key=misfit))


@record
class Offset:
    stretch: float  # of the fast models' frequency scale
    difference: Response  # that is left after that

    @staticmethod
    def between(layout: Layout, solved: Response) -> "Offset":
        # A bought part's data does not shift with the lines.
        rows, stretch = solved.frequencies, 0.0
        if not layout.circuit.data:
            stretch = best_stretch(response(layout, rows), solved)
        return Offset(stretch, Response(rows, solved.s - response(layout, rows * (1 + stretch)).s))

    def added(self, fast: Callable[[Floats], Complexes], frequencies: Floats) -> Complexes:
        """What `fast` gives, with the offset. That is nil above the last solved frequency."""
        rows, s = self.difference.frequencies, self.difference.s
        columns = s.reshape(len(s), -1).T
        more = [np.interp(frequencies / (1 + 1e-9), rows, each, right=0) for each in columns]
        found = fast(frequencies * (1 + self.stretch))
        return np.asarray(found + np.transpose(more).reshape(found.shape))
