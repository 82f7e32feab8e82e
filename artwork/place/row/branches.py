"""Finding a course for one stub or bias line among what is already on the plate."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Bounds, Point, bounds_of, envelope
from artwork.core.layout import Placed
from artwork.core.path import Leg, Path
from artwork.core.pose import Heading
from artwork.place.plan import Course, place_part
from artwork.place.row.meanders import Meanders
from artwork.place.spacing import ample_spacing, clearance, edge_margin, via_margin
from artwork.place.straps import Run, runs
from synth.records import record

A_BEND = 0.4  # mm of a ground land's run that are as bad as one bend
_LEVELS = 4  # floors, and ceilings, of empty rectangles to try


@record
class Routed:
    course: Course
    placed: Placed
    clearance: float
    runs: Sequence[Run] = ()  # of its ground lands to the edge

    @property
    def cost(self) -> float:
        """Its bends, and as many more as the length of its runs is worth."""
        return self.course.path.bends + max((run.length for run in self.runs), default=0) / A_BEND

    @cached_property
    def obstacles(self) -> list[Bounds]:
        stem, *rest = self.placed.boxes
        return [stem, *([envelope(rest)] if rest else []), *(run.box for run in self.runs)]


@record
class BranchRouter:
    circuit: Circuit
    index: int
    root: Point
    plate: Bounds
    band: float  # how far the trunk's own strips reach to either side of it
    obstacles: Sequence[Bounds]
    reserved: Sequence[Bounds]  # where branches that are still to come will start
    spacing: float

    def fewest_bends(self, most: float) -> Routed | None:
        strip = self.circuit.parts[self.index].strip
        if strip and strip.route:
            # The user's own route stands; the checks say whether it can be made.
            return self._best([self.circuit.wiring[self.index].path], self.spacing, insist=True)
        straight = [Path((Leg(side, stretch=bool(strip)),)) for side in self._sides]
        best = self._best(straight, self.spacing)
        if not strip or (best and not best.runs):
            return best
        rooms = list(self._rooms(self.spacing)) if most else []
        counts = [room.bend_counts(strip.length, most) for *_, room in rooms]
        for bends in sorted({bends for count in counts for bends in count}):
            if best and best.cost <= bends + self._margin(self.spacing) / A_BEND:
                break
            possible = [room for room, count in zip(rooms, counts, strict=True) if bends in count]
            if found := self._best(self._meanders(possible, bends), self.spacing):
                if not found.runs:
                    return found
                best = found if best is None or found.cost < best.cost else best
        return best

    def spread(self, routed: Routed) -> Routed:
        """The branch with the same number of bends, and as much spacing as there is room for."""
        strip, bends = routed.placed.part.strip, routed.course.path.bends
        if not bends or routed.runs or (strip and strip.route):
            return routed
        low, high = self.spacing, max(self.spacing, ample_spacing(self.circuit))
        for _ in range(5):
            middle = math.sqrt(low * high)
            if found := self._best(self._meanders(list(self._rooms(middle)), bends), middle):
                routed, low = found, middle
            else:
                high = middle
        return routed

    @property
    def _sides(self) -> list[Heading]:
        wiring = self.circuit.wiring[self.index]
        in_mirror = wiring.mirrored != bool(self.circuit.parts[self.index].mirrored)
        sides = [Heading.DOWN, Heading.UP] if in_mirror else [Heading.UP, Heading.DOWN]
        return sides if wiring.either_side else [wiring.ways[0]]

    @property
    def _radius(self) -> float:
        return self.circuit.wiring[self.index].path.radius

    def _margin(self, spacing: float) -> float:
        has_via = bool(self.circuit.cells[self.index].vias)
        return max(edge_margin(self.circuit, spacing), via_margin(self.circuit) * has_via)

    def _local(self, box: Bounds, side: Heading, way: Heading) -> Bounds:
        """A box in the branch's own frame: its root at the origin, `side` upwards and `way` to the
        right."""
        (x, y), dx, dy = self.root, way.dx, side.dy
        return bounds_of(
            ((box[0] - x) * dx, (box[1] - y) * dy), ((box[2] - x) * dx, (box[3] - y) * dy)
        )

    def _beyond_trunk(self, boxes: Sequence[Bounds], side: Heading) -> list[Bounds]:
        limit = self.band + GRID
        return [box for box in boxes if self._local(box, side, Heading.RIGHT)[3] > limit]

    @cached_property
    def _obstacles_beside(self) -> dict[Heading, list[Bounds]]:
        return {side: self._beyond_trunk(self.obstacles, side) for side in self._sides}

    def _rooms(self, spacing: float) -> Iterator[tuple[Heading, Heading, Meanders]]:
        width, margin = self.circuit.width(self.index), self._margin(spacing)
        ending = self.circuit.cells[self.index].bounds
        for side, way in product(self._sides, (Heading.LEFT, Heading.RIGHT)):
            left, _, right, top = self._local(self.plate, side, way)
            stem = (-width / 2, 0, width / 2, top)
            for box in self._obstacles_beside[side]:
                if (
                    clearance([stem], [above := self._local(box, side, way)])
                    < self.spacing / 2 - GRID
                ):
                    top = min(top, above[1] - spacing + margin)
            inside = (left + margin, self.band + spacing, right - margin, top - margin)
            blockers = self._obstacles_beside[side] + self._beyond_trunk(self.reserved, side)
            local = [self._local(box, side, way) for box in blockers]
            for room in _empty_rectangles(inside, local, spacing):
                sizes = (width, spacing, ending, self._radius, self.band)
                yield side, way, Meanders(room, *sizes, self.index in self.circuit.strapped)

    def _meanders(
        self, rooms: list[tuple[Heading, Heading, Meanders]], bends: int
    ) -> Iterator[Path]:
        strip = self.circuit.parts[self.index].strip
        assert strip
        for side, way, room in rooms:
            turned = {Heading.UP: side, Heading.DOWN: side.opposite}
            turned |= {Heading.RIGHT: way, Heading.LEFT: way.opposite}
            for path in room.paths(bends, strip.length):
                legs = (Leg(turned[leg.heading], leg.length, leg.stretch) for leg in path.legs)
                yield Path(tuple(legs), self._radius)

    def _best(
        self, paths: Iterator[Path] | list[Path], spacing: float, insist: bool = False
    ) -> Routed | None:
        asked = self.circuit.parts[self.index].mirrored
        usual = self.circuit.wiring[self.index].mirrored
        handed = self.circuit.cells[self.index].dc_pad is not None
        mirrors = [usual, not usual] if handed and asked is None else [usual]
        best = None
        for path, mirrored in product(paths, mirrors):
            course = Course(path, mirrored)
            placed = place_part(self.circuit, self.index, course, (self.root,))
            to_edge = runs(placed, self.plate)
            gap = min(self._clearance(placed, spacing), self._clearance_of_runs(placed, to_edge))
            found = Routed(course, placed, gap, to_edge)
            if (insist or gap >= self.spacing / 2 - GRID) and _better(found, best):
                best = found
        return best

    def _clearance_of_runs(self, placed: Placed, to_edge: Sequence[Run]) -> float:
        """Zero unless each goes to the edge on the branch's own side, which has no port."""
        if not to_edge:
            return math.inf
        boxes = [run.box for run in to_edge]
        left, _, right, _ = envelope(boxes)
        to_ends = min(left - self.plate[0], self.plate[2] - right)
        if to_ends < edge_margin(self.circuit, self.spacing) - 2e-3 or any(
            run.pose.heading is not placed.path.heading for run in to_edge
        ):
            return 0.0
        beside = self._obstacles_beside[placed.path.heading]
        return clearance(boxes, [*beside, *placed.boxes[:-2]])

    def _clearance(self, placed: Placed, spacing: float) -> float:
        """The distance from a branch to the nearest other metal, or to its own image in the nearest
        wall."""
        boxes, side = placed.boxes, placed.path.heading
        x0, y0, x1, y1 = self.plate
        to_edge, ending_to_edge = (
            min(left - x0, x1 - right, y1 - top if side is Heading.UP else bottom - y0)
            for left, bottom, right, top in (envelope(boxes), boxes[-1])
        )
        lacking = max(
            edge_margin(self.circuit, spacing) - to_edge, self._margin(spacing) - ending_to_edge
        )
        if lacking > 2e-3:  # legs are rounded to the micrometre
            return 0.0
        gaps = [2 * to_edge, clearance(boxes, self._obstacles_beside[side])]
        if placed.path.bends:
            gaps += [clearance(boxes[-1:], boxes[:-2]), clearance(boxes[-1:], self.obstacles)]
        return min(*gaps, ample_spacing(self.circuit))


