"""Metal that belongs to no part: tuning pads, imported shapes, lettering and test ladders."""

from collections.abc import Iterator
from dataclasses import replace
from operator import truediv
from typing import TYPE_CHECKING

import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from artwork.core.circuit import Circuit
from artwork.core.geometry import Point, bounds_of
from artwork.core.plate import ExtraMetal
from artwork.core.process import Process
from artwork.design.model import Design
from artwork.mask.font import ROWS, letters
from artwork.parts.lands import roomy_gap
from synth.errors import InputError, located

if TYPE_CHECKING:
    from artwork.design.extra import ExtraTable, Ladder, Lettering

_WRONG_UNIT = 2  # a drawing that is this many times its plate is not in the unit that was read
_LADDER_BAR = 0.4  # mm of metal on each side of a test gap


def with_fixed_metal(design: Design, circuit: Circuit) -> Circuit:
    """The circuit with all the metal that has a position before it is placed."""
    return replace(circuit, extra=tuple(_fixed_metal(design, circuit.name)))


def _fixed_metal(design: Design, plate: str) -> Iterator[ExtraMetal]:
    table = design.plates[plate]
    for index, area in enumerate(table.tuning_pads):
        yield ExtraMetal("tuning_pads", plate, index, shapely.box(*area.bounds))
    for index, metal in enumerate(table.extra):
        with located(f"plates.{plate}.extra[{index}]"):
            shape, warnings = _extra_shape(metal, design, table.dimensions)
            yield ExtraMetal("extra", plate, index, translate(shape, *metal.at), warnings=warnings)
    for index, ladder in enumerate(table.ladders):
        yield ExtraMetal("ladders", plate, index, _ladder(ladder, design.process))
    for index, lettering in enumerate(table.lettering):
        if lettering.at:
            yield lettered(lettering, design.process, plate, index, lettering.at)


def lettered(
    lettering: "Lettering", process: Process, plate: str, index: int, at: Point
) -> ExtraMetal:
    cell = lettering.height / ROWS if lettering.height else max(0.15, _smallest_cell(process))
    with located(f"plates.{plate}.lettering[{index}]"):
        return ExtraMetal("lettering", plate, index, letters(lettering.text, cell, at), at)


def _smallest_cell(process: Process) -> float:
    return max(roomy_gap(process), process.min_width)


def _extra_shape(
    metal: "ExtraTable", design: Design, plate_size: Point | None
) -> tuple[BaseGeometry, tuple[str, ...]]:
    """The shape before `at` shifts it, and the warnings from reading its file."""
    if metal.file is None:
        return shapely.Polygon(metal.points_mm, metal.holes_mm), ()
    from artwork.readers import read_layer
    from artwork.readers.contents import Choices, size_words

    choices = Choices(metal.cell, metal.unit, metal.nested)
    found = read_layer(design.folder / metal.file, metal.layer, choices)
    left, bottom, right, top = found.shape.bounds
    size, warnings = (right - left, top - bottom), found.warnings
    if found.unit and plate_size and (excess := max(map(truediv, size, plate_size))) > 1:
        words = f"{metal.file} is larger than the plate: {size_words(size, found.unit, choices)}"
        if excess > _WRONG_UNIT:
            raise InputError(words)
        warnings = (*warnings, words)
    return found.shape, warnings


def _ladder(ladder: "Ladder", process: Process) -> BaseGeometry:
    cell, (left, bottom) = _smallest_cell(process), ladder.at
    labels = [f"{size * 1e3:g}" for size in ladder.sizes]
    pitch = max(6 * cell * max(map(len, labels)), max(ladder.sizes) + 2 * _LADDER_BAR) + 5 * cell
    low = bottom + (ROWS + 4) * cell
    shapes = []
    for number, (size, label) in enumerate(zip(ladder.sizes, labels, strict=True)):
        x = left + (number + 0.5) * pitch
        shapes.append(letters(label, cell, (x - (3 * len(label) - 0.5) * cell, bottom)))
        if ladder.of == "lines":
            edges = [(-size / 2, size / 2)]
        else:
            edges = [(way * size / 2, way * (size / 2 + _LADDER_BAR)) for way in (-1, 1)]
        corners = (((x + a, low), (x + b, low + ladder.length)) for a, b in edges)
        shapes += [shapely.box(*bounds_of(*pair)) for pair in corners]
    return shapely.union_all(shapes)
