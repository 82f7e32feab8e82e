"""How a placed plate keeps its goals, and what its specifications imply."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from artwork.core.circuit import Circuit, Promise
from artwork.core.goals import Goal, Outcome
from artwork.core.layout import Layout
from artwork.simulate.prediction import PlateModel
from synth.constants import Floats
from synth.medium import Medium
from synth.network.response import Response
from synth.sweeps import merged


def response(layout: Layout, at: Floats | Medium, promise: Promise | None = None) -> Response:
    """The fast models' response of a plate, or of one of its blocks."""
    medium = at if isinstance(at, Medium) else Medium(layout.circuit.substrate, at)
    model, frequencies = PlateModel(layout, medium), medium.frequency
    if promise and promise.block:
        return Response(frequencies, model.block_response(promise.block, promise.nodes))
    noise = model.solution.noise if layout.circuit.active else None
    return Response(frequencies, model.response(), noise)


def with_solved_rows(layout: Layout, frequencies: Floats, solved: Response) -> Response:
    """A field solution's rows, and above its last one the fast models'. Noise is always theirs."""
    s, beyond = solved.at(frequencies).s, frequencies > solved.frequencies[-1] * (1 + 1e-9)
    if not (beyond.any() or layout.circuit.active):
        return Response(frequencies, s)
    fast = response(layout, frequencies)
    s[beyond], noise = fast.s[beyond], fast.noise
    if noise is not None:  # scaled with the gain, so that the noise figure is kept
        noise = noise * np.abs(s[:, -1:, :1] / fast.s[:, -1:, :1]) ** 2
    return Response(frequencies, s, noise)


def outcomes(
    goals: Iterable[Goal], respond: Callable[[Floats], Response], plate: str = "", block: str = ""
) -> Iterator[Outcome]:
    """Each goal beside the response that `respond` gives at some frequencies."""
    if goals := list(goals):
        whole = respond(merged(*(goal.frequencies for goal in goals)))
        for goal in goals:
            levels = goal.level(whole.at(goal.frequencies))
            yield Outcome(goal, plate, block, goal.frequencies, levels)


def plate_outcomes(
    layout: Layout, respond: Callable[..., Response] | None = None
) -> Iterator[Outcome]:
    """`respond` takes the place of `response`, for a plate that the field solver predicts."""
    circuit, respond = layout.circuit, partial(respond or response, layout)
    name = "" if circuit.name == "amplifier" else circuit.name
    yield from outcomes(circuit.goals, respond, name)
    for each in circuit.promises:
        goals = each.goals(circuit.frequency)
        yield from outcomes(goals, partial(respond, promise=each), circuit.name, each.block)


def band_that_matters(circuit: Circuit) -> Floats:
    """Where the plate is tuned and judged. Stability is not among that: it is judged far beyond."""
    specs = [promise.spec for promise in circuit.promises]
    goals = [*circuit.goals, *(goal for spec in specs for goal in spec.goals(circuit.frequency))]
    aims = [aim for spec in specs if (aim := spec.aim(circuit.frequency))]
    judged = [each.frequencies for each in goals if each.figure != "mu"]
    return merged([circuit.frequency, *circuit.hold_at], *judged, *(x.frequencies for x in aims))
