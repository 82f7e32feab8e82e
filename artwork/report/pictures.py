"""PNG pictures that show where a check failed, or where two geometries differ."""

import io
import math
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from shapely.geometry.base import BaseGeometry

from artwork.checks.comparison import Comparison
from artwork.checks.finding import Finding
from artwork.core.geometry import Layer, Point, polygons
from artwork.mask.metal import Drawing
from artwork.sheets.page_pdf import outline_path, own_settings

_RED, _BLUE, _GOLD = "#d62718", "#1565c0", "#b8860b"
_MOST_PANELS, _MOST_MARKS = 12, 20


def findings_picture(drawings: Sequence[Drawing], findings: Sequence[Finding]) -> bytes:
    """A PNG of each plate that fails a check, with its findings marked and numbered."""
    failing = [d for d in drawings if any(f.plate == d.name for f in findings)][:_MOST_PANELS]
    with own_settings():
        figure, panels = _panels(len(failing))
        for axes, drawing in zip(panels, failing, strict=True):
            colours = {
                Layer.OUTLINE: "#f4f1e8",
                Layer.MASK: "0.25",
                Layer.FINISHED: _GOLD,
                Layer.VIA: "k",
            }
            for layer, colour in colours.items():
                _paint(axes, drawing.layers[layer], colour)
            lines = []
            for number, found in enumerate(
                [f for f in findings if f.plate == drawing.name][:_MOST_MARKS], 1
            ):
                if found.at:
                    _mark(axes, found.at, number)
                if found.elsewhere:
                    axes.plot(*zip(*found.elsewhere, strict=True), "o", color=_RED, mfc="none")
                lines += textwrap.wrap(
                    f"{number}  {found.name}: {found.problem}", 90, subsequent_indent="    "
                )
            axes.set_title(drawing.name)
            axes.set_xlabel("\n".join(lines), loc="left", multialignment="left", fontsize=8)
        return _png(figure)


def overlay_picture(comparison: Comparison, first: str, second: str) -> bytes:
    """A PNG of each layer that differs, coloured by which of the two geometries has the metal."""
    shown = comparison.layers[:_MOST_PANELS]
    with own_settings():
        figure, panels = _panels(len(shown) or 1)
        for axes, found in zip(panels, shown, strict=False):
            _paint(axes, found.first, _RED)
            _paint(axes, found.second, _BLUE)
            _paint(axes, found.first & found.second, "0.75")
            for number, patch in enumerate(found.patches[:_MOST_MARKS], 1):
                _mark(axes, patch.at, number, _RED if patch.only_in == "first" else _BLUE)
            axes.set_title(f"{found.file}: {found.layer}")
        if not shown:
            panels[0].set_axis_off()
            panels[0].set_title("No layer differs")
        keys = {"in both": "0.75", f"only in {first}": _RED, f"only in {second}": _BLUE}
        handles = [Patch(color=colour, label=label) for label, colour in keys.items()]
        figure.legend(handles=handles, loc="outside lower center")
        return _png(figure)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(7 * columns, 7.5 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, columns, n + 1, aspect="equal") for n in range(count)]
    for axes in panels:
        axes.set_ylabel("mm")
    return figure, panels


def _paint(axes: Axes, shape: BaseGeometry, colour: str) -> None:
    for polygon in polygons(shape):
        axes.add_patch(PathPatch(outline_path(polygon), facecolor=colour, linewidth=0))
    axes.autoscale_view()


def _mark(axes: Axes, at: Point, number: int, colour: str = _RED) -> None:
    axes.plot(*at, "o", markersize=16, markerfacecolor="none", color=colour)
    turn = 0.8 + 2.4 * number  # so that the numbers of marks in one place stay apart
    offset = (17 * math.cos(turn), 17 * math.sin(turn))
    axes.annotate(
        str(number), at, offset, textcoords="offset points", color=colour, ha="center", va="center"
    )


def _png(figure: Figure) -> bytes:
    figure.savefig(
        buffer := io.BytesIO(),
        format="png",
        dpi=130,
        bbox_inches="tight",
        metadata={"Software": "stripmask"},
    )
    return buffer.getvalue()
