"""Running each ground land on to the plate's edge, where a strap takes it down."""

from dataclasses import replace
from typing import NamedTuple

import shapely

from artwork.core.geometry import GRID, Bounds, bar, joined
from artwork.core.layout import Placed
from artwork.core.pose import Heading, Pose
from artwork.core.strap import GroundLand, Strap

# What a turn adds to a run, in its widths. The current cuts the corner, so this is well under a
# half; benchmarks/grounds_and_wires.py checks it.
_TURN = 0.1


class Run(NamedTuple):
    """The way of one land to an edge."""

    land: GroundLand  # on the plate
    pose: Pose  # where it starts, pointing at the edge
    length: float  # from there; negative if the land lies beyond the edge
    turns: bool

    @property
    def box(self) -> Bounds:
        half = self.land.width / 2
        return self.pose.bounds((-half * self.turns, -half, max(self.length, 0), half))


def way_out(land: GroundLand, side: Heading | None) -> Heading:
    """A land runs towards `side` unless that lies behind it, and otherwise straight on."""
    ahead = land.pose.heading
    way = side if side and abs(ahead.turn_to(side)) <= 90 else ahead
    return Heading.of(90 * round(way.degrees / 90))


def runs(placed: Placed, edges: Bounds) -> list[Run]:
    """The run of each of a part's lands. That of a branch leaves on the branch's own side of its
    line, unless a network lies beside it. `edges` is how far metal may reach."""
    found = []
    for land in placed.cell.grounds:
        land = replace(land, pose=placed.pose.pose(land.pose))
        free = placed.part.branch and not placed.cell.tap
        way = way_out(land, placed.path.heading if free else None)
        turns = bool(land.pose.heading.turn_to(way))
        x, y = land.pose.point((land.width / 2 * turns, 0))
        left, bottom, right, top = edges
        to_edge = {0: right - x, 90: top - y, 180: x - left, 270: y - bottom}[int(way.degrees)]
        found.append(Run(land, Pose.at((x, y), way), to_edge, turns))
    return found


def strapped(placed: Placed, edges: Bounds) -> Placed:
    """The part with its runs in its metal, and with their lengths in its site for its model."""
    if not (found := runs(placed, edges)):
        return placed
    metal, back = list(placed.cell.metal), placed.pose.inverse()
    for run in found:
        width = run.land.width
        pieces = [shapely.box(*run.box)] + [run.land.pose.shape(bar(0, width, width))] * run.turns
        inside = back.shape(run.land.pose.shape(bar(GRID, 10 * GRID, GRID)))
        number = min(range(len(metal)), key=lambda n: metal[n][1].distance(inside))
        net, shape = metal[number]
        if run.length > 10 * GRID:
            metal[number] = net, joined(shape, *map(back.shape, pieces))
    lengths = (round(run.length + _TURN * run.land.width * run.turns, 6) for run in found)
    straps = (
        Strap(run.pose.point((run.length, 0)), run.land.width, run.pose.heading) for run in found
    )
    return replace(
        placed,
        cell=replace(placed.cell, metal=tuple(metal)),
        site=replace(placed.site, to_edge=tuple(lengths)),
        straps=tuple(straps),
    )
