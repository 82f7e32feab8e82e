"""From a plate's `artwork` to a layout: the plate around that metal, and the ports at its edges."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.affinity import translate

from artwork.core.circuit import Circuit
from artwork.core.geometry import Bounds, Point, polygons, unite
from artwork.core.imported import ImportedArtwork, Via
from artwork.core.layout import Layout
from artwork.core.plate import ExtraMetal
from artwork.core.port import Port
from artwork.core.pose import Heading
from artwork.design.extra import ArtworkTable
from artwork.design.model import Design
from artwork.mask.extra import with_fixed_metal
from artwork.readers.contents import Choices, place, size_words
from artwork.readers.plate import PlateFile, read_plate
from synth.errors import InputError, located

_MARGIN = 1.0  # mm around the metal, for a plate with no size and no outline
_REACH = 0.002  # mm; metal that ends this near an edge meets it
_LARGEST = 2000.0  # mm, as for any length in a design
_EDGES = (Heading.LEFT, Heading.RIGHT, Heading.UP, Heading.DOWN)  # as ports are numbered


def imported_layout(design: Design, name: str) -> Layout:
    table = design.plates[name]
    source = table.artwork
    assert source
    with nullcontext() if design.from_options else located(f"plates.{name}.artwork"):
        choices = Choices(source.cell, source.unit, source.nested, design.spelling)
        read = _read(source, design, choices)
        left, bottom, right, top = _plate(read, table.dimensions, design, choices)
        size = (round(right - left, 6), round(top - bottom, 6))
        drawn = unite([translate(read.metal, -left, -bottom)])
        metal, beyond = _cut(drawn, size)
        if metal.area <= drawn.area / 2:
            raise InputError(_off_the_plate(read, size, choices))
    ports = list(_ports(metal, size, design.process.setback + _REACH))
    with located(f"plates.{name}"):
        tables = table.all_ports(len(ports))
    tips = [piece for piece in beyond if any(_is_tip(piece, port) for port in ports)]
    warnings = list(read.warnings)
    if tips:
        at = place(tips[0].centroid.coords[0])
        warnings.append(f"a strip is cut off where it runs over the plate's edge, as at {at}.")
    artwork = ImportedArtwork(
        drawn,
        lost=MultiPolygon([piece for piece in beyond if piece not in tips]),
        vias=tuple(Via((round(x - left, 6), round(y - bottom, 6)), d) for (x, y), d in read.vias),
        ports=tuple(replace(port, kind=t.kind) for port, t in zip(ports, tables, strict=True)),
        origin=(left, bottom),
        file=source.file,
        layer=read.layer,
        layers=read.layers,
        unit=read.unit or (source.file and "in the unit that the file states"),
    )
    circuit = Circuit(
        name,
        design.frequency,
        design.substrate,
        design.process,
        parts=(),
        wiring=(),
        ports=tables,
        reference_width=ports[0].width if ports else 0.0,
        size=size,
        corrected=False,
        keep_outs=tuple(area.bounds for area in table.keep_out),
        sweep=table.sweep,
        imported=artwork,
    )
    own = ExtraMetal("artwork", name, 0, metal, warnings=tuple(warnings))
    return Layout(replace(circuit, extra=(own, *with_fixed_metal(design, circuit).extra)), ())


def _read(source: ArtworkTable, design: Design, choices: Choices) -> PlateFile:
    if source.file is None:
        shapes = [shapely.Polygon(shape.points_mm, shape.holes_mm) for shape in source.shapes]
        vias = tuple(Via((x, y), diameter) for x, y, diameter in source.vias_mm)
        return PlateFile(shapely.disjoint_subset_union_all(shapes), vias)
    layers = source.layer, source.via_layer, source.outline_layer
    return read_plate(design.folder / source.file, *layers, choices)


def _plate(read: PlateFile, size: Point | None, design: Design, choices: Choices) -> Bounds:
    """The plate in the file's coordinates: its outline, its size, or the metal with a margin."""
    if size and not read.outline:
        return 0.0, 0.0, *size
    margin = max(_MARGIN, design.process.edge_clearance, design.process.etch_compensation)
    around = np.add(read.metal.bounds, [-margin, -margin, margin, margin])
    left, bottom, right, top = read.outline or np.round(around, 6).tolist()
    found = (right - left, top - bottom)
    if max(found) > _LARGEST:
        words = size_words(found, read.unit, choices) if read.unit else "export a part of it."
        raise InputError(f"the plate would be over {_LARGEST:g} mm across: {words}")
    if size and not np.allclose(size, found, 0, _REACH):
        raise InputError(
            "its outline is {:g} × {:g} mm, and its size is {:g} × {:g} mm. "
            "Remove one of the two.".format(*found, *size)
        )
    return left, bottom, right, top


def _cut(drawn: MultiPolygon, size: Point) -> tuple[MultiPolygon, list[shapely.Polygon]]:
    """The metal on the plate, and the pieces beyond its edges that are more than rounding."""
    plate = shapely.box(0, 0, *size)
    if plate.covers(drawn.envelope):
        return drawn, []
    beyond = polygons(drawn - plate.buffer(_REACH, join_style="mitre"))
    return unite(polygons(drawn & plate)), beyond


def _off_the_plate(read: PlateFile, size: Point, choices: Choices) -> str:
    left, bottom, right, top = read.metal.bounds
    words = (
        f"most of its metal is off the plate of {size[0]:g} × {size[1]:g} mm: it runs from "
        f"{place((left, bottom))} to {place((right, top))} in the file."
    )
    if not read.outline:
        words += " A size is counted from the file's origin: correct it, or leave it out."
    if read.unit:
        words += (
            f" Or its unit is wrong: {size_words((right - left, top - bottom), read.unit, choices)}"
        )
    return words + " Check the layers." * bool(read.outline)


def _ports(metal: MultiPolygon, size: Point, reach: float) -> Iterator[Port]:
    """Where metal comes within `reach` of an edge. Metal in a corner of the plate is no port.

    Those of one edge are in order from its bottom, or from its left.
    """
    for facing in _EDGES:
        axis, far = int(not facing.horizontal), sum(facing.vector) > 0
        band = np.array([(0.0, 0.0), size])
        band[int(not far), axis] = size[axis] - reach if far else reach
        ends = [np.reshape(x.bounds, (2, 2)) for x in polygons(metal & shapely.box(*band.ravel()))]
        for end in sorted(ends, key=lambda end: end[0, 1 - axis]):
            low, high = end[:, 1 - axis].tolist()
            if low > reach and high < size[1 - axis] - reach:
                along, across = float(end[int(far), axis]), round((low + high) / 2, 7)
                at = (across, along) if axis else (along, across)
                yield Port(at, round(high - low, 6), facing, "connector")


def _is_tip(piece: shapely.Polygon, port: Port) -> bool:
    """Whether metal beyond the edge is no more than the end of a port's strip."""
    return shapely.Point(port.at).buffer(1.2 * port.width).covers(piece)
