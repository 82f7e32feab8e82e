"""The text of a drawing sheet: tables, notes and the title block."""

import textwrap
from collections.abc import Iterator, Sequence

from artwork.core.geometry import Bounds, Point
from artwork.sheets.page import Item, Label, Stroke, frame
from synth.records import record

BORDER = 10.0
TITLE_HEIGHT = 36.0
LINE = 5.0

_FONT = 3.0


@record
class Line:
    """One line of a table or a note. Each cell is a text and its start, as a fraction of the
    width."""

    cells: Sequence[tuple[str, float]] = ()
    bold: bool = False
    ruled: bool = False  # a rule is drawn below it


def heading(text: str) -> Line:
    return Line([(text, 0)], bold=True, ruled=True)


def wrapped(lead: str, text: str, width: float, indent: float = 0.05) -> list[Line]:
    """A text wrapped to `width` mm and indented, with `lead` in front of its first line."""
    lines = textwrap.wrap(text, int(width * (1 - indent) / (0.53 * _FONT)))
    return [Line([(lead * (n == 0), 0), (line, indent)]) for n, line in enumerate(lines)]


def notes(texts: Sequence[str], width: float) -> list[Line]:
    """Texts as numbered notes, wrapped to `width` mm."""
    numbered = (wrapped(f"{number}.", text, width) for number, text in enumerate(texts, 1))
    return [line for lines in numbered for line in lines]


def column(lines: Sequence[Line], room: Bounds) -> Iterator[Item]:
    """Lines set from the top of `room` down, and made smaller if there are too many to fit."""
    left, bottom, right, top = room
    pitch, width = min(LINE, (top - bottom) / max(len(lines), 1)), right - left
    for number, line in enumerate(lines, 1):
        y, stops = top - pitch * number, [*(share for _, share in line.cells[1:]), 1.0]
        for (text, share), stop in zip(line.cells, stops, strict=False):
            if text:
                at, size = (left + share * width, y + 0.28 * pitch), _FONT * pitch / LINE
                yield Label(text, at, size, bold=line.bold, room=(stop - share) * width - 1)
        if line.ruled:
            yield Stroke([(left, y), (right, y)], 0.3 if line.bold else 0.1)


def title_block(
    paper: Point, width: float, title: str, rows: Sequence[Sequence[tuple[str, str]]]
) -> Iterator[Item]:
    """The sheet's frame, and the title block in its lower right corner. Each row holds pairs of a
    caption and a value."""
    right, top = paper[0] - BORDER, BORDER + TITLE_HEIGHT
    left, height = right - width, TITLE_HEIGHT / (len(rows) + 1)
    yield frame((BORDER, BORDER, right, paper[1] - BORDER), 0.5)
    yield frame((left, BORDER, right, top), 0.5)
    yield Label(title, (left + 2, top - 0.72 * height), 5, bold=True, room=width - 4)
    for number, row in enumerate(rows, 2):
        y, cell = top - number * height, width / len(row)
        for index, (caption, value) in enumerate(row):
            x = left + index * cell
            yield frame((x, y, x + cell, y + height))
            yield Label(caption.upper(), (x + 1, y + height - 2.6), 2.1)
            yield Label(value, (x + 2, y + 1.6), 3.4, room=cell - 3)
