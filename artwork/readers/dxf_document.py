"""Loading a DXF file with ezdxf, after mending what other programs leave out or add."""

import codecs
import io
import logging
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from synth.errors import InputError
from synth.text import decode

_Tag = tuple[int, str]

_BINARY = b"AutoCAD Binary DXF"
_HANDLE, _SUBCLASS, _COMMENT = 5, 100, 999
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "HATCH": "AcDbHatch", "SPLINE": "AcDbSpline"}
_SUBCLASSES |= {"ELLIPSE": "AcDbEllipse", "MTEXT": "AcDbMText"}
_COMMON = {6, 8, 48, 60, 62, 67, 370, 420}  # the group codes that any entity may have
_FIXED_CORNERS = {"LINE", "SOLID", "TRACE", "3DFACE"}
_CORNERS = {axis + corner for axis in (10, 20, 30) for corner in range(4)}
_REALS = {*range(10, 60), *range(110, 150), *range(210, 240)}
_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+([eE][-+]?\d+)?")
_OTHER_FORMATS = {b"AC10": "DWG", b"%PDF": "PDF", b"PK\x03\x04": "ZIP", b"\x1f\x8b": "gzip"}

# ezdxf logs faults that leave the shapes as they are, such as handles that are used twice.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def load(data: bytes) -> tuple[Any, dict[str, str]]:
    """The document, and the header variables that the file itself sets.

    ezdxf fills in those that are missing, and its default unit is the metre.
    """
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    for start, name in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"is a {name} file under the name of a DXF. Save it as DXF.")
    if data.startswith(_BINARY):
        binary = list(binary_tags_loader(data))
        return Drawing.load(iter(binary)), _header([(tag.code, str(tag.value)) for tag in binary])
    tags = list(_tags(_text(data)))
    text = "".join(f"{code}\n{value}\n" for code, value in _mended(tags))
    return Drawing.read(io.StringIO(text)), _header(tags)


def _text(data: bytes) -> str:
    """Files before AutoCAD 2007 are in the code page that their header names."""
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", data, re.IGNORECASE)
    try:
        encoding = codecs.lookup(f"cp{int(page[1]) if page else 1252}").name
    except LookupError:
        encoding = "cp1252"
    return decode(data, encoding)


def _tags(text: str) -> Iterator[_Tag]:
    """Each group code with its value, up to EOF. Blank lines between tags are passed over."""
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    for number, line in lines:
        if not line:
            continue
        if not re.fullmatch(r"-?\d{1,4}", line):
            raise ValueError(f"line {number} should be a group code, and is {line[:20]!r}")
        code, value = int(line), next(lines, (0, ""))[1]
        if code in _REALS and _DECIMAL_COMMA.fullmatch(value):
            value = value.replace(",", ".")
        if code == 0:
            value = value.upper()
        if code != _COMMENT and (value or code != _HANDLE):
            yield code, value
        if (code, value) == (0, "EOF"):
            return
    raise ValueError("it ends before its EOF")


def _header(tags: list[_Tag]) -> dict[str, str]:
    return {name.upper(): value for (code, name), (_, value) in pairwise(tags) if code == 9}


def _mended(tags: list[_Tag]) -> Iterator[_Tag]:
    """The tags as ezdxf needs them. KLayout and many scripts leave out its subclass markers."""
    starts = [index for index, (code, _) in enumerate(tags) if code == 0]
    for start, end in pairwise([*starts, len(tags)]):
        first, *rest = tags[start:end]
        yield first
        if first[1] in _FIXED_CORNERS:  # old programs write all the x before all the y
            corners = sorted((t for t in rest if t[0] in _CORNERS), key=lambda t: (t[0] % 10, t[0]))
            rest = [tag for tag in rest if tag[0] not in _CORNERS] + corners
        subclass = _SUBCLASSES.get(first[1])
        if subclass and sum(code == _SUBCLASS for code, _ in rest) < 2:
            yield from (tag for tag in rest if tag[0] == _HANDLE)
            yield _SUBCLASS, "AcDbEntity"
            yield from (tag for tag in rest if tag[0] in _COMMON)
            yield _SUBCLASS, subclass
            rest = [tag for tag in rest if tag[0] not in {_HANDLE, _SUBCLASS, *_COMMON}]
        yield from rest
