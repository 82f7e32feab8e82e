"""The font of the PDF sheets: DejaVu Sans, which comes with matplotlib."""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any


@cache
def font(bold: bool) -> Any:
    """ReportLab's font of this weight, which is registered under its `fontName`."""
    from reportlab.pdfbase.pdfmetrics import registerFont
    from reportlab.pdfbase.ttfonts import TTFont

    name = "DejaVuSans" + "-Bold" * bold
    loaded = TTFont(f"stripmask-{name}", _data_folder() / "fonts" / "ttf" / f"{name}.ttf")
    registerFont(loaded)
    return loaded


@lru_cache(4096)
def text_width(text: str, bold: bool) -> float:
    """The width of a text, as a multiple of the font size."""
    return float(font(bold).stringWidth(text, 1))


def has_letters(text: str) -> bool:
    """Whether both weights have every letter of a text."""
    return all(ord(x) in font(bold).face.charToGlyph for bold in (False, True) for x in text)


def _data_folder() -> Path:
    """Found without importing matplotlib, which takes longer than drawing all the sheets."""
    spec = find_spec("matplotlib")
    if spec and spec.origin and (folder := Path(spec.origin).with_name("mpl-data")).is_dir():
        return folder
    import matplotlib  # a Linux distribution keeps the data elsewhere

    return Path(matplotlib.get_data_path())
