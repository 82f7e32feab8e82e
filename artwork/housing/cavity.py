"""The lowest resonance of a closed housing, from the outlines and depths of its pockets.

In a shallow cavity the lowest mode has a voltage V(x, y) from the floor to the lid, with

    -div(grad V / H) = k² V / D,    V = 0 at the walls.

H is the height of the cavity, and D is that height with a plate counted as h / εr. This is solved
by finite differences, with the fringing field at each step in H added along it. The plates'
dispersion is then added as in the rectangular box with the same k, whose resonance is exact.
benchmarks/housing_cavity.py compares the result with openEMS.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely

from artwork.core.geometry import Bounds
from artwork.design.housing import HousingSpec
from artwork.housing.bosses import Boss
from artwork.housing.solid import Pocket, Size
from synth.constants import LIGHT_SPEED, Floats
from synth.substrate import Substrate

_CELLS = (64, 28)  # along x and y, and more where the pockets' edges are close together
_KRYLOV_STEPS = 12


def lowest_resonance(
    spec: HousingSpec, plates: Sequence[Pocket], others: Sequence[Pocket], bosses: Sequence[Boss]
) -> float:
    """In hertz. `plates` are the pockets that hold a plate, and `others` the rest of the top's."""
    substrate, height = spec.substrate, spec.depth - spec.table.bond
    thinner = substrate.height * (1 - 1 / substrate.er)
    shapes = [bounds for p in (*plates, *others) for bounds in (p.contour.bounds, p.outline.bounds)]
    x, y = (_grid_lines([*shapes, *(boss.bounds for boss in bosses)], axis) for axis in (0, 1))
    centres = np.meshgrid((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, indexing="ij")
    heights = np.zeros_like(centres[0])
    for pocket in others:
        inside = shapely.contains_xy(pocket.outline, *centres)
        heights[inside] = np.maximum(heights[inside], pocket.depth)
    electrical = heights.copy()
    for pocket in plates:
        inside = shapely.contains_xy(pocket.outline, *centres)
        heights[inside], electrical[inside] = height, height - thinner
    for boss in bosses:
        heights[shapely.contains_xy(shapely.box(*boss.bounds), *centres)] = 0
    k = math.sqrt(_lowest_eigenvalue(np.diff(x), np.diff(y), heights, electrical))
    upright = _slab_resonance(k * math.sqrt(height / (height - thinner)), height, substrate)
    # In a box that is higher than wide the field turns level, and then hardly enters the slab.
    spaces = shapely.union_all([shapely.box(*p.contour.bounds) for p in (*plates, *others)])
    corners = shapely.bounds(shapely.get_parts(spaces))
    longest = (corners[:, 2:] - corners[:, :2]).max()
    return min(upright, LIGHT_SPEED / 2 * math.hypot(1 / longest, 1 / height))


def box_resonance(size: Size, substrate: Substrate) -> float:
    """The lowest resonance of a rectangular box with the substrate on its floor, in hertz."""
    length, width, height = size
    upright = _slab_resonance(math.pi * math.hypot(1 / length, 1 / width), height, substrate)
    return min(upright, LIGHT_SPEED / 2 * math.hypot(1 / max(length, width), 1 / height))


def _slab_resonance(across: float, height: float, substrate: Substrate) -> float:
    """The frequency at which a wave over the slab has the wavenumber `across`, in rad/mm.

    It is found by transverse resonance through the slab and the air above it.
    """
    er, slab = substrate.er, substrate.height

    def too_high(k: float) -> bool:
        inside, decay = math.sqrt(er * k**2 - across**2), math.sqrt(across**2 - k**2)
        return inside / er * math.tan(inside * slab) > decay * math.tanh(decay * (height - slab))

    low = across / math.sqrt(er)
    high = min(across, math.hypot(across, math.pi / (2 * slab)) / math.sqrt(er))
    while high - low > 1e-9 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if too_high(middle) else (middle, high)
    return low * LIGHT_SPEED / (2 * math.pi)


def _grid_lines(shapes: Sequence[Bounds], axis: int) -> Floats:
    """Lines along every straight wall and around the reliefs, with even cells between them."""
    edges = sorted({round(bounds[index], 3) for bounds in shapes for index in (axis, axis + 2)})
    cell = (edges[-1] - edges[0]) / _CELLS[axis]
    spans = (
        np.linspace(a, b, max(math.ceil((b - a) / cell), 3) + 1)[1:] for a, b in pairwise(edges)
    )
    return np.concatenate([edges[:1], *spans])


def _fringe(first: Floats, second: Floats) -> Floats:
    """The capacitance over ε0 of a step between parallel plates, for each unit of its length.

    This is the static solution by conformal mapping. It is nil where either side is metal.
    """
    ratio = np.minimum(first, second) / np.maximum(np.maximum(first, second), 1e-9)
    stepped = (ratio > 0) & (ratio < 0.999)
    a = np.where(stepped, ratio, 0.5)
    excess = (a + 1 / a) * np.log((1 + a) / (1 - a)) - 2 * np.log(4 * a / (1 - a**2))
    return np.asarray(stepped * excess / math.pi)


def _lowest_eigenvalue(dx: Floats, dy: Floats, heights: Floats, electrical: Floats) -> float:
    """The least k², for cells of these sizes and heights. A cell of no height is metal.

    The unknowns are at the cells' corners. The matrix is block tridiagonal, so it is factored
    column by column, and the Lanczos method runs on its inverse. Importing scipy for that would
    take longer than the whole housing does.
    """

    def corners(cells: Floats) -> Floats:
        return cells[1:, 1:] + cells[1:, :-1] + cells[:-1, 1:] + cells[:-1, :-1]

    air = heights > 0
    free = corners(air.astype(float)) == 4
    weight = air / np.where(air, heights, 1)
    mass = free * corners(air * np.outer(dx, dy) / np.where(air, electrical, 1)) / 4
    along_x, along_y = weight * np.outer(1 / dx, dy) / 2, weight * np.outer(dx, 1 / dy) / 2
    # Each of these is for a cell's edge: the first for those along x, and the second along y.
    on_x = along_x[:, 1:] + along_x[:, :-1] + _fringe(heights[:, 1:], heights[:, :-1]) / dx[:, None]
    on_y = along_y[1:] + along_y[:-1] + _fringe(heights[1:], heights[:-1]) / dy
    electrical = electrical * air
    charge_x = _fringe(electrical[:, 1:], electrical[:, :-1]) * dx[:, None] / 2
    charge_y = _fringe(electrical[1:], electrical[:-1]) * dy / 2
    mass += free * (charge_x[1:] + charge_x[:-1] + charge_y[:, 1:] + charge_y[:, :-1])
    diagonal = np.where(free, on_x[1:] + on_x[:-1] + on_y[:, 1:] + on_y[:, :-1], 1)
    to_next = on_x[1:-1] * (free[1:] & free[:-1])
    to_above = on_y[:, 1:-1] * (free[:, 1:] & free[:, :-1])

    inverses: list[Floats] = []
    for column, (own, above) in enumerate(zip(diagonal, to_above, strict=True)):
        block = np.diag(own) - np.diag(above, 1) - np.diag(above, -1)
        if column:
            block -= np.outer(to_next[column - 1], to_next[column - 1]) * inverses[-1]
        inverses.append(np.linalg.inv(block))

    def solve(load: Floats) -> Floats:
        v = load.copy()
        for column, inverse in enumerate(inverses):
            v[column] = inverse @ (
                v[column] + (to_next[column - 1] * v[column - 1] if column else 0)
            )
        for column in reversed(range(len(inverses) - 1)):
            v[column] += inverses[column] @ (to_next[column] * v[column + 1])
        return v

    root = np.sqrt(mass)
    basis, images = [root.ravel() / np.linalg.norm(root)], []
    for _ in range(_KRYLOV_STEPS):
        images.append((root * solve(root * basis[-1].reshape(root.shape))).ravel())
        rest, known = images[-1], np.array(basis)
        for _ in range(2):  # once leaves too much rounding
            rest = rest - known.T @ (known @ rest)
        if np.linalg.norm(rest) < 1e-10 * np.linalg.norm(images[-1]):
            break
        basis.append(rest / np.linalg.norm(rest))
    return float(1 / np.linalg.eigvalsh(np.array(images) @ np.array(basis[: len(images)]).T)[-1])
