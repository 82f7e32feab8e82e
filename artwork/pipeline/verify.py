"""Solving a design's plates with a field solver, and writing what it finds."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from artwork.design.circuits import circuits
from artwork.export.folder import publish
from artwork.fullwave.comparison import Comparison, compare
from artwork.fullwave.results import files
from artwork.fullwave.settings import Settings
from artwork.product import Product
from synth.errors import InputError, located, suggestion


def comparisons(
    product: Product, settings: Settings, only: Collection[str] = ()
) -> Iterator[Comparison]:
    """Solves the plates named in `only`, or all of them, one after another."""
    design, drawings = product.design, {drawing.name: drawing for drawing in product.drawings}
    for name in only:
        if name not in drawings:
            hint = suggestion(name, drawings)
            raise InputError(f'{design.source}: there is no plate "{name}". {hint}')
    imported = [each.layout.circuit for each in drawings.values() if each.layout.circuit.imported]
    for nominal in (*circuits(design), *imported):
        if nominal.name in (only or drawings):
            drawing = drawings[nominal.name]
            aimed = replace(nominal, target=drawing.layout.circuit.target)
            with located(f"{design.source}: plates.{nominal.name}"):
                if not (design.frequency and nominal.ports):
                    raise InputError(
                        "to be solved, artwork needs a frequency, and metal that meets the plate's "
                        'edge. Give "frequency", and the plate\'s "size" or "outline_layer".'
                    )
                comparison = compare(aimed, drawing, settings.about(nominal.name))
            yield comparison


def write(comparison: Comparison, design_name: str, output: Path) -> Path:
    """Writes a plate's files to a folder of its own, which a build into `output` leaves alone."""
    folder = output / "verify" / comparison.drawing.name
    publish(folder, files(comparison, design_name))
    return folder
