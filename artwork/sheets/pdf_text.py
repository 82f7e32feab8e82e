"""Labels on matplotlib's PDF renderer. Import this only where it is used: matplotlib is slow.

matplotlib lays out each glyph of a text, which took a third of a whole build. Latin-1 needs no
layout, so such a label goes to the renderer's file whole, without kerning.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from matplotlib.backends.backend_pdf import Op
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from artwork.sheets.page import Label

POINTS_PER_MM = 72 / 25.4

_LATIN = re.compile("[ -~¡-¬®-ÿ]*")  # without the soft hyphen


@lru_cache(4096)
def text_width(text: str, bold: bool) -> float:
    """The width of a text, as a multiple of the font size."""
    if _LATIN.fullmatch(text):
        return sum(_advance(letter, bold) for letter in text)
    width, _, _ = text_to_path.get_text_width_height_descent(text, _font(100, bold), ismath=False)
    return width / 100


class Typesetter:
    """Writes the labels of one PDF file."""

    def __init__(self) -> None:
        self._embedded: dict[bool, set[str]] = {False: set(), True: set()}
        self._names: dict[bool, Any] = {}  # of the fonts in the file

    def draw(self, renderer: Any, pen: Any, label: Label) -> None:
        text = unicodedata.normalize("NFC", label.text)  # each accent with its letter
        if not text.strip():
            return
        size, (x, y) = label.size, label.at
        # No glyph is much wider than the font's size, so most labels need not be measured.
        if label.room and 1.2 * size * len(text) > label.room:
            size = min(size, label.room / text_width(text, label.bold))
        if share := {"left": 0, "center": 0.5, "right": 1}[label.align]:
            back = share * size * text_width(text, label.bold)
            x, y = (x, y - back) if label.upright else (x - back, y)
        if label.clip:
            pen.set_clip_rectangle(Bbox.from_extents(*(e * POINTS_PER_MM for e in label.clip)))
        x, y, size = (float(each * POINTS_PER_MM) for each in (x, y, size))
        if not (_LATIN.fullmatch(text) and self._embed(renderer.file, text, label.bold)):
            renderer.draw_text(pen, x, y, text, _font(size, label.bold), 90 * label.upright)
            return
        renderer.check_gc(pen, pen.get_rgb())
        place = (0, 1, -1, 0, x, y) if label.upright else (1, 0, 0, 1, x, y)
        font = (self._names[label.bold], size, Op.selectfont)
        shown = (text.encode("latin-1"), Op.show)
        renderer.file.output(Op.begin_text, *font, *place, Op.textmatrix, *shown, Op.end_text)

    def _embed(self, file: Any, text: str, bold: bool) -> bool:
        """Have the file embed each letter under its own code. matplotlib has no public way to ask
        for that, so the answer is False for a release that does it differently."""
        if (tracker := getattr(file, "_character_tracker", None)) is None:
            return False
        if bold not in self._names:
            self._names[bold] = file.fontName(_font(100, bold))
        if new := sorted(set(text) - self._embedded[bold]):
            apart = " ".join(new)  # so that none forms a ligature
            if tracker.track(_face(bold), apart) not in (None, [(0, ord(x)) for x in apart]):
                return False
            self._embedded[bold].update(new)
        return True


@lru_cache(256)
def _font(points: float, bold: bool) -> FontProperties:
    return FontProperties(family=["DejaVu Sans"], size=points, weight="bold" if bold else "normal")


@cache
def _font_file(bold: bool) -> str:
    return findfont(_font(100, bold))


def _face(bold: bool) -> Any:
    return get_font(_font_file(bold))


@cache
def _advance(letter: str, bold: bool) -> float:
    (face := _face(bold)).set_size(100, 72)
    return float(face.load_char(ord(letter)).linearHoriAdvance / 65536 / 100)
