"""The dimensions in the views: a piece's size, and the plates' pockets. Tables give the rest."""

from collections.abc import Iterator

from artwork.housing.body import Housing
from artwork.housing.seating import Seat
from artwork.housing.solid import Face
from artwork.sheets.machining.views import View
from artwork.sheets.page import Dimension

POCKET_FIT, LEVEL_FIT = "+0.05/0", "±0.02"

_MOST_DIMENSIONED = 2  # the pockets of a longer row are in the table


def dimensioned_seats(housing: Housing) -> tuple[Seat, ...]:
    """The plates whose pockets are dimensioned on the plan."""
    return housing.seats if len(housing.seats) <= _MOST_DIMENSIONED else ()


def dimensions(housing: Housing, view: View) -> Iterator[Dimension]:
    """Those of the plan and of the lengthwise section. Every position is from the datum."""
    length, _, height = view.piece.size
    is_body = view.piece is housing.body
    if view.is_plan:
        yield from _plan(view, dimensioned_seats(housing) if is_body else ())
    elif view.cut_at is not None and view.face is Face.FRONT:
        yield view.dimension((0, height), (0, 0), "left", 1)
        if is_body:
            floor = (housing.seats[-1].wall(Face.RIGHT), height - housing.spec.pocket_depth)
            yield view.dimension((length, height), floor, "right", 1, LEVEL_FIT)


def _plan(view: View, seats: tuple[Seat, ...]) -> Iterator[Dimension]:
    """Positions and the whole size on the datum's sides, and the pockets' sizes opposite."""
    length, width, _ = view.piece.size
    near = "above" if view.face is Face.BOTTOM else "below"
    tier = 1
    for number, seat in enumerate(seats, 1):
        left, front, right, back = seat.pocket
        yield view.dimension((0, 0), (left, front), near, number)
        size = view.dimension((left, back), (right, back), "above", tier, POCKET_FIT)
        tier += size.middle > size.ends[1]  # its text stands where the next one's would
        yield size
    yield view.dimension((0, 0), (length, 0), near, len(seats) + 1)

    # Two pockets that are in line share their dimensions across.
    across = {tuple(round(y, 2) for y in seat.pocket[1::2]): seat for seat in seats}
    both = " (2×)" * (len(across) < len(seats))
    for number, seat in enumerate(across.values(), 1):
        left, front, right, back = seat.pocket
        yield view.dimension((0, 0), (left, front), "left", number, both.strip())
        yield view.dimension((right, front), (right, back), "right", number, POCKET_FIT + both)
    yield view.dimension((0, 0), (0, width), "left", len(across) + 1)
