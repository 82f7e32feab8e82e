"""Mounting holes, evenly spaced screws for the lid and the cover, and those two pieces."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from artwork.core.geometry import Point
from artwork.design.hardware import Thread, rounded_up
from artwork.design.housing import HousingSpec
from artwork.housing.pockets import DECK
from artwork.housing.solid import SIDES, Face, Fitting, Hole, Piece, circle, clear_of, tapped
from synth.constants import Floats

MOUNTING, DOWEL = "mounting hole", "dowel"
SCREWS = {Face.TOP: "lid screw", Face.BOTTOM: "cover screw"}

_DEFAULT_PITCH = 20.0
_MOST_SPACES_BY_DEFAULT, _MOST_SPACES = 7, 40  # between the screws of one side
_STEP = 0.5  # by which a screw is moved off another hole
_AROUND_HEAD = 0.2
_AROUND_DOWEL = 0.1  # on the diameter of the lid's hole


def mounting_inset(spec: HousingSpec) -> float:
    """The distance from the body's edges to a mounting hole."""
    thread = spec.large_thread
    return rounded_up(max(thread.head / 2, thread.clearance_drill / 2 + spec.table.min_wall))


def screw_inset(spec: HousingSpec, face: Face) -> float:
    """The distance from the body's edges to the screws of the lid or the cover."""
    head, least = counterbore(spec.screw)[0] / 2, spec.table.min_wall
    if face is Face.BOTTOM:
        return rounded_up(head + least)
    return rounded_up(max(head, spec.screw.clearance_drill / 2 + least))


def rim(spec: HousingSpec, face: Face) -> float:
    """The thinnest wall that takes the screws on a face."""
    return rounded_up(screw_inset(spec, face) + spec.screw.major / 2 + spec.table.min_wall)


def counterbore(screw: Thread) -> tuple[float, float]:
    """The diameter and the depth that sink a screw's head."""
    diameter, depth = screw.head + 2 * _AROUND_HEAD, screw.head_height + _AROUND_HEAD
    return rounded_up(diameter, 0.1), rounded_up(depth, 0.1)


def with_mounting_holes(spec: HousingSpec, body: Piece) -> Piece:
    """The body with a hole in each corner: on a carrier's deck, if that has room for the heads."""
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
        Fitting("mounting screw", face, circle(hole.at, thread.head))
        for hole in holes
        for face in SCREWS
    ]
    return replace(body, holes=(*body.holes, *holes), fittings=(*body.fittings, *heads))


def with_screws(
    spec: HousingSpec, body: Piece, face: Face, longest_pitch: float = math.inf
) -> tuple[Piece, list[Face]]:
    """The body with evenly spaced screws, each moved as little as clears the other cuts.

    Also returns the front or the back, if it has room for too few.
    """
    screw = tapped(SCREWS[face], face, (0, 0), spec.screw, spec.table.thread_depth)
    head, least = counterbore(spec.screw)[0], spec.table.min_wall
    sides = (Face.FRONT, Face.BACK, Face.LEFT, Face.RIGHT)
    wanted = [(s, places) for s in sides for places in _places(spec, body, face, s, longest_pitch)]
    points = np.array([at for _, places in wanted for at in places]).reshape(-1, 2)
    free = body.has_room(face, points, [(screw.radius, screw.reach)], least)
    is_free = iter(free & clear_of_heads(body, face, points, head / 2 + 1e-5))
    apart = max(head, spec.screw.major + least)
    chosen: list[tuple[Face, Point]] = []
    for side, places in wanted:
        for at in [at for at in places if next(is_free)]:
            if all(math.dist(at, other) > apart for _, other in chosen):
                chosen.append((side, at))
                break
    bare = []
    for side in SIDES[2:]:
        flanged = any(hole.face is side for hole in body.holes)
        # Closer screws than usual are only wanted: a gasket can take their place.
        needed = 1 if flanged else len(list(_places(spec, body, face, side, math.inf)))
        if sum(side is other for other, _ in chosen) < needed:
            bare.append(side)
    return with_screw_holes(spec, body, (replace(screw, at=at) for _, at in chosen)), bare


