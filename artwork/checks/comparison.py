"""Comparing geometry by shape: the same metal cut into other polygons is equal."""

import math
from collections.abc import Collection
from dataclasses import field, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import GRID, Bounds, Layer, Point
from artwork.readers import file_warnings, is_geometry_file, read_contents, require_cell
from artwork.readers.areas import Shapes, united
from artwork.readers.contents import (
    Choices,
    Contents,
    DrawnLayer,
    NestingError,
    layer_name,
    listed,
    size_words,
)
from artwork.readers.metal import metal_of
from synth.errors import InputError, located
from synth.records import record

DEFAULT_TOLERANCE = 0.001  # mm
Layers = str | int | Collection[str | int]

_LISTED = 5  # the most differences that are listed for one layer
_HAIRLINE = 0.005  # mm; the width given to a line that encloses nothing, so that it is compared too
_UNIT_RATIO = 9  # sizes that differ by more than this suggest a wrong unit
_NO_CHOICES = (Choices(), Choices())


@record
class Patch:
    """An area that only one of the two files has. Lengths are in millimetres."""

    only_in: str  # "first" or "second"
    at: Point
    thickness: float
    area: float
    bounds: Bounds


@record
class LayerDifference:
    """One layer that differs between two files."""

    file: str
    layer: str
    shapes: tuple[Shapes, Shapes] = field(repr=False, compare=False)
    patches: tuple[Patch, ...]  # thickest first

    @cached_property
    def first(self) -> BaseGeometry:
        return united(self.shapes[0])

    @cached_property
    def second(self) -> BaseGeometry:
        return united(self.shapes[1])

    @property
    def area(self) -> float:
        return sum(patch.area for patch in self.patches)


@record
class Comparison:
    """All the differences between two files or folders, and warnings from reading them."""

    layers: tuple[LayerDifference, ...]
    unpaired: tuple[Path, ...] = ()  # files that only one folder has
    warnings: tuple[str, ...] = ()

    @property
    def same(self) -> bool:
        return not (self.layers or self.unpaired)

    def report(self, first: str, second: str) -> str:
        """The differences in words, with `first` and `second` as the names of the two sides."""
        lines = [f"{path.name}: only in {path.parent}" for path in self.unpaired]
        for found in self.layers:
            count = len(found.patches)
            places = f"{count} place{'s' * (count > 1)}"
            lines.append(f"{found.file}: {found.layer} differs by {found.area:.3g} mm² in {places}")
            lines += [
                f"  {patch.thickness * 1e3:.1f} µm thick at ({patch.at[0]:.3f}, {patch.at[1]:.3f}) "
                f"mm, only in {first if patch.only_in == 'first' else second}"
                for patch in found.patches[:_LISTED]
            ]
        return "\n".join(lines)


@record
class _File:
    path: Path
    choices: Choices
    contents: Contents

    def layer(self, name: str, warnings: list[str]) -> Shapes:
        """The areas of a layer, with its open lines as hairlines. Adds to `warnings`."""
        where = f"{self.path}: layer {name}"
        with located(where):
            drawn = self.contents.layers.get(name, DrawnLayer())
            metal = metal_of(drawn, self.contents.reach, self.choices)
        warnings += [f"{where}: {words}" for words in (*metal.warnings, metal.opening) if words]
        if len(metal.lines) and not metal.opening:
            warnings.append(
                f"{where}: {len(metal.lines):,} × line that encloses nothing is compared as "
                f"{_HAIRLINE * 1e3:g} µm wide."
            )
        return np.concatenate([metal.areas, shapely.buffer(metal.lines, _HAIRLINE / 2)])


def compare(
    first: Path,
    second: Path,
    tolerance: float = DEFAULT_TOLERANCE,
    layers: Layers = (),
    choices: tuple[Choices, Choices] = _NO_CHOICES,
) -> Comparison:
    """Compare two files, or the files of the same names in two folders.

    Differences no thicker than `tolerance`, in mm, do not count. `choices` say how each side is
    read. A cell that both sides choose needs to be in only one of them.
    """
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance}. Give a length from 0 mm.")
    for path in (first, second):
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
    if first.is_dir() != second.is_dir():
        raise InputError(f"{first} and {second}: give two files or two folders.")
    pairs, unpaired = _paired(first, second) if first.is_dir() else ([(first, second)], [])
    names = [layers] if isinstance(layers, str | int) else layers
    wanted, seen = {layer_name(str(name)) for name in names}, set(Layer.__members__)
    found, warnings = [], list[str]()
    for one, other in pairs:
        files = _lined_up(_read(one, other, choices), wanted)
        present = {name for file in files for name in file.contents.layers}
        seen |= present
        for file in files:
            read = wanted or present
            warnings += [f"{file.path}: {words}" for words in file_warnings(file.contents, read)]
        for layer in sorted(wanted or present):
            found += _differences(files, layer, tolerance, warnings)
    if wanted - seen:
        raise InputError(
            f"neither side has a layer {min(wanted - seen)}. Use one of: {', '.join(sorted(seen))}."
        )
    return Comparison(tuple(found), tuple(unpaired), tuple(dict.fromkeys(warnings)))


def geometry_files(folder: Path) -> dict[str, Path]:
    """A folder's geometry files by name, without drawings, which hold no metal of their own."""
    paths = [path for path in sorted(folder.iterdir()) if not path.name.endswith("-drawing.dxf")]
    return {path.name: path for path in paths if path.is_file() and is_geometry_file(path)}


