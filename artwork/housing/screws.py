"""Mounting holes, and the screws of the lid and the cover wherever the walls have room."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from artwork.core.geometry import Point, disc
from artwork.design.hardware import rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing.pockets import DECK
from artwork.housing.solid import SIDES, Face, Fitting, Hole, Piece, tapped

MOUNTING = "mounting hole"
SCREWS = {Face.TOP: "lid screw", Face.BOTTOM: "cover screw"}

_USUAL_PITCH, _MOST_BY_DEFAULT, _MOST = 20.0, 7, 40  # mm; spaces on a side
_STEP = 0.5
_AROUND_A_HEAD = 0.2


def mounting_inset(spec: HousingSpec) -> float:
    thread = spec.large_thread
    return rounded_up(max(thread.head / 2, thread.clearance_drill / 2 + spec.table.min_wall))


def rim(spec: HousingSpec, face: Face) -> float:
    """The thinnest wall that takes the screws on a face."""
    return rounded_up(_inset(spec, face) + spec.screw.major / 2 + spec.table.min_wall)


def with_mounting_holes(spec: HousingSpec, body: Piece) -> Piece:
    """In the corners. On a carrier they stand on the deck, if that has room for their heads."""
    thread, inset, holes = spec.large_thread, mounting_inset(spec), []
    deck = next((pocket for pocket in body.pockets if pocket.name == DECK), None)
    if deck and min(deck.contour.sides) < 4 * inset:
        deck = None
    for side in (Face.FRONT, Face.BACK):
        for end in (Face.LEFT, Face.RIGHT):
            at, on_deck = [], deck and {side, end} & set(deck.open_sides)
            for face in (end, side):
                edge = body.size[face.axis] * face.far
                if deck and on_deck and face not in deck.open_sides:
                    edge = deck.contour.bounds[face.axis + 2 * face.far]
                at.append(edge - inset if face.far else edge + inset)
            hole = Hole(MOUNTING, Face.TOP, (at[0], at[1]), thread.clearance_drill, body.size[2])
            holes.append(replace(hole, through=True, opens=(DECK,) if on_deck else ()))
    heads = [
        Fitting("mounting screw", face, disc(hole.at, thread.head))
        for hole in holes
        for face in SCREWS
    ]
    return replace(body, holes=(*body.holes, *holes), fittings=(*body.fittings, *heads))


def with_screws(spec: HousingSpec, body: Piece, face: Face) -> tuple[Piece, list[Face]]:
    """Evenly spaced, each moved as little as clears all else. Also the sides with too few."""
    name, bare = SCREWS[face], list[Face]()
    for side in (Face.FRONT, Face.BACK, Face.LEFT, Face.RIGHT):
        before, wanted = len(body.holes), list(_places(spec, body, face, side))
        for places in wanted:
            for at in places:
                hole = tapped(name, face, at, spec.screw, spec.table.thread_depth)
                if any(body.neighbours(hole, body.cuts, spec.table.min_wall)):
                    continue
                head = Fitting(name, face, disc(at, _counterbore(spec)[0]))
                if not any(
                    f.face is face and f.outline.intersects(head.outline) for f in body.fittings
                ):
                    body = replace(body, holes=(*body.holes, hole), fittings=(*body.fittings, head))
                    break
        flanged = any(hole.face is side for hole in body.holes)
        if side in SIDES[2:] and len(body.holes) - before < (1 if flanged else len(wanted)):
            bare.append(side)
    return body, bare


def closure(spec: HousingSpec, body: Piece, face: Face) -> Piece:
    """The lid; or the cover, whose screws are sunk so that the box lies flat."""
    sunk = _counterbore(spec) if face is Face.BOTTOM else None
    thickness = rounded_up(sunk[1] + 1) if sunk else round(spec.table.lid, 2)
    drills = {SCREWS[face]: spec.screw.clearance_drill, MOUNTING: spec.large_thread.clearance_drill}
    holes = [
        Hole(hole.name, face, hole.at, drills[hole.name], thickness, through=True)
        for hole in body.holes
        if hole.name in drills
    ]
    holes = [hole if hole.name == MOUNTING else replace(hole, counterbore=sunk) for hole in holes]
    return Piece("cover" if sunk else "lid", (*body.size[:2], thickness), holes=tuple(holes))


def _counterbore(spec: HousingSpec) -> tuple[float, float]:
    screw = spec.screw
    diameter, depth = screw.head + 2 * _AROUND_A_HEAD, screw.head_height + _AROUND_A_HEAD
    return rounded_up(diameter, 0.1), rounded_up(depth, 0.1)


def _inset(spec: HousingSpec, face: Face) -> float:
    head, least = _counterbore(spec)[0] / 2, spec.table.min_wall
    if face is Face.BOTTOM:
        return rounded_up(head + least)
    return rounded_up(max(head, spec.screw.clearance_drill / 2 + least))


def _places(spec: HousingSpec, body: Piece, face: Face, side: Face) -> Iterator[list[Point]]:
    """For each screw along a side, where it may go, best first."""
    inset, length = _inset(spec, face), body.size[1 - side.axis]
    across = body.size[side.axis] - inset if side.far else inset
    heads = spec.large_thread.head + _counterbore(spec)[0]
    first = mounting_inset(spec) + rounded_up(heads / 2 + _AROUND_A_HEAD)
    pitch = spec.table.screw_pitch or max(_USUAL_PITCH, length / _MOST_BY_DEFAULT)
    if side.axis:  # the front and the back have a screw beside each mounting hole
        spaces = min(math.ceil((length - 2 * first) / pitch), _MOST)
        wanted = np.linspace(first, length - first, max(spaces, 1) + 1)
        wanted = wanted if length - 2 * first > heads / 2 else np.array([length / 2])
    else:
        spaces = min(math.ceil((length - 2 * inset) / pitch), _MOST)
        flanged = face is Face.TOP and any(hole.face is side for hole in body.holes)
        spaces += flanged and spaces % 2 == 0  # a pair, one on each side of a central flange
        wanted = np.linspace(inset, length - inset, max(spaces, 1) + 1)[1:-1]
    steps = np.arange(0, min(pitch, _USUAL_PITCH) / 2, _STEP)
    for ideal in wanted:
        outwards = np.column_stack([steps, -steps]).ravel()[1:] * (1 if ideal > length / 2 else -1)
        along = [round(float(x), 2) for x in ideal + outwards if inset <= x <= length - inset]
        yield [(x, across) if side.axis else (across, x) for x in along]