def with_screw_holes(spec: HousingSpec, body: Piece, screws: Iterable[Hole]) -> Piece:
    """The body with these tapped holes, and the room for their screws' heads."""
    holes, head = tuple(screws), counterbore(spec.screw)[0]
    heads = (Fitting(hole.name, hole.face, circle(hole.at, head)) for hole in holes)
    return replace(body, holes=(*body.holes, *holes), fittings=(*body.fittings, *heads))


def clear_of_heads(body: Piece, face: Face, points: Floats, distance: float) -> NDArray[np.bool_]:
    """Whether each point of a face is at least `distance` from everything that stands on it."""
    clear = np.ones(len(points), bool)
    for fitting in (fitting for fitting in body.fittings if fitting.face is face):
        clear &= clear_of(fitting.outline, points, distance)
    return clear


def lid_or_cover(spec: HousingSpec, body: Piece, face: Face) -> Piece:
    """The plate that closes a face. The cover's screws are sunk, so that the box lies flat."""
    sunk = counterbore(spec.screw) if face is Face.BOTTOM else None
    thickness = rounded_up(sunk[1] + 1) if sunk else round(spec.table.lid, 2)
    drills = {SCREWS[face]: spec.screw.clearance_drill, MOUNTING: spec.large_thread.clearance_drill}
    if face is Face.TOP:
        drills[DOWEL] = round(spec.dowel.diameter + _AROUND_DOWEL, 2)
    holes = tuple(
        Hole(
            hole.name,
            face,
            hole.at,
            drills[hole.name],
            thickness,
            through=True,
            counterbore=None if hole.name == MOUNTING else sunk,
            fit="+0.05/0" * (hole.name == DOWEL),
        )
        for hole in body.holes
        if hole.name in drills
    )
    return Piece("cover" if sunk else "lid", (*body.size[:2], thickness), holes=holes)


def _places(
    spec: HousingSpec, body: Piece, face: Face, side: Face, longest_pitch: float
) -> Iterator[list[Point]]:
    """For each screw along a side, the places where it may go, best first."""
    inset, length = screw_inset(spec, face), body.size[1 - side.axis]
    across = body.size[side.axis] - inset if side.far else inset
    heads = spec.large_thread.head + counterbore(spec.screw)[0]
    first = mounting_inset(spec) + rounded_up(heads / 2 + _AROUND_HEAD)
    pitch = spec.table.screw_pitch or max(_DEFAULT_PITCH, length / _MOST_SPACES_BY_DEFAULT)
    spacing = min(pitch, longest_pitch)
    if side.axis:  # the front and the back have a screw beside each mounting hole
        spaces = min(math.ceil((length - 2 * first) / spacing), _MOST_SPACES)
        wanted = np.linspace(first, length - first, max(spaces, 1) + 1)
        wanted = wanted if length - 2 * first > heads / 2 else np.array([length / 2])
    else:
        spaces = min(math.ceil((length - 2 * inset) / spacing), _MOST_SPACES)
        flanged = face is Face.TOP and any(hole.face is side for hole in body.holes)
        spaces += flanged and spaces % 2 == 0  # a pair, one on each side of a central flange
        wanted = np.linspace(inset, length - inset, max(spaces, 1) + 1)[1:-1]
    steps = np.arange(0, min(pitch, _DEFAULT_PITCH) / 2, _STEP)
    for ideal in wanted:
        outwards = np.column_stack([steps, -steps]).ravel()[1:] * (1 if ideal > length / 2 else -1)
        along = [round(float(x), 2) for x in ideal + outwards if inset <= x <= length - inset]
        yield [(x, across) if side.axis else (across, x) for x in along]
