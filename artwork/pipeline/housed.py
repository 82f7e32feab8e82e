"""Puts a design's plates into its housing, with the metal that the housing needs on them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from artwork.checks.finding import Finding
from artwork.design.housing import HousingSpec
from artwork.housing.body import Housing
from artwork.housing.sizing import house
from artwork.housing.warnings import end_of_gain, housing_warnings
from artwork.mask.metal import draw
from artwork.product import Plate
from synth.errors import located

if TYPE_CHECKING:
    from artwork.amplifier.synthesis import Amplifier


@dataclass(frozen=True)
class Housed:
    plates: tuple[Plate, ...]
    housing: Housing | None
    findings: tuple[Finding, ...] = ()
    warnings: tuple[str, ...] = ()


def housed(spec: HousingSpec, plates: tuple[Plate, ...], amplifier: "Amplifier | None") -> Housed:
    """A housing that nobody asked for stops no masks: it is left out if it cannot be made."""
    layouts = {plate.drawing.name: plate.drawing.layout for plate in plates}
    device = amplifier.spec.device if amplifier and len(spec.plates) > 1 else None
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
    plates = tuple(_with_ground_strips(plate, housing) for plate in plates)
    return Housed(plates, housing, tuple(found), tuple(housing_warnings(housing, device)))


def _with_ground_strips(plate: Plate, housing: Housing) -> Plate:
    layout = plate.drawing.layout
    if not (strips := [strip for strip in housing.ground_strips if strip.plate == layout.name]):
        return plate
    circuit = replace(layout.circuit, extra=(*layout.circuit.extra, *strips))
    return replace(plate, drawing=draw(replace(layout, circuit=circuit)))
