"""Compensates the connectors' launches on the plates, and judges the goals at the connectors."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from artwork.core.goals import Outcome
from artwork.housing import launches
from artwork.housing.body import Housing
from artwork.mask.metal import draw
from artwork.place.necks import room_for_neck, with_neck
from artwork.product import Plate
from synth.launch import Neck
from synth.medium import Medium
from synth.network.response import Response
from synth.sweeps import merged

_NOTABLE = 0.05  # the reflection at the design frequency from which a launch is compensated unasked
_WORTH_IT = 0.7  # a neck must leave no more than this share of the reflection
_LEAST_GAIN = 0.01


def compensated(housing: Housing, plate: Plate) -> tuple[Plate, dict[str, Neck]]:
    """The plate with a neck behind each launch that one helps, and those necks by connector.

    Unless the design asks for necks, a plate gets none if it would then miss a goal when bare.
    """
    asked, layout = housing.spec.table.compensation, plate.drawing.layout
    # Metal that has been solved stays as it is, and so does that of an amplifier on a ridge.
    fixed = plate.tuned or plate.field or layout.circuit.target
    if fixed or not (necks := dict(_necks(housing, plate))):
        return plate, {}
    change = partial(launches.with_necks, housing, necks)
    outcomes = _moved(plate, change)
    kept = (new.met or not old.met for old, new in zip(plate.outcomes, outcomes, strict=True))
    if not (asked or all(kept)):
        return plate, {}
    for jack in (jack for jack in housing.jacks if jack.name in necks):
        layout = with_neck(layout, jack.number - 1, necks[jack.name], jack.name)
    return replace(plate, drawing=draw(layout), outcomes=outcomes), necks


def judged(housing: Housing, plate: Plate) -> tuple[Plate, list[str]]:
    """With a warning for each goal that the plate meets at its edges and misses at its connectors.
    Where it is judged at its connectors, it has its outcomes there instead."""
    name, asked = plate.drawing.name, housing.spec.table.compensation
    if not (jacks := [jack for jack in housing.jacks if jack.seat.name == name]):
        return plate, []
    housed = _moved(plate, partial(launches.at_connectors, housing, name))
    if launches.judged_at_connectors(housing, name):
        return replace(plate, outcomes=housed), []
    otherwise = 'use a finer connector, such as "sma-bead"'
    if all(jack.connector.bead for jack in jacks):  # no preset is much finer
        otherwise = "ask for more margin in [goals]"
    remedy = otherwise[0].upper() + otherwise[1:]
    remedy += ", or try housing.compensation = true" * (not (asked or plate.field))
    unsolved = (
        f"housing.compensation: {name} is drawn by the field solver, and so gets no neck. "
        f'Set solver = "fast", or {otherwise}.'
    )
    return plate, [unsolved] * bool(asked and plate.field and any(_necks(housing, plate))) + [
        f"housing: at the connectors of {name}, {outcome}, which the bare plate meets. {remedy}."
        for bare, outcome in zip(plate.outcomes, housed, strict=True)
        # What a specification only implies has no margin of its own, so it gets a step here.
        if bare.met and outcome.margin < (0 if outcome.goal.asked else -outcome.goal.step)
    ]


def _necks(housing: Housing, plate: Plate) -> Iterator[tuple[str, Neck]]:
    spec, layout, band = housing.spec, plate.drawing.layout, launches.band(housing)
    for jack in (jack for jack in housing.jacks if jack.seat.name == layout.name):
        launch = launches.launch_of(housing, jack)
        notable = launch.reflection(Medium(spec.substrate, spec.frequency)) > _NOTABLE
        if spec.table.compensation or notable:
            # Twice the thinnest line, so that the etch does not decide its impedance.
            thinnest, room = (
                2 * layout.circuit.process.min_width,
                room_for_neck(layout, jack.number - 1),
            )
            neck, before = launch.best_neck(band, thinnest, room), launch.reflection(band)
            after = launch.reflection(band, neck)
            if neck and after < min(_WORTH_IT * before, before - _LEAST_GAIN):
                yield jack.name, neck


def _moved(plate: Plate, change: Callable[[Response], Response]) -> tuple[Outcome, ...]:
    """The plate's outcomes after a change at its ports."""
    if not (whole := [outcome.frequencies for outcome in plate.outcomes if not outcome.block]):
        return plate.outcomes
    before = plate.response_at(merged(*whole))
    after = change(before)

    def moved(outcome: Outcome) -> Outcome:
        old, new = (outcome.goal.level(r.at(outcome.frequencies)) for r in (before, after))
        return replace(outcome, levels=outcome.levels + new - old)

    return tuple(outcome if outcome.block else moved(outcome) for outcome in plate.outcomes)
