"""Choosing a course for every part: comfortable spacing, then few bends, then more spacing."""

import math
from dataclasses import dataclass
from functools import cached_property

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Bounds, Heading, Point
from artwork.core.layout import Placed, Plan, place_trunk
from artwork.place.branches import BranchRouter, Routed
from artwork.place.spacing import ample_spacing, clearance, spacings
from artwork.place.trunk import trunk_plans


class NoRoomError(Exception):
    """No plan was found for a plate of this size."""


@dataclass(frozen=True)
class _Attempt:
    """One way to lay the trunk, for the branches to find their places around."""

    circuit: Circuit
    trunk_plan: Plan
    trunk: dict[int, Placed]
    roots: dict[int, Point]
    spacing: float

    @cached_property
    def fixtures(self) -> list[Bounds]:
        return [*self.circuit.keep_outs, *(loose.shape.bounds for loose in self.circuit.loose)]

    def folds_are_clear(self) -> bool:
        folded = [
            placed.boxes[1:-1]
            for placed in self.trunk.values()
            if placed.part.strip and not placed.part.strip.route
        ]
        return all(clearance(boxes, self.fixtures) >= self.spacing / 2 for boxes in folded)

    def route_branches(self, most_bends: float) -> dict[int, Routed] | None:
        """Short branches choose first. One that finds no room is given first choice next time."""
        order = sorted(self.roots, key=self._reach)
        for _ in range(min(len(order), 3) or 1):
            routed: dict[int, Routed] = {}
            for index in order:
                left = most_bends - sum(found.course.route.bends for found in routed.values())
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
        return (strip.length if strip else 0) + max(self.circuit.footprints[index].bounds)

    @cached_property
    def _trunk_boxes(self) -> list[Bounds]:
        return [box for placed in self.trunk.values() for box in placed.boxes]

    @cached_property
    def _band(self) -> float:
        ends = ((p.footprint.entry_width, p.footprint.exit_width) for p in self.trunk.values())
        return max(*map(self.circuit.width, self.trunk), *map(max, ends)) / 2

    @cached_property
    def _stems(self) -> dict[int, Bounds]:
        stems = {}
        for index, (x, y) in self.roots.items():
            side, half = self.circuit.parts[index].side, self.circuit.width(index) / 2
            reach = min(self._reach(index), self._band + 2 * half + 2 * self.spacing)
            below, above = (0 if side is way else reach for way in (Heading.UP, Heading.DOWN))
            stems[index] = (x - half, y - below, x + half, y + above)
        return stems

    @cached_property
    def _plate(self) -> Bounds:
        if self.circuit.size:
            return 0, 0, *self.circuit.size
        height = 2 * (max(map(self._reach, self.roots)) + ample_spacing(self.circuit))
        length = self.trunk[self.circuit.trunk[-1]].end[0] + self.circuit.process.setback
        return 0, -height, length, height


def plan(circuit: Circuit, squeeze: bool) -> Plan:
    """`squeeze` allows less than the comfortable spacing."""
    options = []
    for spacing in spacings(circuit)[: None if squeeze else 1]:
        if (found := _best_plan(circuit, spacing)) is not None:
            # A plate that is sized to its circuit gives up spacing before it bends anything.
            if circuit.size or not bends(found):
                return found
            options.append(found)
    if not options:
        raise NoRoomError
    return min(options, key=bends)


def bends(plan: Plan) -> int:
    return sum(course.route.bends for course in plan.values())


def _best_plan(circuit: Circuit, spacing: float) -> Plan | None:
    best, fewest, widest = None, math.inf, 0.0
    for trunk_plan in trunk_plans(circuit, spacing):
        if bends(trunk_plan) > fewest:
            continue
        attempt = _Attempt(circuit, trunk_plan, *place_trunk(circuit, trunk_plan), spacing)
        if not attempt.folds_are_clear():
            continue
        if (routed := attempt.route_branches(fewest - bends(trunk_plan))) is None:
            continue
        count = bends(trunk_plan) + sum(found.course.route.bends for found in routed.values())
        # Branches at ease are no reason to pack the trunk's folds or to shorten its feeds.
        gap = min([2 * spacing, *(found.clearance for found in routed.values())])
        if count < fewest or (count == fewest and gap > 1.5 * widest + GRID):
            best, fewest, widest = (attempt, routed), count, gap
        if fewest == 0:
            break
    if best is None:
        return None
    attempt, routed = best
    for index in routed:
        routed[index] = attempt.router(index, routed).spread(routed[index])
    return attempt.trunk_plan | {index: found.course for index, found in routed.items()}
