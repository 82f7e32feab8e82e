"""The whole search, from a specification to placed plates, with its result kept on disk."""

from dataclasses import astuple, dataclass, replace

import numpy as np

from artwork.amplifier.search.advice import conflicts
from artwork.amplifier.search.catalogue import Catalogue
from artwork.amplifier.search.drawing import Drawn, Result, trimmed
from artwork.amplifier.search.explore import Explorer, progress
from artwork.amplifier.search.fitting import Fitter
from artwork.amplifier.search.goals import objective
from artwork.amplifier.search.row import Row
from artwork.amplifier.search.topology import Candidate, Kind, Slot, Style
from artwork.amplifier.spec import AmplifierSpec
from artwork.core.cache import Arrays, cached, source_hash
from artwork.optimise.arrange import arrange
from synth.errors import UnmakeableError
from synth.units import engineering

_NOT_ELECTRICAL = {"device", "touchstone", "lettering", "stages", "input", "output"}
# If a candidate cannot be placed: shorter lines for a small plate, or more room between its parts.
_TRIES = ((1, 1), (3, 1), (1, 2.2), (9, 1), (1, 4))


@dataclass(frozen=True)
class Found:
    drawn: Drawn
    conflicts: dict[str, str]  # what stands in the way of each missed goal, by its figure


def search(spec: AmplifierSpec) -> Found:
    """The best stable amplifier that is found. It may miss its goals."""
    catalogue = Catalogue(spec)
    kept = cached(
        _question(spec), ("kinds", "slots", "room", "conflicts"), lambda: _answer(catalogue)
    )
    slots = [
        Slot(Kind(kind), length, width, value, Style(int(style)))
        for kind, (length, width, value, style) in zip(
            kept["kinds"].tolist(), kept["slots"].tolist(), strict=True
        )
    ]
    texts = zip(spec.goals, kept["conflicts"].tolist(), strict=False)
    drawn = Drawn(Row(catalogue, Candidate.of(slots, float(kept["room"]))))
    return Found(drawn, {goal.figure: text for goal, text in texts if text})


def _answer(catalogue: Catalogue) -> Arrays:
    fitter = Fitter(catalogue, objective(catalogue.spec))
    best = _best(fitter)
    missed = np.flatnonzero(fitter.objective.margins(best.drawn.cascade) < 0).tolist()
    if asked := [number for number in missed if number < len(catalogue.spec.goals)]:
        progress("amplifier: finding the goals that pull against each other")
    slots = best.fit.candidate.slots
    return {
        "kinds": np.array([str(slot.kind) for slot in slots]),
        "slots": np.array([astuple(slot)[1:] for slot in slots]),
        "room": np.array(best.fit.candidate.room),
        "conflicts": np.array(conflicts(fitter, best.fit, asked) if asked else [], str),
    }


def _best(fitter: Fitter) -> Result:
    spec, explorer, results = fitter.catalogue.spec, Explorer(fitter), list[Result]()
    fits = explorer.best()
    for fit in fits:
        progress("amplifier: placing the best networks")
        fit = explorer.simplified(fit)
        for thrift, room in _TRIES if spec.table.size else _TRIES[::2]:
            careful = replace(fitter, thrift=thrift, caution=2)
            roomy = replace(fit, candidate=replace(fit.candidate, room=room))
            if result := trimmed(careful, careful.in_stock(roomy)):
                results.append(result)
                break
        best = min(results, key=lambda result: result.rank, default=None)
        if best and (best.good or not (any(best.rank[:2]) or explorer.meets(fits[0]))):
            break
    if best is None:
        for plate in Drawn(Row(fitter.catalogue, fitter.in_stock(fits[0]).candidate)).plates:
            arrange(plate.circuit)  # says what size would do
    if best is None or best.unstable:
        raise UnmakeableError(
            "no networks were found that keep it stable up to "
            f"{engineering(spec.frequencies[-1], 'Hz')}. Use stability = "
            f'"{"conditional" if fitter.objective.unconditional else "unconditional"}", another '
            '"common_lead_inductance", or a thinner substrate, whose vias have less inductance.'
        )
    return best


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
