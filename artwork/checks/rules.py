"""The design rules."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.checks.edges import narrows, touching_corners
from artwork.checks.finding import Finding, Inspection
from artwork.core.geometry import GRID, Layer, Point, bar, polygons
from artwork.core.pose import Pose
from synth import microstrip

SHARPEST_CORNER = 45  # degrees
_UNDER = "is {}, under the process minimum of {}."


def widths_and_slivers(seen: Inspection) -> Iterator[Finding]:
    limit = seen.process.min_width
    for narrow in narrows(seen.finished, limit, in_metal=True):
        if narrow.corner is None:
            subject, remedy = _too_thin(seen, narrow.at, narrow.distance)
            problem = subject + " is {} wide, under the process minimum of {}."
            yield seen.finding("width", narrow.at, problem, remedy, narrow.distance, limit)
        elif narrow.corner < SHARPEST_CORNER:
            yield _sliver(seen, narrow.at, "spike", narrow.corner)


def gaps_and_slivers(seen: Inspection) -> Iterator[Finding]:
    limit = seen.process.min_gap
    problem = f"a gap {_UNDER}"
    for narrow in narrows(seen.finished, limit, in_metal=False):
        if narrow.corner is None:
            index = seen.owner(narrow.at).index
            chips = () if index is None else seen.layout.parts[index].mounted
            under_chip = any(
                shapely.LineString(chip.pads).distance(shapely.Point(narrow.at)) < limit
                for chip in chips
            )
            change = 'Give it a larger "package"' if under_chip else "Move the metal apart"
            remedy = f"{change}, or lower process.min_gap."
            yield seen.finding("gap", narrow.at, problem, remedy, narrow.distance, limit)
        elif narrow.corner < SHARPEST_CORNER:
            yield _sliver(seen, narrow.at, "notch", narrow.corner)
    for at in touching_corners(seen.finished):
        yield seen.finding("gap", at, problem, "Join the two shapes, or move them apart.", 0, limit)


def mask_features(seen: Inspection) -> Iterator[Finding]:
    process = seen.process
    least = process.min_mask_gap + process.etch_compensation
    widen = f"Make the finished gap at least {least:.3f} mm, or lower process.etch_compensation."
    for rule, limit, in_metal, problem, remedy in [
        ("mask-gap", process.min_mask_gap, False, f"a gap on the mask {_UNDER}", widen),
        ("mask-width", process.min_mask_width, True, f"a line on the mask {_UNDER}", "Widen it."),
    ]:
        for narrow in narrows(seen.mask, limit, in_metal):
            if narrow.corner is None:
                yield seen.finding(rule, narrow.at, problem, remedy, narrow.distance, limit)

    # Growing corners meet across a diagonal of up to √2 times the compensation.
    problem = "etch compensation closes a gap: it leaves {} on the mask, and the minimum is {}."
    for narrow in narrows(seen.finished, 1.5 * process.etch_compensation, in_metal=False):
        if narrow.corner is None and seen.mask.distance(shapely.Point(narrow.at)) < GRID:
            left = min(narrow.distance - process.etch_compensation, 0)
            yield seen.finding("mask-closed", narrow.at, problem, widen, left, process.min_mask_gap)


def plate_edges(seen: Inspection) -> Iterator[Finding]:
    clearance, etch = seen.process.edge_clearance, seen.process.etch_compensation
    remedy = "Move it inwards, enlarge the plate, or lower process.edge_clearance."
    for rule, metal, limit, growth, subject in [
        ("edge", seen.finished, clearance, 0.0, "metal"),
        ("mask-edge", seen.mask, 0.0, etch, "the mask"),
    ]:
        for piece in _area(metal - _allowed(seen, limit, growth)):
            corners = shapely.get_coordinates(piece)
            inside = _inside_plate(seen, corners)
            problem = f"the distance from {subject} to the plate's edge {_UNDER}"
            at = corners[np.argmin(inside)]
            yield seen.finding(rule, (at[0], at[1]), problem, remedy, inside.min(), limit)


def keep_outs(seen: Inspection) -> Iterator[Finding]:
    for number, bounds in enumerate(seen.circuit.keep_outs):
        for piece in _area(seen.finished & shapely.box(*bounds)):
            at = piece.representative_point()
            problem = f"{piece.area:.3g} mm² of metal lies in keep_out[{number}], where none may."
            remedy = 'Move the area, or give the part a "route" around it.'
            yield seen.finding("keep-out", (at.x, at.y), problem, remedy)


def vias(seen: Inspection) -> Iterator[Finding]:
    process = seen.process
    if not (holes := seen.layout.vias):
        return
    if process.ground == "edge":
        problem = 'it has a via, and process.ground = "edge" drills none.'
        for at, _ in holes:
            yield seen.finding("no-holes", at, problem, 'Remove the via, or use ground = "via".')
    centres, radii = np.array([at for at, _ in holes]), np.array([size / 2 for _, size in holes])
    rims = shapely.STRtree(shapely.get_parts(seen.finished.boundary))
    to_rim = rims.query_nearest(shapely.points(centres), return_distance=True, all_matches=False)[1]
    to_rim *= np.where(shapely.intersects_xy(seen.finished, centres), 1, -1)
    for index, (at, diameter) in enumerate(holes):
        ring = to_rim[index] - diameter / 2
        to_edge = _inside_plate(seen, np.array([at]))[0] - diameter / 2
        others = np.hypot(*(centres[index + 1 :] - at).T) - radii[index + 1 :]
        spacing = others.min(initial=math.inf) - diameter / 2
        for rule, subject, measured, limit, remedy in [
            (
                "via-size",
                "a via's diameter",
                diameter,
                process.min_via_diameter,
                _raise("diameter"),
            ),
            ("via-ring", "the metal around a via", ring, process.min_via_ring, _raise("ring")),
            ("via-spacing", "the wall between two vias", spacing, process.min_via_spacing, _MOVE),
            (
                "via-edge",
                "the wall between a via and the edge",
                to_edge,
                process.via_edge_clearance,
                _MOVE,
            ),
        ]:
            if measured < limit - GRID:
                yield seen.finding(rule, at, f"{subject} {_UNDER}", remedy, measured, limit)


def resistor_films(seen: Inspection) -> Iterator[Finding]:
    film, limit = seen.drawing.layers.get(Layer.RESISTOR), seen.process.min_resistor_width
    problem, remedy = (
        f"a resistor's width {_UNDER}",
        "Widen it, or lower process.min_resistor_width.",
    )
    for narrow in narrows(film, limit, in_metal=True) if film else ():
        yield seen.finding("resistor-width", narrow.at, problem, remedy, narrow.distance, limit)


CHECKS = (
    widths_and_slivers,
    gaps_and_slivers,
    mask_features,
    plate_edges,
    keep_outs,
    vias,
    resistor_films,
)
_MOVE = 'Move it: give the part another "side" or "route", or enlarge the plate.'


def _raise(what: str) -> str:
    return f"Raise process.via_{what}."


def _sliver(seen: Inspection, at: Point, what: str, angle: float) -> Finding:
    shown = min(angle, SHARPEST_CORNER - 0.1)  # never rounded up to the limit
    problem = f"a {what} of {shown:.1f}° is under the minimum of {SHARPEST_CORNER}°."
    remedy = "Cut off its tip"
    if seen.owner(at).index is not None:
        remedy = 'Open the angle with another "route", "heading" or length'
    return seen.finding("sliver", at, problem, f"{remedy}: it will not etch cleanly.")


def _too_thin(seen: Inspection, at: Point, width: float) -> tuple[str, str]:
    index = seen.owner(at).index
    strip = None if index is None else seen.circuit.parts[index].strip
    if strip is None or strip.z0 is None or width < strip.width - 2 * GRID:
        return "metal", "Widen it, or lower process.min_width."
    thinnest = microstrip.line(
        seen.process.min_width, seen.circuit.substrate, seen.circuit.frequency
    )
    remedy = f"Use at most {int(thinnest.z0)} Ω, a thicker substrate, or lower process.min_width."
    return f"a {strip.z0:g} Ω line", remedy


def _allowed(seen: Inspection, clearance: float, growth: float) -> BaseGeometry:
    """The area where metal may lie: the plate less its edge clearance, and a corridor to the edge
    for each port's strip and each strap's land."""
    slack, low = GRID / 2 + growth, np.full(2, clearance - GRID / 2)
    high = seen.layout.size - low
    areas = [shapely.box(*low, *high)]
    for number, port in enumerate(seen.layout.ports):
        box = np.array(_strip_at(seen, number).bounds)
        near, far = np.maximum(box[:2] - slack, low), np.minimum(box[2:] + slack, high)
        axis = int(not port.facing.horizontal)
        edge = seen.layout.size[axis] * (sum(port.facing.vector) > 0)
        near[axis], far[axis] = edge - clearance - slack, edge + clearance + slack
        areas.append(shapely.box(*near, *far))
    for strap in seen.layout.straps:
        reach = clearance + seen.process.setback + slack
        areas.append(
            Pose.at(strap.at, strap.facing).shape(bar(-reach, slack, strap.width + 2 * slack))
        )
    return shapely.union_all(areas)


def _strip_at(seen: Inspection, number: int) -> BaseGeometry:
    """The metal that leads to a port. In imported artwork, it is what lies within the clearance."""
    port = seen.layout.ports[number]
    if seen.circuit.imported:
        reach = seen.process.edge_clearance + seen.process.etch_compensation + GRID
        near = shapely.box(
            *np.subtract(port.at, reach + port.width / 2), *np.add(port.at, reach + port.width / 2)
        )
        boxes = polygons(seen.finished & near)
    else:
        boxes = [
            shapely.box(*box) for box in seen.layout.parts[seen.circuit.port_ends[number][0]].boxes
        ]
    return min(boxes, key=shapely.Point(port.at).distance)


def _inside_plate(seen: Inspection, points: np.ndarray) -> np.ndarray:
    """The distance from each point to the plate's nearest edge, which is negative off the plate."""
    return np.asarray(np.minimum(points, seen.layout.size - points).min(axis=1))


def _area(shape: BaseGeometry) -> list[shapely.Polygon]:
    """The polygons of a shape, without the slivers that floating point leaves along a shared
    edge."""
    return [piece for piece in polygons(shape) if piece.area > piece.length * GRID / 10]
