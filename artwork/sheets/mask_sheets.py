"""Mask sheets: one sheet with a title block, or tiles with their marks in the margin."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from artwork.core.geometry import Bounds, Point
from artwork.design.mask import CALIBRATION_LINES, ISO_PAPERS, PAPERS, MaskTable
from artwork.sheets.enlarged_mask import EnlargedMask
from artwork.sheets.legend import BLOCK_WIDTH, Legend
from artwork.sheets.page import Fill, Item, Label, Page, Stroke, arrow, frame
from synth.errors import UnmakeableError

MOST_TILES = 400

_UNPRINTABLE = 5.0  # mm at the edge of the paper
_BAND = 6.0  # around the artwork, for rulers and registration marks
_SIDE = _UNPRINTABLE + _BAND
_TILE_FOOT = _SIDE + 10
_OVERLAP = 6.0
_MAP = (24.0, 10.0)


@dataclass(frozen=True)
class _Tiling:
    """How many columns and rows of one paper size it takes to cover an enlarged mask."""

    paper: Point
    columns: int
    rows: int

    @staticmethod
    def of(paper: Point, enlarged: EnlargedMask) -> "_Tiling":
        steps = _Tiling(paper, 1, 1).step
        columns, rows = (
            math.ceil((side - _OVERLAP) / step - 1e-9)
            for side, step in zip(enlarged.size, steps, strict=True)
        )
        return _Tiling(paper, columns, rows)

    @property
    def window(self) -> Bounds:
        return _SIDE, _TILE_FOOT, self.paper[0] - _SIDE, self.paper[1] - _SIDE

    @property
    def step(self) -> Point:
        left, bottom, right, top = self.window
        return right - left - _OVERLAP, top - bottom - _OVERLAP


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

    tiling = min((_Tiling.of(p, enlarged) for p in papers[-2:]), key=lambda t: t.columns * t.rows)
    if tiling.columns * tiling.rows > MOST_TILES:
        raise UnmakeableError(
            f"mask: {scale:g}:1 takes {tiling.columns * tiling.rows} sheets of {names[-1]}, over "
            f"the limit of {MOST_TILES}. Use larger paper or a smaller scale."
        )
    seams = [_seams(enlarged, tiling, axis) for axis in (0, 1)]
    return [
        Page(
            tiling.paper,
            _tile(enlarged, legend, tiling, seams, column, row, scale),
            _stretch(tiling.paper, mask, scale),
        )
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
    origin = ((left + right - enlarged.plate[0]) / 2, (bottom + top - enlarged.plate[1]) / 2)
    block = legend.block(right - BLOCK_WIDTH, _SIDE)
    return [*enlarged.clipped(window, origin), *_rulers(window), *block]


def _seams(enlarged: EnlargedMask, tiling: _Tiling, axis: int) -> list[float]:
    """The positions of the trim lines along one axis. Where there is paper to spare, they are
    shifted to cross as little metal as they can."""
    count, step = (tiling.columns, tiling.rows)[axis], tiling.step[axis]
    centred = enlarged.plate[axis] / 2 + step * (np.arange(count + 1) - count / 2)
    spare = int((count * step + _OVERLAP - enlarged.size[axis]) / 2)

    def metal_crossed(shift: int) -> tuple[int, int]:
        strips = [(at - _OVERLAP / 2, -1e3, at + _OVERLAP / 2, 1e6) for at in centred[1:-1] + shift]
        boxes = [
            shapely.box(b, a, d, c) if axis else shapely.box(a, b, c, d) for a, b, c, d in strips
        ]
        return round(sum((enlarged.metal & box).area for box in boxes)), abs(shift)

    shifts = {0, *np.linspace(-spare, spare, 21).astype(int)}
    return list(centred + min(sorted(shifts), key=metal_crossed))


def _tile(
    enlarged: EnlargedMask,
    legend: Legend,
    tiling: _Tiling,
    seams: list[list[float]],
    column: int,
    row: int,
    scale: float,
) -> list[Item]:
    """One tile with its rulers, trim marks and legend. Rows are counted from the top."""
    left, bottom, right, top = window = tiling.window
    origin = (
        left + _OVERLAP / 2 - seams[0][column],
        bottom + _OVERLAP / 2 - seams[1][tiling.rows - 1 - row],
    )
    items = [*enlarged.clipped(window, origin), *_rulers(window)]
    middle = _BAND / 2
    # Each trim line is marked at both ends, and named for where it crosses the plate.
    for x, inwards in ((left + _OVERLAP / 2, 1), (right - _OVERLAP / 2, -1)):
        items += _cross((x, bottom - middle)) + _cross((x, top + middle))
        text, at = f"x = {(x - origin[0]) / scale:.4f}", (x + 4 * inwards, bottom - middle - 0.7)
        items.append(Label(text, at, 2, "left" if inwards > 0 else "right"))
    for y, inwards in ((bottom + _OVERLAP / 2, 1), (top - _OVERLAP / 2, -1)):
        items += _cross((left - middle, y)) + _cross((right + middle, y))
        text, at = f"y = {(y - origin[1]) / scale:.4f}", (right + middle + 0.7, y + 4 * inwards)
        items.append(Label(text, at, 2, "left" if inwards > 0 else "right", upright=True))
    number = f"Tile {row * tiling.columns + column + 1} of {tiling.columns * tiling.rows}"
    items += legend.strip(number, (left, _UNPRINTABLE + 0.6), right - left - _MAP[0] - 2)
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


def _rulers(window: Bounds) -> list[Item]:
    """Rulers above the artwork and to its left, in millimetres on the paper."""
    left, bottom, right, top = window
    items: list[Item] = []
    for upright, low, high in ((False, left, right), (True, bottom, top)):
        length = min(int((high - low - 30) / 50) * 50, 500)
        start = (low + high - length) / 2

        def point(along: float, out: float, upright: bool = upright, start: float = start) -> Point:
            return (left - out, start + along) if upright else (start + along, top + out)

        comb = []
        for mm in range(0, length + 1, 5):
            comb += [point(mm, 1), point(mm, 2 if mm % 10 else 3), point(mm, 1)]
        items.append(Stroke(comb, 0.1))
        for mm in range(0, length + 1, 50):
            text = f"{mm} mm" if mm == length else str(mm)
            items.append(Label(text, point(mm, 3.7), 2.4, "center", upright))
    return items
