"""The dimensions that each view carries. The tables give all the rest."""

from collections.abc import Iterator
from dataclasses import replace

from artwork.housing.body import Housing
from artwork.housing.compartment import COMPARTMENT
from artwork.housing.pockets import line_depth
from artwork.housing.solid import SIDES, Face
from artwork.sheets.machining.views import View
from artwork.sheets.page import Item

_FIT, _LEVEL = "+0.05/0", "±0.02"


def dimensions(housing: Housing, view: View) -> Iterator[Item]:
    length, width, height = view.piece.size
    if view.piece is not housing.body:
        if view.face in SIDES:
            yield view.dimension((0, 0), (0, height), "left", 1)
        else:
            y = width * (view.face is Face.BOTTOM)
            yield view.dimension((0, y), (length, y), "below", 1)
            yield view.dimension((0, 0), (0, width), "left", 1)
    elif view.cut_at is not None:
        yield from _levels(housing, view) if view.face is Face.FRONT else _across(housing, view)
    elif view.face is Face.TOP:
        yield from _plan(housing, view)
    elif view.face is Face.BOTTOM:
        yield from _underside(view)
    else:
        yield from _side(housing, view)


def _plan(housing: Housing, view: View) -> Iterator[Item]:
    length, width, _ = view.piece.size
    before = (0.0, 0.0)
    for seat in housing.seats:
        left, front, right, _ = seat.pocket
        yield view.dimension(before, (left, front), "below", 1)
        size = view.dimension((left, front), (right, front), "below", 2, _FIT)
        # Its text would run into the next pocket's; the notes give the tolerance too.
        yield replace(size, tolerance="") if size.middle > size.ends[1] else size
        before = (right, front)
    yield view.dimension((0, 0), (length, 0), "below", 3)
    left, front, _, back = housing.seats[0].pocket
    yield view.dimension((0, 0), (left, front), "left", 1)
    yield view.dimension((left, front), (left, back), "left", 2, _FIT)
    yield view.dimension((0, 0), (0, width), "left", 3)
    if len(housing.seats) > 1:
        _, front, right, back = housing.seats[-1].pocket
        yield view.dimension((length, 0), (right, front), "right", 1)
        yield view.dimension((right, front), (right, back), "right", 2, _FIT)


def _underside(view: View) -> Iterator[Item]:
    width = view.piece.size[1]
    for pocket in (pocket for pocket in view.piece.pockets if pocket.name == COMPARTMENT):
        (left, front, right, back), radius = pocket.contour.bounds, pocket.contour.radius
        yield view.dimension((0, width), (left, back - radius), "below", 1)
        yield view.dimension((left, back - radius), (right, back - radius), "below", 1)
        yield view.dimension((0, width), (left + radius, back), "left", 1)
        yield view.dimension((left + radius, back), (left + radius, front), "left", 1)


def _side(housing: Housing, view: View) -> Iterator[Item]:
    """The first connector, or else the first hole."""
    face = view.face
    width, height = face.extent(view.piece.size)
    left = width * face.mirrored
    jack = next((jack for jack in housing.jacks if jack.face is face), None)
    if jack is None:
        for hole in [hole for hole in view.piece.holes if hole.face is face][:1]:
            yield from (view.dimension((left, 0), hole.at, side, 1) for side in ("below", "left"))
        return
    bore, (x0, z0), (x1, z1) = jack.bore.at, jack.screws[0].at, jack.screws[-1].at
    x = x0 if face.mirrored else x1  # on the right of the view
    if x0 != x1:
        yield view.dimension(bore, (x, z0), "below", 1, "TYP")
    if z0 != z1:
        yield view.dimension((x, z0), bore, "right", 1, "TYP")
    yield view.dimension((left, 0), bore, "below", 2)
    # From the top face, as the pockets' depths are: the pin must meet the line.
    yield view.dimension((left, height), bore, "left", 1, _LEVEL)


def _levels(housing: Housing, view: View) -> Iterator[Item]:
    """Depths from the top on the right, and heights from the bottom on the left."""
    (length, _, height), spec = view.piece.size, housing.spec
    last, corner = housing.seats[-1].pocket, (length, height)
    ridge = housing.seats[-2].transistor if len(housing.seats) > 1 else None
    levels = [(last[2], spec.depth)]
    if ridge or not spec.is_box:
        levels.insert(0, (last[0] if ridge else last[2], line_depth(spec)))
    if ridge and spec.lead_height:
        levels.append((last[0], round(line_depth(spec) + spec.lead_height, 2)))
    for tier, (x, depth) in enumerate(sorted(levels, key=lambda level: level[1]), 1):
        yield view.dimension(corner, (x, height - depth), "right", tier)
    tier = 1
    for pocket in (pocket for pocket in view.piece.pockets if pocket.name == COMPARTMENT):
        yield view.dimension((0, 0), (pocket.contour.bounds[0], pocket.depth), "left", tier)
        tier += 1
    yield view.dimension((0, 0), (0, height), "left", tier)


def _across(housing: Housing, view: View) -> Iterator[Item]:
    _, width, _ = view.piece.size
    under = housing.floor_level - housing.walls[Face.BOTTOM]
    back = housing.seats[0].pocket[3]
    yield view.dimension((back, under), (back, housing.floor_level), "right", 1, "REF")
    yield view.dimension((0, 0), (width, 0), "below", 1, "REF")
