"""Choosing a course for every part: comfortable spacing, then few bends, then more spacing."""

import math
from dataclasses import replace
from functools import cached_property, partial

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Bounds, Point
from artwork.core.layout import Placed
from artwork.core.pose import Heading
from artwork.place.closure import closed
from artwork.place.placer import place
from artwork.place.plan import Courses, NoRoomError, Plan, bends, place_part
from artwork.place.row.branches import BranchRouter, Routed
from artwork.place.row.edges import plan_near_edges
from artwork.place.row.trunk import port_heights, trunk_plans
from artwork.place.spacing import BORDER, ample_spacing, clearance, edge_margin, round_up, spacings
from artwork.place.straps import runs
from synth.records import record


@record
class _Attempt:
    """One way to lay the trunk, for the branches to find their places around."""

    circuit: Circuit
    trunk_plan: Courses
    trunk: dict[int, Placed]
    roots: dict[int, Point]
    spacing: float
    span: Point | None

    @cached_property
    def fixtures(self) -> list[Bounds]:
        return [*self.circuit.keep_outs, *(extra.shape.bounds for extra in self.circuit.extra)]

    def folds_are_clear(self) -> bool:
        folded = [
            placed.boxes[1:-1]
            for placed in self.trunk.values()
            if placed.part.strip and not placed.part.strip.route
        ]
        return all(clearance(boxes, self.fixtures) >= self.spacing / 2 for boxes in folded)

    def route_branches(self, most_bends: float) -> dict[int, Routed] | None:
        """A route for each branch, or None if they do not all fit. Short branches choose first, and
        one that finds no room chooses first on the next try."""
        order = sorted(self.roots, key=self._reach)
        for _ in range(min(len(order), 3) or 1):
            routed: dict[int, Routed] = {}
            for index in order:
                left = most_bends - sum(found.course.path.bends for found in routed.values())
                if (found := self.router(index, routed).fewest_bends(max(left, 0))) is None:
                    if index == order[0]:
                        return None
                    order = [index, *(other for other in order if other != index)]
                    break
                routed[index] = found
            else:
                return routed
        return None

    def router(self, index: int, routed: dict[int, Routed]) -> BranchRouter:
        root, others = self.roots[index], [r for i, r in routed.items() if i != index]
        obstacles = [*self._trunk_boxes, *(box for other in others for box in other.obstacles)]
        waiting = [i for i, at in self.roots.items() if i not in routed and at != root]
        reach = self._reach(index) + ample_spacing(self.circuit)

        def near(boxes: list[Bounds]) -> list[Bounds]:
            return [box for box in boxes if box[0] - reach < root[0] < box[2] + reach]

        return BranchRouter(
            self.circuit,
            index,
            root,
            self._plate,
            self._band,
            near(obstacles + self.fixtures),
            near([self._stems[i] for i in waiting]),
            self.spacing,
        )

    def _reach(self, index: int) -> float:
        strip = self.circuit.parts[index].strip
        return (strip.length if strip else 0) + max(self.circuit.cells[index].bounds)

    @cached_property
    def _trunk_boxes(self) -> list[Bounds]:
        parts = self.trunk.values()
        to_edge = (run.box for placed in parts for run in runs(placed, self._plate))
        return [*(box for placed in parts for box in placed.boxes), *to_edge]

    @cached_property
    def _band(self) -> float:
        pins = (pin.width for placed in self.trunk.values() for pin in placed.cell.pins)
        return max(*map(self.circuit.width, self.trunk), *pins) / 2

    @cached_property
    def _stems(self) -> dict[int, Bounds]:
        stems = {}
        for index, (x, y) in self.roots.items():
            wiring = self.circuit.wiring[index]
            side = None if wiring.either_side else wiring.ways[0]
            half = self.circuit.width(index) / 2
            reach = min(self._reach(index), self._band + 2 * half + 2 * self.spacing)
            below, above = (0 if side is way else reach for way in (Heading.UP, Heading.DOWN))
            stems[index] = (x - half, y - below, x + half, y + above)
        return stems

    @cached_property
    def _plate(self) -> Bounds:
        if self.circuit.size:
            return 0, 0, *self.circuit.size
        height = 2 * (max(map(self._reach, self.roots), default=0) + ample_spacing(self.circuit))
        below, above = self.span or (height, height)
        length = self.trunk[self.circuit.trunk[-1]].end[0] + self.circuit.process.setback
        return 0, -below, length, above


