"""Puts a design's plates into its housing, with the metal that the housing needs on them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from artwork.checks.finding import Finding
from artwork.design.model import Design
from artwork.housing.body import Housing
from artwork.housing.sizing import house
from artwork.housing.warnings import end_of_gain, housing_warnings
from artwork.mask.metal import draw
from artwork.pipeline.launches import compensated, judged
from artwork.product import Plate
from synth.errors import located
from synth.launch import Neck

if TYPE_CHECKING:
    from artwork.amplifier.synthesis import Amplifier


@dataclass(frozen=True)
class Housed:
    plates: tuple[Plate, ...]
    housing: Housing | None
    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()


def housed(design: Design, plates: tuple[Plate, ...], amplifier: "Amplifier | None") -> Housed:
    """A housing that nobody asked for stops no masks: it is left out if it cannot be made."""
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
    final = [judged(housing, _with_ground_strips(plate, housing)) for plate in plates]
    warnings = (*housing_warnings(housing, device), *(text for _, said in final for text in said))
    return Housed(tuple(plate for plate, _ in final), housing, tuple(found), warnings)


def _frozen_necks(housing: Housing) -> dict[str, Neck]:
    """The necks that a frozen design has among its parts."""
    return {
        jack.name: Neck(strip.width, placed.path.length)
        for jack in housing.jacks
        for placed in jack.seat.layout.parts
        if (strip := placed.part.strip) and placed.part.name.endswith(f"{jack.name}_neck")
    }


def _with_ground_strips(plate: Plate, housing: Housing) -> Plate:
    layout = plate.drawing.layout
    if not (strips := [strip for strip in housing.ground_strips if strip.plate == layout.name]):
        return plate
    circuit = replace(layout.circuit, extra=(*layout.circuit.extra, *strips))
    return replace(plate, drawing=draw(replace(layout, circuit=circuit)))
