"""The hierarchy of cells that GDSII and OASIS share, and its flattening."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

import numpy as np
import shapely
from numpy.typing import NDArray

from artwork.readers.areas import path_rings, repaired
from artwork.readers.contents import Choices, Contents, find_cell, layer_name, listed, require_few
from synth.constants import Floats
from synth.errors import InputError
from synth.records import record

_Rings = tuple[Floats, NDArray[np.int_]]  # the points of them all, and how many each has
_KLAYOUT_RECORD = "$$$CONTEXT_INFO$$$"  # a cell in which KLayout lists its libraries
_DECIMALS = 9  # of a millimetre: edges that abut in the file then abut here


@record
class Repetition:
    """Copies at each of `offsets`, or else on a lattice."""

    counts: tuple[int, int] = (1, 1)
    steps: Floats = field(default_factory=lambda: np.zeros((2, 2)))
    offsets: Floats | None = None

    @property
    def size(self) -> int:
        return math.prod(self.counts) if self.offsets is None else len(self.offsets)

    def repeat(self, rings: _Rings) -> _Rings:
        if self.size == 1 and self.offsets is None:
            return rings
        offsets = self.offsets
        if offsets is None:
            offsets = np.indices(self.counts).reshape(2, -1).T @ self.steps
        return (offsets[:, None] + rings[0]).reshape(-1, 2), np.tile(rings[1], len(offsets))


ONCE = Repetition()


@record
class Reference:
    """A cell that is mirrored in the x axis, scaled, turned and moved, in that order."""

    cell: str
    origin: Floats
    angle: float  # radians
    scale: float
    mirrored: bool
    repetition: Repetition = ONCE

    def place(self, rings: _Rings) -> _Rings:
        cos, sin = self.scale * math.cos(self.angle), self.scale * math.sin(self.angle)
        hand = -1 if self.mirrored else 1
        points = rings[0] @ np.array([[cos, sin], [-sin * hand, cos * hand]]) + self.origin
        return self.repetition.repeat((points, rings[1]))


@dataclass
class Cell:
    """Shapes in millimetres on layers named like "7/0", and references to other cells."""

    rings: list[tuple[str, Floats, Repetition]] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    passed_over: Counter[tuple[str, str]] = field(default_factory=Counter)  # by layer and kind
    absolute: bool = False  # it has a width, scale or angle that its parents should not change

    def add_polygon(self, layer: str, points: Floats, repetition: Repetition = ONCE) -> None:
        offsets = points - points[0]
        x, y = offsets[abs(offsets).sum(axis=1).argmax()]
        if abs(offsets @ (-y, x)).max() <= 1e-12 * (x * x + y * y):  # all on one line
            self.passed_over[layer, "polygon of no area"] += repetition.size
        else:
            self.rings.append((layer, points, repetition))

    def add_path(
        self,
        layer: str,
        points: Floats,
        width: float,
        extensions: tuple[float, float],
        rounded: bool = False,
        repetition: Repetition = ONCE,
    ) -> None:
        if not width:
            self.passed_over[layer, "path of no width"] += repetition.size
        elif not (rounded or extensions[0] + extensions[1] or np.ptp(points, axis=0).any()):
            self.passed_over[layer, "path of no length"] += repetition.size
        else:
            rings = path_rings(points, width, extensions, rounded)
            self.rings += [(layer, ring, repetition) for ring in rings]


def flatten(cells: dict[str, Cell], choices: Choices) -> Contents:
    """The shapes of the chosen cell, or else of the only top cell that has any."""
    cells = {name: cell for name, cell in cells.items() if name != _KLAYOUT_RECORD}
    contents = Contents(cell=find_cell(choices.cell, cells), cells=list(cells))
    tops = [contents.cell] if contents.cell else _top_cells(cells, choices)
    order = _children_first(cells, tops)

    copies = Counter(tops)
    for name in reversed(order):
        for reference in cells[name].references:
            copies[reference.cell] += copies[name] * reference.repetition.size
    shapes = [(copies[n] * each.size, len(r)) for n in order for _, r, each in cells[n].rings]
    require_few(sum(count for count, _ in shapes), sum(count * size for count, size in shapes))

    flat: dict[str, dict[str, _Rings]] = {}
    for name in order:
        flat[name] = _flat(cells[name], flat)
        for (layer, kind), count in cells[name].passed_over.items():
            contents.layers[layer_name(layer)].passed_over[kind] += count * copies[name]
    for layer, (points, sizes) in (item for top in tops for item in flat[top].items()):
        if not abs(points).max() < 1e9:
            raise InputError("has shapes that are kilometres away. Check its units.")
        owners = np.repeat(np.arange(len(sizes)), sizes)
        rings = shapely.linearrings(points.round(_DECIMALS) + 0.0, indices=owners)
        areas = repaired(np.asarray(shapely.polygons(rings)))
        contents.layers[layer_name(layer)].fills += list(areas[~shapely.is_empty(areas)])
    if changed := _changed_absolute(cells, order):
        contents.warnings.append(
            f"cell {changed} has absolute widths, scales or angles, and is scaled or turned. "
            "They are read as relative, as KLayout reads them. Flatten it if that is wrong."
        )
    return contents


def _top_cells(cells: dict[str, Cell], choices: Choices) -> list[str]:
    """The cells that no other uses. Only one of them may have shapes."""
    used = {reference.cell for cell in cells.values() for reference in cell.references}
    tops = [name for name in cells if name not in used]
    filled: set[str] = set()
    for name in _children_first(cells, cells):
        if cells[name].rings or any(ref.cell in filled for ref in cells[name].references):
            filled.add(name)
    if len(rivals := filled.intersection(tops)) > 1:
        missing = f'no cell "{choices.cell}", and ' if choices.cell else ""
        raise InputError(
            f"has {missing}{len(rivals)} top cells: {listed(rivals)}. "
            f"Choose one, like {choices.key('cell', min(rivals))}."
        )
    return tops


def _children_first(cells: dict[str, Cell], tops: Iterable[str]) -> list[str]:
    uses: dict[str, list[str]] = {}
    waiting = list(tops)
    while waiting:
        if (name := waiting.pop()) not in cells:
            raise InputError(f"uses a cell {name} that it does not hold. Export it whole.")
        if name not in uses:
            uses[name] = list(dict.fromkeys(ref.cell for ref in cells[name].references))
            waiting += uses[name]
    try:
        return list(TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        name = cycle.args[1][0]
        raise InputError(f"its cell {name} contains itself. Mend the hierarchy.") from None


def _flat(cell: Cell, children: dict[str, dict[str, _Rings]]) -> dict[str, _Rings]:
    layers = defaultdict(list)
    for layer, points, repetition in cell.rings:
        layers[layer].append(repetition.repeat((points, np.array([len(points)]))))
    for reference in cell.references:
        for layer, rings in children[reference.cell].items():
            layers[layer].append(reference.place(rings))
    return {
        layer: (np.concatenate([r[0] for r in rings]), np.concatenate([r[1] for r in rings]))
        for layer, rings in layers.items()
    }


def _changed_absolute(cells: dict[str, Cell], order: list[str]) -> str | None:
    """A cell that holds something absolute, and whose placing would change that."""
    holders = {name for name in order if cells[name].absolute}
    for name in order:
        for reference in cells[name].references:
            if reference.cell in holders:
                if reference.scale != 1 or reference.angle:
                    return reference.cell
                holders.add(name)
    return None
