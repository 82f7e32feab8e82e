"""Warnings for names and revisions whose letters the PDF sheets cannot print."""

import unicodedata
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from artwork.design.model import Design
from artwork.design.slips import written_texts

_PRINTED = ("name", "revision", "reason", "device", "capacitor_name", "resistor_name")
_SHAPES_TEXT = (3, 11)  # the first matplotlib that sets text from right to left


def unprintable_texts(design: Design) -> Iterator[str]:
    """One warning that lists each key whose text would not print as it is written."""
    texts = {"name": design.name} | {f"plates.{name}": name for name in design.plates}
    texts |= {key: text for key, name, text in written_texts(design.document) if name in _PRINTED}
    if (amplifier := design.amplifier) and amplifier.touchstone and not amplifier.device:
        texts["amplifier.touchstone"] = Path(amplifier.touchstone).stem
    wrong = {key: text for key, text in texts.items() if not _prints(text)}
    if wrong:
        shown = ", ".join(f'"{text}"' for text in list(dict.fromkeys(wrong.values()))[:5])
        yield (
            f"{', '.join(list(wrong)[:5])}{', …' * (len(wrong) > 5)}: the PDF sheets cannot print "
            f"{shown}: their font lacks these letters. The metal is not affected. "
            "Use Latin, Greek or Cyrillic letters to have them on the sheets."
        )


def _prints(text: str) -> bool:
    if text.isascii():
        return True
    import matplotlib

    letters = unicodedata.normalize("NFC", text)
    backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters)
    if backwards and matplotlib.__version_info__[:2] < _SHAPES_TEXT:
        return False
    return set(map(ord, "".join(letters.split()))) <= _letters_of_the_font()


@cache
def _letters_of_the_font() -> set[int]:
    """The code points that matplotlib's default font has in both of the weights that are used."""
    import matplotlib
    from matplotlib.ft2font import FT2Font

    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    plain, bold = (
        FT2Font(str(folder / name)).get_charmap()
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
    )
    return plain.keys() & bold.keys()
