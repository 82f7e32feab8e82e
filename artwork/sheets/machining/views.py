"""One view or section of a piece, at its place on the sheet."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Point, bounds_of
from artwork.housing.body import Insert
from artwork.housing.feedthroughs import OVERRUN
from artwork.housing.sections import pocket_edges, profile, section
from artwork.housing.solid import SIDES, Face, Hole, Piece
from artwork.sheets.machining.tables import hole_groups, tagged_pockets
from artwork.sheets.page import Circle, Dimension, Item, Label, Stroke, frame
from synth.records import record

_TIER = 7.0  # between two rows of dimensions
_THICK, _THIN = 0.35, 0.13  # widths of lines
_HATCH_PITCH = 2.2
_TAG_SIZE = 2.7
_JUST_INSIDE = 1e-3
_AROUND = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_THREAD_ARC = np.exp(1j * np.radians(np.linspace(100, 370, 28)))


@record
class View:
    """A face of a piece, or a section seen from that face."""

    piece: Piece
    face: Face
    corner: Point  # the lower left, on the sheet
    scale: float
    cut_at: float | None = None  # along the face's axis, for a section
    is_plan: bool = False

    @property
    def top_right(self) -> Point:
        width, height = self.face.extent(self.piece.size)
        return self.corner[0] + width * self.scale, self.corner[1] + height * self.scale

    def point(self, on_face: Point) -> Point:
        """Where a point of the face lies on the sheet."""
        u, v = self.face.seen(on_face, self.piece.size)
        return self.corner[0] + u * self.scale, self.corner[1] + v * self.scale

    def shape(self, on_face: BaseGeometry) -> BaseGeometry:
        return shapely.transform(on_face, lambda xy: np.column_stack(self.point(tuple(xy.T))))

    def dimension(
        self, start: Point, end: Point, side: str, tier: int, note: str = ""
    ) -> Dimension:
        """The dimension between two points of the face, in a row on one side of the view."""
        (left, bottom), (right, top) = self.corner, self.top_right
        out = _TIER * tier + (7 if self.is_plan else 2)  # the plan has the sections' arrows
        places = {"left": left - out, "right": right + out + 3, "below": bottom - out - 3}
        line = places.get(side, top + out)
        a, b, upright = self.point(start), self.point(end), side in ("left", "right")
        figure = f"{abs(a[upright] - b[upright]) / self.scale:.2f}"
        return Dimension(a, b, line, figure, upright, note)


def _lines(shape: BaseGeometry) -> Iterator[list[Point]]:
    for line in shapely.get_parts(shape):
        if len(points := shapely.get_coordinates(line.simplify(1e-4))) > 1:
            yield [(x, y) for x, y in points]


def outside_view(view: View) -> Iterator[Item]:
    """A face with its holes and pockets, each with the tag that the tables give it."""
    piece, face = view.piece, view.face
    edges = _silhouette(view) if face in SIDES else pocket_edges(piece, face)
    yield from (Stroke(points, _THICK) for points in _lines(view.shape(edges)))
    own = [group for group in hole_groups(piece) if group.face is face]
    for group in own:
        for _, hole in group.tagged:
            yield from _hole(view, hole)
            for step in group.steps[1:]:
                yield Circle(view.point(hole.at), step.diameter / 2 * view.scale, 0.25)
    yield from _hole_tags(view, [entry for group in own for entry in group.tagged], edges)
    for hole in (hole for hole in piece.holes if hole.face is not face):
        if hole.face.axis == face.axis and (hole.through or (face is Face.TOP and hole.opens)):
            yield Circle(view.point(hole.at), hole.diameter / 2 * view.scale, _THICK)
        elif face is Face.TOP and hole.face in SIDES:
            along, half = 1 - hole.face.axis, hole.diameter / 2
            outline = profile(piece, hole, along, hole.at[0] - half, hole.at[0] + half)
            points = [view.point((x, y)) for x, y in outline.exterior.coords[:-1]]
            yield Stroke(points, _THIN, "hidden")
    yield from _pocket_tags(view)
    yield from _datum(view)


def inserts(view: View, tagged: Sequence[tuple[str, Insert]]) -> Iterator[Item]:
    """The outline of each sheet that is glued on later."""
    for tag, insert in tagged:
        bounds = bounds_of(view.point(insert.bounds[:2]), view.point(insert.bounds[2:]))
        yield Stroke(frame(bounds).points, _THIN, "hidden")
        yield Label(tag, (bounds[0] + 1, bounds[1] + 1), 3, bold=True)


def section_view(view: View) -> Iterator[Item]:
    """The cut metal, hatched, and the outline of what stands behind it."""
    assert view.cut_at is not None
    metal = view.shape(section(view.piece, view.face, view.cut_at, view.piece.cuts))
    behind = view.shape(_outline_at_face(view.piece, view.face, far=not view.face.far).boundary)
    yield from (Stroke(points, _THICK) for points in _lines(metal.boundary))
    yield from (Stroke(points, 0.25) for points in _lines(behind - metal.buffer(0.01)))
    (left, bottom), (right, top) = view.corner, view.top_right
    starts = np.arange(left - (top - bottom), right, _HATCH_PITCH)
    hatch = shapely.MultiLineString([[(x, bottom), (x + top - bottom, top)] for x in starts])
    yield from (Stroke(points, _THIN) for points in _lines(hatch & metal))
    for hole in (hole for hole in view.piece.holes if hole.face.axis != view.face.axis):
        depth = hole.face.plane.index(view.face.axis)
        if abs(hole.at[depth] - view.cut_at) < 0.01:
            yield from _cut_hole(view, hole, hole.at[1 - depth])


def _cut_hole(view: View, hole: Hole, centre: float) -> Iterator[Item]:
    """The axis of a hole in a section, and the roots of its thread."""

    def point(across: float, depth: float) -> Point:
        along = view.piece.size[hole.face.axis] - depth if hole.face.far else depth
        level = view.face.plane[0] == hole.face.axis
        return view.point((along, centre + across) if level else (centre + across, along))

    yield Stroke([point(0, -1), point(0, hole.reach + 1)], _THIN, "centre")
    if hole.thread and hole.metal:
        # One from below starts in the compartment.
        end = hole.metal if hole.face in SIDES else hole.depth - OVERRUN
        for r in (-hole.radius, hole.radius):
            yield Stroke([point(r, end - hole.metal), point(r, end)], _THIN)
    elif hole.thread:
        r, end = hole.radius, hole.depth
        yield Stroke([point(-r, 0), point(-r, end), point(r, end), point(r, 0)], _THIN)


def cutting_plane(plan: View, section: View, letter: str) -> Iterator[Item]:
    """The line of a section on the plan, with arrows in the direction that it is seen."""
    assert section.cut_at is not None
    across, along = section.face.axis, 1 - section.face.axis
    look = np.eye(2)[across] * (-1 if section.face.far != plan.face.mirrored else 1)
    ends = np.array([plan.corner, plan.top_right])
    ends[:, across] = plan.point((section.cut_at, section.cut_at))[across]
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


def _outline_at_face(piece: Piece, side: Face, far: bool) -> BaseGeometry:
    """The metal just inside a side, or just inside the side opposite."""
    return section(
        piece, side, piece.size[side.axis] - _JUST_INSIDE if far else _JUST_INSIDE, piece.pockets
    )


def _silhouette(view: View) -> BaseGeometry:
    """The outline of the near wall, and of what stands up behind it."""
    near, behind = (
        _outline_at_face(view.piece, view.face, far) for far in (view.face.far, not view.face.far)
    )
    length, height = view.face.extent(view.piece.size)
    if not near.equals(block := shapely.box(0, 0, length, height)):
        behind |= section(
            view.piece, view.face, view.piece.size[view.face.axis] / 2, view.piece.pockets
        )
        return shapely.line_merge(near.boundary | (near | behind).boundary)
    return block.boundary


def _hole(view: View, hole: Hole) -> Iterator[Item]:
    (x, y), radius = view.point(hole.at), hole.radius * view.scale
    yield Circle((x, y), hole.diameter / 2 * view.scale, _THICK)
    if hole.thread:
        yield Stroke([(x + z.real, y + z.imag) for z in radius * _THREAD_ARC], _THIN)
    if hole.counterbore:
        yield Circle((x, y), hole.counterbore[0] / 2 * view.scale, _THICK)
    reach = _outer_radius(view, hole) + 0.8
    yield Stroke([(x - reach, y), (x + reach, y)], _THIN)
    yield Stroke([(x, y - reach), (x, y + reach)], _THIN)


def _outer_radius(view: View, hole: Hole) -> float:
    return (hole.counterbore[0] / 2 if hole.counterbore else hole.radius) * view.scale


def _hole_tags(
    view: View, tagged: Sequence[tuple[str, Hole]], edges: BaseGeometry
) -> Iterator[Label]:
    """Each tag beside its hole, where it covers the fewest holes, edges and other tags."""
    holes = [
        shapely.Point(view.point(h.at)).buffer(_outer_radius(view, h) + 0.5, 3) for _, h in tagged
    ]
    through = (h for h in view.piece.holes if h.through and h.face.axis == view.face.axis)
    taken, lines = holes + [view.shape(hole.outline) for hole in through], view.shape(edges)
    shapely.prepare(lines)
    for tag, hole in tagged:
        half = np.array([0.33 * _TAG_SIZE * len(tag), 0.45 * _TAG_SIZE])
        away = (
            half + _outer_radius(view, hole) * np.where(_AROUND.all(axis=1), 0.7, 1)[:, None] + 0.9
        )
        middles = view.point(hole.at) + _AROUND * away
        boxes = shapely.box(*(middles - half).T, *(middles + half).T)
        covered = shapely.intersects(boxes[:, None], taken).sum(axis=1)
        best = np.argmin(3 * covered + shapely.intersects(lines, boxes))
        taken.append(boxes[best])
        yield Label(
            tag, (middles[best, 0], middles[best, 1] - 0.36 * _TAG_SIZE), _TAG_SIZE, "center"
        )


def _pocket_tags(view: View) -> Iterator[Item]:
    """Each pocket's tag on its own floor, or beside it with a leader if that is narrow."""
    piece = view.piece
    own = [(tag, pocket) for tag, pocket in tagged_pockets(piece) if pocket.face is view.face]
    holes = [hole.outline for hole in piece.holes if hole.face.axis == view.face.axis]
    for tag, pocket in own:
        for number, (_, island) in enumerate(pocket.islands, 1):
            x, y = view.point((island.polygon.centroid.x, island.polygon.centroid.y))
            yield Label(f"Q{number}", (x, y - 1), 2.7, "center", bold=True)
        if pocket.islands:
            continue  # it is the whole face
        deeper = [other.outline for _, other in own if other.depth > pocket.depth]
        floor = pocket.outline & shapely.box(0, 0, *piece.size[:2])
        floor -= shapely.union_all(deeper + holes)
        left, front, right, back = pocket.contour.bounds
        wish = shapely.Point((3 * left + 2 * right) / 5, (front + 2 * back) / 3)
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


def _datum(view: View) -> Iterator[Item]:
    """The datum's corner, with an arrow along each of the face's two axes."""
    is_side = view.face in SIDES
    at = np.array([0, view.piece.size[2] * is_side])
    corner = np.array(view.point(tuple(at)))
    ways = [
        (view.point(tuple(at + step)) - corner) / view.scale
        for step in np.diag([1, 1 - 2 * is_side])
    ]
    yield Circle(tuple(corner), 1.2, 0.25)
    for axis, way, other in zip(view.face.plane, ways, ways[::-1], strict=True):
        start, tip = corner - 2.5 * other, corner - 2.5 * other + 4.5 * way
        barbs = [tuple(tip - 1.5 * way + side * other) for side in (0.5, -0.5)]
        yield Stroke([tuple(start), tuple(tip)], 0.25)
        yield Stroke([barbs[0], tuple(tip), barbs[1]], 0.25)
        x, y = tip + 1.8 * way
        yield Label("XYZ"[axis], (x, y - 1), 2.8, "center")
