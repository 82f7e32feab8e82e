"""Pages as vector PDF, by ReportLab.

Paths are written as PDF operators, because ReportLab rounds its own to six digits, and a mask
needs more.
"""

import io
import re
import unicodedata
from collections.abc import Iterable
from functools import cache

import shapely
from reportlab import rl_config
from reportlab.lib.colors import toColor
from reportlab.pdfgen.canvas import Canvas

from artwork.core.geometry import Point, polygons
from artwork.sheets.fonts import font, text_width
from artwork.sheets.page import DASHES, Circle, Fill, Label, Page, Stroke, plain

_POINTS_PER_MM = 72 / 25.4


def pdf(pages: Iterable[Page], title: str) -> bytes:
    """The pages as one vector PDF file, which asks to be printed without scaling."""
    buffer = io.BytesIO()
    canvas = Canvas(buffer, invariant=True, pageCompression=1, initialFontName=font(False).fontName)
    canvas.setTitle(title)
    canvas.setCreator("stripmask")
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setViewerPreference("PrintScaling", "None")
    for page in pages:
        _draw_page(canvas, page)
    # Streams in base 85 are a quarter larger, and slow to write.
    before, rl_config.useA85 = rl_config.useA85, 0
    try:
        canvas.save()
    finally:
        rl_config.useA85 = before
    return buffer.getvalue()


def _draw_page(canvas: Canvas, page: Page) -> None:
    (width, height), (sx, sy) = page.size, page.stretch
    canvas.setPageSize((width * _POINTS_PER_MM, height * _POINTS_PER_MM))
    if page.stretch != (1, 1):  # the page's own transform mirrors text too, and keeps it as text
        shift = _xy((width / 2 * (1 - sx), height / 2 * (1 - sy)))
        canvas.addLiteral(f"{sx:.9f} 0 0 {sy:.9f} {shift} cm")
    for item in plain(page.items):
        match item:
            case Label():
                _draw_label(canvas, item)
            case Fill():
                canvas.addLiteral(_filled(item))
            case Circle():
                canvas.addLiteral(_pen(item.width, "solid"))
                canvas.circle(*(size * _POINTS_PER_MM for size in (*item.centre, item.radius)))
            case Stroke() if len(item.points) > 1:
                canvas.addLiteral(f"{_pen(item.width, item.style)} {_line(item.points)} S")
    canvas.showPage()


def _xy(point: Iterable[float]) -> str:
    x, y = point
    return f"{x * _POINTS_PER_MM:z.5f} {y * _POINTS_PER_MM:z.5f}"


def _line(points: Iterable[Point]) -> str:
    first, *others = map(_xy, points)
    return f"{first} m {' l '.join(others)} l"


def _filled(fill: Fill) -> str:
    """A polygon and its holes are one path, because abutting fills would show a hairline. It has no
    stroke: the thinnest would still widen every strip."""
    paths = []
    for polygon in polygons(fill.shape):
        rings = shapely.get_rings(shapely.orient_polygons(polygon))
        paths += [f"{_line(shapely.get_coordinates(ring)[:-1].tolist())} h" for ring in rings]
        paths.append("f")
    return "\n".join([f"q {_paint(fill.colour)}", *paths, "Q"])


@cache
def _paint(colour: str) -> str:
    """A colour is a name, like "#rrggbb", or a level of grey from "0" to "1"."""
    if colour[0].isdigit():
        return f"{float(colour):g} g"
    red, green, blue = toColor(colour).rgb()
    return f"{red:g} g" if red == green == blue else f"{red:.4f} {green:.4f} {blue:.4f} rg"


def _pen(width: float, style: str) -> str:
    dashes = " ".join(f"{dash * _POINTS_PER_MM:.3f}" for dash in DASHES.get(style, ()))
    return f"{width * _POINTS_PER_MM:.5f} w [{dashes}] 0 d"


def _draw_label(canvas: Canvas, label: Label) -> None:
    text = re.sub(r"\s", " ", unicodedata.normalize("NFC", label.text))  # an accent with its letter
    if not text.strip() or not (width := text_width(text, label.bold)):
        return
    size = min(label.size, label.room / width) if label.room else label.size
    back, (x, y) = {"left": 0, "center": 0.5, "right": 1}[label.align] * size * width, label.at
    turn, start = ((0, 1, -1, 0), (x, y - back)) if label.upright else ((1, 0, 0, 1), (x - back, y))
    line = canvas.beginText()
    line.setFont(font(label.bold).fontName, size * _POINTS_PER_MM)
    line.setTextTransform(*turn, *(each * _POINTS_PER_MM for each in start))
    line.textOut(text)
    if label.clip:
        left, bottom, right, top = label.clip
        canvas.addLiteral(f"q {_xy((left, bottom))} {_xy((right - left, top - bottom))} re W n")
    canvas.drawText(line)
    if label.clip:
        canvas.addLiteral("Q")
