"""How a placed plate keeps its goals, and what its specifications imply."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from artwork.core.circuit import Promise
from artwork.core.goals import Goal, Outcome
from artwork.core.layout import Layout
from artwork.simulate.prediction import PlateModel
from synth.constants import Floats
from synth.medium import Medium
from synth.network.response import Response
from synth.sweeps import merged


def response(layout: Layout, frequencies: Floats, promise: Promise | None = None) -> Response:
    """The fast models' response of a plate, or of one of its blocks."""
    model = PlateModel(layout, Medium(layout.circuit.substrate, frequencies))
    if promise and promise.block:
        return Response(frequencies, model.block_response(promise.block, promise.nodes))
    noise = model.solution.noise if layout.circuit.active else None
    return Response(frequencies, model.response(), noise)


def outcomes(
    goals: Iterable[Goal], respond: Callable[[Floats], Response], plate: str = "", block: str = ""
) -> Iterator[Outcome]:
    """Each goal beside the response that `respond` gives at some frequencies."""
    if goals := list(goals):
        whole = respond(merged(*(goal.frequencies for goal in goals)))
        for goal in goals:
            levels = goal.level(whole.at(goal.frequencies))
            yield Outcome(goal, plate, block, goal.frequencies, levels)


def plate_outcomes(layout: Layout) -> Iterator[Outcome]:
    circuit = layout.circuit
    name = "" if circuit.name == "amplifier" else circuit.name
    yield from outcomes(circuit.goals, partial(response, layout), name)
    for each in circuit.promises:
        goals = each.spec.goals(circuit.frequency)
        respond = partial(response, layout, promise=each)
        yield from outcomes(goals, respond, circuit.name, each.block)