def _better(found: Routed, best: Routed | None) -> bool:
    """A later candidate must be clearly better, so that rounding never decides."""
    if best is None or found.cost < best.cost - 0.5:
        return True
    return found.cost <= best.cost + 0.5 and found.clearance > 1.05 * best.clearance


def _empty_rectangles(inside: Bounds, blockers: list[Bounds], spacing: float) -> list[Bounds]:
    """The largest rectangles above the origin that stay `spacing` from every blocker."""
    left, bottom, right, top = inside
    grown = [(a - spacing, b - spacing, c + spacing, d + spacing) for a, b, c, d in blockers]
    grown.sort(key=lambda box: abs(box[0] + box[2]))
    floors = [bottom, *dict.fromkeys(box[3] for box in grown if bottom < box[3] < top)]
    ceilings = [top, *dict.fromkeys(box[1] for box in grown if bottom < box[1] < top)]
    rooms: dict[Bounds, None] = {}
    for floor, ceiling in product(floors[:_LEVELS], ceilings[:_LEVELS]):
        level = [box for box in grown if box[1] < ceiling and box[3] > floor]
        if floor >= ceiling or any(box[0] + spacing < 0 < box[2] - spacing for box in level):
            continue
        x0 = max([left, *(box[2] for box in level if box[0] + box[2] < 0)])
        x1 = min([right, *(box[0] for box in level if box[0] + box[2] >= 0)])
        rooms[min(x0, 0), floor, x1, ceiling] = None
    return [room for room in rooms if not any(_encloses(other, room) for other in rooms)]


def _encloses(a: Bounds, b: Bounds) -> bool:
    return a != b and a[0] <= b[0] and a[1] <= b[1] and a[2] >= b[2] and a[3] >= b[3]