def _paired(first: Path, second: Path) -> tuple[list[tuple[Path, Path]], list[Path]]:
    a, b = geometry_files(first), geometry_files(second)
    if not (a or b):
        raise InputError(f"{first} and {second} hold no GDSII, OASIS or DXF file. Check the paths.")
    unpaired = [(a | b)[name] for name in sorted(a.keys() ^ b.keys())]
    return [(a[name], b[name]) for name in a if name in b], unpaired


def _read(one: Path, other: Path, choices: tuple[Choices, Choices]) -> list[_File]:
    a = read_contents(one, choices[0])
    alike = choices[0] == choices[1] and one.suffix == other.suffix
    copy = alike and one.read_bytes() == other.read_bytes()
    b = a if copy else read_contents(other, choices[1])
    files = [_File(one, choices[0], a), _File(other, choices[1], b)]
    for file in files:
        with located(file.path):
            same_cell = choices[0].cell == choices[1].cell
            require_cell(file.choices, *([a, b] if same_cell else [file.contents]))
    return files


def _lined_up(files: list[_File], wanted: set[str]) -> list[_File]:
    """A Gerber file is one layer with no name. Set it against one layer of the other file: the
    wanted one, the only one, or the one that has its function."""
    image, other = files if files[0].contents.one_image else files[::-1]
    if not image.contents.one_image:
        return files
    [(function, drawn)], theirs = image.contents.layers.items(), other.contents.layers
    names = wanted or {name for name, layer in theirs.items() if layer.has_shapes}
    if len(names) > 1 and function not in names:
        raise InputError(
            f"{image.path} has one layer, and {other.path} has several. Choose one, like "
            f"{other.choices.key('layer', min(names))}: {listed(names)}."
        )
    name = function if function in names else min(names)
    if not other.contents.one_image and name not in theirs:
        raise InputError(f"{other.path} has no layer {name}. Use one of: {listed(theirs)}.")
    its = next(iter(theirs.values())) if other.contents.one_image else theirs[name]
    return [
        replace(
            file, contents=replace(file.contents, layers={name: drawn if file is image else its})
        )
        for file in files
    ]


def _differences(
    files: list[_File], layer: str, tolerance: float, warnings: list[str]
) -> list[LayerDifference]:
    try:
        a, b = (file.layer(layer, warnings) for file in files)
    except NestingError as ambiguity:
        # Two drawings that agree however their nesting is meant need no choice.
        for way in ("holes", "metal", "board"):
            settled = [
                replace(file, choices=replace(file.choices, nested=file.choices.nested or way))
                for file in files
            ]
            if _differences(settled, layer, tolerance, warnings if way == "holes" else []):
                raise
        warnings.append(f"{ambiguity} The two files agree in each case.")
        return []
    if files[0].contents is files[1].contents or not (patches := _patches(a, b, tolerance)):
        return []
    if len(a) and len(b):
        sizes = [np.ptp(shapely.total_bounds(shapes).reshape(2, 2), axis=0) for shapes in (a, b)]
        if max(map(max, sizes)) > _UNIT_RATIO * min(map(max, sizes)):
            warnings += [
                f"{file.path}: layer {layer}: {size_words(size, unit, file.choices)}"
                for file, size in zip(files, sizes, strict=True)
                if (unit := file.contents.unit)
            ]
    return [LayerDifference(files[0].path.name, layer, (a, b), patches)]


def _patches(first: Shapes, second: Shapes, tolerance: float) -> tuple[Patch, ...]:
    """Shapes that both sides hold cannot differ, so only the others and their neighbours count."""
    keys = [shapely.to_wkb(shapes).tolist() for shapes in (first, second)]
    shared = set(keys[0]).intersection(keys[1])
    patches = []
    sides = (("first", first, second, keys[0]), ("second", second, first, keys[1]))
    for side, own, other, names in sides:
        if not len(changed := own[[name not in shared for name in names]]):
            continue
        metal = united(changed)
        near = shapely.STRtree(other).query(shapely.get_parts(metal))[1]
        pieces = shapely.get_parts(metal - united(other[np.unique(near)]))
        patches += _measured(side, pieces[shapely.area(pieces) > 0], tolerance)
    return tuple(sorted(patches, key=lambda patch: (-round(patch.thickness, 6), patch.at)))


def _measured(side: str, pieces: Shapes, tolerance: float) -> list[Patch]:
    """The pieces that are thicker than `tolerance`. Copies of one shape are measured once."""
    bounds = shapely.bounds(pieces)
    corners = np.repeat(bounds[:, :2], shapely.get_num_coordinates(pieces), axis=0)
    forms = shapely.to_wkb(shapely.transform(pieces, lambda xy: (xy - corners).round(9) + 0.0))
    known: dict[bytes, tuple[float, float, float] | None] = {}
    patches = []
    for piece, form, (x, y, right, top) in zip(pieces, forms, bounds.tolist(), strict=True):
        if form not in known:
            known[form] = None
            # A little over, so that a difference of exactly the tolerance passes.
            if not (core := piece.buffer(-(tolerance + GRID / 2) / 2)).is_empty:
                inside = core.representative_point()
                known[form] = inside.x - x, inside.y - y, 2 * _inscribed(piece)
        if found := known[form]:
            at = x + found[0], y + found[1]
            patches.append(Patch(side, at, found[2], piece.area, (x, y, right, top)))
    return patches


def _inscribed(piece: Polygon) -> float:
    """The radius of the largest circle inside a polygon, by bisection. Shapely's own routine is
    slow on slivers."""
    low, high = 0.0, 2 * piece.area / piece.exterior.length + math.sqrt(piece.area)
    while high - low > max(low / 1000, GRID / 10):
        middle = (low + high) / 2
        low, high = (low, middle) if piece.buffer(-middle).is_empty else (middle, high)
    return (low + high) / 2
