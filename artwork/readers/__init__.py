"""Geometry from GDSII, OASIS and DXF files of any origin, flat and in millimetres."""

import re
from collections import defaultdict
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Layer
from artwork.readers import dxf, stream
from synth.errors import InputError, located

_READERS = {
    ".gds": stream.read,
    ".gds2": stream.read,
    ".gdsii": stream.read,
    ".oas": stream.read,
    ".oasis": stream.read,
    ".dxf": dxf.read,
}
_NUMBERED = re.compile(r"(\d+)(?:/(\d+))?|L(\d+)(?:D(\d+))?(?:_.*)?")


def is_geometry_file(path: Path) -> bool:
    return path.suffix.lower() in _READERS


def read_layers(path: Path) -> dict[str, BaseGeometry]:
    """The united shapes of each layer that has any."""
    with located(path):
        if not path.is_file():
            raise InputError("there is no such file. Check the path.")
        if not is_geometry_file(path):
            raise InputError("is not named as GDSII, OASIS or DXF. Give a .gds, .oas or .dxf file.")
        layers = defaultdict(list)
        for name, shape in _READERS[path.suffix.lower()](path):
            layers[layer_name(name)].append(shape)
    # GDSII joins a hole to its outline by a cut, which shapely calls invalid.
    united = {
        name: shapely.union_all(
            shapely.make_valid(shapes, method="structure", keep_collapsed=False)
        )
        for name, shapes in layers.items()
    }
    return {name: shape for name, shape in united.items() if not shape.is_empty}


def read_layer(path: Path, layer: str | int | None) -> BaseGeometry:
    """One layer; it may go unnamed if the file has no other."""
    layers = read_layers(path)
    if layer is None and len(layers) == 1:
        return next(iter(layers.values()))
    if (name := layer_name(str(layer))) not in layers:
        found = ", ".join(sorted(layers)) or "none"
        raise InputError(f'{path.name}: set "layer" to one of its layers that has shapes: {found}.')
    return layers[name]


def layer_name(name: str) -> str:
    """One spelling for every format: 1/0, 1, L1D0 and mask are all MASK."""
    if (match := _NUMBERED.fullmatch(name.upper())) is None:
        return name.upper()
    number, datatype = int(match[1] or match[3]), int(match[2] or match[4] or 0)
    if datatype == 0 and number in list(Layer):
        return Layer(number).name
    return f"{number}/{datatype}"
