"""Deciding which areas of a drawn layer are metal."""

from dataclasses import field

import numpy as np
import shapely

from artwork.readers import nesting, outlines
from artwork.readers.areas import Shapes, as_array
from artwork.readers.contents import Choices, DrawnLayer, NestingError, counted, place
from artwork.readers.outlines import Region
from synth.errors import InputError
from synth.records import record


@record
class Metal:
    """The areas of a layer, not yet united, and the lines on it that enclose nothing."""

    areas: Shapes
    lines: Shapes = field(default_factory=lambda: as_array([]))
    opening: str | None = None  # words for a gap that keeps some of the lines from closing
    warnings: tuple[str, ...] = ()


def metal_of(layer: DrawnLayer, reach: float, choices: Choices) -> Metal:
    """Raises NestingError if the layer can be read in several ways, and `choices` picks none."""
    if layer.unreadable:
        raise InputError(layer.unreadable[0])
    warnings = [f"passed over {counted(layer.passed_over)}."] if layer.passed_over else []
    fills = as_array(layer.fills)
    if not layer.curves:
        return Metal(fills, warnings=tuple(warnings))

    regions, lines = outlines.join(layer.curves, reach)
    # The boundary of a hatch is often drawn as well. It adds nothing, and must not fill a hole.
    lines = lines[~_along(lines, fills, reach)]
    found: list[shapely.Polygon] = []
    if choices.nested == "board":
        regions, found = _without_board(regions, fills, reach)
    for region in regions:
        found += region.outlines()
    enclosed = nesting.distinct(as_array(found), reach)
    enclosed = enclosed[~_along(shapely.boundary(enclosed), fills, reach)]
    areas, hidden = nesting.fill(enclosed, fills, reach, choices)
    warnings += hidden + _divided(regions, choices)
    return Metal(as_array(areas), lines, _opening(lines, reach), tuple(warnings))


def _along(lines: Shapes, fills: Shapes, reach: float) -> Shapes:
    """Which of `lines` run wholly along the edges of `fills`."""
    found = np.zeros(len(lines), bool)
    if len(lines) and len(fills):
        rims = shapely.get_parts(shapely.boundary(fills))
        bands = shapely.STRtree(shapely.buffer(rims, reach, quad_segs=2))
        found[shapely.STRtree(lines).query(bands.geometries, "covers")[1]] = True
        for index in np.flatnonzero(~found):
            if len(near := bands.query(lines[index], "intersects")) > 1:
                found[index] = shapely.union_all(bands.geometries[near]).covers(lines[index])
    return found


def _without_board(
    regions: list[Region], fills: Shapes, reach: float
) -> tuple[list[Region], list[shapely.Polygon]]:
    """The regions other than the board's edge, and the metal that lines cut off from the board.

    The edge is the largest outline. A layer on which it holds nothing is left as it is.
    """
    if not regions:
        return regions, []
    edges = as_array([region.outline for region in regions])
    board = edges[np.argmax(shapely.area(edges))]
    is_board = shapely.area(edges ^ board) < reach * board.length
    cut_off = [area for n in np.flatnonzero(is_board) for area in regions[n].inside_board()]
    others = np.concatenate([edges[~is_board], fills])
    if not cut_off and not (2 * shapely.area(others & board) > shapely.area(others)).any():
        return regions, []
    return [region for region, gone in zip(regions, is_board, strict=True) if not gone], cut_off


def _divided(regions: list[Region], choices: Choices) -> list[str]:
    """A warning of lines across outlines. Several across a convex one may be a whole circuit."""
    divided = [region for region in regions if region.divider is not None]
    if not divided or choices.nested == "metal":
        return []
    for region in divided:
        outline = region.outline
        convex = outline.area > 0.99 * outline.convex_hull.area
        if convex and len(region.faces) > 2 and not choices.nested:
            raise NestingError(
                f"lines divide an outline into {len(region.faces)} parts, as at "
                f"{place(region.divider.coords[0])}. {nesting.remedies(choices)}"
            )
    more = f", and so on in {len(divided) - 1:,} more" * (len(divided) > 1)
    return [
        f"a line crosses an outline at {place(divided[0].divider.coords[0])}{more}. Both sides are "
        f"read as metal. Use {choices.key('nested', 'metal')} if that is meant, or "
        f"{choices.key('nested', 'board')} if the outline is the edge of the board."
    ]


def _opening(lines: Shapes, reach: float) -> str | None:
    if not (gaps := outlines.openings(lines, reach)):
        return None
    middle, width = gaps[0]
    size = f"{width * 1e3:.3g} µm" if width < 0.1 else f"{width:.3g} mm"
    more = f", and there are {len(gaps) - 1:,} more gaps" * (len(gaps) > 1)
    return f"an outline is open by {size} at {place(middle.coords[0])}{more}. Close it."
