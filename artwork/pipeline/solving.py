"""The field solves that only a Touchstone file or a report needs."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from artwork.mask.metal import Drawing
from artwork.product import Plate, Product
from synth.constants import Complexes, Floats
from synth.errors import StripmaskError, located


def field_sweep(drawing: Drawing, frequencies: Floats) -> Complexes:
    """S-parameters of a drawn plate at 50 Ω, with losses: [frequency, port, port]."""
    from artwork.fullwave.planar import planar_sweep
    from artwork.fullwave.prediction import top_frequency
    from artwork.fullwave.structure import structure_of

    # The mesh is no coarser than the one that the plate was tuned on.
    circuit = drawing.layout.circuit
    rows = frequencies if circuit.imported else np.append(frequencies, top_frequency(circuit))
    with located(f"plates.{drawing.name}"):
        return planar_sweep(structure_of(drawing), rows)[: len(frequencies)]


def with_field_solutions(product: Product) -> Product:
    """With each imported plate solved, if the design has a frequency, and with each solved plate's
    rows above its band. A plate for which that fails still gets its masks."""
    if product.failed or not product.design.frequency:
        return product
    warned: list[str] = []
    plates = [p if p.solver == "fast" else _solved(p, warned) for p in product.plates]
    return replace(product, plates=tuple(plates), warnings=(*product.warnings, *warned))


def solved_above_its_band(plate: Plate) -> Plate:
    """A solved plate with its further rows, as far as the field solver can give them."""
    if plate.field:
        from artwork.fullwave.prediction import continued

        layout, rows = plate.drawing.layout, plate.frequencies
        highest = min(3 * layout.circuit.frequency, layout.circuit.first_higher_mode)
        if asked := layout.circuit.sweep:
            highest = max(highest, asked.stop)
        with suppress(StripmaskError, np.linalg.LinAlgError):  # the file says where they end
            field = continued(plate.field, rows[rows <= 1.000001 * highest])
            return plate if field is plate.field else replace(plate, field=field)
    return plate


def _solved(plate: Plate, warned: list[str]) -> Plate:
    from artwork.fullwave.planar import unsure
    from artwork.fullwave.prediction import solved

    layout, rows, key = plate.drawing.layout, plate.frequencies, f"plates.{plate.drawing.name}"
    if plate.field:
        return solved_above_its_band(plate)
    if not layout.ports:
        warned.append(
            f"{key}: no metal meets its edge, so it has no ports and no Touchstone file. "
            "Give its size or its outline layer."
        )
        return plate
    try:
        found = solved(layout, rows, rows[-1], estimate=True)
    except (StripmaskError, np.linalg.LinAlgError) as error:
        warned.append(f"{key}: {error} It has no Touchstone file.")
        return plate
    if message := unsure(found.frequencies, found.error):
        warned.append(f"{key}: {message}")
    return replace(plate, field=found)
