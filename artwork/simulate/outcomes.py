"""How a placed plate keeps what its specifications imply."""

from collections.abc import Iterator

import numpy as np

from artwork.core.circuit import Promise
from artwork.core.goals import Goal, Outcome
from artwork.core.layout import Layout
from artwork.simulate.prediction import PlateModel
from synth.constants import Floats
from synth.medium import Medium
from synth.sweeps import merged

_POINTS = 37  # over a band: more than two for each ripple of the highest order


def outcomes(layout: Layout, promise: Promise) -> Iterator[Outcome]:
    circuit = layout.circuit
    goals = promise.spec.goals(circuit.frequency)
    if not goals:
        return
    frequencies = merged(*map(_across, goals))
    model = PlateModel(layout, Medium(circuit.substrate, frequencies))
    s = model.block_response(promise.block, promise.nodes)
    for goal in goals:
        rows = np.isin(frequencies, _across(goal))
        yield Outcome(goal, circuit.name, promise.block, frequencies[rows], goal.level(s[rows]))


def _across(goal: Goal) -> Floats:
    return merged(np.linspace(*goal.band, _POINTS))
