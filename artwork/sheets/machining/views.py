"""One view or section of a piece, at its place on the sheet."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Point
from artwork.housing.screws import MOUNTING
from artwork.housing.sections import profile, section, steps
from artwork.housing.solid import SIDES, Face, Hole, Piece
from artwork.sheets.machining.words import Group, tagged_pockets
from artwork.sheets.page import Circle, Dimension, Item, Label, Stroke

TIER = 7.0  # between two rows of dimensions
CALLOUT = 5.0  # between two callouts

_EDGE, _THIN, _HATCH = 0.35, 0.13, 2.2
_TAG = 2.7
_SKIN = 1e-3
_THREE_QUARTERS = np.exp(1j * np.radians(np.linspace(100, 370, 28)))


@dataclass(frozen=True)
class View:
    piece: Piece
    face: Face
    corner: Point  # the lower left, on the sheet
    scale: float
    cut_at: float | None = None  # along the face's axis, for a section

    @property
    def top_right(self) -> Point:
        width, height = self.face.extent(self.piece.size)
        return self.corner[0] + width * self.scale, self.corner[1] + height * self.scale

    def point(self, on_face: Point) -> Point:
        u, v = self.face.seen(on_face, self.piece.size)
        return self.corner[0] + u * self.scale, self.corner[1] + v * self.scale

    def shape(self, on_face: BaseGeometry) -> BaseGeometry:
        return shapely.transform(on_face, lambda xy: np.column_stack(self.point(tuple(xy.T))))

    def dimension(
        self, start: Point, end: Point, side: str, tier: int, note: str = ""
    ) -> Dimension:
        """Between two points of the face, on the `side` of the view."""
        (left, bottom), right, out = self.corner, self.top_right[0], TIER * tier + 1
        line = {"left": left - out, "right": right + out + 2, "below": bottom - out - 1}[side]
        a, b, upright = self.point(start), self.point(end), side != "below"
        figure = f"{abs(a[upright] - b[upright]) / self.scale:.2f}"
        return Dimension(a, b, line, figure, upright, note)


def lines(shape: BaseGeometry) -> Iterator[list[Point]]:
    for line in shapely.get_parts(shape):
        if len(points := shapely.get_coordinates(line.simplify(1e-4))) > 1:
            yield [(x, y) for x, y in points]


def outside_view(view: View, groups: Sequence[Group]) -> Iterator[Item]:
    piece, face = view.piece, view.face
    edges = _silhouette(view) if face in SIDES else steps(piece, face)
    yield from (Stroke(points, _EDGE) for points in lines(view.shape(edges)))
    own = [group for group in groups if group.face is face]
    for tag, hole in (entry for group in own for entry in group.tagged):
        yield from _hole(view, hole)
        yield _tag(view, tag, hole)
    for hole in (hole for hole in piece.holes if hole.face is not face):
        if hole.face.axis == face.axis and (hole.through or (face is Face.TOP and hole.opens)):
            yield Circle(view.point(hole.at), hole.diameter / 2 * view.scale, _EDGE)
        elif face is Face.TOP and hole.face in SIDES:
            along, half = 1 - hole.face.axis, hole.diameter / 2
            outline = profile(piece, hole, along, hole.at[0] - half, hole.at[0] + half)
            points = [view.point((x, y)) for x, y in outline.exterior.coords[:-1]]
            yield Stroke(points, _THIN, "hidden")
    yield from _pocket_tags(view)
    yield from _callouts(view, own)
    if face in piece.worked_faces:
        yield from _origin(view.corner)


def section_view(view: View) -> Iterator[Item]:
    assert view.cut_at is not None
    metal = view.shape(section(view.piece, view.face, view.cut_at, view.piece.cuts))
    behind = view.shape(_skin(view.piece, view.face, far=not view.face.far).boundary)
    yield from (Stroke(points, _EDGE) for points in lines(metal.boundary))
    yield from (Stroke(points, 0.25) for points in lines(behind - metal.buffer(0.01)))
    (left, bottom), (right, top) = view.corner, view.top_right
    starts = np.arange(left - (top - bottom), right, _HATCH)
    hatch = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    yield from (Stroke(points, _THIN) for points in lines(hatch & metal))
    for hole in (hole for hole in view.piece.holes if hole.face.axis != view.face.axis):
        depth = hole.face.plane.index(view.face.axis)
        if abs(hole.at[depth] - view.cut_at) < 0.01:
            yield from _cut_hole(view, hole, hole.at[1 - depth])


def _cut_hole(view: View, hole: Hole, centre: float) -> Iterator[Item]:
    """Its axis, and the roots of a blind thread."""

    def point(across: float, depth: float) -> Point:
        along = view.piece.size[hole.face.axis] - depth if hole.face.far else depth
        level = view.face.plane[0] == hole.face.axis
        return view.point((along, centre + across) if level else (centre + across, along))

    yield Stroke([point(0, -1), point(0, hole.reach + 1)], _THIN, "centre")
    if hole.thread and hole.blind:
        r, end = hole.radius, hole.depth
        yield Stroke([point(-r, 0), point(-r, end), point(r, end), point(r, 0)], _THIN)


def cutting_plane(plan: View, section: View, letter: str) -> Iterator[Item]:
    """On the plan, with arrows the way that the section looks."""
    assert section.cut_at is not None
    across, along = section.face.axis, 1 - section.face.axis
    look = np.eye(2)[across] * (-1 if section.face.far else 1)
    ends = np.array([plan.corner, plan.top_right])
    ends[:, across] = plan.corner[across] + section.cut_at * plan.scale
    yield Stroke([(x, y) for x, y in ends], _THIN, "centre")
    for end, out in zip(ends, np.outer([-1, 1], np.eye(2)[along]), strict=True):
        root, tip = end + 4.5 * out, end + 4.5 * out + 5 * look
        yield Stroke([tuple(end + 0.5 * out), tuple(root), tuple(tip)], 0.5)
        yield Stroke(
            [tuple(tip - 2 * look + out * side) if side else tuple(tip) for side in (0.7, 0, -0.7)],
            0.5,
        )
        x, y = tip + 2.5 * look
        yield Label(letter, (x, y - 1.4), 4, "center", bold=True)


def _skin(piece: Piece, side: Face, far: bool) -> BaseGeometry:
    return section(piece, side, piece.size[side.axis] - _SKIN if far else _SKIN, piece.pockets)


def _silhouette(view: View) -> BaseGeometry:
    """The near wall, and what stands up behind it."""
    near, behind = (_skin(view.piece, view.face, far) for far in (view.face.far, not view.face.far))
    length, height = view.face.extent(view.piece.size)
    if not near.equals(block := shapely.box(0, 0, length, height)):
        behind |= section(
            view.piece, view.face, view.piece.size[view.face.axis] / 2, view.piece.pockets
        )
        return shapely.line_merge(near.boundary | (near | behind).boundary)
    return block.boundary


def _hole(view: View, hole: Hole) -> Iterator[Item]:
    (x, y), radius = view.point(hole.at), hole.radius * view.scale
    yield Circle((x, y), hole.diameter / 2 * view.scale, _EDGE)
    if hole.thread:
        yield Stroke([(x + z.real, y + z.imag) for z in radius * _THREE_QUARTERS], _THIN)
    if hole.counterbore:
        yield Circle((x, y), hole.counterbore[0] / 2 * view.scale, _EDGE)
    reach = _rim(view, hole) + 0.8
    yield Stroke([(x - reach, y), (x + reach, y)], _THIN)
    yield Stroke([(x, y - reach), (x, y + reach)], _THIN)


def _rim(view: View, hole: Hole) -> float:
    return (hole.counterbore[0] / 2 if hole.counterbore else hole.radius) * view.scale


def _tag(view: View, tag: str, hole: Hole) -> Label:
    """Towards the middle of the view; a corner hole's runs along the end wall."""
    (x, y), rim = view.point(hole.at), _rim(view, hole)
    middle = np.add(view.corner, view.top_right) / 2
    if view.face in SIDES:
        return Label(tag, (x - 0.7 * rim - 0.4, y + 0.7 * rim + 0.6), _TAG, "right")
    if hole.name == MOUNTING and not hole.opens:
        return Label(tag, (x, y - rim - 3.2 if y > middle[1] else y + rim + 1.2), _TAG, "center")
    if x > middle[0]:
        return Label(tag, (x - rim - 1, y - 0.9), _TAG, "right")
    return Label(tag, (x + rim + 1, y - 0.9), _TAG)


