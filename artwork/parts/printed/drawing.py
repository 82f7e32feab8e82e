"""The metal and the further levels of printed inductors, capacitors and resistors."""

from functools import singledispatch

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.affinity import scale

from artwork.core.cell import Cell, Crossover, FilmResistor, Net, Pin, entry_pin, exit_pin
from artwork.core.geometry import GRID, Layer, Point, bar, disc, joined, polygons
from synth.constants import Floats
from synth.lumped.capacitors import Interdigital, Overlay
from synth.lumped.loops import Loop
from synth.lumped.resistors import Film
from synth.lumped.shape import Shape
from synth.lumped.spirals import WIRE_DIAMETER, WIRE_HEIGHT, Spiral


@singledispatch
def cell(shape: Shape) -> Cell:
    raise NotImplementedError(type(shape))


def _pins(shape: Shape) -> tuple[Pin, Pin]:
    return entry_pin(shape.terminal_width), exit_pin(shape.terminal_width, shape.reach)


@cell.register
def _loop(loop: Loop) -> Cell:
    top = _point(loop.track[len(loop.track) // 2])
    dimensions = (
        ("strip", (loop.lead / 2, 0.0), loop.width, 1.0),
        (f"R of {loop.turns:g} turn", top, loop.radius, 0.0),
    )
    metal = ((Net.ENTRY, _along(loop.track, loop.width)),)
    return Cell(_pins(loop), metal, through=((0, 1),), dimensions=dimensions)


@cell.register
def _spiral(spiral: Spiral) -> Cell:
    width, pad, films = spiral.width, spiral.pad, spiral.films
    inner, outer = map(_point, spiral.landings)
    coil = _along(spiral.track, width)
    land = joined(bar(spiral.land, spiral.land + pad, pad), bar(spiral.land, spiral.reach, width))
    levels: list[tuple[Layer, Polygon]] = []
    if spiral.crossing == "wire":
        way = spiral.track[-1] - spiral.track[-2]
        coil = joined(coil, _along(inner + np.outer([-0.5, 0.5], way) * pad / np.hypot(*way), pad))
        span = Crossover("wire", (inner, outer), WIRE_DIAMETER, WIRE_HEIGHT)
    else:
        bridge = LineString([inner, outer]).buffer(width / 2, quad_segs=4)
        bare = disc(inner, width + spiral.gap) | bar(spiral.land, spiral.reach + 1, 2 * spiral.land)
        under = LineString([inner, outer]).buffer(width / 2 + films.level_overlap, cap_style="flat")
        insulation = max(polygons(under - bare), key=lambda piece: piece.area)
        levels = [(Layer.DIELECTRIC, insulation), (Layer.BRIDGE, bridge)]
        span = Crossover("bridge", (inner, outer), width, films.dielectric_thickness)
    dimensions = [
        ("strip", (spiral.lead / 2, 0.0), width, 1.0),
        (f"R of {spiral.turns:g} turns", (spiral.centre, 0.0), spiral.radius, 0.0),
        ("gap of turns", (spiral.lead + width + spiral.gap / 2, 0.0), spiral.gap, -1.0),
    ]
    return Cell(
        _pins(spiral),
        ((Net.ENTRY, coil), (Net.EXIT, land)),
        levels=tuple(levels),
        crossovers=(span,),
        dimensions=tuple(dimensions),
    )


@cell.register
def _interdigital(comb: Interdigital) -> Cell:
    root, centres, half = comb.lead + comb.bus, comb.finger_centres, comb.width / 2
    metal: list[tuple[Net, Polygon]] = []
    for net, rows in ((Net.ENTRY, centres[::2]), (Net.EXIT, centres[1::2])):
        pieces = [bar(0, root, comb.terminal_width), bar(comb.lead, root, comb.span)]
        pieces += [
            shapely.box(comb.lead, y - half, root + comb.finger_length, y + half) for y in rows
        ]
        whole = joined(*pieces)
        metal.append((net, scale(whole, -1, origin=(comb.reach / 2, 0)) if metal else whole))
    middle, last = comb.reach / 2, float(centres[-1])
    dimensions = (
        (f"{comb.fingers} fingers", (middle, last), comb.width, 1.0),
        ("gap of fingers", (middle, float(centres[:2].mean())), comb.gap, -1.0),
        ("overlap", (root + comb.finger_length - half, float(centres[0])), comb.length, 1.0),
        ("bus", (root - comb.bus / 2, last), comb.bus, 1.0),
    )
    return Cell(_pins(comb), tuple(metal), dimensions=dimensions)


@cell.register
def _overlay(overlay: Overlay) -> Cell:
    margin, width, start = overlay.films.level_overlap, overlay.terminal_width, overlay.lead
    edge = start + overlay.length
    land = edge + overlay.gap
    ends = ((land + overlay.lead / 4, 0.0), (start + overlay.length / 2, 0.0))
    return Cell(
        _pins(overlay),
        ((Net.ENTRY, bar(0, edge, width)), (Net.EXIT, bar(land, overlay.reach, width))),
        levels=(
            (Layer.DIELECTRIC, bar(start - margin, land, width + 2 * margin)),
            (Layer.BRIDGE, bar(start, land + overlay.lead / 2, overlay.width)),
        ),
        crossovers=(
            Crossover(
                "overlay", ends, overlay.width, overlay.films.dielectric_thickness, overlay.farads
            ),
        ),
        dimensions=(
            ("upper plate", ends[1], overlay.width, 0.0),
            ("overlap", (start, 0.0), overlay.length, 0.5),
        ),
    )


@cell.register
def _film(film: Film) -> Cell:
    under = np.array([min(2 * film.films.level_overlap, film.lead), 0])
    track = np.array([film.track[0] - under, *film.track[1:-1], film.track[-1] + under])
    width, exit_ = film.terminal_width, film.reach - film.lead
    ohms = film.squares * film.films.sheet_resistance
    lands = ((film.lead / 2, 0.0), (exit_ + film.lead / 2, 0.0))
    middle = _point(film.track[1] if film.folds else film.track.mean(axis=0))
    return Cell(
        _pins(film),
        ((Net.ENTRY, bar(0, film.lead, width)), (Net.EXIT, bar(exit_, film.reach, width))),
        levels=((Layer.RESISTOR, _along(track, film.width)),),
        films=(FilmResistor("", ohms, film.width * film.length, lands),),
        dimensions=(
            ("film", middle, film.width, 0.0),
            ("between lands", _point(film.track[0]), exit_ - film.lead, -1.0),
        ),
    )


def _along(track: Floats, width: float) -> Polygon:
    """The outline of a strip along a centre line. A slanted one is widened by what snapping to the
    grid may take from it."""
    slanted = (np.abs(np.diff(track, axis=0)).min(axis=1) > GRID).any()
    return LineString(track).buffer(
        width / 2 + GRID * slanted, cap_style="flat", join_style="mitre"
    )


def _point(xy: Floats) -> Point:
    return float(xy[0]), float(xy[1])
