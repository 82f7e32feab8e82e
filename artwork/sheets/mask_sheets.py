"""Mask sheets: one sheet with a title block, or tiles with their marks in the margin."""

import math
from itertools import product
from typing import Literal

import shapely

from artwork.core.geometry import Bounds, Point
from artwork.design.mask import CALIBRATION_LINES, ISO_PAPERS, PAPERS, MaskTable
from artwork.sheets.enlarged_mask import EnlargedMask
from artwork.sheets.legend import BLOCK_WIDTH, Legend
from artwork.sheets.page import Fill, Item, Label, Page, Stroke, arrow, frame
from artwork.sheets.seams import OVERLAP, SeamCosts, Seams
from synth.errors import UnmakeableError
from synth.records import record

MOST_TILES = 400

_UNPRINTABLE = 5.0  # mm at the edge of the paper
_BAND = 6.0  # around the artwork, for rulers and registration marks
_SIDE = _UNPRINTABLE + _BAND
_TILE_FOOT = _SIDE + 12.7
_MAP = (24.0, 10.0)
_ALIGNS: tuple[Literal["left", "right"], ...] = ("left", "right")


@record
class _Tiling:
    """The seams that cut an enlarged mask into tiles of one paper size."""

    paper: Point
    x: Seams
    y: Seams

    @property
    def columns(self) -> int:
        return self.x.tiles

    @property
    def rows(self) -> int:
        return self.y.tiles

    @property
    def cost(self) -> tuple[int, int]:
        return len(self.x.unavoidable + self.y.unavoidable), self.columns * self.rows


def _tile_window(paper: Point) -> Bounds:
    return _SIDE, _TILE_FOOT, paper[0] - _SIDE, paper[1] - _SIDE


def _step(paper: Point) -> Point:
    """The greatest distance between two seams, along x and along y."""
    left, bottom, right, top = _tile_window(paper)
    return right - left - OVERLAP, top - bottom - OVERLAP


def _require_few(tiles: int, scale: float, paper: str) -> None:
    if tiles > MOST_TILES:
        raise UnmakeableError(
            f"mask: {scale:g}:1 takes at least {tiles} sheets of {paper}, over "
            f"the limit of {MOST_TILES}. Use larger paper or a smaller scale."
        )


def sheets(enlarged: EnlargedMask, legend: Legend, mask: MaskTable, scale: float) -> list[Page]:
    """The mask on the smallest allowed paper that holds it, or on tiles if none does."""
    names = list(ISO_PAPERS) if mask.paper == "auto" else [mask.paper]
    papers = [oriented for name in names for oriented in (PAPERS[name], PAPERS[name][::-1])]
    for paper in papers:
        window = (_SIDE, _SIDE + legend.block_height + 2, paper[0] - _SIDE, paper[1] - _SIDE)
        if enlarged.size[0] <= window[2] - window[0] and enlarged.size[1] <= window[3] - window[1]:
            return [
                Page(paper, _single_sheet(enlarged, legend, window), _stretch(paper, mask, scale))
            ]

    _require_few(math.ceil(math.prod(enlarged.plate) / math.prod(papers[-1])), scale, names[-1])
    along_x, along_y = (SeamCosts.of(enlarged, axis) for axis in (0, 1))
    tilings = (
        _Tiling(paper, along_x.cheapest(_step(paper)[0]), along_y.cheapest(_step(paper)[1]))
        for paper in papers[-2:]
    )
    tiling = min(tilings, key=lambda each: each.cost)
    _require_few(tiling.columns * tiling.rows, scale, names[-1])
    enlarged = enlarged.with_legend_clear_of(tiling.x.trims[1:-1], OVERLAP / 2)
    stretch = _stretch(tiling.paper, mask, scale)
    return [
        Page(tiling.paper, _tile(enlarged, legend, tiling, column, row), stretch)
        for row, column in product(range(tiling.rows), range(tiling.columns))
    ]


def calibration_page(paper: Point) -> Page:
    """A page with a frame of known size, from which a printer's scale errors are measured."""
    (across, along), (x, y) = CALIBRATION_LINES, (paper[0] / 2, paper[1] / 2)
    left, bottom = x - across / 2, y - along / 2
    right, top = left + across, bottom + along
    items: list[Item] = [frame((left, bottom, right, top), 0.1)]
    items += arrow((left, bottom + 15), (right, bottom + 15))
    items += arrow((right - 15, bottom), (right - 15, top))
    items.append(Label(f"X = {across:g} mm", (x, bottom + 17), 5, "center", bold=True))
    items.append(Label(f"Y = {along:g} mm", (right - 17, y), 5, "center", upright=True, bold=True))
    items.append(Label("Printer calibration", (left + 8, top - 16), 6, bold=True))
    steps = [
        "1. Print this page at 100 %, on the printer and the film",
        "    that you will use for the masks.",
        "2. Measure X and Y between the centres of the frame's lines.",
        "3. Put what you measure in the design file:",
        "",
        "    [mask]",
        f'    calibration = {{ x = "{across:.1f} mm", y = "{along:.1f} mm" }}',
        "",
        "The rulers of every sheet then print true on this printer.",
    ]
    items += [
        Label(text, (left + 8, top - 28 - 6 * n), 3.5) for n, text in enumerate(steps) if text
    ]
    return Page(paper, items)


