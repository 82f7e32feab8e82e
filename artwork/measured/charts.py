"""The plots of compare.html, as data URIs."""

import base64
import io
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from artwork.sheets.page_pdf import own_settings

# Text is left to the browser, and a title's place is given: both spare measuring every label.
_STYLE: dict[Any, Any] = {
    "svg.hashsalt": "stripmask",
    "svg.fonttype": "none",
    "path.simplify": True,
    "axes.titley": 1.0,
}


def plot_grid(count: int) -> tuple[Figure, Callable[[int, str, float], Axes]]:
    """A figure for `count` plots against frequency, and a function that adds one of them."""
    rows = math.ceil(count / 2)
    figure = Figure(figsize=(12, 3.8 * rows))
    figure.subplots_adjust(0.05, 0.14 / rows, 0.99, 1 - 0.09 / rows, 0.13, 0.36)

    def panel(number: int, title: str, design_gigahertz: float) -> Axes:
        axes = figure.add_subplot(rows, min(count, 2), number + 1, title=title, xlabel="GHz")
        axes.grid(color="0.9")
        axes.axvline(design_gigahertz, color="0.5", lw=0.8, ls=":")
        return axes

    return figure, panel


@contextmanager
def chart_settings() -> Iterator[None]:
    with own_settings(), matplotlib.rc_context(_STYLE):
        yield


def chart_uri(figure: Figure) -> str:
    figure.savefig(buffer := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return f"data:image/svg+xml;base64,{base64.b64encode(buffer.getvalue()).decode()}"
