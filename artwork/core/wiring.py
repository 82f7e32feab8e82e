"""How the sized parts of a flat netlist meet, and the rules that their junctions keep."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import field, replace
from itertools import combinations

from artwork.core.component import Primitive
from artwork.core.netlist import is_port
from artwork.core.part import Part
from artwork.core.path import Leg, Path
from artwork.core.pose import Heading, Pose
from synth.errors import InputError
from synth.records import record

Meetings = dict[str, list[tuple[int, int]]]  # by node: each part there, and the number of its pin


@record
class Wiring:
    """Where one part lies in its netlist, and which way it runs."""

    component: Primitive  # what was asked
    key: str  # how messages name it
    nodes: tuple[str, ...]  # at each pin
    ways: tuple[Heading, ...]  # from each node into the part
    path: Path  # as it was written; a body's only gives its heading
    mirrored: bool = False
    stand_off: bool = True
    block: str = ""  # like "stage1/", for the block that it lies in
    either_side: bool = False  # the placer may turn this branch to the other side of its line
    # Sizes a changed component where this one was sized, and under its names.
    resize: Callable[[Primitive], Part] | None = field(default=None, compare=False)

    def moved(self, pose: Pose, rename: Callable[[str], str]) -> "Wiring":
        wiring = replace(self, nodes=tuple(map(rename, self.nodes)))
        if pose == Pose():
            return wiring
        return replace(
            wiring,
            ways=tuple(map(pose.direction, self.ways)),
            path=self.path.turned(pose),
            mirrored=self.mirrored != pose.mirrored,
        )


def meetings(wiring: Iterable[Wiring]) -> Meetings:
    found: Meetings = defaultdict(list)
    for index, each in enumerate(wiring):
        for pin, node in enumerate(each.nodes):
            found[node].append((index, pin))
    return dict(found)


def same_way(ways: Sequence[Heading]) -> bool:
    return any(not a.turn_to(b) for a, b in combinations(ways, 2))


def is_corner(ways: Sequence[Heading]) -> bool:
    return len(ways) == 2 and bool(ways[0].turn_to(ways[1].opposite))


def is_oblique(ways: Sequence[Heading]) -> bool:
    return any(a.turn_to(b) % 90 for a, b in combinations(ways, 2))


def with_last_leg(wiring: Wiring, pin: int, way: Heading) -> Wiring:
    """A strip's wiring with a further open leg at one pin, which leaves that node along `way`."""
    added, legs = Leg(way.opposite if pin else way, stretch=1), wiring.path.legs
    path = replace(wiring.path, legs=(*legs, added) if pin else (added, *legs))
    return replace(wiring, path=path, ways=(path.heading, path.final.opposite))


def with_bent_feeds(parts: Sequence[Part], wiring: Sequence[Wiring]) -> tuple[Wiring, ...]:
    """A feed with no length bends to meet its neighbour in line, or the plate's edge squarely."""
    bent = list(wiring)
    for node, ends in meetings(wiring).items():
        ways = [wiring[index].ways[pin] for index, pin in ends]
        if len(ends) == 1 and not ways[0].square:
            wanted = [Heading.of(90 * round(ways[0].degrees / 90))]
        elif is_corner(ways) and abs(ways[0].turn_to(ways[1])) >= 45 and not is_port(node):
            wanted = [way.opposite for way in reversed(ways)]
        else:
            continue
        for (index, pin), way in zip(ends, wanted, strict=True):
            if parts[index].free and not bent[index].path.legs[-pin].turn:
                bent[index] = with_last_leg(bent[index], pin, way)
                break
    return tuple(bent)


def require_junctions(wiring: Sequence[Wiring]) -> None:
    for node, ends in meetings(wiring).items():
        ways = [wiring[index].ways[pin] for index, pin in ends]
        where = "at its end" if "#" in node else f'at "{node}"'
        if is_port(node) and len(ways) > 1:
            problem = "it meets another part. A port is the end of one: add a feed."
        elif is_port(node) and not ways[0].square:
            problem = "it meets the plate's edge at a slant. End it in a feed with no length."
        elif not is_port(node) and len(ways) == 1:
            problem = 'it meets nothing. Check the name; an open end is a "stub".'
        elif same_way(ways):
            problem = 'two parts run the same way. Change a "heading" or a "route".'
        elif is_corner(ways):
            problem = 'two parts meet at a corner. Put the corner inside a "route".'
        elif len(ways) > 4:
            problem = f"{len(ways)} parts meet, and a junction takes four. Put a line between two."
        else:
            continue
        raise InputError(f"{wiring[ends[-1][0]].key}: {where} {problem}")
