"""What is milled from the top: the plates' pockets, ridges, notches and a carrier's deck."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely

from artwork.core.geometry import Point
from artwork.core.strap import STRAP_FOOT
from artwork.design.hardware import CUTTERS
from artwork.design.housing import HousingSpec
from artwork.housing.contours import Contour, relieved, rounded
from artwork.housing.seating import FACES, Joint, Launch, Seat
from artwork.housing.solid import SIDES, Face, Pocket, Size

DEPTH_OVER_RADIUS = 3  # the most that a cutter should be asked for
DECK, RIDGE, SEAT, NOTCH = "deck", "ridge", "transistor seat", "strap notch"
NOTCH_DEPTH = STRAP_FOOT + 0.5  # into the wall

_SPARE = 0.1  # on each radius, so that the cutter never fills a corner
_BESIDE_BORE = 0.2  # of straight wall between a connector's bore and a relief
_LEAST_TOOTH = 1.0  # of wall between two notches
_FINEST_CUTTER = 1.0  # that is chosen to keep a relief off a bore
_BESIDE_CROSSING = 2.5  # in a partition's slot, for a common lead and a soldering iron
_RIBBON_OVER_GAP = 4.9  # a strip in air has 50 Ω at this width over its height


def corner_radius(cutter: float) -> float:
    return round(cutter / 2 + _SPARE, 2)


def pocket_name(seat: Seat) -> str:
    return f"pocket of {seat.name}"


def line_depth(spec: HousingSpec) -> float:
    """The depth from the top face to the level of the lines."""
    return round(spec.depth - spec.line_height, 2)


def stiff_cutter(spec: HousingSpec, depth: float) -> float:
    """The cutter that was given, or else the smallest in stock that is stiff enough for a depth."""
    stock = CUTTERS[spec.table.threads]
    stiff = (cutter for cutter in stock if cutter / 2 * DEPTH_OVER_RADIUS >= depth)
    return spec.table.cutter or next(stiff, stock[-1])


def main_cutter(spec: HousingSpec, seats: Sequence[Seat]) -> float:
    """The cutter of the plates' pockets: a stiff one, unless its reliefs do not fit."""
    stiff = stiff_cutter(spec, spec.pocket_depth)
    if spec.table.cutter:
        return stiff
    fitting = []
    for cutter in reversed([size for size in CUTTERS[spec.table.threads] if size <= stiff]):
        plates = list(_plate_contours(seats, cutter))
        contours = [*plates, *(contour for _, contour in _ridge_contours(seats, cutter, False))]
        if all(contour.radius >= corner_radius(cutter) for contour in contours):
            fitting.append(cutter)
            spared = [pair for pair in zip(seats, plates, strict=True) if pair[0].spares_bores]
            if cutter >= _FINEST_CUTTER and not any(launches_in_relief(*pair) for pair in spared):
                return cutter
    return fitting[0] if fitting else stiff


def launches_in_relief(seat: Seat, contour: Contour) -> list[Launch]:
    """The launches whose bore a relief cuts into before it reaches the pocket's wall."""

    def cut_into(launch: Launch) -> bool:
        face, middle = launch.face, seat.along_wall(launch)
        half = launch.connector.bore / 2 + _BESIDE_BORE - 1e-6
        near, far = (seat.wall(face) + out * (1 if face.far else -1) for out in (1e-3, 100))
        corners = [(near, middle - half), (far, middle + half)]
        (x0, y0), (x1, y1) = (corner[::-1] if face.axis else corner for corner in corners)
        return contour.polygon.intersects(shapely.box(x0, y0, x1, y1))

    return list(filter(cut_into, seat.launches))


def walled_sides(seats: Sequence[Seat]) -> set[Face]:
    """The sides that carry a connector."""
    return {launch.face for seat in seats for launch in seat.launches}


def top_pockets(
    spec: HousingSpec, seats: Sequence[Seat], size: Size, cutter: float, partition: bool
) -> Iterator[Pocket]:
    """The plates' pockets first, in the order of their seats."""
    for seat, contour in zip(seats, _plate_contours(seats, cutter), strict=True):
        yield Pocket(pocket_name(seat), Face.TOP, contour, spec.pocket_depth, cutter)
    for joint, contour in _ridge_contours(seats, cutter, partition):
        if spec.is_box or joint.kind == "ribbon":
            yield Pocket(RIDGE, Face.TOP, contour, _ridge_depth(spec, joint), cutter)
    if not spec.is_box:
        yield _deck(spec, seats, size, cutter)
    if spec.lead_height:
        yield from (_transistor_seat(spec, seat.transistor) for seat in seats if seat.transistor)
    for seat in seats:
        yield from (_notch(spec, seat, *notch, cutter) for notch in notches(seat, cutter))


def notches(seat: Seat, cutter: float) -> Iterator[tuple[Face, float, float]]:
    """The stretches of a pocket's walls that make way for ground straps: the wall, and the two
    ends along it. Straps that are close share one."""
    radius = corner_radius(cutter)
    for face in SIDES:
        along, spans = 1 - face.axis, []
        first, last = seat.pocket[along::2]
        for strap in (strap for strap in seat.layout.straps if FACES[strap.facing] is face):
            half = min(strap.width / 2 + radius, (last - first) / 2)
            middle = min(max(seat.point(strap.at)[along], first + half), last - half)
            spans.append((round(middle - half, 2), round(middle + half, 2)))
        joined: list[Point] = []
        for start, end in sorted(spans):
            if joined and start < joined[-1][1] + _LEAST_TOOTH:
                start, before = joined.pop()
                end = max(end, before)
            joined.append((start, end))
        yield from ((face, start, end) for start, end in joined)


