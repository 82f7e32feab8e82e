"""The parts list: all that is bought or made to assemble a design, with designators."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import count, takewhile
from pathlib import PurePath
from typing import NamedTuple

from artwork.core.cell import Crossover
from artwork.core.port import Port
from artwork.core.strap import STRAP_FOOT, STRAP_LAP, STRAP_THICKNESS, Strap
from artwork.housing.body import Housing
from artwork.housing.connectors import Jack
from artwork.housing.screws import DOWEL, MOUNTING, SCREWS
from artwork.housing.seating import Seat
from artwork.housing.solid import Face, Hole
from artwork.housing.subcarriers import SUBCARRIER_SCREW
from artwork.mask.metal import Drawing
from artwork.product import Product
from synth.units import engineering, rounded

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


def straps(product: Product, drawing: Drawing) -> list[tuple[str, Strap]]:
    """The ground straps of one plate with their designators, which run on from plate to plate."""
    earlier = takewhile(lambda each: each.name != drawing.name, product.drawings)
    first = 1 + sum(len(each.layout.straps) for each in earlier)
    return [(f"GS{n}", strap) for n, strap in enumerate(drawing.layout.straps, first)]


def plate_entries(product: Product, drawing: Drawing) -> Iterator[Entry]:
    """The rows for one plate, its chips and its bond wires."""
    size, where = "{:g} × {:g} mm".format(*drawing.size), f"on {drawing.name}"
    yield Entry(drawing.name, 1, "plate", size, str(product.design.substrate), "")
    for chip in (chip for placed in drawing.layout.parts for chip in placed.mounted):
        value = engineering(chip.value, _UNITS[chip.part])
        value += f", {PurePath(chip.measured.data.file).stem}" if chip.measured else ""
        yield Entry(chip.name, 1, chip.part, value, f"{chip.package} chip", where)
    for device in drawing.layout.devices:
        yield Entry(device.name, 1, device.part, device.model, device.package, where)
    for name, wire in drawing.layout.single_layers:
        value, form = engineering(wire.capacitance, "F"), f"{wire.stands_on:g} mm square"
        yield Entry(name, 1, "capacitor", value, f"single-layer, {form}", where)
    for film in drawing.layout.films:
        yield Entry(film.name, 1, "film resistor", film.trim_to, "on the plate", where)
    for jumper in product.dc.circuit.jumpers:
        if jumper.end.owner.plate == drawing.name:
            start = f"{jumper.start.owner.plate}, {jumper.start.owner.name}"
            yield Entry(
                jumper.name, 1, "insulated wire", "30 AWG", f"from the tap of {start}", where
            )
    for name, strap in straps(product, drawing):
        length = STRAP_LAP + product.design.substrate.height + STRAP_FOOT
        size, foil = f"{strap.width:g} × {length:.1f} mm", f"{STRAP_THICKNESS * 1e3:g} µm"
        yield Entry(name, 1, "ground strap", size, f"gold or copper foil, {foil}", where)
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
        if housing and seat.transistor and not (amplifier and seat.name == "input"):
            body, where = f"{housing.spec.ridge:g} mm body", f"right of {seat.name}"
            yield Entry(f"Q{number}", 1, "transistor", housing.spec.device, body, where)
    where = "compartment" if housing and housing.spec.table.compartment else "bias circuit"
    for each in product.dc.circuit.elements:
        if each.kind == "resistor" and each.owner is None:
            value, takes = engineering(each.ohms or 0, "Ω"), rounded(product.dc.watts(each), "W", 2)
            yield Entry(each.name, 1, "resistor", value, f"takes {takes}", where)
    if housing:
        yield from _housing(housing)


def _housing(housing: Housing) -> Iterator[Entry]:
    spec, table = housing.spec, housing.spec.table
    for jack in housing.jacks:
        yield from _connector(jack)
    for name, seat, port in ribbons(housing):
        size = f"{port.width:.2f} mm wide"
        yield Entry(name, 1, "ribbon", size, "gold, 25 µm thick", f"right of {seat.name}")
    for each in housing.feedthroughs:
        where = f"DC pad of {each.plate}" if each.plate else "supply"
        thread = f"{spec.large_thread.name} screw-in"
        yield Entry(each.name, 1, "feedthrough", "1 nF or more", thread, where)
    for number, piece in enumerate(housing.pieces, 1):
        name, size = piece.name if spec.is_box else "carrier", "{:g} × {:g} × {:g} mm"
        yield Entry(f"H{number}", 1, name, size.format(*piece.size), table.material, "")
    for number, piece in enumerate(housing.subcarriers, len(housing.pieces) + 1):
        size = "{:g} × {:g} × {:g} mm".format(*piece.size)
        yield Entry(f"H{number}", 1, "subcarrier", size, table.attach, piece.name.partition("-")[2])
    for number, sheet in enumerate(housing.absorbers, 1):
        size, where = (
            "{:g} × {:g} mm".format(*sheet.size),
            sheet.name.replace("absorber", "lid,", 1),
        )
        yield Entry(f"A{number}", 1, "absorber", size, f"{sheet.thickness:g} mm thick", where)
    strips = Counter("{:g} × {:g} × {:g} mm".format(*strip.size) for strip in housing.elastomers)
    for number, (size, quantity) in enumerate(strips.items(), 1):
        yield Entry(f"E{number}", quantity, "elastomer", size, "conductive, solid", "lid's bosses")
    if board := housing.bias_board:
        size, thickness = "{:g} × {:g} mm".format(*board.size), f"{board.thickness:g} mm thick"
        yield Entry("PCB1", 1, "bias board", size, thickness, "compartment")
    if housing.seal and housing.seal.kind == "gasket":
        size = "{:g} × {:g} mm".format(*housing.body.size)
        yield Entry("G1", 1, "gasket", size, "conductive, 0.25 mm when pressed", "lid")
    if dowels := sum(hole.name == DOWEL for hole in housing.body.holes):
        yield Entry("DP1", dowels, "dowel", spec.dowel.name, "stainless steel", "lid")
    for number, (screw, quantity, where) in enumerate(_screws(housing), 1):
        yield Entry(f"S{number}", quantity, "screw", screw, "pan head", where)


def ribbons(housing: Housing) -> Iterator[tuple[str, Seat, Port]]:
    """Each ribbon's designator, with the plate on its left and that plate's port."""
    numbers = count(1)
    for seat in housing.seats:
        if seat.joint and seat.joint.kind == "ribbon":
            yield from ((f"RBN{next(numbers)}", seat, port) for port in seat.joint.ports)


def _connector(jack: Jack) -> Iterator[Entry]:
    connector, where = jack.connector, f"{jack.seat.name}, port {jack.number}"
    if connector.bead:
        bead = "Ø{:g} × {:g} mm".format(*connector.bead)
        yield Entry(jack.name, 1, "spark-plug jack", connector.preset, "1/4-36", where)
        yield Entry(f"{jack.name}B", 1, "glass bead", bead, f"pin Ø{connector.pin:g} mm", where)
    else:
        dielectric = f"dielectric Ø{connector.dielectric:g} × {jack.wall:.2f} mm"
        yield Entry(jack.name, 1, "flange jack", connector.preset, dielectric, where)


def _screws(housing: Housing) -> Iterator[tuple[str, int, str]]:
    """The size, quantity and place of each kind of screw. Each is the longest that does not bottom
    in its hole."""

    def entry(holes: list[Hole], grip: float, where: str) -> Iterator[tuple[str, int, str]]:
        if holes and (thread := holes[0].thread):
            yield thread.screw(grip + min(hole.depth for hole in holes)), len(holes), where

    for connector in dict.fromkeys(jack.connector for jack in housing.jacks):
        jacks = [jack for jack in housing.jacks if jack.connector == connector]
        where = "flanges" if len(jacks) == len(housing.jacks) else ", ".join(j.name for j in jacks)
        screws = [hole for jack in jacks for hole in jack.screws]
        yield from entry(screws, connector.flange_thickness, where)
    if holes := [hole for hole in housing.body.holes if hole.name == SUBCARRIER_SCREW]:
        # It must stop short of the plate.
        floor = housing.walls[Face.BOTTOM] - (holes[0].counterbore or (0, 0))[1]
        longest = floor + housing.subcarriers[0].size[2] - 0.2
        yield housing.spec.small_thread.screw(longest), len(holes), "subcarriers"
    for piece in housing.pieces[1:]:
        face: Face = piece.worked_faces[0]
        sunk = max(hole.counterbore[1] if hole.counterbore else 0 for hole in piece.holes)
        holes = [hole for hole in housing.body.holes if hole.name == SCREWS[face]]
        yield from entry(holes, piece.size[2] - piece.proud - sunk, piece.name)
    mounting = sum(hole.name == MOUNTING for hole in housing.body.holes)
    yield f"{housing.spec.large_thread.name}, length to suit", mounting, "mounting"