def _stretch(paper: Point, mask: MaskTable, scale: float) -> Point:
    """The page's scale factors in x and y, for the printer's calibration and for mirroring."""
    x, y = mask.calibration.correction if mask.calibration else (1.0, 1.0)
    if paper[0] > paper[1]:
        x, y = y, x  # the printer turns a landscape page, and its errors stay with the paper
    return -x if mask.mirrored(scale) else x, y


def _single_sheet(enlarged: EnlargedMask, legend: Legend, window: Bounds) -> list[Item]:
    left, bottom, right, top = window
    x0, y0, x1, y1 = enlarged.extent
    origin = ((left + right - x0 - x1) / 2, (bottom + top - y0 - y1) / 2)
    block = legend.block(right - BLOCK_WIDTH, _SIDE)
    return [*enlarged.clipped(window, origin), *_rulers(window), *block]


def _tile(
    enlarged: EnlargedMask, legend: Legend, tiling: _Tiling, column: int, row: int
) -> list[Item]:
    """One tile with its rulers, trim marks and legend. Rows are counted from the top."""
    left, bottom, right, top = window = _tile_window(tiling.paper)
    xs, ys = tiling.x.trims[column:][:2], tiling.y.trims[tiling.rows - 1 - row :][:2]
    origin = (left + OVERLAP / 2 - xs[0], bottom + OVERLAP / 2 - ys[0])
    far = (origin[0] + xs[1], origin[1] + ys[1])
    pane = (left, bottom, far[0] + OVERLAP / 2, far[1] + OVERLAP / 2)
    items = [*enlarged.clipped(pane, origin), *_rulers(window, far)]
    middle, along = _BAND / 2, []
    # Each trim line is marked at both ends, and named for where it crosses the plate.
    for trim, inwards, align in zip(xs, (4, -4), _ALIGNS, strict=True):
        x, text = origin[0] + trim, f"x = {trim / enlarged.scale:.4f}"
        items += _cross((x, bottom - middle)) + _cross((x, top + middle))
        items.append(Label(text, (x + inwards, bottom - middle - 0.7), 2, align))
        along += [text] * (trim in tiling.x.unavoidable)
    for trim, inwards, align in zip(ys, (4, -4), _ALIGNS, strict=True):
        y, text = origin[1] + trim, f"y = {trim / enlarged.scale:.4f}"
        items += _cross((left - middle, y)) + _cross((right + middle, y))
        items.append(Label(text, (right + middle + 0.7, y + inwards), 2, align, upright=True))
        along += [text] * (trim in tiling.y.unavoidable)
    name = f"Tile {row * tiling.columns + column + 1} of {tiling.columns * tiling.rows}"
    if along:
        name += f"  ·  MEASURE AT {' and '.join(along)}: no seam here avoids every strip and gap"
    items += legend.strip(name, (left, _UNPRINTABLE + 0.6), right - left - _MAP[0] - 2)
    return items + _tile_map(tiling, column, row, (right, _UNPRINTABLE))


def _cross(at: Point) -> list[Item]:
    (x, y), arm = at, _BAND / 2 - 0.5
    return [Stroke([(x - arm, y), (x + arm, y)], 0.1), Stroke([(x, y - arm), (x, y + arm)], 0.1)]


def _tile_map(tiling: _Tiling, column: int, row: int, lower_right: Point) -> list[Item]:
    """A small map of all the tiles, with this one shaded."""
    side = min(_MAP[0] / tiling.columns, _MAP[1] / tiling.rows)
    left, top = lower_right[0] - side * tiling.columns, lower_right[1] + side * tiling.rows

    def cell(i: int, j: int) -> Bounds:
        return left + i * side, top - (j + 1) * side, left + (i + 1) * side, top - j * side

    grid = [frame(cell(i, j), 0.1) for i in range(tiling.columns) for j in range(tiling.rows)]
    return [*grid, Fill(shapely.box(*cell(column, row)), "0.55")]


def _rulers(window: Bounds, crosses: Point = (math.inf, math.inf)) -> list[Item]:
    """Rulers above the artwork and to its left, in millimetres on the paper. They leave room for
    a trim cross at this x and at this y."""
    left, bottom, right, top = window
    items: list[Item] = []
    for upright, low, high in ((False, left, right), (True, bottom, top)):
        length = min(int((high - low - 30) / 50) * 50, 500)
        start = (low + high - length) / 2

        def point(along: float, out: float, upright: bool = upright, start: float = start) -> Point:
            return (left - out, start + along) if upright else (start + along, top + out)

        comb = []
        for mm in range(0, length + 1, 5):
            tick = 1 if abs(start + mm - crosses[upright]) < 3 else 2 if mm % 10 else 3
            comb += [point(mm, 1), point(mm, tick), point(mm, 1)]
        items.append(Stroke(comb, 0.1))
        for mm in range(0, length + 1, 50):
            text = f"{mm} mm" if mm == length else str(mm)
            if abs(start + mm - crosses[upright]) > 6:
                items.append(Label(text, point(mm, 3.7), 2.4, "center", upright))
    return items
