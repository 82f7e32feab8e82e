"""The parts list: all that is bought or made to assemble a design, with designators."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from artwork.core.cell import Crossover
from artwork.housing.body import Housing
from artwork.housing.screws import MOUNTING, SCREWS
from artwork.housing.solid import Face, Hole
from artwork.mask.metal import Drawing
from artwork.product import Product
from synth.units import engineering

_UNITS = {"capacitor": "F", "inductor": "H", "resistor": "Ω"}


class Entry(NamedTuple):
    """One row of the parts list."""

    designator: str
    quantity: int
    part: str
    value: str
    package: str
    where: str


def parts_list(product: Product) -> list[Entry]:
    entries = [entry for drawing in product.drawings for entry in plate_entries(product, drawing)]
    return entries + list(other_entries(product))


def wires(product: Product, drawing: Drawing) -> list[tuple[str, Crossover]]:
    """The bond wires of one plate with their designators, which run on from plate to plate."""
    numbers = count(1)
    named = {
        each.name: [
            (f"W{next(numbers)}", span)
            for placed in each.layout.parts
            for span in placed.crossovers
            if span.kind == "wire"
        ]
        for each in product.drawings
    }
    return named[drawing.name]


def plate_entries(product: Product, drawing: Drawing) -> Iterator[Entry]:
    """The rows for one plate, its chips and its bond wires."""
    size, where = "{:g} × {:g} mm".format(*drawing.size), f"on {drawing.name}"
    yield Entry(drawing.name, 1, "plate", size, str(product.design.substrate), "")
    for chip in (chip for placed in drawing.layout.parts for chip in placed.mounted):
        value = engineering(chip.value, _UNITS[chip.part])
        yield Entry(chip.name, 1, chip.part, value, f"{chip.package} chip", where)
    for name, wire in wires(product, drawing):
        shape = f"{math.dist(*wire.ends):.2f} mm span, {wire.height:.2f} mm high"
        yield Entry(name, 1, "bond wire", f"Ø{wire.width * 1e3:g} µm", shape, where)


def other_entries(product: Product) -> Iterator[Entry]:
    """The rows for what is not on a plate: transistors, bias resistors and the housing's parts."""
    amplifier, housing = product.amplifier, product.housing
    if amplifier:
        name, package = amplifier.spec.device_name, amplifier.spec.table.package.name
        yield Entry("Q1", 1, "transistor", name, package, "between the plates")
    for number, seat in enumerate(housing.seats[:-1] if housing else (), 1):
        if housing and not (amplifier and seat.name == "input"):
            body, where = f"{housing.spec.ridge:g} mm body", f"right of {seat.name}"
            yield Entry(f"Q{number}", 1, "transistor", housing.spec.device, body, where)
    if amplifier and amplifier.supply:
        where = "compartment" if housing and housing.spec.table.compartment else "bias circuit"
        for name, ohms in amplifier.supply.resistors.items():
            yield Entry(name, 1, "resistor", engineering(ohms, "Ω"), "", where)
    if housing:
        yield from _housing(housing)


def _housing(housing: Housing) -> Iterator[Entry]:
    spec, table, connector = housing.spec, housing.spec.table, housing.spec.table.connector
    for jack in housing.jacks:
        dielectric = f"dielectric Ø{connector.dielectric:g} × {jack.wall:.2f} mm"
        where = f"{jack.seat.name}, port {jack.number}"
        yield Entry(jack.name, 1, "flange jack", connector.preset, dielectric, where)
    for each in housing.feedthroughs:
        where = f"DC pad of {each.plate}" if each.plate else "supply"
        thread = f"{spec.large_thread.name} screw-in"
        yield Entry(each.name, 1, "feedthrough", "1 nF or more", thread, where)
    for number, piece in enumerate(housing.pieces, 1):
        name, size = piece.name if spec.is_box else "carrier", "{:g} × {:g} × {:g} mm"
        yield Entry(f"H{number}", 1, name, size.format(*piece.size), table.material, "")
    if table.absorber:
        size = "{:.0f} × {:.0f} mm".format(*(math.floor(side - 1) for side in housing.cavity[:2]))
        yield Entry("A1", 1, "absorber", size, "up to 1 mm thick", "under the lid")
    for number, (screw, quantity, where) in enumerate(_screws(housing), 1):
        yield Entry(f"S{number}", quantity, "screw", screw, "pan head", where)


def _screws(housing: Housing) -> Iterator[tuple[str, int, str]]:
    """The size, quantity and place of each kind of screw. Each is the longest that does not bottom
    in its hole."""

    def entry(holes: list[Hole], grip: float, where: str) -> Iterator[tuple[str, int, str]]:
        if holes and (thread := holes[0].thread):
            yield thread.screw(grip + min(hole.depth for hole in holes)), len(holes), where

    flange = housing.spec.table.connector.flange_thickness
    yield from entry([hole for jack in housing.jacks for hole in jack.screws], flange, "flanges")
    for piece in housing.pieces[1:]:
        face: Face = piece.worked_faces[0]
        sunk = max(hole.counterbore[1] if hole.counterbore else 0 for hole in piece.holes)
        holes = [hole for hole in housing.body.holes if hole.name == SCREWS[face]]
        yield from entry(holes, piece.size[2] - sunk, piece.name)
    mounting = sum(hole.name == MOUNTING for hole in housing.body.holes)
    yield f"{housing.spec.large_thread.name}, length to suit", mounting, "mounting"
