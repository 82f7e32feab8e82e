"""Why tuning has left a goal unmet: which goals pull against it, and which ranges hold it back."""

import numpy as np

from artwork.core.circuit import Circuit
from artwork.core.goals import Goal
from artwork.core.layout import Layout
from artwork.optimise.objective import SPARE, excess
from artwork.optimise.subjects import subjects
from artwork.optimise.surrogate import Knobs, Surrogate
from synth.constants import Floats
from synth.sweeps import merged
from synth.units import spans

_NUDGE = 1e-3
_OPPOSED = -0.1  # the cosine between two goals' slopes


def why_missed(nominal: Circuit, layout: Layout, missed: Goal) -> str:
    """The remedy for a goal that the tuned layout misses."""
    subject = next((each for each in subjects(nominal) if each.to_goals), None)
    if not (subject and layout.redraw and (variables := subject.variables(layout))):
        return 'Nothing on the plate may move. Ask for less, or give parts a "vary".'
    goals, knobs = layout.circuit.goals, Knobs(subject, layout, variables)
    models = Surrogate.plain(knobs, merged(*(goal.frequencies for goal in goals)))

    def shortfalls(x: Floats) -> Floats:
        """Of each goal, at those frequencies at which it is missed or has little in hand."""
        if (found := models(x, sound=False)) is None:
            return np.full(len(goals), np.nan)
        return np.array([np.linalg.norm(np.maximum(excess(g, found, 2 * SPARE), 0)) for g in goals])

    here = shortfalls(np.zeros(len(variables)))
    slopes = np.nan_to_num([shortfalls(_NUDGE * way) - here for way in np.eye(len(variables))]).T
    own = slopes[goals.index(missed)]
    low, high = knobs.bounds.T
    stopped = ((own > 0) & (low > -_NUDGE)) | ((own < 0) & (high < _NUDGE))
    own, slopes = own * ~stopped, slopes * ~stopped
    against = [
        goal.figure + (f" at {spans([goal.band])}" if goal.band != missed.band else "")
        for goal, slope in zip(goals, slopes, strict=True)
        if slope @ own < _OPPOSED * np.linalg.norm(slope) * np.linalg.norm(own)
    ]
    ends = [
        f"the {variable.key} of {layout.circuit.parts[variable.index].name}"
        for variable, stops in zip(variables, stopped, strict=True)
        if stops
    ]
    said = ["That is the best that was reached."]
    said += [f"It pulls against {' and '.join(against)}."] * bool(against)
    said += [f"It is held back by the range of {' and '.join(ends[:3])}."] * bool(ends)
    return " ".join([*said, 'Ask for less, or let more parts "vary".'])
