"""Writing GDSII and OASIS, both with a unit of 1 µm and a grid of 1 nm."""

import contextlib
import re
import tempfile
from collections.abc import Callable, Collection
from datetime import datetime
from pathlib import Path

import gdstk
import numpy as np

from artwork.core.geometry import Layer, without_holes
from artwork.export.folder import writing
from artwork.mask.metal import Artwork, Panel

_MOST_POINTS = 199  # old readers take no more
_TIMESTAMP = datetime(2000, 1, 1)  # fixed, so that the same design gives the same bytes


def gdsii(artwork: Artwork, layers: Collection[Layer] = tuple(Layer)) -> bytes:
    library = _library(artwork, layers)
    return _captured(lambda path: library.write_gds(path, _MOST_POINTS, _TIMESTAMP))


def oasis(artwork: Artwork) -> bytes:
    library = _library(artwork, tuple(Layer))
    return _captured(lambda path: library.write_oas(path, validation="crc32"))


def _library(artwork: Artwork, layers: Collection[Layer]) -> gdstk.Library:
    library = gdstk.Library("STRIPMASK", unit=1e-6, precision=1e-9)
    if not isinstance(artwork, Panel):
        _add_cell(library, artwork, layers)
        return library
    top = _add_cell(library, artwork, set(layers) & {Layer.OUTLINE})
    cells: dict[int, gdstk.Cell] = {}
    for array in artwork.arrays:
        if id(array.cell) not in cells:
            cells[id(array.cell)] = _add_cell(library, array.cell, set(layers) - {Layer.OUTLINE})
        (x, y), (dx, dy) = array.origin, array.pitch
        reference = gdstk.Reference(cells[id(array.cell)], (x * 1e3, y * 1e3))
        if array.columns * array.rows > 1:
            reference.repetition = gdstk.Repetition(array.columns, array.rows, (dx * 1e3, dy * 1e3))
        top.add(reference)
    return library


def _add_cell(library: gdstk.Library, artwork: Artwork, layers: Collection[Layer]) -> gdstk.Cell:
    name = re.sub(r"[^A-Z0-9_]", "_", artwork.name.upper())[:28]
    if name in [cell.name for cell in library.cells]:
        name += f"_{len(library.cells)}"
    cell = library.new_cell(name)
    for layer, shape in artwork.layers.items():
        for polygon in without_holes(shape) if layer in layers else ():
            micrometres = np.array(polygon.exterior.coords[:-1]) * 1e3
            cell.add(gdstk.Polygon(micrometres.tolist(), layer=int(layer)))
    return cell


def _captured(write: Callable[[Path], None]) -> bytes:
    """The bytes that gdstk writes. It takes only a named file, and does not report a full disk."""
    with writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "library")
        if scratch.isascii():
            write(path)
        else:  # on Windows, gdstk cannot open a path with accents, as a user's name may have
            with contextlib.chdir(scratch):
                write(Path(path.name))
        content = path.read_bytes()
        if not (content.endswith(b"\x00\x04\x04\x00") or content[-256:-255] == b"\x02"):
            raise OSError("a scratch file was cut short")
        return content
