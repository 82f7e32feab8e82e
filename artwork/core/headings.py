"""Choosing a heading for each component that was given none."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from artwork.core.pose import Heading, Pose
from artwork.core.wiring import is_corner, is_oblique, same_way
from synth.records import record


@record
class Arm:
    """One strip or body that leaves a node, in its component's own coordinates."""

    node: str
    way: Heading
    bends: bool  # it is a feed that can bend to meet its neighbour


@record
class Turnable:
    arms: tuple[Arm, ...]
    angles: tuple[float, ...]  # to turn it by, the preferred one first
    fixed: bool  # no other angle may be tried
    branch: bool


def angles(components: Sequence[Turnable]) -> list[float]:
    """The angle to turn each component by.

    Each takes its preferred angle if that makes proper junctions with those that have theirs.
    Otherwise it goes on in line with a neighbour, or leaves at a right angle to one.
    """
    degree: dict[str, int] = defaultdict(int)
    for arm in (arm for component in components for arm in component.arms):
        degree[arm.node] += 1
    known: dict[str, list[Arm]] = defaultdict(list)

    def turned(component: Turnable, angle: float) -> list[Arm]:
        pose = Pose(angle=angle)
        return [Arm(arm.node, pose.direction(arm.way), arm.bends) for arm in component.arms]

    def suits(arm: Arm) -> bool:
        arms = [*known[arm.node], arm]
        ways = [each.way for each in arms]
        if degree[arm.node] > 2 or same_way(ways):
            return not (same_way(ways) or is_oblique(ways))
        return not is_corner(ways) or any(each.bends for each in arms)

    def candidates(component: Turnable) -> Iterator[float]:
        yield from component.angles
        for turn in () if component.fixed else (180, -90, 90):
            for arm in component.arms:
                yield from (arm.way.turn_to(other.way) + turn for other in known[arm.node])

    def rank(index: int) -> tuple[bool, bool]:
        component = components[index]
        return not component.fixed or len(component.angles) > 1, component.branch

    chosen = [0.0] * len(components)
    for index in sorted(range(len(components)), key=rank):
        component = components[index]
        suitable = (a for a in candidates(component) if all(map(suits, turned(component, a))))
        chosen[index] = next(suitable, component.angles[0])
        for arm in turned(component, chosen[index]):
            known[arm.node].append(arm)
    return chosen
