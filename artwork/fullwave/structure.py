"""What a field solver is given of a drawn plate: its circuit's metal, and what is mounted."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.cell import Crossover, Mounted
from artwork.core.device import MountedDevice, shared_range
from artwork.core.geometry import Bounds, Layer, Point, polygons
from artwork.core.port import Port
from artwork.mask.metal import Drawing
from synth.chips import PACKAGES
from synth.constants import EPSILON_0, Floats
from synth.records import record
from synth.substrate import Substrate

_EMPTY = Polygon()
_CIRCUIT_TABLES = ("artwork", "extra", "tuning_pads", "partitions")


@record
class Structure:
    substrate: Substrate
    frequency: float  # the mesh and the pulse are chosen for it
    metal: BaseGeometry
    ports: tuple[Port, ...]
    vias: tuple[tuple[Point, float], ...] = ()  # centre and diameter
    walls: tuple[Bounds, ...] = ()  # solid, from the metal to the ground
    chips: tuple[Mounted, ...] = ()
    spans: tuple[Crossover, ...] = ()
    film: BaseGeometry = _EMPTY
    sheet_resistance: float = 0.0
    insulator_er: float = 1.0  # under a bridge
    devices: tuple[MountedDevice, ...] = ()

    @property
    def ported(self) -> list[Mounted]:
        """The chips that openEMS solves as ports, to be connected afterwards. It has only plain
        resistors and capacitors."""
        plain = [c for c in self.chips if not (c.quality or c.self_resonance or c.measured)]
        return [chip for chip in self.chips if chip.part == "inductor" or chip not in plain]

    def within_data(self, frequencies: Floats) -> Floats:
        """Each frequency, or the nearest at which all of its bought parts are known."""
        chips = [chip.measured.data.device for chip in self.chips if chip.measured]
        return np.clip(frequencies, *shared_range([x.data.device for x in self.devices], chips))


def structure_of(drawing: Drawing) -> Structure:
    """The finished metal of a plate, without its lettering, marks and test ladders."""
    layout, circuit = drawing.layout, drawing.layout.circuit
    marks = shapely.union_all([x.shape for x in circuit.extra if x.table not in _CIRCUIT_TABLES])
    conductors = polygons(drawing.layers[Layer.FINISHED])
    metal = shapely.MultiPolygon([p for p in conductors if (p & marks).area < p.area / 2])
    films = polygons(drawing.layers.get(Layer.RESISTOR, _EMPTY))
    holes = [hole.bounds for hole in polygons(drawing.layers[Layer.VIA])]
    return Structure(
        circuit.substrate,
        circuit.frequency,
        metal,
        tuple(layout.ports),
        vias=tuple((((x0 + x1) / 2, (y0 + y1) / 2), x1 - x0) for x0, y0, x1, y1 in holes),
        walls=tuple(strap.wall for strap in layout.straps),
        chips=tuple(chip for placed in layout.parts for chip in placed.mounted),
        spans=tuple(
            span for placed in layout.parts for span in placed.crossovers if not span.from_die
        ),
        film=shapely.MultiPolygon([film for film in films if film.intersects(metal)]),
        sheet_resistance=circuit.process.films.sheet_resistance,
        insulator_er=circuit.process.films.dielectric_er,
        devices=layout.devices,
    )


def as_solved(substrate: Substrate) -> Substrate:
    """The substrate with no loss, and with metal of no thickness."""
    return replace(substrate.lossless(), metal_thickness=0.0)


def chip_body(chip: Mounted) -> Polygon:
    """The sheet between a chip's pads, over which its value is spread."""
    package = PACKAGES[chip.package]
    axis, half_pad = shapely.LineString(chip.pads), package.pad_length / 2
    between = [axis.interpolate(half_pad - 1e-4), axis.interpolate(1e-4 - half_pad)]
    return shapely.LineString(between).buffer(package.body_width / 2, cap_style="flat")


def deck_width(span: Crossover) -> float:
    """The width of the flat strip that a crossover acts as: for a wire, twice its diameter."""
    return 2 * span.width if span.kind == "wire" else span.width


def deck(span: Crossover) -> Polygon:
    """A crossover seen from above, as a flat strip."""
    return shapely.LineString(span.ends).buffer(deck_width(span) / 2, cap_style="square")


def crossings(span: Crossover, structure: Structure) -> Iterator[tuple[Point, float]]:
    """Where a bridge crosses other metal, with the capacitance of parallel plates there."""
    for piece in polygons(deck(span) & structure.metal) if span.kind == "bridge" else ():
        if not piece.intersects(shapely.MultiPoint(span.ends)):
            middle = piece.centroid if piece.contains(piece.centroid) else piece.point_on_surface()
            yield (
                (middle.x, middle.y),
                EPSILON_0 * structure.insulator_er * piece.area / span.height,
            )


def omissions(drawing: Drawing, solves_losses: bool = False) -> Iterator[str]:
    """What the solve of this plate leaves out."""
    structure = structure_of(drawing)
    if not solves_losses and as_solved(structure.substrate) != structure.substrate:
        source = ", whose effect is taken from the prediction"
        yield "metal thickness and loss" + source * bool(drawing.layout.parts)
    yield "the plate's edges, connectors and walls: the slab and each port's strip run on"
    if not math.isclose(structure.metal.area, drawing.layers[Layer.FINISHED].area):
        yield "lettering, marks and test ladders"
    if structure.chips:
        yield "the height of chips: each is a sheet between its pads"
    if structure.devices:
        yield "the bodies of devices: each is its S-parameters and bond wires, between its feet"
    if structure.spans:
        yield "the shape of bridges and wires: each is flat, and thin insulation is a capacitor"
