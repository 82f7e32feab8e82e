"""Writing one part by itself, to look at or to take into another layout."""

from collections.abc import Callable
from pathlib import Path

from artwork.core.cell import Cell
from artwork.core.pose import Pose
from artwork.core.process import Process
from artwork.export.cad import dxf
from artwork.export.folder import write_new
from artwork.export.formats.svg import preview
from artwork.export.stream import gdsii
from artwork.mask.metal import Artwork, layers_of
from synth.errors import InputError

_MARGIN = 0.2  # mm
_WRITERS: dict[str, Callable[[Artwork], bytes]] = {
    ".gds": gdsii,
    ".dxf": dxf,
    ".svg": lambda artwork: preview(artwork, artwork.name),
}


def write_swatch(path: Path, cell: Cell, process: Process) -> None:
    """Write a part's layers as GDSII, DXF or SVG, as the suffix of `path` says."""
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: its name gives its format. End it in {', '.join(_WRITERS)}.")
    left, bottom, right, top = cell.bounds
    moved = cell.placed(Pose(-left, _MARGIN - bottom))
    size = (right - left, top - bottom + 2 * _MARGIN)
    layers = layers_of([shape for _, shape in moved.metal], moved.vias, moved.levels, size, process)
    write_new(path, _WRITERS[path.suffix.lower()](Artwork(path.stem, size, layers)))
