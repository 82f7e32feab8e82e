"""What is milled from the top: the plates' pockets, the ridges, and a carrier's open deck."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from artwork.core.geometry import Point
from artwork.design.hardware import CUTTERS
from artwork.design.housing import HousingSpec
from artwork.housing.contours import Contour, relieved, rounded
from artwork.housing.seating import FACES, Seat
from artwork.housing.solid import SIDES, Face, Pocket, Size

DEPTH_OVER_RADIUS = 3  # the most that a cutter should be asked for
DECK, RIDGE, SEAT = "deck", "ridge", "transistor seat"

_SPARE = 0.1  # on each radius, so that the cutter never fills a corner


def corner_radius(cutter: float) -> float:
    return round(cutter / 2 + _SPARE, 2)


def pocket_name(seat: Seat) -> str:
    return f"pocket of {seat.name}"


def line_depth(spec: HousingSpec) -> float:
    """From the top face to the level of the lines."""
    return round(spec.depth - spec.line_height, 2)


def stiff_cutter(spec: HousingSpec, depth: float) -> float:
    """The one that was given, or else the smallest in stock that suits a depth."""
    stock = CUTTERS[spec.table.threads]
    stiff = (cutter for cutter in stock if cutter / 2 * DEPTH_OVER_RADIUS >= depth)
    return spec.table.cutter or next(stiff, stock[-1])


def main_cutter(spec: HousingSpec, seats: Sequence[Seat]) -> float:
    """Small plates need a smaller one than their depth would like."""
    stiff = stiff_cutter(spec, spec.depth)
    if spec.table.cutter:
        return stiff
    for cutter in reversed([size for size in CUTTERS[spec.table.threads] if size <= stiff]):
        contours = [*_plate_contours(seats, cutter), *_ridge_contours(seats, cutter)]
        if all(contour.radius >= corner_radius(cutter) for contour in contours):
            return cutter
    return stiff


def walled_sides(seats: Sequence[Seat]) -> set[Face]:
    """Those with a connector."""
    return {FACES[port.facing] for seat in seats for _, port in seat.connector_ports}


def top_pockets(
    spec: HousingSpec, seats: Sequence[Seat], size: Size, cutter: float
) -> Iterator[Pocket]:
    for seat, contour in zip(seats, _plate_contours(seats, cutter), strict=True):
        yield Pocket(pocket_name(seat), Face.TOP, contour, spec.depth, cutter)
    if spec.is_box:
        for contour in _ridge_contours(seats, cutter):
            yield Pocket(RIDGE, Face.TOP, contour, line_depth(spec), cutter)
    else:
        yield _deck(spec, seats, size, cutter)
    if spec.lead_height:
        yield from (_transistor_seat(spec, seat.transistor) for seat in seats if seat.transistor)


def _plate_contours(seats: Sequence[Seat], cutter: float) -> Iterator[Contour]:
    """Where the cutter is too large the corners stay sharp, which the checks then report."""
    for index, seat in enumerate(seats):
        ridges = (index > 0, index < len(seats) - 1)
        yield relieved(seat.pocket, corner_radius(cutter), ridges) or rounded(seat.pocket, 0)


def _ridge_contours(seats: Sequence[Seat], cutter: float) -> Iterator[Contour]:
    """Their round corners lie in the plates' pockets, so that the whole ridge is cut down."""
    radius = corner_radius(cutter)
    for before, after in pairwise(seat.pocket for seat in seats):
        front, back = max(before[1], after[1]), min(before[3], after[3])
        yield rounded((before[2] - radius, front, after[0] + radius, back), radius)


def _deck(spec: HousingSpec, seats: Sequence[Seat], size: Size, cutter: float) -> Pocket:
    """All is cut down to the lines, but for the walls that carry connectors."""
    radius, edges = corner_radius(cutter), []
    for index, face in enumerate((Face.LEFT, Face.FRONT, Face.RIGHT, Face.BACK)):
        walls = [seat.pocket[index] for seat in seats if face in walled_sides([seat])]
        beyond = size[face.axis] + radius if face.far else -radius
        edges.append((min if face.far else max)(walls, default=beyond))
    contour = rounded((edges[0], edges[1], edges[2], edges[3]), radius)
    open_sides = tuple(face for face in SIDES if face not in walled_sides(seats))
    return Pocket(DECK, Face.TOP, contour, line_depth(spec), cutter, open_sides=open_sides)


def _transistor_seat(spec: HousingSpec, centre: Point) -> Pocket:
    """A slot across the ridge for a body that hangs below its leads. Where a slot would
    undercut the plates it is round, as such bodies are."""
    (x, y), half = centre, spec.ridge / 2 + _SPARE
    depth = round(line_depth(spec) + spec.lead_height, 2)
    along = half if depth > spec.depth else spec.ridge / 2 + half
    stock = CUTTERS[spec.table.threads]
    cutter = max((size for size in stock if corner_radius(size) <= half), default=stock[0])
    contour = rounded((x - along, y - half, x + along, y + half), half)
    return Pocket(SEAT, Face.TOP, contour, depth, cutter, start=line_depth(spec))
