"""The ends of a layout's runs and bodies, and the junction models between those that meet."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from artwork.core.geometry import GRID
from artwork.core.layout import Layout, Run
from artwork.core.path import Leg
from artwork.core.pose import Heading
from synth import junctions
from synth.constants import Complexes
from synth.medium import Medium
from synth.network.twoport import cascade
from synth.records import record


@dataclass(eq=False, repr=False)
class Terminal:
    """One end of a run, or one pin of a body."""

    part: int
    element: int  # the runs are numbered first, then the bodies
    node: Hashable
    heading: Heading  # from the junction into the element
    width: float
    curved: bool = False
    short_leg: tuple[float, float] | None = None  # between two corners: its length, and this turn
    sharp_corner: float = 0.0  # the turn of the mitred corner that its arc stands for


@record
class Stretch:
    """A run with its two terminals."""

    run: Run
    start: Terminal
    end: Terminal


def stretches(layout: Layout) -> Iterator[Stretch]:
    element = 0
    for index, (placed, wiring) in enumerate(zip(layout.parts, layout.circuit.wiring, strict=True)):
        runs = list(_sharp_corners_as_arcs(placed.runs))
        nodes: list[Hashable] = [wiring.nodes[0], *((index, n) for n in range(len(runs)))]
        nodes[-1] = (index, "end") if placed.part.branch else wiring.nodes[-1]
        for number, (run, sharp) in enumerate(runs):
            # A branch turns a right angle as it leaves its line.
            turns = (90.0, run.corners[1]) if placed.part.branch and not number else run.corners
            length, ways = math.dist(run.start, run.end), (run.heading, run.leg.final.opposite)
            start, end = (
                Terminal(
                    index,
                    element,
                    node,
                    way,
                    run.width,
                    bool(run.leg.turn),
                    (length, turn) if all(turns) else None,
                    sharp,
                )
                for node, way, turn in zip(nodes[number:], ways, turns, strict=False)
            )
            yield Stretch(run, start, end)
            element += 1


def _sharp_corners_as_arcs(runs: Sequence[Run]) -> Iterator[tuple[Run, float]]:
    """A corner beyond a right angle is predicted as an arc about its inner corner.

    Each run comes with the turn of the corner that it stands for, or with zero.
    """
    for run in runs:
        sharp = [abs(turn) > 90 for turn in run.corners]
        if not any(sharp):
            yield run, 0.0
            continue
        half, turn = run.width / 2, run.corners[1]
        cut = [
            half * math.tan(math.radians(abs(c)) / 2) * s
            for c, s in zip(run.corners, sharp, strict=True)
        ]
        start, end = run.heading.move(run.start, cut[0]), run.heading.move(run.end, -cut[1])
        corners = (0.0 if sharp[0] else run.corners[0], 0.0 if sharp[1] else turn)
        if run.length > sum(cut) + GRID:
            yield Run(start, end, run.leg, run.width, corners), 0.0
        if sharp[1]:
            arc = Leg(run.heading, half * math.radians(abs(turn)), turn=turn)
            yield Run(end, arc.point(end), arc, run.width), turn


def body_terminals(layout: Layout, index: int, element: int) -> list[Terminal]:
    placed = layout.parts[index]
    nodes = [(index, "end")] if placed.part.strip else layout.circuit.wiring[index].nodes
    return [
        Terminal(index, element, node, placed.pose.direction(pin.pose.heading.opposite), pin.width)
        for node, pin in zip(nodes, placed.cell.pins, strict=True)
    ]


def straightest(terminals: Sequence[Terminal]) -> tuple[Terminal, Terminal]:
    """The two terminals that are most nearly in line; at a cross, those nearer to the x axis."""

    def rank(pair: tuple[Terminal, Terminal]) -> tuple[float, float]:
        return abs(pair[0].heading.turn_to(pair[1].heading)), abs(pair[0].heading.dx)

    return max(combinations(terminals, 2), key=rank)


def in_line(terminals: Sequence[Terminal]) -> tuple[Terminal, Terminal] | None:
    """The two terminals that pass straight through a junction, if any do."""
    if len(terminals) < 2:
        return None
    a, b = pair = straightest(terminals)
    return None if a.heading.turn_to(b.heading.opposite) else pair


def arms(
    medium: Medium, terminals: Sequence[Terminal]
) -> tuple[dict[Terminal, Complexes], Complexes | None]:
    """The chain matrix from the junction into each terminal that needs one, the main pair first.

    At a cross there is also what lies between the centre and both of the other two.
    """
    if len(terminals) == 1:
        return {}, None
    a, b = straightest(terminals)
    others, shared = [each for each in terminals if each not in (a, b)], None
    chains: Sequence[Complexes] = ()
    if len(others) == 2:
        widths = (others[0].width, others[1].width)
        chains, shared = junctions.cross(medium, a.width, b.width, widths)
    elif others:
        main = (a.width, b.width, others[0].width)
        chains = medium.kept(("tee", main), lambda: junctions.tee(medium, *main))
    elif turn := a.heading.opposite.turn_to(b.heading):
        chains = [
            medium.kept(("bend", a.width, abs(turn)), lambda: junctions.bend(medium, a.width, turn))
        ] * 2
    elif a.width != b.width:
        chains = medium.kept(
            ("step", a.width, b.width), lambda: junctions.step(medium, a.width, b.width)
        )
    found = dict(zip((a, b, *others), chains, strict=False))
    for each in terminals:
        if each.short_leg:
            found[each] = cascade(found[each], junctions.short_leg(medium, *each.short_leg))
        if each.sharp_corner:
            found[each] = junctions.sharp_corner(medium, each.width, each.sharp_corner)
    return found, shared