def _pocket_tags(view: View) -> Iterator[Item]:
    """Each on a part of its floor that nothing deeper takes away; beside it, if that is narrow."""
    piece = view.piece
    own = [(tag, pocket) for tag, pocket in tagged_pockets(piece) if pocket.face is view.face]
    holes = [hole.outline for hole in piece.holes if hole.face.axis == view.face.axis]
    for tag, pocket in own:
        deeper = [other.outline for _, other in own if other.depth > pocket.depth]
        floor = pocket.outline & shapely.box(0, 0, *piece.size[:2])
        floor -= shapely.union_all(deeper + holes)
        left, front, right, back = pocket.contour.bounds
        wish = shapely.Point((3 * left + 2 * right) / 5, (front + 3 * back) / 4)
        wide, narrow = (floor.buffer(-margin / view.scale) for margin in (2.8, 0.5))
        if not (room := narrow if wide.is_empty else wide).is_empty:
            if wide.is_empty:
                wish = shapely.Point(right, (front + 2 * back) / 3)
            u, v = shapely.shortest_line(room, wish).coords[0]
            x, y = view.point((u, v))
            if wide.is_empty:
                yield Circle((x, y), 0.2, 0.4)
                yield Stroke([(x, y), (x + 2.5, y + 4.5)], _THIN)
                x, y = x + 4.5, y + 6
            yield Label(tag, (x, y - 1), 3, "center", bold=True)


def _callouts(view: View, groups: Sequence[Group]) -> Iterator[Item]:
    """Above the view. The one furthest left stands highest, so that no leader crosses a text."""

    def rank(hole: Hole) -> Point:
        x, y = view.point(hole.at)
        return round(-y, 3), x

    chosen = [(min(group.holes, key=rank), group) for group in groups]
    chosen.sort(key=lambda entry: -view.point(entry[0].at)[0])
    for tier, (hole, group) in enumerate(chosen):
        (x, y), top = view.point(hole.at), view.top_right[1] + 9 + CALLOUT * tier
        radius, slant = hole.diameter / 2 * view.scale, math.radians(70)
        start = (x + radius * math.cos(slant), y + radius * math.sin(slant))
        knee = (start[0] + min((top - start[1]) / math.tan(slant), 4), top)
        yield Stroke([start, knee, (knee[0] + 2, top)], _THIN)
        yield Label(f"{group.letter}: {group.callout}", (knee[0] + 2.6, top - 1), 3)


def _origin(corner: Point) -> Iterator[Item]:
    x, y = corner
    yield Circle(corner, 1.5, 0.25)
    yield Label("0", (x - 2, y - 4), 2.8, "right")
