"""Comparing geometry by shape: the same metal cut into other polygons is equal."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import GRID, Bounds, Layer, Point, polygons
from artwork.readers import is_geometry_file, layer_name, read_layers
from synth.errors import InputError

DEFAULT_TOLERANCE = 0.001  # mm
Layers = str | int | Collection[str | int]

_LISTED = 5  # the most differences that are listed for one layer


@dataclass(frozen=True)
class Patch:
    """An area of metal that only one of the two geometries has."""

    only_in: str  # "first" or "second"
    at: Point
    thickness: float
    area: float
    bounds: Bounds


@dataclass(frozen=True)
class LayerDifference:
    file: str
    layer: str
    first: BaseGeometry
    second: BaseGeometry
    patches: tuple[Patch, ...]  # thickest first

    @property
    def area(self) -> float:
        return sum(patch.area for patch in self.patches)


@dataclass(frozen=True)
class Comparison:
    layers: tuple[LayerDifference, ...]
    unpaired: tuple[Path, ...] = ()  # files that only one folder has

    @property
    def same(self) -> bool:
        return not (self.layers or self.unpaired)

    def report(self, first: str, second: str) -> str:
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


def compare(
    first: Path, second: Path, tolerance: float = DEFAULT_TOLERANCE, layers: Layers = ()
) -> Comparison:
    """Compare the geometry of two files or two folders. Differences no thicker than `tolerance`, in
    mm, do not count."""
    if not 0 <= tolerance < math.inf:
        raise InputError(f"the tolerance is {tolerance}. Give a length from 0 mm.")
    for path in (first, second):
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
    if first.is_dir() != second.is_dir():
        raise InputError(f"{first} and {second}: give two files or two folders.")
    pairs, unpaired = _paired(first, second) if first.is_dir() else ([(first, second)], [])
    names = [layers] if isinstance(layers, str | int) else layers
    wanted, seen, found = {layer_name(str(name)) for name in names}, set(Layer.__members__), []
    for one, other in pairs:
        a, b = read_layers(one), read_layers(other)
        seen |= a.keys() | b.keys()
        for layer in sorted(wanted or a.keys() | b.keys()):
            shapes = a.get(layer, Polygon()), b.get(layer, Polygon())
            if patches := _patches(*shapes, tolerance):
                found.append(LayerDifference(one.name, layer, *shapes, patches))
    if wanted - seen:
        raise InputError(
            f"neither side has a layer {min(wanted - seen)}. Use one of: {', '.join(sorted(seen))}."
        )
    return Comparison(tuple(found), tuple(unpaired))


def geometry_files(folder: Path) -> dict[str, Path]:
    """The geometry files of a folder by name. Dimensioned drawings are left out, as they have no
    metal of their own."""
    paths = [path for path in sorted(folder.iterdir()) if not path.name.endswith("-drawing.dxf")]
    return {path.name: path for path in paths if path.is_file() and is_geometry_file(path)}


def _paired(first: Path, second: Path) -> tuple[list[tuple[Path, Path]], list[Path]]:
    a, b = geometry_files(first), geometry_files(second)
    if not (a or b):
        raise InputError(f"{first} and {second} hold no GDSII, OASIS or DXF file. Check the paths.")
    unpaired = [(a | b)[name] for name in sorted(a.keys() ^ b.keys())]
    return [(a[name], b[name]) for name in a if name in b], unpaired


def _patches(first: BaseGeometry, second: BaseGeometry, tolerance: float) -> tuple[Patch, ...]:
    patches = []
    for side, only in (("first", first - second), ("second", second - first)):
        for piece in polygons(only):
            # A little over, so that a difference of exactly the tolerance passes.
            core = piece.buffer(-(tolerance + GRID / 2) / 2)
            if not core.is_empty:
                radius, at = _inscribed(piece), core.representative_point()
                patches.append(Patch(side, (at.x, at.y), 2 * radius, piece.area, piece.bounds))
    return tuple(sorted(patches, key=lambda patch: (-round(patch.thickness, 6), patch.at)))


def _inscribed(piece: Polygon) -> float:
    """The radius of the largest circle inside a polygon, by bisection. Shapely's own routine is
    slow on slivers."""
    low, high = 0.0, 2 * piece.area / piece.exterior.length + math.sqrt(piece.area)
    while high - low > max(low / 1000, GRID / 10):
        middle = (low + high) / 2
        low, high = (low, middle) if piece.buffer(-middle).is_empty else (middle, high)
    return (low + high) / 2
