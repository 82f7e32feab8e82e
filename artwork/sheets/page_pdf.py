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
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from artwork.core.geometry import polygons
from artwork.sheets.page import DASHES, Circle, Fill, Label, Page, Stroke, plain
from artwork.sheets.pdf_text import POINTS_PER_MM, Typesetter

_INCH = 25.4
_EXACT = {"path.simplify": False, "path.snap": False, "text.parse_math": False}


def pdf(pages: Iterable[Page], title: str) -> bytes:
    """The pages as one vector PDF file, which asks to be printed without scaling."""
    buffer, typesetter = io.BytesIO(), Typesetter()
    metadata = {"Title": title, "Creator": "stripmask", "Producer": None, "CreationDate": None}
    with own_settings(), PdfPages(buffer, metadata=metadata) as document:
        for page in pages:
            figure = _figure(page, typesetter)
            figure.add_artist(stretch := _Stretch(page))
            document.savefig(figure)
        # Ask print dialogs not to fit the page to the paper. matplotlib has no setting for it.
        file, preferences = stretch.file, {"PrintScaling": Name("None")}
        catalog = {"Type": Name("Catalog"), "Pages": file.pagesObject}
        file.writeObject(file.rootObject, catalog | {"ViewerPreferences": preferences})
    return buffer.getvalue()


def _figure(page: Page, typesetter: Typesetter) -> Figure:
    figure = Figure(figsize=(page.size[0] / _INCH, page.size[1] / _INCH), frameon=False)
    to_paper = Affine2D().scale(1 / _INCH) + figure.dpi_scale_trans
    figure.add_artist(_Content(page, to_paper, typesetter))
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
            (sx, sy), (x, y) = self._page.stretch, np.multiply(self._page.size, POINTS_PER_MM / 2)
            self.file.output(sx, 0, 0, sy, x * (1 - sx), y * (1 - sy), Op.concat_matrix)


class _Content(Artist):
    """An artist that draws a whole page straight to the renderer. One artist for each item would
    take several times as long."""

    def __init__(self, page: Page, to_paper: Transform, typesetter: Typesetter) -> None:
        super().__init__()
        self._page, self._to_paper, self._typesetter = page, to_paper, typesetter

    def draw(self, renderer: Any) -> None:
        to_paper = Affine2D(self._to_paper.get_matrix())
        for item in plain(self._page.items):
            pen = renderer.new_gc()
            pen.set_joinstyle("miter")
            if isinstance(item, Label):
                self._typesetter.draw(renderer, pen, item)
            elif isinstance(item, Fill):
                pen.set_linewidth(0)  # the thinnest stroke would still widen every strip
                for polygon in polygons(item.shape):
                    renderer.draw_path(pen, outline_path(polygon), to_paper, to_rgba(item.colour))
            else:
                pen.set_linewidth(item.width * POINTS_PER_MM)
                if isinstance(item, Stroke) and item.style in DASHES:
                    pen.set_dashes(0, [dash * POINTS_PER_MM for dash in DASHES[item.style]])
                path = (
                    Path.circle(item.centre, item.radius)
                    if isinstance(item, Circle)
                    else Path(item.points)
                )
                renderer.draw_path(pen, path, to_paper)
            pen.restore()
