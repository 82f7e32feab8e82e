"""Remedies for a specification that cannot be made or is missed. One that names a value was tried.

Its parts have routes and sides, but its user has only the specification's keys and the substrate.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from artwork import checks
from artwork.checks.finding import Finding
from artwork.core.circuit import Circuit, Promise
from artwork.core.component import read_component, written_entry
from artwork.core.layout import Layout
from artwork.core.table import validate
from artwork.design.circuits import circuits
from artwork.design.materials import ProcessTable
from artwork.design.model import Design
from artwork.mask.extra import with_fixed_metal
from artwork.mask.metal import draw
from artwork.optimise.arrange import arrange
from artwork.place.plan import RouteError
from artwork.product import Plate
from artwork.simulate.outcomes import outcomes
from synth.errors import StripmaskError, UnmakeableError

_HEIGHTS = (0.127, 0.254, 0.381, 0.508, 0.635, 1.016, 1.27)  # mm, as substrates are sold
_LOSSY = (
    "Its lines lose too much. Use thicker or smoother metal or a lower loss_tangent, or ask for "
    "less, such as a wider band or a lower order."
)
_OTHERWISE = "Ask for less, or use a lower frequency or a substrate of lower er."


def arranged(design: Design, nominal: Circuit) -> Layout:
    """Place a circuit. If a specification's routes fail, say so in that specification's keys."""
    try:
        return arrange(nominal)
    except RouteError as error:
        if (promise := _promise_at(design, nominal, error.key)) is None:
            raise
        problem = "its lines are too short for the size of its parts and junctions."
        advice = remedy(design, nominal.name, promise)
        raise UnmakeableError(f"{promise.key}: {problem} {advice}") from None


def findings(design: Design, plate: Plate) -> Iterator[Finding]:
    """A plate's findings. None asks to move a part that a specification wrote."""
    circuit = plate.drawing.layout.circuit
    advice = cache(partial(remedy, design, circuit.name))
    for finding in checks.findings(plate.drawing):
        promise = _promise_at(design, circuit, finding.key)
        moves_a_part = '"route"' in finding.remedy or finding.remedy.startswith("Move the metal")
        yield replace(finding, remedy=advice(promise)) if promise and moves_a_part else finding


def _promise_at(design: Design, circuit: Circuit, key: str) -> Promise | None:
    """The specification that wrote the part with this key."""
    blocks = {wiring.block for wiring in circuit.wiring if wiring.key == key and not design.frozen}
    return next((promise for promise in circuit.promises if promise.block in blocks), None)


def misses(design: Design, plate: Plate) -> Iterator[str]:
    """A warning for each specification that the plate misses."""
    for promise in plate.drawing.layout.circuit.promises:
        if missed := [o for o in plate.outcomes if o.block == promise.block and not o.met]:
            lossy = min(missed, key=lambda outcome: outcome.margin).goal.cause == "loss"
            yield (
                f"{promise.key}: it misses its specification: {'; '.join(map(str, missed))}. "
                + remedy(design, plate.drawing.name, promise, lossy)
            )


def remedy(design: Design, plate: str, promise: Promise, lossy: bool = False) -> str:
    """A sentence that says what to change. `lossy` says that loss is the main trouble."""
    if design.frozen:
        return "Change the design that it was frozen from, and freeze that again."
    alone = replace(design, plates={plate: design.plates[plate]})
    for words, changed in _changes(alone, plate, promise, lossy):
        if _is_sound(changed):
            return f"It is met with {words}."
    return _LOSSY if lossy else _OTHERWISE


def _changes(
    design: Design, plate: str, promise: Promise, lossy: bool
) -> Iterator[tuple[str, Design]]:
    table, height = design.plates[plate], design.substrate.height
    for keys in promise.spec.alternatives() if table.spec and not lossy else ():
        spec = read_component(type(promise.spec), written_entry(promise.spec) | keys)
        yield _words(keys), replace(design, plates={plate: table.model_copy(update={"spec": spec})})
    # A thinner slab has smaller junctions, and a thicker one has wider strips that lose less.
    thinner = [other for other in reversed(_HEIGHTS) if other < 0.7 * height]
    thicker = [other for other in _HEIGHTS if other > 1.4 * height]
    for other in thicker[::2] if lossy else [*thinner[:3], *thicker[:1]]:
        substrate = replace(design.substrate, height=other)
        process = validate(ProcessTable, design.document.get("process", {})).resolve(substrate)
        changed = replace(design, substrate=substrate, process=process)
        yield _words({"substrate.height": f"{other:g} mm"}), changed


def _words(keys: dict[str, Any]) -> str:
    return " and ".join(f"{key} = {json.dumps(value)}" for key, value in keys.items())


def _is_sound(design: Design) -> bool:
    """Whether its one plate can be made, passes its checks, and meets its specifications."""
    try:
        [nominal] = circuits(design)
        layout = arrange(with_fixed_metal(design, nominal))
    except StripmaskError:
        return False
    met = (each.met for promise in nominal.promises for each in outcomes(layout, promise))
    return all(met) and all(finding.advisory for finding in checks.findings(draw(layout)))
