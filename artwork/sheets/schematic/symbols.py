"""schemdraw's symbols as strokes and fills, so that they go on a page like all else."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from typing import Any, Literal

import shapely

from artwork.core.geometry import Point, disc
from artwork.core.pose import Pose
from artwork.sheets.page import Circle, Fill, Stroke

Kind = Literal[
    "resistor", "capacitor", "inductor", "line", "coupled", "taper", "fan", "box", "wire",
    "npn", "fet", "port", "supply", "pad", "ground", "dot", "open",
]  # fmt: skip

PEN = 0.25
_UNIT = 7.0  # mm to one of schemdraw's units, which is the length of a resistor
_MATPLOTLIB_BACKEND = "schemdraw.backends.mpl"


@dataclass
class Figure:
    """A symbol in mm. It is entered at the origin along x."""

    exit: Point
    common: Point | None = None  # a transistor's emitter or source
    lines: list[list[Point]] = field(default_factory=list)
    rings: list[tuple[Point, float]] = field(default_factory=list)
    solids: list[shapely.Polygon] = field(default_factory=list)

    def at(self, pose: Pose) -> Iterator[Stroke | Circle | Fill]:
        yield from (Stroke(list(map(pose.point, line)), PEN) for line in self.lines)
        yield from (Circle(pose.point(centre), radius, PEN) for centre, radius in self.rings)
        yield from (Fill(pose.shape(solid)) for solid in self.solids)


@cache
def figures() -> dict[Kind, Figure]:
    with _without_pyplot():
        import schemdraw

        elm: Any = schemdraw.elements  # many of its constructors have no types

        def outline(*paths: list[Point], length: float = 1.0) -> Any:
            element = elm.Element()
            element.segments += map(schemdraw.Segment, paths)
            element.anchors["end"] = (length, 0.0)
            return element

        def bar(left: float, right: float, y: float, half: float) -> list[Point]:
            corners = [(left, y - half), (right, y - half), (right, y + half), (left, y + half)]
            return [*corners, corners[0]]

        turns = (math.radians(degrees) for degrees in range(-35, 36, 7))
        arc = [(math.cos(turn), math.sin(turn)) for turn in turns]
        drawn: dict[Kind, Any] = {
            "resistor": elm.ResistorIEEE().length(1),
            "capacitor": elm.Capacitor().length(1),
            "inductor": elm.Inductor2().length(1.2),
            "wire": elm.Line().length(1),
            "line": elm.ResistorIEC().length(1).scaley(0.8),
            "box": outline(bar(0, 1.4, 0, 0.45), length=1.4),
            "coupled": outline(
                bar(0.2, 1.4, 0.2, 0.12),
                bar(0.2, 1.4, -0.2, 0.12),
                [(0, 0), (0, -0.2), (0.2, -0.2)],
                [(1.4, 0.2), (1.6, 0.2), (1.6, 0)],
                length=1.6,
            ),
            "taper": outline([(0, -0.1), (1, -0.28), (1, 0.28), (0, 0.1), (0, -0.1)]),
            "fan": outline([(0, 0), *arc, (0, 0)]),
            "pad": outline(bar(0, 0.36, 0, 0.18), length=0.36),
            "npn": elm.BjtNpn(circle=True).anchor("base"),
            "fet": elm.JFetN(circle=True).reverse().anchor("gate"),
            "port": elm.CoaxConnect(radius=0.3).anchor("W"),
            "supply": elm.Vdd().theta(-90),
            "ground": elm.Ground().theta(90),
            "dot": elm.Dot(),
            "open": elm.Dot(open=True),
        }
        return {kind: _figure(schemdraw, element) for kind, element in drawn.items()}


@contextmanager
def _without_pyplot() -> Iterator[None]:
    """Import schemdraw as where matplotlib is absent, and forget it afterwards.

    It would otherwise import pyplot and start a window toolkit, which takes longer than a whole
    schematic. A program that imports it later gets a copy with all of its backends.
    """
    if "schemdraw" in sys.modules:
        yield
        return
    sys.modules[_MATPLOTLIB_BACKEND] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.split(".")[0] == "schemdraw"]:
            del sys.modules[name]


def _figure(schemdraw: Any, element: Any) -> Figure:
    drawing = schemdraw.Drawing(canvas="svg", show=False)
    drawing.add(element)
    pins = {name: _mm(at) for name, at in element.absanchors.items()}
    leaves = next(pins[name] for name in ("collector", "drain", "end", "xy") if name in pins)
    figure = Figure(leaves, pins.get("emitter") or pins.get("source"))
    for segment in drawing.get_segments():
        if isinstance(segment, schemdraw.SegmentCircle):
            centre, radius = _mm(segment.center), _UNIT * segment.radius
            if segment.fill is True:
                figure.solids.append(disc(centre, 2 * radius))
            else:
                figure.rings.append((centre, radius))
            continue
        # NaN lifts the pen.
        pieces = groupby(map(_mm, segment.path), lambda at: math.isfinite(at[0]))
        lines = [list(points) for drawn, points in pieces if drawn]
        figure.lines += [line for line in lines if len(set(line)) > 1]
        if segment.arrow:
            (x0, y0), (x1, y1) = lines[-1][-2:]
            back, half = -_UNIT * segment.arrowlength, _UNIT * segment.arrowwidth / 2
            tip = Pose(x1, y1, math.degrees(math.atan2(y1 - y0, x1 - x0)))
            figure.solids.append(tip.shape(shapely.Polygon([(0, 0), (back, half), (back, -half)])))
    return figure


def _mm(at: Any) -> Point:
    return round(_UNIT * at[0], 6), round(_UNIT * at[1], 6)
