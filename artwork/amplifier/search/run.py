"""The whole search, from a specification to placed plates, with its result kept on disk."""

from dataclasses import astuple
from functools import cache

import numpy as np

from artwork.amplifier.chains import Solver
from artwork.amplifier.search.advice import conflicts
from artwork.amplifier.search.catalogue import Catalogue
from artwork.amplifier.search.choice import chosen, on_solver
from artwork.amplifier.search.drawing import Drawn, Result
from artwork.amplifier.search.fitting import Fitter
from artwork.amplifier.search.goals import objective
from artwork.amplifier.search.row import Row
from artwork.amplifier.search.topology import Candidate, Kind, Slot, Style
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.cache import Arrays, cached, source_hash
from artwork.core.progress import progress
from synth.records import record

_NOT_ELECTRICAL = {"device", "touchstone", "lettering", "stages", "input", "output"}
_KEPT = ("kinds", "slots", "room", "conflicts")


@record
class Found:
    drawn: Drawn
    conflicts: dict[str, str]  # what stands in the way of each missed goal, by its figure


def search(spec: AmplifierSpec, solver: Solver | None = None) -> Found:
    """The best stable amplifier that is found. It may miss its goals.

    It ends on the `solver`, if the plates that the fast models lead to call for that.
    """
    fitter, question = Fitter(Catalogue(spec), objective(spec)), _question(spec)
    on_models = cache(lambda: chosen(fitter))

    first = cached(question, _KEPT, lambda: _as_arrays(fitter, on_models()[1]))
    found = _found(fitter, first, solver)
    if solver is None or (asked := found.drawn.plates[0].circuit.solver) == "fast":
        return found

    def on_field() -> Arrays:
        if all(s is None for s in found.drawn.solved):
            return first
        own, result = on_models()
        return _as_arrays(fitter, on_solver(own, result.fit, solver))

    return _found(fitter, cached(question + asked.encode(), _KEPT, on_field), solver)


def _found(fitter: Fitter, kept: Arrays, solver: Solver | None) -> Found:
    slots = [
        Slot(Kind(kind), length, width, value, Style(int(style)))
        for kind, (length, width, value, style) in zip(
            kept["kinds"].tolist(), kept["slots"].tolist(), strict=True
        )
    ]
    texts = zip(fitter.catalogue.spec.goals, kept["conflicts"].tolist(), strict=False)
    drawn = Drawn(Row(fitter.catalogue, Candidate.of(slots, float(kept["room"]))), solver)
    return Found(drawn, {goal.figure: text for goal, text in texts if text})


def _as_arrays(fitter: Fitter, best: Result) -> Arrays:
    missed = np.flatnonzero(fitter.objective.margins(best.drawn.cascade) < 0).tolist()
    if asked := [number for number in missed if number < len(fitter.catalogue.spec.goals)]:
        progress("amplifier: finding the goals that pull against each other")
    slots = best.fit.candidate.slots
    return {
        "kinds": np.array([str(slot.kind) for slot in slots]),
        "slots": np.array([astuple(slot)[1:] for slot in slots]),
        "room": np.array(best.fit.candidate.room),
        "conflicts": np.array(conflicts(fitter, best.fit, asked) if asked else [], str),
    }


def _question(spec: AmplifierSpec) -> bytes:
    """All that decides the result: the code, the materials, the keys, the goals and the data."""
    design, sides = spec.design, (spec.table.input, spec.table.output)
    keys = [[entry for entry in table if entry[0] not in _NOT_ELECTRICAL] for table in spec.stages]
    goals = [(goal.figure, goal.band, goal.low, goal.high) for goal in spec.goals]
    asked = (
        design.frequency,
        design.substrate,
        design.process,
        keys,
        [s.size for s in sides],
        goals,
    )
    data = (
        np.asarray(array).tobytes()
        for each in spec.devices
        for array in (each.frequency, each.s, each.noise_frequency, *astuple(each.noise))
    )
    return b"".join([source_hash(), repr(asked).encode(), *data])