def plan_row(circuit: Circuit, squeeze: bool = True) -> Plan:
    """Plan the folds of a row of parts. `squeeze` allows less than the comfortable spacing."""
    if circuit.strapped:
        return plan_near_edges(circuit, partial(_plan, squeeze=squeeze))
    return _plan(circuit, None, squeeze)


def _plan(circuit: Circuit, span: Point | None, squeeze: bool) -> Plan:
    options = []
    for spacing in spacings(circuit)[: None if squeeze else 1]:
        if (found := _best_courses(circuit, spacing, span)) is not None:
            # A plate that is sized to its circuit gives up spacing before it bends anything.
            if circuit.size or span or not bends(found):
                return replace(_from_port_1(circuit, found), span=span)
            options.append(found)
    if not options:
        raise NoRoomError
    return _from_port_1(circuit, min(options, key=bends))


def with_plate(circuit: Circuit, plan: Plan) -> tuple[Circuit, Plan]:
    """Give a row that has no plate one that is as long as it is, with the ports at mid-height."""
    if circuit.size:
        return circuit, plan
    layout = place(circuit, plan)
    _, bottom, _, top = layout.bounds
    border = max(BORDER, 3 * edge_margin(circuit, max(spacings(circuit))))
    length = layout.ports[1].at[0] + circuit.process.setback
    if any(course.path.slack for course in plan.courses.values()):
        length = round_up(length, 0.1)
    if plan.span:
        # An edge that has no strap keeps the usual border.
        ways = {strap.facing for strap in layout.straps}
        below = plan.span[0] if Heading.DOWN in ways else round_up(border - bottom, 0.1)
        above = plan.span[1] if Heading.UP in ways else round_up(border + top, 0.1)
        size = (round(length, 9), round(below + above, 9))
        return replace(circuit, size=size), Plan(plan.courses, (circuit.process.setback, below))
    height = round_up(2 * (max(top, -bottom) + border), 0.2)
    circuit = replace(circuit, size=(round(length, 9), height))
    return circuit, _from_port_1(circuit, plan.courses)


def _from_port_1(circuit: Circuit, courses: Courses) -> Plan:
    return Plan(courses, (circuit.process.setback, port_heights(circuit)[0]))


def _attempt(circuit: Circuit, trunk_plan: Courses, spacing: float, span: Point | None) -> _Attempt:
    nodes, courses = closed(circuit, _from_port_1(circuit, trunk_plan))
    terminals = [tuple(nodes[node] for node in wiring.nodes) for wiring in circuit.wiring]
    trunk = {i: place_part(circuit, i, courses[i], terminals[i]) for i in circuit.trunk}
    roots = {index: terminals[index][0] for index in circuit.branches}
    return _Attempt(circuit, trunk_plan, trunk, roots, spacing, span)


def _best_courses(circuit: Circuit, spacing: float, span: Point | None) -> Courses | None:
    best, fewest, widest = None, math.inf, 0.0
    for trunk_plan in trunk_plans(circuit, spacing):
        if bends(trunk_plan) > fewest:
            continue
        attempt = _attempt(circuit, trunk_plan, spacing, span)
        if not attempt.folds_are_clear():
            continue
        if (routed := attempt.route_branches(fewest - bends(trunk_plan))) is None:
            continue
        count = bends(trunk_plan) + sum(found.cost for found in routed.values())
        # Do not pack the trunk's folds or shorten its feeds just to give the branches more room.
        gap = min([2 * spacing, *(found.clearance for found in routed.values())])
        if count < fewest - 0.5 or (count <= fewest and gap > 1.5 * widest + GRID):
            best, fewest, widest = (attempt, routed), count, gap
        if fewest == 0:
            break
    if best is None:
        return None
    attempt, routed = best
    for index in routed:
        routed[index] = attempt.router(index, routed).spread(routed[index])
    return {**attempt.trunk_plan, **{index: found.course for index, found in routed.items()}}
