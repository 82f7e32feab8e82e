"""The pages of a plate's dimensioned drawing: a tagged plan, and a table of its features."""

from collections.abc import Iterator, Sequence

import numpy as np
from shapely.affinity import affine_transform

from artwork.core.geometry import Layer, Point, polygons
from artwork.mask.metal import Drawing
from artwork.product import Product, geometry_hash
from artwork.sheets.balloons import balloon
from artwork.sheets.features import Feature, features
from artwork.sheets.page import Dimension, Fill, Item, Label, Page, Scaled, Stroke, frame

LEVEL_COLOURS = {Layer.RESISTOR: "#7a4a2b", Layer.DIELECTRIC: "#a9d3c2", Layer.BRIDGE: "#3f6fb5"}

_PAPER = (420.0, 297.0)  # A3
_PLAN = (42.0, 66.0, 250.0, 280.0)
_TABLE_LEFT, _TABLE_TOP, _ROW, _ROWS = 262.0, 282.0, 5.0, 46
_COLUMNS = (7.0, 10.0, 42.0, 80.0, 102.0, 123.0, 145.0)  # where each column is aligned
_SCALES = [step * 10.0**power for power in (1, 0, -1) for step in (8, 5, 4, 2.5, 2, 1)]
_ORDINATE_PITCH = 3.4


def dimensioned(product: Product, drawing: Drawing) -> Scaled:
    """A plate's dimensioned drawing on A3, at the largest standard scale that fits."""
    room = (_PLAN[2] - _PLAN[0], _PLAN[3] - _PLAN[1])
    scale = next(s for s in _SCALES if all(np.multiply(drawing.size, s) <= room))
    origin = (_PLAN[0], _PLAN[1] + (room[1] - drawing.size[1] * scale) / 2)
    rows = list(features(drawing.layout))
    starts = range(0, len(rows), _ROWS)
    pages = []
    for number, start in enumerate(starts):
        items = [*_table(rows[start : start + _ROWS], start, product)]
        items += _title(product, drawing, scale, f"sheet {number + 1} of {len(starts)}")
        items += _plan(drawing, rows[start : start + _ROWS], start, scale, origin)
        pages.append(Page(_PAPER, items))
    return Scaled(pages, scale, origin)


def _plan(
    drawing: Drawing, rows: Sequence[Feature], first: int, scale: float, origin: Point
) -> Iterator[Item]:
    """The plate's top view with its sizes, its ordinates and a balloon for each of `rows`."""
    shapes = {
        layer: affine_transform(shape, [scale, 0, 0, scale, *origin])
        for layer, shape in drawing.layers.items()
    }
    left, bottom, right, top = shapes[Layer.OUTLINE].bounds
    yield Fill(shapes[Layer.OUTLINE], "white", Layer.OUTLINE.name)
    yield Fill(shapes[Layer.MASK], "0.2", Layer.MASK.name)
    yield Fill(shapes[Layer.FINISHED], "0.65", Layer.FINISHED.name)
    for layer, colour in LEVEL_COLOURS.items():
        if layer in shapes:
            yield Fill(shapes[layer], colour, layer.name)
    yield Fill(shapes[Layer.VIA], "black", Layer.VIA.name)
    for span in (span for placed in drawing.layout.parts for span in placed.crossovers):
        if span.kind == "wire":
            yield Stroke(
                [(origin[0] + x * scale, origin[1] + y * scale) for x, y in span.ends], 0.3
            )
    yield frame((left, bottom, right, top), 0.3)
    yield Dimension((left, bottom), (right, bottom), bottom - 24, f"{drawing.size[0]:.3f}", gap=22)
    yield Dimension((left, bottom), (left, top), left - 24, f"{drawing.size[1]:.3f}", True, gap=22)

    named = {row.part for row in rows}
    points = [
        point
        for placed in drawing.layout.parts
        if placed.part.name in named
        for point in (*placed.points, *placed.vias)
    ]
    for axis in (0, 1):
        values = sorted({0.0, round(drawing.size[axis], 3), *(round(p[axis], 3) for p in points)})
        yield from _ordinates(values, axis, scale, origin)

    taken = [*polygons(shapes[Layer.MASK]), shapes[Layer.OUTLINE].boundary]
    for number, row in enumerate(rows, first + 1):
        target = (origin[0] + row.at[0] * scale, origin[1] + row.at[1] * scale)
        yield from balloon(str(number), target, taken, (left, bottom, _TABLE_LEFT - 4, _PAPER[1]))


