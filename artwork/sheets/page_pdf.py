"""Pages as vector PDF, by matplotlib. Import this only where it is used: matplotlib is slow."""

import io
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import Name, Op, PdfPages
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D, Bbox, Transform

from artwork.core.geometry import polygons
from artwork.sheets.page import DASHES, Circle, Fill, Label, Page, Stroke, plain

_INCH = 25.4
_POINTS_PER_MM = 72 / _INCH
_EXACT = {"path.simplify": False, "path.snap": False, "text.parse_math": False}


def pdf(pages: Iterable[Page], title: str) -> bytes:
    """The pages as one vector PDF file, which asks to be printed without scaling."""
    buffer = io.BytesIO()
    metadata = {"Title": title, "Creator": "stripmask", "Producer": None, "CreationDate": None}
    with own_settings(), PdfPages(buffer, metadata=metadata) as document:
        for page in pages:
            figure = _figure(page)
            figure.add_artist(stretch := _Stretch(page))
            document.savefig(figure)
        # Ask print dialogs not to fit the page to the paper. matplotlib has no setting for it.
        file, preferences = stretch.file, {"PrintScaling": Name("None")}
        catalog = {"Type": Name("Catalog"), "Pages": file.pagesObject}
        file.writeObject(file.rootObject, catalog | {"ViewerPreferences": preferences})
    return buffer.getvalue()


def _figure(page: Page) -> Figure:
    figure = Figure(figsize=(page.size[0] / _INCH, page.size[1] / _INCH), frameon=False)
    to_paper = Affine2D().scale(1 / _INCH) + figure.dpi_scale_trans
    figure.add_artist(_Content(page, to_paper))
    return figure


@contextmanager
def own_settings() -> Iterator[None]:
    """Use matplotlib's default settings inside, so that a user's matplotlibrc cannot crop or
    restyle a mask."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_EXACT)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")  # scripts.py names the key instead
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield


def outline_path(polygon: shapely.Polygon) -> Path:
    """A polygon and its holes as one path, because abutting fills would show a hairline."""
    if not shapely.get_num_interior_rings(polygon):
        return Path(shapely.get_coordinates(polygon), closed=True)
    rings = shapely.get_rings(shapely.orient_polygons(polygon))
    return Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))


class _Stretch(Artist):
    """An artist that sets the PDF page's own transform. That mirrors text too, and keeps it as
    text."""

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


class _Content(Artist):
    """An artist that draws a whole page straight to the renderer. One artist for each item would
    take several times as long."""

    def __init__(self, page: Page, to_paper: Transform) -> None:
        super().__init__()
        self._page, self._to_paper = page, to_paper

    def draw(self, renderer: Any) -> None:
        to_paper = Affine2D(self._to_paper.get_matrix())
        for item in plain(self._page.items):
            pen = renderer.new_gc()
            pen.set_joinstyle("miter")
            if isinstance(item, Label):
                _draw_label(renderer, pen, item, to_paper)
            elif isinstance(item, Fill):
                pen.set_linewidth(0)  # the thinnest stroke would still widen every strip
                for polygon in polygons(item.shape):
                    renderer.draw_path(pen, outline_path(polygon), to_paper, to_rgba(item.colour))
            else:
                pen.set_linewidth(item.width * _POINTS_PER_MM)
                if isinstance(item, Stroke) and item.style in DASHES:
                    pen.set_dashes(0, [dash * _POINTS_PER_MM for dash in DASHES[item.style]])
                path = (
                    Path.circle(item.centre, item.radius)
                    if isinstance(item, Circle)
                    else Path(item.points)
                )
                renderer.draw_path(pen, path, to_paper)
            pen.restore()


@lru_cache(256)
def _font(size: float, bold: bool) -> FontProperties:
    return FontProperties(size=size * _POINTS_PER_MM, weight="bold" if bold else None)


@lru_cache(4096)
def text_width(text: str, bold: bool) -> float:
    """The width of a text, as a multiple of the font size."""
    width, _, _ = text_to_path.get_text_width_height_descent(text, _font(10, bold), ismath=False)
    return width / (10 * _POINTS_PER_MM)


def _draw_label(renderer: Any, pen: Any, label: Label, to_paper: Transform) -> None:
    if not label.text.strip():
        return
    size, (x, y) = label.size, label.at
    # No glyph is much wider than the font's size, so most labels need not be measured.
    if label.room and 1.2 * size * len(label.text) > label.room:
        size = min(size, label.room / text_width(label.text, label.bold))
    if share := {"left": 0, "center": 0.5, "right": 1}[label.align]:
        back = share * size * text_width(label.text, label.bold)
        x, y = (x, y - back) if label.upright else (x - back, y)
    if label.clip:
        pen.set_clip_rectangle(Bbox.from_extents(*label.clip).transformed(to_paper))
    x, y = to_paper.transform((x, y))
    if renderer.flipy():
        y = renderer.get_canvas_width_height()[1] - y
    text = unicodedata.normalize("NFC", label.text)  # each accent with its letter
    renderer.draw_text(pen, x, y, text, _font(size, label.bold), 90 * label.upright)
