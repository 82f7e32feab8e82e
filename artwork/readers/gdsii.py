"""Reading the records of a GDSII stream.

gdstk is not used here. It gives a path without a WIDTH record the width of the path before it,
misreads some skewed arrays, and can crash on a damaged file.
"""

import math
import struct
from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from artwork.readers.cells import ONCE, Cell, Reference, Repetition, flatten
from artwork.readers.contents import Choices, Contents, counted
from synth.errors import InputError

START = b"\x00\x06\x00\x02"


class _Record(IntEnum):
    UNITS = 0x03
    ENDLIB = 0x04
    STRNAME = 0x06
    BOUNDARY = 0x08
    PATH = 0x09
    SREF = 0x0A
    AREF = 0x0B
    TEXT = 0x0C
    LAYER = 0x0D
    DATATYPE = 0x0E
    WIDTH = 0x0F
    XY = 0x10
    ENDEL = 0x11
    SNAME = 0x12
    COLROW = 0x13
    TEXTNODE = 0x14
    NODE = 0x15
    TEXTTYPE = 0x16
    STRANS = 0x1A
    MAG = 0x1B
    ANGLE = 0x1C
    PATHTYPE = 0x21
    NODETYPE = 0x2A
    BOX = 0x2D
    BOXTYPE = 0x2E
    BGNEXTN = 0x30
    ENDEXTN = 0x31


_LAST_STANDARD = 0x3B
_AREAS = {_Record.BOUNDARY, _Record.BOX}
_REFERENCES = {_Record.SREF, _Record.AREF}
_WITHOUT_AREA = {_Record.TEXT: "text", _Record.NODE: "node", _Record.TEXTNODE: "node"}
_ELEMENTS = {_Record.PATH, *_AREAS, *_REFERENCES, *_WITHOUT_AREA}
_TYPES = (_Record.DATATYPE, _Record.BOXTYPE, _Record.TEXTTYPE, _Record.NODETYPE)
_MIRRORED, _ABSOLUTE = 0x8000, 0x0006  # bits of STRANS
_FLUSH, _ROUND, _SQUARE, _CUSTOM = 0, 1, 2, 4  # values of PATHTYPE

_Element = dict[int, bytes]


def read(data: bytes, choices: Choices) -> Contents:
    try:
        cells, unknown = _cells(data)
    except InputError:
        raise
    except (ValueError, KeyError, IndexError, struct.error):
        raise InputError("is damaged, or is not GDSII or OASIS. Export it again.") from None
    contents = flatten(cells, choices)
    if unknown:
        contents.warnings.append(f"passed over what GDSII does not define: {counted(unknown)}.")
    return contents


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and the content of each record before ENDLIB."""
    position = 0
    while (kind := data[position + 2]) != _Record.ENDLIB:
        if (length := data[position] << 8 | data[position + 1]) < 4:
            raise ValueError("a record is shorter than its header")
        yield kind, data[position + 4 : position + length]
        position += length


def _cells(data: bytes) -> tuple[dict[str, Cell], Counter[str]]:
    """The cells by name, and a count of the records that are not standard."""
    cells: dict[str, Cell] = {}
    unknown: Counter[str] = Counter()
    element: _Element = {}
    cell, opened, unit = None, None, 0.0
    for kind, content in _records(data):
        if kind == _Record.UNITS:
            unit = _real(content[8:]) * 1e3
        elif kind == _Record.STRNAME:
            if (name := _name(content)) in cells:
                raise InputError(f"has two cells named {name}. Rename one, and export it again.")
            cell = cells[name] = Cell()
        elif kind in _ELEMENTS:
            if opened is not None:
                raise ValueError("an element has no end")
            opened, element = kind, {}
        elif kind == _Record.ENDEL:
            if opened is None and unknown:
                raise InputError(
                    f"has an element that GDSII does not define ({min(unknown)}). "
                    "Export it with polygons only."
                )
            if cell is None or opened is None or not unit > 0:
                raise ValueError("an element is out of place")
            _add(cell, opened, element, unit)
            opened = None
        elif kind == _Record.XY:  # a long list of points goes on in further records
            element[kind] = element.get(kind, b"") + content
        elif kind > _LAST_STANDARD:
            unknown[f"record 0x{kind:02X}"] += 1
        else:
            element[kind] = content
    if opened is not None:
        raise ValueError("an element has no end")
    return cells, unknown


def _add(cell: Cell, kind: int, element: _Element, unit: float) -> None:
    def number(record: int, signed: bool = False) -> int:
        return int.from_bytes(element.get(record, b""), signed=signed)

    layer = f"{number(_Record.LAYER)}/{max(map(number, _TYPES))}"
    if kind in _WITHOUT_AREA:
        cell.passed_over[layer, _WITHOUT_AREA[_Record(kind)]] += 1
        return
    points = np.frombuffer(element[_Record.XY], ">i4").reshape(-1, 2) * unit
    if kind in _AREAS:
        cell.add_polygon(layer, points)
    elif kind in _REFERENCES:
        repetition = ONCE
        if kind == _Record.AREF:
            columns, rows = (max(n, 1) for n in struct.unpack(">HH", element[_Record.COLROW]))
            steps = (points[[1, 2]] - points[0]) / [[columns], [rows]]
            repetition = Repetition((columns, rows), steps)
        angle = math.radians(_real(element.get(_Record.ANGLE, bytes(8))))
        scale = _real(element[_Record.MAG]) if _Record.MAG in element else 1.0
        name, flags = _name(element[_Record.SNAME]), number(_Record.STRANS)
        cell.references.append(
            Reference(name, points[0], angle, scale, bool(flags & _MIRRORED), repetition)
        )
        cell.absolute |= bool(flags & _ABSOLUTE)
    else:
        width, begin, end = (
            number(record, signed=True) * unit
            for record in (_Record.WIDTH, _Record.BGNEXTN, _Record.ENDEXTN)
        )
        half, style = abs(width) / 2, number(_Record.PATHTYPE)
        ends = {_FLUSH: (0, 0), _ROUND: (0, 0), _SQUARE: (half, half), _CUSTOM: (begin, end)}
        if style not in ends:
            raise InputError(f"has a path of the unknown type {style}. Export paths as polygons.")
        cell.add_path(layer, points, abs(width), ends[style], rounded=style == _ROUND)
        cell.absolute |= width < 0


def _name(content: bytes) -> str:
    return content.rstrip(b"\0").decode("utf-8", "backslashreplace")


def _real(content: bytes) -> float:
    """GDSII's real number: a sign, a power of 16 in excess of 64, and a fraction."""
    sign = -1 if content[0] & 0x80 else 1
    return sign * int.from_bytes(content[1:8]) / 2.0**56 * 16.0 ** ((content[0] & 0x7F) - 64)
