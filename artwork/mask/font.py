"""Letters in metal, five cells wide and seven high. No line or gap is narrower than a cell."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Point
from synth.errors import InputError

ROWS = 7

# One hexadecimal number a row, from the top. Cells never touch by their corners alone.
# Users' masks depend on these shapes. Add new glyphs, and never change these.
_GLYPHS = {
    "A": "1F 11 11 1F 11 11 11",
    "B": "1E 12 12 1F 11 11 1F",
    "C": "1F 10 10 10 10 10 1F",
    "D": "1E 13 11 11 11 13 1E",
    "E": "1F 10 10 1E 10 10 1F",
    "F": "1F 10 10 1E 10 10 10",
    "G": "1F 10 10 17 11 11 1F",
    "H": "11 11 11 1F 11 11 11",
    "I": "0E 04 04 04 04 04 0E",
    "J": "07 01 01 01 11 11 1F",
    "K": "11 13 16 1C 16 13 11",
    "L": "10 10 10 10 10 10 1F",
    "M": "11 1B 1F 15 11 11 11",
    "N": "11 19 1D 15 17 13 11",
    "O": "1F 11 11 11 11 11 1F",
    "P": "1F 11 11 1F 10 10 10",
    "Q": "1F 11 11 11 15 1F 04",
    "R": "1F 11 11 1F 16 13 11",
    "S": "1F 11 10 1F 01 11 1F",
    "T": "1F 04 04 04 04 04 04",
    "U": "11 11 11 11 11 11 1F",
    "V": "11 11 11 1B 0A 0E 04",
    "W": "11 11 11 15 1F 1B 11",
    "X": "11 1B 0E 04 0E 1B 11",
    "Y": "11 11 1B 0E 04 04 04",
    "Z": "1F 03 06 0C 18 10 1F",
    "0": "0E 1B 11 11 11 1B 0E",
    "1": "04 0C 04 04 04 04 0E",
    "2": "1F 01 01 1F 10 10 1F",
    "3": "1F 01 01 0F 01 01 1F",
    "4": "10 12 12 12 1F 02 02",
    "5": "1F 10 1E 03 01 03 1E",
    "6": "1E 10 10 1F 11 11 1F",
    "7": "1F 01 03 06 04 04 04",
    "8": "1F 11 11 1F 11 11 1F",
    "9": "1F 11 11 1F 01 01 0F",
    ".": "00 00 00 00 00 0C 0C",
    "-": "00 00 00 0E 00 00 00",
    "+": "00 04 04 1F 04 04 00",
    "/": "01 03 02 06 04 0C 08",
    "_": "00 00 00 00 00 00 1F",
    " ": "00 00 00 00 00 00 00",
}


def letters(text: str, cell: float, at: Point = (0.0, 0.0)) -> BaseGeometry:
    """The metal of a text in capitals, with its lower left corner at `at`."""
    if unknown := sorted(set(text.upper()) - set(_GLYPHS)):
        raise InputError(
            f"{unknown[0]!r} has no shape in metal. Use A-Z, 0-9, spaces and . - + / _"
        )
    if not text.strip():
        raise InputError("the text is blank. Write some, or remove the entry.")
    x, y = np.transpose(
        [
            (6 * place + column, ROWS - 1 - row)
            for place, letter in enumerate(text.upper())
            for row, bits in enumerate(_GLYPHS[letter].split())
            for column in range(5)
            if int(bits, 16) >> (4 - column) & 1
        ]
    )
    shape = shapely.union_all(shapely.box(x, y, x + 1, y + 1))
    return shapely.transform(shape, lambda cells: cells * cell + at)
