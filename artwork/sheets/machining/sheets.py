"""The sheets of each piece, from which alone it can be made.

The plan and the views that are projected from it stay together. The tables, the other views and
the isometric view go wherever there is room, and on further sheets if the paper is small.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from artwork.core.geometry import Bounds, Point
from artwork.design.model import Design
from artwork.housing.body import Housing
from artwork.housing.screws import SCREWS
from artwork.housing.solid import Face, Piece
from artwork.sheets import title_block
from artwork.sheets.machining import tables, views
from artwork.sheets.machining.dimensions import dimensioned_seats, dimensions
from artwork.sheets.machining.isometric import isometric, isometric_size
from artwork.sheets.machining.views import View
from artwork.sheets.page import CHARACTER, Circle, Item, Label, Page, Scaled, Stroke
from artwork.sheets.title_block import BORDER, LINE, TITLE_HEIGHT, Line
from synth.constants import Floats
from synth.records import record

_PAPERS = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "A2": (594.0, 420.0)}
_SCALES = (4, 3, 2.5, 2, 1.5, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01)
_READABLE_SCALE = 1.5  # rather than go under this, a piece takes further sheets
_TEXT_WIDTH = 168.0  # of the tables and the title block
_ROWS_A_TABLE = 28  # as many as fit above the title block on A4
_GAP = 3.0  # between two blocks, and inside the frame
_ISOMETRIC_WIDTH = 110.0


@record
class _Block:
    """What moves as one on a sheet. `draw` takes the place of its origin."""

    areas: Sequence[Bounds]  # that it covers, from its origin
    draw: Callable[[Point], Iterable[Item]]
    is_text: bool = False


_Sheet = list[tuple[_Block, Point]]


def housing_drawing(design: Design, housing: Housing) -> Scaled:
    """The sheets of all the pieces, at one scale."""
    given: str | None = housing.spec.table.paper
    scale, pieces = _scale(housing, given or "A2"), (*housing.pieces, *housing.subcarriers)
    planned: list[tuple[Piece, str, _Sheet]] = []
    for piece in pieces:
        blocks = _blocks(housing, piece, scale)
        paper = given or (
            "A3" if piece is not housing.body and len(_packed(blocks, "A3")) == 1 else "A2"
        )
        planned += [(piece, paper, _centred(s, paper)) for s in _packed(blocks, paper, force=True)]
    pages = []
    for number, (piece, paper, sheet) in enumerate(planned, 1):
        items = [item for block, origin in sheet for item in block.draw(origin)]
        items += _title(design, housing, piece, scale, f"{number} of {len(planned)}", paper)
        pages.append(Page(_PAPERS[paper], items))
    return Scaled(pages, scale, planned[0][2][0][1])


def _scale(housing: Housing, paper: str) -> float:
    """The largest scale at which the body takes no more sheets than it needs to be readable."""
    most = None
    for scale in _SCALES:
        count = len(_packed(_blocks(housing, housing.body, scale), paper))
        if count == 1:
            return scale
        if count and (most is None or count < most[0]):
            most = (count, scale)
        if most and scale <= _READABLE_SCALE:
            return most[1]
    return _SCALES[-1]


def _blocks(housing: Housing, piece: Piece, scale: float) -> list[_Block]:
    """The projected views first, with the plan's lower left corner as their origin."""
    projected, others = _views(housing, piece, scale)
    plan, sections = projected[0], [v for v in (*projected, *others) if v.cut_at is not None]
    draw = partial(_draw_views, housing, sections)
    blocks = [_Block([_area(housing, view) for view in projected], partial(draw, projected))]
    in_views = len(dimensioned_seats(housing))
    for table in tables.tables(housing, piece, _TEXT_WIDTH, in_views):
        for rows in _pieces(table):
            area = (0, 0, _TEXT_WIDTH - 2, LINE * len(rows))
            blocks.append(_Block([area], partial(_draw_table, rows), is_text=True))
    blocks += [_Block([_area(housing, view)], partial(draw, [view])) for view in others]
    if piece is housing.body:
        width, height = isometric_size(piece)
        own = min(plan.scale, _ISOMETRIC_WIDTH / width)
        area = (-4, -10, width * own + 4, height * own + 4)
        blocks.append(_Block([area], partial(_draw_isometric, piece, own)))
    return blocks


def _pieces(table: Sequence[Line]) -> Iterator[list[Line]]:
    """A long table in pieces, each under the heading. A piece ends with a whole entry if it can."""
    heading, *rest = table
    while rest:
        count = min(len(rest), _ROWS_A_TABLE - 1)
        if count < len(rest):
            count = max((n for n in range(1, count + 1) if rest[n - 1].ruled), default=count)
        yield [heading, *rest[:count]]
        rest = rest[count:]


