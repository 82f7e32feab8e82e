"""Step and repeat: plates on a larger blank, with streets for the saw and marks to align it."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import shapely
from shapely import MultiPolygon
from shapely.affinity import translate

from artwork.core.geometry import GRID, Layer, Point, bar, grown, polygons, unite
from artwork.core.process import Process
from artwork.design.panel import MOST_COPIES, PanelTable
from artwork.mask.metal import Array, Artwork, Panel
from synth.errors import InputError, UnmakeableError
from synth.records import record

_LEAST_MARGIN = 1.0  # mm, to hold the marks


@record
class _Block:
    """Plates of one size, on one grid of streets."""

    entries: list[tuple[Artwork, int | None]]
    pitch: Point
    columns: int

    @property
    def open_entries(self) -> int:
        return sum(count is None for _, count in self.entries)

    @property
    def least_rows(self) -> int:
        return math.ceil(sum(count or 1 for _, count in self.entries) / self.columns)

    def counts(self, rows: int) -> list[int]:
        free = rows * self.columns - sum(count or 0 for _, count in self.entries)
        return [count or free // self.open_entries for _, count in self.entries]


def step_and_repeat(
    table: PanelTable, entries: Sequence[tuple[Artwork, int | None]], process: Process
) -> Panel:
    """Lay plates out on a blank. Entries with no count share the room that is left."""
    _require_room_for_saw(table, process)
    street, margin, (width, height) = table.street, table.margin, table.size
    blocks = []
    for size, group in groupby(sorted(entries, key=lambda e: e[0].size), lambda e: e[0].size):
        pitch = (size[0] + street, size[1] + street)
        columns = int((width - 2 * margin + street + GRID) / pitch[0])
        blocks.append(_Block(list(group), pitch, max(columns, 1)))
    needed_width = max(block.pitch[0] for block in blocks) - street + 2 * margin
    rows = [block.least_rows for block in blocks]
    if needed_width > width + GRID or _height(blocks, rows, table) > height + GRID:
        raise UnmakeableError(
            f"the plates do not fit. Make the blank {max(needed_width, width):g} × "
            f"{max(_height(blocks, rows, table), height):g} mm, or lower the counts or the margin."
        )
    _add_rows(blocks, rows, table)
    if sum(sum(block.counts(n)) for block, n in zip(blocks, rows, strict=True)) > MOST_COPIES:
        raise InputError(f'it would hold over {MOST_COPIES} plates. Give each a "count".')

    arrays = _alignment_marks(table, process)
    y = (height - _height(blocks, rows, table)) / 2 + margin
    for block, count in zip(blocks, rows, strict=True):
        columns = min(block.columns, sum(block.counts(count)))
        origin = (round((width - columns * block.pitch[0] + street) / 2, 3), round(y, 3))
        arrays += _plate_arrays(block, origin, count)
        arrays += _dicing_marks(block.pitch, origin, columns, count, table, process)
        y += count * block.pitch[1] - street + 2 * margin
    return Panel("panel", table.size, _flattened(arrays, table.size), tuple(arrays))


def _require_room_for_saw(table: PanelTable, process: Process) -> None:
    if table.margin < (margin := max(_LEAST_MARGIN, 2 * table.street, 8 * _stroke(process))):
        raise InputError(f"margin: the marks lie in it. Give at least {margin:g} mm.")
    least = process.etch_compensation + max(process.min_mask_gap, process.min_gap)
    if table.street < least:
        raise UnmakeableError(f"street: the plates' ports would join. Give at least {least:g} mm.")


def _height(blocks: list[_Block], rows: list[int], table: PanelTable) -> float:
    spans = (n * block.pitch[1] - table.street for block, n in zip(blocks, rows, strict=True))
    return sum(spans) + 2 * table.margin * len(blocks)


def _add_rows(blocks: list[_Block], rows: list[int], table: PanelTable) -> None:
    while True:
        spare = table.size[1] - _height(blocks, rows, table) + GRID
        able = [i for i, b in enumerate(blocks) if b.open_entries and b.pitch[1] <= spare]
        if not able:
            return
        rows[min(able, key=lambda i: rows[i] * blocks[i].columns / blocks[i].open_entries)] += 1


def _plate_arrays(block: _Block, origin: Point, rows: int) -> Iterator[Array]:
    """The arrays that put a block's plates on its grid. Each plate takes the next places: the rest
    of a row, whole rows, and part of one more."""
    place = 0
    for (cell, _), count in zip(block.entries, block.counts(rows), strict=True):
        while count:
            row, column = divmod(place, block.columns)
            across = min(count, block.columns - column)
            down = count // across if across == block.columns else 1
            at = (origin[0] + column * block.pitch[0], origin[1] + row * block.pitch[1])
            yield Array(cell, at, across, down, block.pitch)
            place, count = place + across * down, count - across * down


def _dicing_marks(
    pitch: Point, origin: Point, columns: int, rows: int, table: PanelTable, process: Process
) -> list[Array]:
    """The marks for the saw: a line in the margin at each end of every street's centre line."""
    half, reach = table.margin / 5, table.margin / 2 - table.street / 2
    stroke = _stroke(process)
    level = _mark("dicing-x", [bar(-half, half, stroke)], process)
    upright = _mark("dicing-y", [bar(-stroke / 2, stroke / 2, 2 * half)], process)
    x, y = (at - table.street / 2 for at in origin)
    right, top = x + columns * pitch[0], y + rows * pitch[1]
    return [
        Array(level, (x - reach, y), 2, rows + 1, (right - x + 2 * reach, pitch[1])),
        Array(upright, (x, y - reach), columns + 1, 2, (pitch[0], top - y + 2 * reach)),
    ]


def _alignment_marks(table: PanelTable, process: Process) -> list[Array]:
    """Crosses in three corners, so that the blank cannot be turned or flipped unnoticed."""
    arm, stroke, inset = table.margin / 5, _stroke(process), table.margin * 0.35
    cross = _mark("align", [bar(-arm, arm, stroke), bar(-stroke / 2, stroke / 2, 2 * arm)], process)
    right, top = (side - inset for side in table.size)
    return [Array(cross, corner) for corner in ((inset, inset), (right, inset), (inset, top))]


def _stroke(process: Process) -> float:
    return max(0.1, process.min_width)


def _mark(name: str, shapes: list[shapely.Polygon], process: Process) -> Artwork:
    finished = unite(shapes)
    mask = unite([grown(finished, process.etch_compensation / 2)])
    return Artwork(name, (0, 0), {Layer.MASK: mask, Layer.FINISHED: finished})


def _flattened(arrays: list[Array], size: Point) -> dict[Layer, MultiPolygon]:
    """The layers of all the arrays together. The outline is the blank's alone, because the marks
    show where to saw."""
    layers = {Layer.OUTLINE: unite([shapely.box(0, 0, *size)])}
    for layer in sorted({layer for array in arrays for layer in array.cell.layers} - set(layers)):
        layers[layer] = unite(
            translate(shape, *at)
            for array in arrays
            for shape in polygons(array.cell.layers.get(layer, MultiPolygon()))
            for at in array.origins
        )
    return dict(sorted(layers.items()))
