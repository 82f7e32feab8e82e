"""Puts a design's plates into its housing, with the metal that the housing needs on them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from artwork.checks.finding import Finding
from artwork.checks.models import model_warnings
from artwork.core.circuit import Circuit
from artwork.design.model import Design
from artwork.housing.body import Housing
from artwork.housing.sizing import house
from artwork.housing.warnings import end_of_gain, housing_warnings
from artwork.mask.metal import draw
from artwork.pipeline.launches import compensated, judged
from artwork.pipeline.plates import as_drawn
from artwork.product import Plate
from synth.errors import StripmaskError, located
from synth.launch import Neck
from synth.records import record

if TYPE_CHECKING:
    from artwork.amplifier.synthesis import Amplifier


@record
class Housed:
    plates: tuple[Plate, ...]
    housing: Housing | None
    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()


def housed(
    design: Design,
    plates: tuple[Plate, ...],
    nominal: Mapping[str, Circuit],
    amplifier: "Amplifier | None",
) -> Housed:
    """`nominal` has each plate's circuit as it was asked for.

    A housing that nobody asked for stops no masks: it is left out if it cannot be made.
    """
    spec, layouts = design.housing, {plate.drawing.name: plate.drawing.layout for plate in plates}
    assert spec
    devices = [d for name in spec.plates for d in layouts[name].circuit.data if d.active]
    devices += [amplifier.spec.device] if amplifier and len(spec.plates) > 1 else []
    device = max(devices, key=end_of_gain, default=None)
    if device:
        spec = replace(spec, gain_ends=end_of_gain(device))
    with located("housing"):
        housing, found = house(spec, [layouts[name] for name in spec.plates])
    if not spec.requested and (fault := next((f for f in found if not f.advisory), None)):
        note = (
            f"housing: none is made, because {fault.problem} {fault.remedy} "
            'To do without one, set housing.style = "none".'
        )
        return Housed(plates, None, warnings=(note,))
    necks: dict[str, Neck] = {}
    if spec.requested and spec.table.compensation is not False and not design.frozen:
        made = [compensated(housing, plate) for plate in plates]
        plates = tuple(plate for plate, _ in made)
        necks = {name: neck for _, own in made for name, neck in own.items()}
    housing = replace(housing, necks=necks or _frozen_necks(housing))
    grounded = [_with_ground_strips(plate, nominal, housing) for plate in plates]
    final = [judged(housing, plate) for plate, _ in grounded]
    said = (text for _, own in (*grounded, *final) for text in own)
    warnings = (*housing_warnings(housing, device), *said)
    return Housed(tuple(plate for plate, _ in final), housing, tuple(found), warnings)


def _frozen_necks(housing: Housing) -> dict[str, Neck]:
    """The necks that a frozen design has among its parts."""
    return {
        jack.name: Neck(strip.width, placed.path.length)
        for jack in housing.jacks
        for placed in jack.seat.layout.parts
        if (strip := placed.part.strip) and placed.part.name.endswith(f"{jack.name}_neck")
    }


def _with_ground_strips(
    plate: Plate, nominal: Mapping[str, Circuit], housing: Housing
) -> tuple[Plate, list[str]]:
    """The plate with the strips that the lid's bosses stand on. A solved plate is solved again."""
    layout = plate.drawing.layout
    if not (strips := [strip for strip in housing.ground_strips if strip.plate == layout.name]):
        return plate, []
    layout = replace(
        layout, circuit=replace(layout.circuit, extra=(*layout.circuit.extra, *strips))
    )
    drawn = replace(plate, drawing=draw(layout))
    if plate.field is None:  # imported artwork is solved later, with its strips
        said = model_warnings(drawn.drawing) if layout.parts else ()
        return drawn, [text for text in said if text.startswith(tuple(x.key for x in strips))]

    from artwork.fullwave.prediction import continued

    try:
        again, _ = as_drawn(nominal[layout.name], drawn)
        assert again.field
        return replace(again, field=continued(again.field, plate.field.frequencies)), []
    except (StripmaskError, np.linalg.LinAlgError) as error:
        return drawn, [
            f"housing: the prediction of {layout.name} leaves out the grounded strips under the "
            f"lid's bosses, with which it could not be solved: {error} To do without them, set "
            "housing.absorber = true."
        ]