def _views(housing: Housing, piece: Piece, scale: float) -> tuple[list[View], list[View]]:
    """The views in projection, the plan first; and the others. A plain side has no view."""
    worked = piece.worked_faces
    plan = View(piece, worked[0], (0, 0), scale, is_plan=True)
    along, *across = _sections(housing, plan)
    others = [View(piece, face, (0, 0), scale) for face in worked[1:]]
    front = next((view for view in others if view.face is Face.FRONT), along)
    ends = [view for view in others if view.face.axis == 0]
    # In the third angle a view stands on the side that it is seen from, and in the first opposite.
    way = 1 if housing.spec.table.projection == "third-angle" else -1
    own, beside = _area(housing, plan), _area(housing, front)
    row = [_area(housing, view) for view in (front, *ends)]
    if (way == 1) == (plan.face is Face.TOP):
        y = own[1] - _GAP - max(area[3] for area in row)
    else:
        y = own[3] + _GAP - min(area[1] for area in row)
    projected = [plan, replace(front, corner=(0, y))]
    for view, area in zip(ends, row[1:], strict=True):
        if view.face.far == (way == 1):
            x = beside[2] + _GAP - area[0]
        else:
            x = beside[0] - _GAP - area[2]
        projected.append(replace(view, corner=(x, y)))
    rest = [view for view in (*others, along, *across) if view is not front and view not in ends]
    return projected, rest


def _sections(housing: Housing, plan: View) -> Iterator[View]:
    """One along the piece, and one across it if that cuts a connector or a feedthrough."""
    piece, section = plan.piece, partial(View, plan.piece, corner=(0, 0), scale=plan.scale)
    if piece.proud:
        _, boss = piece.pockets[0].islands[0]
        yield section(Face.FRONT, cut_at=boss.polygon.centroid.y)
        return
    if piece is not housing.body:
        screws = [hole for hole in piece.holes if hole.name in SCREWS.values()] or piece.holes
        yield section(Face.FRONT, cut_at=max(hole.at[1] for hole in screws))
        return
    _, front, _, back = housing.seats[-1].pocket
    axes = [jack.bore.at[0] for jack in reversed(housing.jacks) if jack.face is Face.RIGHT]
    axes += [y for seat in housing.seats[-2:] for _, y in seat.crossings]
    axes += [jack.bore.at[0] for jack in housing.jacks if jack.face is Face.LEFT]
    yield section(
        Face.FRONT, cut_at=next((y for y in axes if front < y < back), (front + back) / 2)
    )
    across = [jack.bore.at[0] for jack in housing.jacks if jack.face.axis == 1]
    across += [each.hole.at[0] for each in housing.feedthroughs if each.plate]
    if across:
        yield section(Face.RIGHT, cut_at=across[0])


def _drawn_bounds(housing: Housing, view: View) -> Bounds:
    """The bounds of a view with its dimensions and marks, but not its name."""
    margin = 12 if view.is_plan else 6
    points = [np.subtract(view.corner, margin), np.add(view.top_right, margin)]
    for dimension in dimensions(housing, view):
        end = dimension.middle + CHARACTER * dimension.size * len(dimension.text) / 2
        points += [np.array(dimension.on_line(end, off)) for off in (-2, 5)]
    (left, bottom), (right, top) = np.min(points, axis=0), np.max(points, axis=0)
    return left, bottom, right, top


def _area(housing: Housing, view: View) -> Bounds:
    """The room that a view takes on the sheet."""
    left, bottom, right, top = _drawn_bounds(housing, view)
    middle = (view.corner[0] + view.top_right[0]) / 2
    return min(left, middle - 16), bottom - 8, max(right, middle + 16), top


def _packed(blocks: Sequence[_Block], paper: str, force: bool = False) -> list[_Sheet]:
    """Each block on the first sheet with room for it. Empty if one fits no sheet, unless forced."""
    sheets: list[_Sheet] = []
    for block in blocks:
        # The tables keep their order, so each goes no earlier than the one before it.
        with_text = [n for n, sheet in enumerate(sheets) if any(b.is_text for b, _ in sheet)]
        first = max(with_text, default=0) if block.is_text else 0
        for sheet in [*sheets[first:], []]:
            if origin := _free_place(block, sheet, paper):
                break
        if origin is None and not force:
            return []
        if not sheet:
            sheets.append(sheet)
        sheet.append((block, origin or (_PAPERS[paper][0] / 2, _PAPERS[paper][1] / 2)))
    return sheets


def _free_place(block: _Block, sheet: _Sheet, paper: str) -> Point | None:
    """The origin that puts a view highest and then furthest left, or a table furthest right."""
    room, taken, areas = _room(paper), _taken(sheet, paper), np.array(block.areas)
    x0, (x1, y1) = areas[:, 0].min(), areas[:, 2:].max(axis=0)
    xs = np.r_[room[2], taken[:, 0]] - x1 if block.is_text else np.r_[room[0], taken[:, 2]] - x0
    places = [(float(x), float(y)) for x in xs for y in np.r_[room[3], taken[:, 1]] - y1]
    for x, y in sorted(
        places, key=lambda at: (-at[0], -at[1]) if block.is_text else (-at[1], at[0])
    ):
        if _fits(np.add(areas, (x, y, x, y)), room, taken):
            return x, y
    return None


