"""Warnings for names and revisions whose letters the PDF sheets cannot print."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path

from artwork.design.model import Design
from artwork.design.slips import written_texts
from artwork.sheets.fonts import has_letters

_PRINTED = ("name", "revision", "reason", "device", "capacitor_name", "resistor_name")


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
            f"{shown}: their font lacks these letters, or they run from right to left. "
            "The metal is not affected. "
            "Use Latin, Greek or Cyrillic letters to have them on the sheets."
        )


def _prints(text: str) -> bool:
    if text.isascii():
        return True
    letters = unicodedata.normalize("NFC", text)
    backwards = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters)
    return not backwards and has_letters("".join(letters.split()))