def _ordinates(values: list[float], axis: int, scale: float, origin: Point) -> Iterator[Item]:
    """The ordinate dimensions along one edge. Labels that would overlap are spread out on bent
    leaders."""
    true = origin[axis] + np.array(values) * scale
    steps = np.arange(len(true)) * _ORDINATE_PITCH
    pushed_up = np.maximum.accumulate(true - steps) + steps
    pushed_down = np.minimum.accumulate((true - steps)[::-1])[::-1] + steps

    def point(along: float, out: float) -> Point:
        return (origin[0] - out, along) if axis else (along, origin[1] - out)

    for value, at, shown in zip(values, true, (pushed_up + pushed_down) / 2, strict=True):
        yield Stroke([point(at, 0.6), point(at, 2.5), point(shown, 6), point(shown, 7)], 0.1)
        baseline = shown - 0.9 if axis else shown + 0.9
        yield Label(f"{value:.3f}", point(baseline, 7.6), 2.5, "right", upright=not axis)


def _table(rows: Sequence[Feature], first: int, product: Product) -> Iterator[Item]:
    """The table of features, each with its finished size and its size on the mask."""
    etch = product.design.process.etch_compensation
    lines = [["", "", "", "Width", "Width", "Length", "Length"]]
    lines += [["Tag", "Part", "Feature", "finished", "on mask", "finished", "on mask"]]
    for number, row in enumerate(rows, first + 1):
        sizes = [row.width, row.width + row.width_growth * etch]
        sizes += [] if row.length is None else [row.length, row.length + row.length_growth * etch]
        lines.append([str(number), row.part, row.what, *(f"{size:.4f}" for size in sizes)])
    for number, line in enumerate(lines):
        y = _TABLE_TOP - _ROW * (number + 1)
        for column, text in enumerate(line):
            at = (_TABLE_LEFT + _COLUMNS[column], y + 1.5)
            if text:
                align = "left" if column in (1, 2) else "right"
                yield Label(text, at, 2.8, align, bold=number < 2, room={1: 30, 2: 27}.get(column))  # type: ignore[arg-type]
        if number:
            yield Stroke(
                [(_TABLE_LEFT, y), (_TABLE_LEFT + _COLUMNS[-1] + 1, y)],
                0.3 if number == 1 else 0.05,
            )


def _title(product: Product, drawing: Drawing, scale: float, sheet: str) -> list[Item]:
    design = product.design
    facts = [
        f"Scale {scale:g}:1 on A3",
        f"revision {design.revision or 'none'}",
        f"geometry {geometry_hash(drawing)}",
        f"etch compensation {design.process.etch_compensation:g} mm",
        f"verdict: {product.verdict.value}",
        sheet,
    ]
    note = (
        "NOT A MASK. Millimetres, seen from the metal side. Finished metal is grey, and what the "
        "mask adds is dark. Strips are measured along their centre lines, to the centres of "
        "corners, junctions, vias and chip lands."
    )
    return [
        frame((10, 10, 410, 287), 0.35),
        frame((10, 10, 410, 32), 0.35),
        Label(f"{design.name}: {drawing.name}, layout", (13, 25), 5, bold=True, room=394),
        Label("  ·  ".join(facts), (13, 19), 3.2, room=394),
        Label(note, (13, 13.5), 2.8, room=394),
    ]