def _centred(sheet: _Sheet, paper: str) -> _Sheet:
    """The sheet with its views moved halfway into the room on their right, and then below."""
    texts = [entry for entry in sheet if entry[0].is_text]
    drawn = [entry for entry in sheet if not entry[0].is_text]
    room, taken = _room(paper), _taken(texts, paper)
    for step in ((4, 0), (0, -4)) if drawn else ():
        areas, count = _covered(drawn), 0
        while _fits(areas + np.multiply(step * 2, count + 1), room, taken):
            count += 1
        x, y = np.multiply(step, count / 2)
        drawn = [(block, (origin[0] + x, origin[1] + y)) for block, origin in drawn]
    return [*drawn, *texts]


def _room(paper: str) -> Bounds:
    (width, height), margin = _PAPERS[paper], BORDER + _GAP
    return margin, margin, width - margin, height - margin


def _covered(sheet: _Sheet) -> Floats:
    areas = [np.add(area, origin * 2) for block, origin in sheet for area in block.areas]
    return np.reshape(areas, (-1, 4))


def _taken(sheet: _Sheet, paper: str) -> Floats:
    """The title block and the blocks of a sheet, each with the gap around it."""
    right = _PAPERS[paper][0] - BORDER
    title = (right - _TEXT_WIDTH - 2, BORDER, right, BORDER + TITLE_HEIGHT)
    return np.asarray(np.vstack([title, _covered(sheet)]) + _GAP * np.array([-1, -1, 1, 1]))


def _fits(areas: Floats, room: Bounds, taken: Floats) -> bool:
    inside = min((areas[:, :2] - room[:2]).min(), (room[2:] - areas[:, 2:]).min())
    ours = areas[:, None]
    shared = np.minimum(ours[..., 2:], taken[:, 2:]) - np.maximum(ours[..., :2], taken[:, :2])
    return bool(inside > -1e-6 and shared.min(axis=2).max() < 1e-6)


def _draw_views(
    housing: Housing, sections: Sequence[View], unplaced: Sequence[View], origin: Point
) -> Iterator[Item]:
    letters = {Face.FRONT: "S", Face.RIGHT: "T"}
    for view in unplaced:
        view = replace(view, corner=(origin[0] + view.corner[0], origin[1] + view.corner[1]))
        name = view.face.name
        if view.cut_at is None:
            yield from views.outside_view(view)
            if view.face is Face.BOTTOM or (view.piece.name == "lid" and not view.piece.proud):
                yield from views.inserts(view, tables.tagged_inserts(housing, view.piece))
        else:
            name = "SECTION {0}-{0}".format(letters[view.face])
            yield from views.section_view(view)
        for section in sections if view.is_plan else ():
            yield from views.cutting_plane(view, section, letters[section.face])
        yield from dimensions(housing, view)
        at = ((view.corner[0] + view.top_right[0]) / 2, _drawn_bounds(housing, view)[1] - 4)
        yield Label(name, at, 4, "center", bold=True)


def _draw_table(rows: Sequence[title_block.Line], origin: Point) -> Iterator[Item]:
    x, y = origin
    return title_block.column(rows, (x, y, x + _TEXT_WIDTH - 2, y + LINE * len(rows)))


def _draw_isometric(piece: Piece, scale: float, origin: Point) -> Iterator[Item]:
    yield from isometric(piece, origin, scale)
    at = (origin[0] + isometric_size(piece)[0] * scale / 2, origin[1] - 7)
    yield Label("ISOMETRIC, NOT TO SCALE", at, 3.2, "center", bold=True)


def _title(
    design: Design, housing: Housing, piece: Piece, scale: float, sheet: str, paper: str
) -> Iterator[Item]:
    table, name = housing.spec.table, piece.name
    material, finish = table.material, table.finish or "none"
    if piece in housing.subcarriers:
        material, finish = table.attach, "gold over nickel"
    elif not housing.spec.is_box:
        name = "carrier"
    rows = [
        [("material", material), ("finish", finish)],
        [
            ("units", "millimetres"),
            ("unless stated", "±0.10"),
            ("projection", table.projection.replace("-", " ")),
        ],
        [
            ("scale", f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"),
            ("quantity", "1"),
            ("revision", design.revision or "none"),
            ("sheet", f"{sheet}, {paper}"),
        ],
    ]
    size = _PAPERS[paper]
    yield from title_block.title_block(
        size, _TEXT_WIDTH + 2, f"{design.name}: housing, {name}", rows
    )
    at = (size[0] - BORDER - 12, BORDER + TITLE_HEIGHT * 3 / 8)
    yield from _projection_symbol(at, table.projection == "third-angle")


def _projection_symbol(middle: Point, third_angle: bool) -> Iterator[Item]:
    """A cone from the side, and from its small end: beside that end in the third angle."""
    (x, y), way = middle, 1 if third_angle else -1
    small, large = (x + 4.5 * way + along for along in (-3, 3))
    corners = [(small, y - 1.5), (large, y - 3), (large, y + 3), (small, y + 1.5)]
    yield Stroke([*corners, corners[0]], 0.25)
    yield from (Circle((x - 4.5 * way, y), radius, 0.25) for radius in (1.5, 3))
