"""From a placed circuit to a plate, tuned and predicted by the solver that it calls for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from artwork import checks
from artwork.checks.finding import Finding
from artwork.checks.goals import missed_goals
from artwork.checks.models import model_warnings, part_warnings
from artwork.checks.trust import fast_models_serve, thinner_slab
from artwork.core.circuit import Circuit
from artwork.core.layout import Layout
from artwork.design.model import Design
from artwork.mask.alignment import with_verniers
from artwork.mask.lettering import with_lettering
from artwork.mask.metal import Drawing, draw
from artwork.optimise.compensation import Compensator
from artwork.product import Plate
from artwork.simulate.outcomes import plate_outcomes, response
from synth.constants import Floats
from synth.errors import StripmaskError, located
from synth.junctions import highest_frequency
from synth.network.response import Response

_NOTABLE_DEVIATION = 0.02
_NOTABLE_RADIATION = 0.1


def finished(
    design: Design, nominal: Circuit, layout: Layout, rows: Floats
) -> tuple[Plate, list[str]]:
    """With the warnings about its prediction."""
    # Saved corrections hold only for the metal that the fast models drew.
    movable = not (design.frozen or nominal.correction)
    if movable and (nominal.goals or nominal.promises):
        from artwork.optimise.tuner import tuned_on_models

        tuned = tuned_on_models(nominal, layout)
        if tuned is not layout and (failed := _failures(design, draw(tuned))):
            tuned = layout if failed - _failures(design, draw(layout)) else tuned
        layout = tuned
    drawing, said = _drawn(design, nominal, layout), list(_idle_vary(nominal))
    if nominal.solver == "field" and not nominal.correction:
        with located(f"plates.{nominal.name}"):
            return _on_solver(design, nominal, layout, rows, movable)
    wanted = nominal.solver == "auto" and not (nominal.correction or fast_models_serve(drawing))
    if wanted and not _failures(design, drawing):  # metal that cannot be made is not worth solving
        try:
            return _on_solver(design, nominal, layout, rows, movable)
        except (StripmaskError, np.linalg.LinAlgError) as error:
            said.append(
                f"plates.{nominal.name}: the fast models may be over 0.02 off for it, and the "
                f"field solver could not take their place: {error}"
            )
    plate = Plate(
        drawing,
        _deviation(nominal, layout),
        rows,
        nominal.correction,
        tuple(plate_outcomes(layout)),
    )
    return plate, [*said, *model_warnings(drawing), *_deviation_warning(plate)]


def goal_findings(nominal: Circuit, plate: Plate) -> Iterator[Finding]:
    for outcome in plate.outcomes:
        if outcome.goal.asked and not outcome.met:
            from artwork.optimise.conflicts import why_missed

            yield from missed_goals(
                [outcome], why_missed(nominal, plate.drawing.layout, outcome.goal)
            )


def _idle_vary(nominal: Circuit) -> Iterator[str]:
    written = {index for each in nominal.promises for index in nominal.block(each.block)}
    for index, wiring in enumerate(() if nominal.goals else nominal.wiring):
        if wiring.component.vary and index not in written:
            yield f"{wiring.key}.vary: the plate has no [goals], so nothing moves. Add some."
            return


def _drawn(design: Design, nominal: Circuit, layout: Layout) -> Drawing:
    marked = with_lettering(layout, design.plates[layout.name].lettering, not nominal.size)
    return draw(with_verniers(marked) if design.mask.verniers else marked)


def _failures(design: Design, drawing: Drawing) -> set[str]:
    waived = {waiver.finding for waiver in design.waivers}
    return {finding.name for finding in checks.findings(drawing) if not finding.advisory} - waived


def _on_solver(
    design: Design, nominal: Circuit, layout: Layout, rows: Floats, movable: bool
) -> tuple[Plate, list[str]]:
    from artwork.fullwave.prediction import solved, top_frequency
    from artwork.optimise.tuner import tuned_on_solver

    top, allowed = top_frequency(layout.circuit), _failures(design, draw(layout))

    def solver(whole: Layout, own: Layout, frequencies: Floats) -> Response | None:
        if _failures(design, draw(whole)) - allowed:
            return None
        return solved(own, frequencies, top).response

    layout = tuned_on_solver(nominal, layout, solver) if movable else layout
    return as_drawn(nominal, Plate(_drawn(design, nominal, layout), None, rows, None), layout)


def as_drawn(nominal: Circuit, plate: Plate, bare: Layout | None = None) -> tuple[Plate, list[str]]:
    """The plate with the field solver's prediction of its drawing, and the warnings about that.

    `bare` is its layout before lettering moved it, with which new lettering needs no new solve.
    """
    from artwork.fullwave.prediction import FieldPrediction

    layout = bare or plate.drawing.layout
    prediction, at = FieldPrediction(layout, plate.frequencies), np.array([nominal.frequency])
    beyond = (prediction.response(layout, at).s - response(layout, at).s)[0]
    as_solved = replace(nominal, correction=tuple(map(tuple, beyond.tolist())))
    plate = replace(
        plate,
        deviation=_deviation(as_solved, layout),
        outcomes=tuple(plate_outcomes(layout, prediction.response)),
        field=prediction.solution,
    )
    said = [
        *_idle_vary(nominal),
        *part_warnings(layout),
        *_deviation_warning(plate),
        *_slab_warning(plate),
    ]
    return plate, said + [f"plates.{nominal.name}: {prediction.doubt}"] * bool(prediction.doubt)


def _deviation(nominal: Circuit, layout: Layout) -> float | None:
    """None for a plate with [goals], by which it is judged instead."""
    return None if nominal.goals else Compensator(nominal.as_asked()).deviation(layout)


def _deviation_warning(plate: Plate) -> Iterator[str]:
    circuit = plate.drawing.layout.circuit
    # A plate that is tuned to a prototype or on the solver leaves its ideal lines on purpose.
    aimed = (plate.field or each.spec.aim(circuit.frequency) for each in circuit.promises)
    notable = _NOTABLE_DEVIATION + (plate.field.radiated if plate.field else 0)
    if (plate.deviation or 0) > notable and circuit.corrected and not any(aimed):
        yield (
            f"plates.{circuit.name}: the plate differs from the ideal chain by |ΔS| = "
            f"{plate.deviation:.3f}, which its lines cannot absorb; its Touchstone file shows the "
            "result. More lines with a z0 and an electrical length give more to adjust."
        )


def _slab_warning(plate: Plate) -> Iterator[str]:
    assert plate.field
    circuit, radiated = plate.drawing.layout.circuit, plate.field.radiated
    limit = min(1.01 * highest_frequency(circuit.substrate), circuit.first_higher_mode)
    loud = radiated > _NOTABLE_RADIATION and not circuit.active
    if (height := thinner_slab(circuit.substrate, circuit.frequency)) and (
        loud or circuit.frequency > limit
    ):
        yield (
            f"plates.{circuit.name}: the slab is too thick for this frequency, and {radiated:.0%} "
            f'of the power radiates. Use substrate.height = "{height:g} mm" or less.'
        )
    elif circuit.frequency > circuit.first_higher_mode:
        yield (
            f"plates.{circuit.name}: its widest strip carries a second mode at this frequency. "
            "Make it narrower."
        )
