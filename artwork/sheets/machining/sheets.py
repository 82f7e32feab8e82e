"""A sheet for each piece, in third-angle projection, from which alone it can be made."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from artwork.core.geometry import Point
from artwork.design.model import Design
from artwork.housing.body import Housing
from artwork.housing.solid import Face, Piece
from artwork.sheets import title_block
from artwork.sheets.machining import views, words
from artwork.sheets.machining.dimensions import dimensions
from artwork.sheets.machining.views import View
from artwork.sheets.page import Item, Label, Page, Scaled

_PAPERS = {"A3": (420.0, 297.0), "A2": (594.0, 420.0)}
_SCALES = (4, 3, 2.5, 2, 1.5, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01)
_WORDS = 168.0  # the width of the tables and the title block
_BESIDE, _FIRST, _LAST = 27.0, 15.0, 14.0  # between columns, and outside the outer ones


@dataclass(frozen=True)
class _Cell:
    row: int
    column: int
    face: Face
    cut_at: float | None = None


def housing_drawing(design: Design, housing: Housing) -> Scaled:
    body = housing.body
    scale = next((s for s in _SCALES if _arranged(housing, body, s, "A2")), _SCALES[-1])
    pages, origin = [], (0.0, 0.0)
    for number, piece in enumerate(housing.pieces, 1):
        paper = "A3" if piece is not body and _arranged(housing, piece, scale, "A3") else "A2"
        placed = _arranged(housing, piece, scale, paper)
        width, height = _PAPERS[paper]
        right, top = width - title_block.BORDER, height - title_block.BORDER
        room = (
            right - _WORDS,
            title_block.BORDER + title_block.TITLE_HEIGHT + 2,
            right - 2,
            top - 2,
        )
        sheet = f"{number} of {len(housing.pieces)}, {paper}"
        items = [
            *_views(housing, placed),
            *title_block.column(words.lines(housing, piece, _WORDS), room),
            *_title(design, housing, piece, scale, sheet, (width, height)),
        ]
        pages.append(Page((width, height), items))
        if piece is body:
            origin = placed[0].corner
    return Scaled(pages, scale, origin)


def _cells(housing: Housing, piece: Piece) -> list[_Cell]:
    """The plan first."""
    worked = piece.worked_faces
    if piece is not housing.body:
        [face] = worked
        return [_Cell(face is Face.BOTTOM, 0, face), _Cell(face is Face.TOP, 0, Face.FRONT)]
    first = housing.seats[0]
    left, front, right, back = first.pocket
    axes = [jack.bore.at[0] for jack in housing.jacks if jack.face.axis == 0]
    y = first.transistor[1] if first.transistor else next(iter(axes), (front + back) / 2)
    holes = [each.hole.at[0] for each in housing.feedthroughs if each.plate == first.name]
    x = next(iter(holes), (3 * left + 7 * right) / 10)
    cells = [_Cell(0, 1, Face.TOP), _Cell(1, 0, Face.LEFT), _Cell(1, 1, Face.FRONT)]
    cells += [_Cell(1, 2, Face.RIGHT), _Cell(3, 1, Face.FRONT, y), _Cell(3, 2, Face.RIGHT, x)]
    optional = (_Cell(2, 1, Face.BOTTOM), _Cell(4, 1, Face.BACK))
    return cells + [cell for cell in optional if cell.face in worked]


def _arranged(housing: Housing, piece: Piece, scale: float, paper: str) -> list[View]:
    """Empty if the views do not fit at a scale that could be smaller."""
    cells, groups = _cells(housing, piece), words.groups(piece)
    widths: dict[int, float] = {}
    heights: dict[int, list[float]] = {}  # above a row, of it, and below it
    for cell in cells:
        width, height = (side * scale for side in cell.face.extent(piece.size))
        callouts = sum(group.face is cell.face for group in groups) * (cell.cut_at is None)
        room = [6 + views.CALLOUT * callouts, height, _below(housing, piece, cell) + 4]
        widths[cell.column] = width
        heights[cell.row] = list(map(max, heights.get(cell.row, room), room))
    spare_x = _PAPERS[paper][0] - 2 * title_block.BORDER - _WORDS - _FIRST - _LAST
    spare_x -= sum(widths.values()) + _BESIDE * (len(widths) - 1)
    spare_y = _PAPERS[paper][1] - 2 * title_block.BORDER - 4 - sum(map(sum, heights.values()))
    if min(spare_x, spare_y) < 0 and scale > _SCALES[-1]:
        return []
    gap_x, gap_y = spare_x / (len(widths) + 1), spare_y / (len(heights) + 1)
    columns, rows = sorted(widths), sorted(heights, reverse=True)
    lefts = accumulate((widths[c] + _BESIDE + gap_x for c in columns), initial=_FIRST + gap_x)
    bottoms = accumulate((sum(heights[r]) + gap_y for r in rows), initial=2 + gap_y)
    x = {column: title_block.BORDER + left for column, left in zip(columns, lefts, strict=False)}
    y = {r: title_block.BORDER + low + heights[r][2] for r, low in zip(rows, bottoms, strict=False)}
    return [View(piece, c.face, (x[c.column], y[c.row]), scale, c.cut_at) for c in cells]


def _below(housing: Housing, piece: Piece, cell: _Cell) -> float:
    """From a view down to its name."""
    flanged = cell.cut_at is None and any(jack.face is cell.face for jack in housing.jacks)
    tiers = 1 if piece is not housing.body else 3 if cell.face is Face.TOP else 1 + flanged
    return views.TIER * tiers + 9


def _views(housing: Housing, placed: list[View]) -> Iterator[Item]:
    piece, letters = placed[0].piece, iter("ST")
    groups = words.groups(piece)
    for view, cell in zip(placed, _cells(housing, piece), strict=True):
        name = view.face.name
        if view.cut_at is None:
            yield from views.outside_view(view, groups)
        else:
            letter = next(letters)
            name = f"SECTION {letter}-{letter}"
            yield from views.section_view(view)
            yield from views.cutting_plane(placed[0], view, letter)
        yield from dimensions(housing, view)
        at = (
            (view.corner[0] + view.top_right[0]) / 2,
            view.corner[1] - _below(housing, piece, cell),
        )
        yield Label(name, at, 4, "center", bold=True)


def _title(
    design: Design, housing: Housing, piece: Piece, scale: float, sheet: str, paper: Point
) -> Iterator[Item]:
    table = housing.spec.table
    name = piece.name if housing.spec.is_box else "carrier"
    rows = [
        [("material", table.material), ("finish", table.finish or "none")],
        [
            ("units", "millimetres"),
            ("unless stated", "±0.10; holes placed ±0.05"),
            ("finished size", "{:.2f} × {:.2f} × {:.2f}".format(*piece.size)),
        ],
        [
            ("scale", f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"),
            ("projection", "third angle"),
            ("quantity", "1"),
            ("revision", design.revision or "none"),
            ("sheet", sheet),
        ],
    ]
    return title_block.title_block(paper, _WORDS + 2, f"{design.name}: housing, {name}", rows)
