"""Pages as vector PDF, by matplotlib. Import this only where it is used: matplotlib is slow."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import Name, Op, PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Transform

from artwork.export.page import Dimension, Fill, Item, Label, Page, Stroke, arrow
from artwork.geometry import polygons

_INCH = 25.4
_POINTS_PER_MM = 72 / _INCH
_EXACT = {"path.simplify": False, "path.snap": False, "text.parse_math": False}


def pdf(pages: Iterable[Page], title: str) -> bytes:
    buffer = io.BytesIO()
    metadata = {"Title": title, "Creator": "stripmask", "Producer": None, "CreationDate": None}
    with own_settings(), PdfPages(buffer, metadata=metadata) as document:
        for page in pages:
            figure = page_figure(page)
            figure.add_artist(stretch := _Stretch(page))
            document.savefig(figure)
        # Ask print dialogs not to fit the page to the paper. matplotlib has no setting for it.
        file, preferences = stretch.file, {"PrintScaling": Name("None")}
        catalog = {"Type": Name("Catalog"), "Pages": file.pagesObject}
        file.writeObject(file.rootObject, catalog | {"ViewerPreferences": preferences})
    return buffer.getvalue()


def page_figure(page: Page) -> Figure:
    figure = Figure(figsize=(page.size[0] / _INCH, page.size[1] / _INCH), frameon=False)
    to_paper = Affine2D().scale(1 / _INCH) + figure.dpi_scale_trans
    for item in _plain(page.items):
        _add(figure, item, to_paper)
    return figure


@contextmanager
def own_settings() -> Iterator[None]:
    """A user's matplotlibrc must not crop or restyle a mask."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_EXACT)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def outline_path(polygon: shapely.Polygon) -> Path:
    """One path a conductor: abutting fills would show a hairline."""
    rings = shapely.get_rings(shapely.orient_polygons(polygon))
    return Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))


class _Stretch(Artist):
    """Sets the page's own transform, which mirrors text too and leaves it text."""

    zorder = -1
    file: Any

    def __init__(self, page: Page) -> None:
        super().__init__()
        self._page = page

    def draw(self, renderer: Any) -> None:
        self.file = renderer.file
        if self._page.stretch != (1, 1):
            (sx, sy), (x, y) = self._page.stretch, np.multiply(self._page.size, _POINTS_PER_MM / 2)
            self.file.output(sx, 0, 0, sy, x * (1 - sx), y * (1 - sy), Op.concat_matrix)


def _plain(items: Iterable[Item]) -> Iterator[Fill | Stroke | Label]:
    for item in items:
        if not isinstance(item, Dimension):
            yield item
            continue
        level = item.start[1] == item.end[1]
        out = np.array([0.0, -1.0] if level else [-1.0, 0.0])
        start, end = (tuple(point + out * item.offset) for point in (item.start, item.end))
        yield from arrow(start, end)
        for point in (start, end):
            yield Stroke([tuple(point - out * 2), tuple(point + out * 1.5)])
        x, y = np.mean([start, end], axis=0) + np.array([0, 1] if level else [-1, 0])
        yield Label(item.text, (x, y), 3.2, "center", upright=not level)


def _add(figure: Figure, item: Fill | Stroke | Label, to_paper: Transform) -> None:
    if isinstance(item, Label):
        font = FontProperties(size=item.size * _POINTS_PER_MM, weight="bold" if item.bold else None)
        if item.room:
            length = text_to_path.get_text_width_height_descent(item.text, font, ismath=False)[0]
            font.set_size(font.get_size_in_points() * min(1, item.room * _POINTS_PER_MM / length))
        turn: dict[str, Any] = {"rotation": 90 * item.upright, "rotation_mode": "anchor"}
        figure.text(*item.at, item.text, transform=to_paper, font=font, ha=item.align, **turn)
    elif isinstance(item, Stroke):
        style = {"linewidth": item.width * _POINTS_PER_MM, "fill": False, "capstyle": "butt"}
        figure.add_artist(PathPatch(Path(item.points), transform=to_paper, **style))
    else:
        for polygon in polygons(item.shape):
            # No stroke: the thinnest would still widen every strip.
            style = {"facecolor": item.colour, "edgecolor": "none", "linewidth": 0}
            figure.add_artist(PathPatch(outline_path(polygon), transform=to_paper, **style))