def _notch(
    spec: HousingSpec, seat: Seat, face: Face, start: float, end: float, cutter: float
) -> Pocket:
    """It goes down to the level of the plate's underside. Its inner corners lie in the pocket."""
    radius, out = corner_radius(cutter), 1 if face.far else -1
    outer = seat.wall(face) + out * NOTCH_DEPTH
    low, high = sorted((outer, outer - out * 2 * radius))
    bounds = (start, low, end, high) if face.axis else (low, start, high, end)
    return Pocket(NOTCH, Face.TOP, rounded(bounds, radius), spec.depth, cutter)


def _plate_contours(seats: Sequence[Seat], cutter: float) -> Iterator[Contour]:
    """Where the cutter is too large the corners stay sharp, which the checks then report."""
    for index, seat in enumerate(seats):
        ridges = (index > 0, index < len(seats) - 1)
        contour = relieved(seat.pocket, corner_radius(cutter), ridges, _room_for_reliefs(seat))
        yield contour or rounded(seat.pocket, 0)


def _room_for_reliefs(seat: Seat) -> list[Point]:
    """The length of wall from each corner to the nearest bore, along x and along y."""

    def room(wall: Face, end: Face) -> float:
        lengths = (
            abs(seat.along_wall(launch) - seat.wall(end)) - launch.connector.bore / 2 - _BESIDE_BORE
            for launch in seat.launches
            if launch.face is wall and seat.spares_bores
        )
        return max(min(lengths, default=math.inf), 0.0)

    ends = (Face.LEFT, Face.RIGHT, Face.RIGHT, Face.LEFT)
    sides = (Face.FRONT, Face.FRONT, Face.BACK, Face.BACK)
    return [(room(side, end), room(end, side)) for end, side in zip(ends, sides, strict=True)]


def _ridge_contours(
    seats: Sequence[Seat], cutter: float, partition: bool
) -> Iterator[tuple[Joint, Contour]]:
    """What is cut away above each ridge. Its round corners lie in the plates' pockets.

    A partition is the part of that metal which is left standing, beside a slot for what crosses.
    """
    radius = corner_radius(cutter)
    for before, after in pairwise(seats):
        if not (before.joint and before.crossings):
            continue
        front = max(before.wall(Face.FRONT), after.wall(Face.FRONT))
        back = min(before.wall(Face.BACK), after.wall(Face.BACK))
        if partition:
            half = max(before.joint.width / 2 + _BESIDE_CROSSING, radius + _SPARE)
            low, high = before.crossings[0][1] - half, before.crossings[-1][1] + half
            # A slot beside a wall keeps its width, so that the cutter still passes.
            front, back = (
                max(front, min(low, back - 2 * half)),
                min(back, max(high, front + 2 * half)),
            )
        bounds = (before.wall(Face.RIGHT) - radius, front, after.wall(Face.LEFT) + radius, back)
        yield before.joint, rounded(bounds, radius)


def _ridge_depth(spec: HousingSpec, joint: Joint) -> float:
    """A transistor's ridge is level with the lines. A ribbon's is lower, to give it 50 Ω."""
    if joint.kind == "transistor":
        return line_depth(spec)
    gap = max(port.width for port in joint.ports) / _RIBBON_OVER_GAP
    return round(min(line_depth(spec) + max(gap, 0.05), spec.depth - 0.1), 2)


def _deck(spec: HousingSpec, seats: Sequence[Seat], size: Size, cutter: float) -> Pocket:
    """Cuts a carrier down to the level of the lines, but for the walls that carry connectors."""
    radius, edges = corner_radius(cutter), []
    for face in (Face.LEFT, Face.FRONT, Face.RIGHT, Face.BACK):
        walls = [seat.wall(face) for seat in seats if face in walled_sides([seat])]
        beyond = size[face.axis] + radius if face.far else -radius
        edges.append((min if face.far else max)(walls, default=beyond))
    contour = rounded((edges[0], edges[1], edges[2], edges[3]), radius)
    open_sides = tuple(face for face in SIDES if face not in walled_sides(seats))
    return Pocket(DECK, Face.TOP, contour, line_depth(spec), cutter, open_sides=open_sides)


def _transistor_seat(spec: HousingSpec, centre: Point) -> Pocket:
    """A slot across the ridge, for a package whose body hangs below its leads.

    Where a slot would undercut the plates the seat is round, as such bodies are.
    """
    (x, y), half = centre, spec.ridge / 2 + _SPARE
    depth = round(line_depth(spec) + spec.lead_height, 2)
    along = half if depth > spec.depth else spec.ridge / 2 + half
    stock = CUTTERS[spec.table.threads]
    cutter = max((size for size in stock if corner_radius(size) <= half), default=stock[0])
    contour = rounded((x - along, y - half, x + along, y + half), half)
    return Pocket(SEAT, Face.TOP, contour, depth, cutter, start=line_depth(spec))
