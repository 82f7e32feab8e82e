"""The response of imported artwork, which only the field solver can give."""

import warnings
from dataclasses import replace

import numpy as np

from artwork.mask.metal import Drawing
from artwork.product import Plate, Product
from synth.constants import Complexes, Floats
from synth.errors import ModelWarning, StripmaskError, located


def field_sweep(drawing: Drawing, frequencies: Floats) -> Complexes:
    """S-parameters of a drawn plate at 50 Ω, with losses: [frequency, port, port]."""
    from artwork.fullwave.planar import planar_sweep
    from artwork.fullwave.structure import structure_of

    with located(f"plates.{drawing.name}"):
        return planar_sweep(structure_of(drawing), frequencies)


def with_field_solutions(product: Product) -> Product:
    """With each imported plate solved, if the design has a frequency. A plate that cannot be
    solved still gets its masks."""
    warned: list[str] = []
    wanted = product.design.frequency and not product.failed
    plates = [p if p.predicted or not wanted else _solved(p, warned) for p in product.plates]
    return replace(product, plates=tuple(plates), warnings=(*product.warnings, *warned))


def _solved(plate: Plate, warned: list[str]) -> Plate:
    key = f"plates.{plate.drawing.name}"
    if not plate.drawing.layout.ports:
        warned.append(
            f"{key}: no metal meets its edge, so it has no ports and no Touchstone file. "
            "Give its size or its outline layer."
        )
        return plate
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        try:
            s = field_sweep(plate.drawing, plate.frequencies)
        except (StripmaskError, np.linalg.LinAlgError) as error:
            warned.append(f"{error} It has no Touchstone file.")
            return plate
    warned += [f"{key}: {each.message}" for each in caught if each.category is ModelWarning]
    return replace(plate, field_solution=s)
