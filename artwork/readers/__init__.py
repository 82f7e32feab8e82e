"""Geometry from GDSII, OASIS, DXF and Gerber files of any origin, flat and in millimetres."""

import re
from collections import Counter
from pathlib import Path

from shapely.geometry.base import BaseGeometry

from artwork.readers import dxf, gdsii, oasis
from artwork.readers.areas import united
from artwork.readers.contents import Choices, Contents, counted, layer_name, listed, place
from artwork.readers.metal import metal_of
from synth.errors import InputError, located
from synth.records import record

__all__ = ["Choices", "Imported", "is_geometry_file", "read_contents", "read_layer"]

_SUFFIXES = {".gds", ".gds2", ".gdsii", ".oas", ".oasis", ".dxf"}
# Gerber and Excellon files have many suffixes, so they are known by their content.
_GERBER, _EXCELLON = re.compile(rb"[%*]\s*FS[LTD]?[AI]"), re.compile(rb"^M48\s*$", re.MULTILINE)
_NO_CHOICES = Choices()


@record
class Imported:
    """The metal of one layer of a file."""

    shape: BaseGeometry
    unit: str | None  # for a DXF file: words for its unit, and where that came from
    warnings: tuple[str, ...]


def is_geometry_file(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def read_contents(path: Path, choices: Choices = _NO_CHOICES) -> Contents:
    """Every layer of a file as it is drawn. A file without shapes is refused.

    A file that lacks the chosen cell is read as if none were chosen. The caller decides whether
    that is an error: in a comparison, the cell may be meant for the other file.
    """
    with located(path):
        if not path.is_file():
            raise InputError("there is no such file. Check the path.")
        try:
            data = path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}. Check the path.") from None
        if not data:
            raise InputError("is empty. Export it again.")
        if not is_geometry_file(path):
            contents = _read_image(data)
        elif data.startswith(oasis.START):
            contents = oasis.read(data, choices)
        elif data.startswith(gdsii.START):
            contents = gdsii.read(data, choices)
        elif path.suffix.lower() == ".dxf":
            contents = dxf.read(data, choices)
        else:
            raise InputError("is damaged, or is not GDSII or OASIS. Export it again.")
        if not any(layer.has_shapes for layer in contents.layers.values()):
            raise InputError(_nothing_read(contents, choices))
    return contents


def _read_image(data: bytes) -> Contents:
    if not ((is_gerber := _GERBER.search(data)) or _EXCELLON.search(data)):
        raise InputError(
            "is not named as GDSII, OASIS or DXF, and holds no Gerber. "
            "Give a .gds, .oas or .dxf file, or Gerber as RS-274X."
        )
    from artwork.readers import gerber

    return gerber.read(data) if is_gerber else gerber.read_drills(data)


def read_chosen(path: Path, choices: Choices) -> Contents:
    """Every layer of a file, to which each of the choices must apply."""
    contents = read_contents(path, choices)
    with located(path):
        require_cell(choices, contents)
        if choices.unit and not contents.unit:
            key = choices.key("unit", choices.unit)
            kinds = "Gerber and Excellon" if contents.one_image else "GDSII and OASIS"
            raise InputError(f"{kinds} always state their own unit. Remove {key}.")
    return contents


def read_layer(path: Path, layer: str | int | None, choices: Choices = _NO_CHOICES) -> Imported:
    """The united metal of one layer, which may go unnamed if the file has no other."""
    contents = read_chosen(path, choices)
    with located(path):
        names = [name for name, drawn in contents.layers.items() if drawn.has_shapes]
        name = names[0] if layer is None and len(names) == 1 else layer_name(str(layer))
        if name not in names:
            raise InputError(f'set "layer" to one of its layers that has shapes: {listed(names)}.')
        shape, warnings = layer_metal(contents, name, choices)
    warnings += file_warnings(contents, {name})
    return Imported(shape, contents.unit, tuple(f"{path.name}: {w}" for w in warnings))


def layer_metal(contents: Contents, name: str, choices: Choices) -> tuple[BaseGeometry, list[str]]:
    """The united metal of a layer, with its warnings. An open outline is refused."""
    with located(f"layer {name}"):
        metal = metal_of(contents.layers[name], contents.reach, choices)
        if metal.opening:
            raise InputError(metal.opening)
        if not len(metal.areas):
            raise InputError("its lines enclose nothing. Close them, or give them a width.")
    warnings = list(metal.warnings)
    if len(metal.lines):
        at = place(metal.lines[0].interpolate(0.5, normalized=True).coords[0])
        warnings.append(
            f"passed over {len(metal.lines):,} × line that encloses nothing, as at {at}."
        )
    return united(metal.areas), [f"layer {name}: {warning}" for warning in warnings]


def require_cell(choices: Choices, *files: Contents) -> None:
    """Refuse a chosen cell that none of the files has."""
    if choices.cell is not None and not any(contents.cell for contents in files):
        names = listed({name for contents in files for name in contents.cells})
        if not names:
            raise InputError(f"it has no cells. Remove {choices.key('cell', choices.cell)}.")
        raise InputError(f'there is no cell "{choices.cell}". Use one of: {names}.')


def file_warnings(contents: Contents, read: set[str]) -> list[str]:
    """The warnings of a whole file, with what cannot be read on the layers that were not `read`.

    A block or an external reference on one layer may hold shapes of any other.
    """
    return contents.warnings + [
        f"passed over layer {name}, which {layer.unreadable[0]}"
        for name, layer in contents.layers.items()
        if layer.unreadable and name not in read
    ]


def _nothing_read(contents: Contents, choices: Choices) -> str:
    passed = sum((layer.passed_over for layer in contents.layers.values()), Counter[str]())
    only = f", only {counted(passed)}" if passed else ""
    blocks = [name for name in contents.cells if name[:1] not in "*_$" and name != contents.cell]
    blocks = [name for name in blocks if not name.startswith(("Model", "Layout"))]
    if blocks and (contents.unit or contents.cell):
        key = choices.key("cell", min(blocks))
        return f"has no shapes{only}. Choose one of its cells, like {key}: {listed(blocks)}."
    return f"has no shapes{only}. Export it again, with its metal as polygons."
