"""Every width and length of a plate that can be measured under a microscope."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from artwork.core.cell import Net
from artwork.core.geometry import Point
from artwork.core.layout import Layout, Placed
from synth.records import record


@record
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
    for number, port in enumerate(layout.ports if layout.circuit.imported else (), 1):
        yield Feature("artwork", f"port {number}", port.at, port.width, None)
    for extra in layout.circuit.extra:
        left, bottom, right, top = extra.shape.bounds
        at = extra.shape.representative_point()
        yield Feature(extra.name, "overall", (at.x, at.y), top - bottom, right - left)
        for via in extra.vias:
            yield Feature(extra.name, "via Ø", via, layout.circuit.process.via_diameter, None, 0)


def _legs(layout: Layout, index: int) -> Iterator[Feature]:
    """A feature for each straight leg of one part's strip."""
    placed, runs = layout.parts[index], layout.parts[index].runs
    if not runs:
        return
    if placed.part.branch:
        end_growths = [0.0, 0.5 * all(net is not Net.ENTRY for net, _ in placed.cell.metal)]
    else:
        end_growths = [_end_growth(layout, index, step) for step in (-1, 1)]
    for number, run in enumerate(runs):
        growth = end_growths[0] * (number == 0) + end_growths[1] * (number == len(runs) - 1)
        what = f"leg {number + 1}" if len(runs) > 1 else "strip"
        if run.leg.turn:
            what = f"{abs(run.leg.turn):.4g}° arc, R {run.leg.radius:.3f}"
        yield Feature(placed.part.name, what, run.points(2)[1], run.width, run.length, 1, growth)


def _end_growth(layout: Layout, index: int, step: int) -> float:
    """How far etch compensation moves one end of a strip, in multiples of the compensation. A bare
    end moves outwards, and a step moves towards its narrow side."""
    other, branches = layout.circuit.neighbour(index, step)
    if branches:
        return 0.0
    width = 0.0
    if other is not None and (beside := layout.parts[other]).runs:
        width = beside.runs[0].width
    elif other is not None and beside.cell.metal:
        width = beside.cell.pins[0 if step > 0 else -1].width
    own = layout.circuit.width(index)
    return ((own > width) - (own < width)) / 2


def _body(placed: Placed) -> Iterator[Feature]:
    """The features of a part's rigid body: its pads, leads, gaps and own dimensions."""
    cell, name, to_plate = placed.cell, placed.part.name, placed.pose.point
    if cell.through and len(cell.pins) == 2 and not cell.dimensions:
        whole = Feature(name, "start", placed.start, cell.pins[0].width, cell.length, 1, 0)
        yield whole
        yield replace(whole, what="end", at=placed.end, width=cell.pins[-1].width, length=None)
        return
    shapes = [shape for _, shape in cell.metal]
    printed = placed.part.lumped and bool(cell.dimensions)  # it lists its own features
    for net, shape in () if cell.devices else cell.metal:
        if (what := _feature_name(placed, net, shape)) in ("lead", "overall") and printed:
            continue
        # A lead runs on under the pads that it joins, so it has a width and no length to see.
        others = shapely.union_all([other for other in shapes if other is not shape])
        if not (bare := shape - others if what == "lead" else shape).is_empty:
            left, bottom, right, top = shape.bounds
            at = to_plate((bare.representative_point().x, bare.representative_point().y))
            if what == "lead":
                across = right - left if cell.dc_pad else top - bottom
                yield Feature(name, what, at, across, None)
            else:
                yield Feature(name, what, at, top - bottom, right - left)

    values = iter(placed.films)
    for what, at, size, growth in cell.dimensions:
        if what.endswith("film") and (film := next(values, None)):
            what += f", {film.trim_to}"
        yield Feature(name, what, to_plate(at), size, None, growth)

    # The gaps along the axis, between the strip that leads in and whatever follows.
    on_axis = [s.bounds[::2] for s in shapes if s.bounds[1] < 0 < s.bounds[3]]
    if printed or any(pin.pose.y for pin in cell.pins):
        return
    reach = 0.0
    for (_, end), (start, _) in pairwise([(0, 0), *sorted(on_axis), (cell.length,) * 2]):
        if start > (reach := max(reach, end)) + 1e-9:
            yield Feature(name, "gap", to_plate(((reach + start) / 2, 0)), start - reach, None, -1)


def _feature_name(placed: Placed, net: Net, shape: shapely.Polygon) -> str:
    """What one shape of a body is called in the table, such as "chip land" or "via pad"."""
    cell = placed.cell
    for what, points in [
        ("chip land", [pad for chip in cell.mounted for pad in chip.pads]),
        ("via pad", cell.vias),
        ("DC pad", [cell.dc_pad] if cell.dc_pad else []),
        ("tap pad", [cell.tap] if cell.tap else []),
        ("ground land", [land.pose.point((0.01, 0)) for land in cell.grounds]),
    ]:
        if any(shape.contains(shapely.Point(point)) for point in points):
            return what
    if net is Net.NOTHING:
        return "tuning pad"
    if len(cell.pins) > 2 or any(pin.pose.y for pin in cell.pins):
        return "strip"
    return "lead" if shape.equals(shape.envelope) else "overall"
