"""Checks that a placed circuit keeps its lengths, has room for its corners and is clear of
obstacles."""

import math
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import GRID
from artwork.core.layout import Layout, Placed
from artwork.core.plate import BETWEEN_FLANGES
from synth.errors import UnmakeableError

MOST_STRAIN = 20  # degrees that closing a loop may add to a strip, or take off it


def require_lengths(layout: Layout) -> None:
    for index, placed in enumerate(layout.parts):
        if (strip := placed.part.strip) and strip.degrees:
            strain = strip.degrees * (placed.path.length / strip.length - 1)
            if abs(strain) > MOST_STRAIN:
                raise UnmakeableError(
                    f"{layout.circuit.key(index)}: its loop closes only if it is "
                    f"{abs(strain):.0f}° {'longer' if strain > 0 else 'shorter'}. Give the longer "
                    'side of the loop a "route" with bends, like ["down", "right", "up"].',
                )


def require_corners(layout: Layout) -> None:
    for index, placed in enumerate(layout.parts):
        path, width, key = placed.path, layout.circuit.width(index), layout.circuit.key(index)
        # Mitres may overlap by the rounding of a leg, but arcs cannot.
        overlap = GRID / 10 if path.radius else 2e-3
        for number, (leg, needed) in enumerate(
            zip(path.legs, path.taken_by_corners(width), strict=True), 1
        ):
            if path.bends and leg.length < needed - overlap:
                other = 'lower "bend_radius"' if path.radius else "shorten the other legs"
                raise UnmakeableError(
                    f"{key}: leg {number} of the route comes to {leg.length:.3f} mm, and its "
                    f"corners need {needed:.3f} mm. Lengthen it, or {other}."
                )
        for leg in path.as_drawn().legs:
            if leg.turn and leg.radius < width / 2 - GRID:
                raise UnmakeableError(
                    f"{key}: a strip {width:.3f} mm wide cannot bend on a radius of "
                    f'{leg.radius:.3f} mm. Give it a "radius" or a "bend_radius" of at least '
                    f'{width / 2 + 5e-4:.3f} mm, or bend_radius = "0 mm" for mitred corners.'
                )


def obstructed(layout: Layout) -> bool:
    """Whether ports crowd each other, or a part leaves the plate or runs into something."""
    circuit, (left, bottom, right, top) = layout.circuit, layout.bounds
    if min(left, bottom, layout.size[0] - right, layout.size[1] - top) < -GRID:
        return True
    for first, second in combinations(layout.ports, 2):
        apart = math.dist(first.at, second.at)
        if first.facing == second.facing and apart < circuit.port_spacing - BETWEEN_FLANGES:
            return True
    shapes = [_outline(placed) for placed in layout.parts]
    tree = shapely.STRtree(shapes)
    fixtures: list[BaseGeometry] = [shapely.box(*bounds) for bounds in circuit.keep_outs]
    fixtures += [extra.shape for extra in circuit.extra if extra.island]
    if any(tree.query(fixture, "intersects").size for fixture in fixtures):
        return True
    # Parts at the two ends of a short one may overlap, as they were asked to.
    near = {
        pair
        for wiring, placed in zip(circuit.wiring, layout.parts, strict=True)
        for nodes in ([wiring.nodes] if _is_short(layout, placed) else zip(wiring.nodes))
        for pair in combinations(sorted(i for n in nodes for i, _ in circuit.meetings[n]), 2)
    }
    close = tree.query(shapes, "dwithin", circuit.process.narrowest_gap).T.tolist()
    return any(i < j and (i, j) not in near for i, j in close)


def _is_short(layout: Layout, placed: Placed) -> bool:
    site = placed.site
    return (
        placed.path.length
        < site.covered_before + site.covered_after + layout.circuit.substrate.height
    )


def _outline(placed: Placed) -> BaseGeometry:
    pieces = [shape for _, shape in placed.on_plate.metal]
    if strip := placed.part.strip:
        pieces.append(
            shapely.LineString(placed.centre_line).buffer(strip.width / 2, cap_style="flat")
        )
    return shapely.union_all(pieces)
