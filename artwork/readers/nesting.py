"""Outlines that lie inside other outlines, which may be holes, metal or the board's edge."""

from collections import defaultdict
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from artwork.readers.areas import Shapes, united
from artwork.readers.contents import Choices, NestingError, place

_MOSTLY = 0.8  # of an area


def containment(areas: Shapes, reach: float) -> NDArray[np.int_]:
    """The indices [outer, inner] of each pair in which one area covers another, within `reach`."""
    cores = shapely.buffer(areas, -reach, join_style="mitre")
    cores = np.where(shapely.is_empty(cores), areas, cores)
    pairs = shapely.STRtree(cores).query(areas, "covers")
    return np.asarray(pairs[:, pairs[0] != pairs[1]])


def distinct(areas: Shapes, reach: float) -> Shapes:
    """The areas that are not empty, with only the first of any that are the same within `reach`."""
    areas = areas[~shapely.is_empty(areas)]
    pairs = set(zip(*containment(areas, reach).tolist(), strict=True))
    return np.delete(areas, [b for a, b in pairs if a < b and (b, a) in pairs])


def depths(areas: Shapes, reach: float) -> NDArray[np.int_]:
    """How many areas, one inside the next, lie around each of these distinct areas."""
    return _depths(areas, containment(areas, reach), len(areas))


def _depths(areas: Shapes, pairs: NDArray[np.int_], count: int) -> NDArray[np.int_]:
    """Only the first `count` areas can be deeper than zero."""
    found = np.zeros(len(areas), int)
    for outer, inner in pairs.T[np.argsort(-shapely.area(areas)[pairs[0]], kind="stable")]:
        if inner < count:
            found[inner] = max(found[inner], found[outer] + 1)
    return found


def fill(outlines: Shapes, fills: Shapes, reach: float, choices: Choices) -> tuple[Any, list[str]]:
    """The metal of distinct `outlines` and of `fills`, which are always metal; and warnings.

    Outlines that only overlap are united. With `nested = "board"`, the board's edge has been
    taken out already, and the other outlines are read as with "holes".
    """
    areas, count = np.concatenate([outlines, fills]), len(outlines)
    pairs = containment(areas, reach)
    pairs = pairs[:, pairs.min(axis=0) < count]
    if pairs.size and not choices.nested:
        raise NestingError(_ambiguity(areas, pairs, choices))
    if choices.nested in (None, "metal"):
        return areas, _swallowed(areas, count, choices)
    depth, holes = _depths(areas, pairs, count), defaultdict(list)
    for outer, inner in pairs.T:
        if depth[inner] == depth[outer] + 1:
            holes[outer].append(inner)
    metal = [
        areas[n] - united(areas[holes[n]]) if n in holes else areas[n]
        for n in np.flatnonzero(depth % 2 == 0)
    ]
    # A board's edge gives itself away: it holds filled shapes, or the feeds run out to it.
    outer, inner = pairs[:, (pairs[0] < count) & (depth[pairs[0]] == 0)]
    rims = shapely.boundary(areas)
    shapely.prepare(rims)
    doubtful = outer[(inner >= count) | shapely.dwithin(rims[outer], rims[inner], reach)]
    warnings = [
        f"{_described(areas[n])} is read as metal, with the shapes inside it as holes or hidden. "
        f"If it is the edge of the board, use {choices.key('nested', 'board')}."
        for n in doubtful[:1]
        if choices.nested == "holes"
    ]
    return metal, warnings


def remedies(choices: Choices) -> str:
    holes, metal, board = (choices.key("nested", way) for way in ("holes", "metal", "board"))
    return (
        f"Use {holes} if inner outlines are holes, {metal} if all of it is metal, "
        f"or {board} if the largest outline is the edge of the board."
    )


def _ambiguity(areas: Shapes, pairs: NDArray[np.int_], choices: Choices) -> str:
    outer, inner = pairs[:, np.argmax(shapely.area(areas)[pairs].sum(axis=0))]
    others = len(set(pairs[1])) - 1
    more = f", and {others:,} more are nested" * bool(others)
    where = f"{_described(areas[inner])} lies inside {_described(areas[outer])}"
    return f"{where}{more}. {remedies(choices)}"


def _swallowed(areas: Shapes, count: int, choices: Choices) -> list[str]:
    """A warning if the largest outline hides most of all the rest, as a board's edge would."""
    if not count or len(areas) < 2:
        return []
    index = int(np.argmax(shapely.area(areas[:count])))
    largest, rest = areas[index], np.delete(areas, index)
    if shapely.area(rest & largest).sum() < _MOSTLY * shapely.area(rest).sum():
        return []
    return [
        f"{_described(largest)} is metal, and hides the other shapes. "
        f"If it is the edge of the board, use {choices.key('nested', 'board')}."
    ]


def _described(area: Any) -> str:
    left, bottom, right, top = area.bounds
    centre = place([(left + right) / 2, (bottom + top) / 2])
    return f"the {right - left:.4g} × {top - bottom:.4g} mm shape centred at {centre}"
