"""Every width and length of a plate that can be measured under a microscope."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely

from artwork.core.geometry import Point
from artwork.core.layout import Layout, Placed
from artwork.parts.base import Net


@dataclass(frozen=True)
class Feature:
    """One row of the drawing's table: the finished width and length of a piece of metal, in mm."""

    part: str
    what: str
    at: Point  # a point on it
    width: float
    length: float | None
    # What the mask adds to each size, in multiples of the etch compensation.
    width_growth: float = 1.0
    length_growth: float = 1.0


def features(layout: Layout) -> Iterator[Feature]:
    """The measurable features of a plate: strips, pads, gaps, vias and extra metal."""
    for index, placed in enumerate(layout.parts):
        yield from _legs(layout, index)
        yield from _body(placed)
        for via in placed.vias:
            yield Feature(
                placed.part.name, "via Ø", via, layout.circuit.process.via_diameter, None, 0
            )
    for loose in layout.circuit.loose:
        left, bottom, right, top = loose.shape.bounds
        at = loose.shape.representative_point()
        yield Feature(loose.name, "overall", (at.x, at.y), top - bottom, right - left)


def _legs(layout: Layout, index: int) -> Iterator[Feature]:
    """A feature for each straight leg of one part's strip."""
    placed, runs = layout.parts[index], layout.parts[index].runs
    if not runs:
        return
    if placed.part.branch:
        end_growths = [0.0, 0.5 * all(net is not Net.ENTRY for net, _ in placed.footprint.metal)]
    else:
        end_growths = [_end_growth(layout, index, step) for step in (-1, 1)]
    for number, run in enumerate(runs):
        length = math.dist(run.start, run.end)
        growth = end_growths[0] * (number == 0) + end_growths[1] * (number == len(runs) - 1)
        what = f"leg {number + 1}" if len(runs) > 1 else "strip"
        at = run.heading.move(run.start, length / 2)
        yield Feature(placed.part.name, what, at, run.width, length, 1, growth)


def _end_growth(layout: Layout, index: int, step: int) -> float:
    """How far etch compensation moves one end of a strip, in multiples of the compensation. A bare
    end moves outwards, and a step moves towards its narrow side."""
    other, branches = layout.circuit.neighbour(index, step)
    if branches:
        return 0.0
    width = 0.0
    if other is not None and (beside := layout.parts[other]).runs:
        width = beside.runs[0].width
    elif other is not None and beside.footprint.metal:
        width = beside.footprint.entry_width if step > 0 else beside.footprint.exit_width
    own = layout.circuit.width(index)
    return ((own > width) - (own < width)) / 2


def _body(placed: Placed) -> Iterator[Feature]:
    """The features of a part's rigid body: its pads, leads, gaps and own dimensions."""
    footprint, name, to_plate = placed.footprint, placed.part.name, placed.frame.point
    if footprint.etched_through and not footprint.dimensions:
        whole = Feature(name, "start", placed.start, footprint.entry_width, footprint.length, 1, 0)
        yield whole
        yield replace(whole, what="end", at=placed.end, width=footprint.exit_width, length=None)
        return
    shapes = [shape for _, shape in footprint.metal]
    printed = placed.part.lumped and bool(footprint.dimensions)  # it lists its own features
    for net, shape in footprint.metal:
        if (what := _feature_name(placed, net, shape)) in ("lead", "overall") and printed:
            continue
        # A lead runs on under the pads that it joins, so it has a width and no length to see.
        others = shapely.union_all([other for other in shapes if other is not shape])
        if not (bare := shape - others if what == "lead" else shape).is_empty:
            left, bottom, right, top = shape.bounds
            at = to_plate((bare.representative_point().x, bare.representative_point().y))
            if what == "lead":
                across = right - left if footprint.dc_pad else top - bottom
                yield Feature(name, what, at, across, None)
            else:
                yield Feature(name, what, at, top - bottom, right - left)

    for what, at, size, growth in footprint.dimensions:
        yield Feature(name, what, to_plate(at), size, None, growth)

    # The gaps along the axis, between the strip that leads in and whatever follows.
    on_axis = [s.bounds[::2] for s in shapes if s.bounds[1] < 0 < s.bounds[3]]
    if printed or any(footprint.exit_offsets):
        return
    reach = 0.0
    for (_, end), (start, _) in pairwise([(0, 0), *sorted(on_axis), (footprint.length,) * 2]):
        if start > (reach := max(reach, end)) + 1e-9:
            yield Feature(name, "gap", to_plate(((reach + start) / 2, 0)), start - reach, None, -1)


def _feature_name(placed: Placed, net: Net, shape: shapely.Polygon) -> str:
    """What one shape of a body is called in the table, such as "chip land" or "via pad"."""
    footprint = placed.footprint
    for what, points in [
        ("chip land", [pad for chip in footprint.mounted for pad in chip.pads]),
        ("via pad", footprint.vias),
        ("DC pad", [footprint.dc_pad] if footprint.dc_pad else []),
    ]:
        if any(shape.contains(shapely.Point(point)) for point in points):
            return what
    if net is Net.NOTHING:
        return "tuning pad"
    if len(footprint.terminals) > 2 or any(footprint.exit_offsets):
        return "strip"
    return "lead" if shape.equals(shape.envelope) else "overall"
