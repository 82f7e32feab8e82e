"""A static field solver for flat metal on a grounded slab, independent of the product's models.

Point matching on a tensor grid: charge for capacitance, partial inductances for current.
Lengths are in substrate heights; capacitance is in ε0·h and inductance in µ0·h.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Mesh:
    x: Floats
    y: Floats
    metal: NDArray[np.bool_]  # one flag a cell

    def cells(self) -> Floats:
        i, j = np.nonzero(self.metal)
        return np.column_stack([self.x[i], self.y[j], self.x[i + 1], self.y[j + 1]])


def capacitance(mesh: Mesh, er: float) -> float:
    cells = mesh.cells()
    k = (1 - er) / (1 + er)
    x, y = ((cells[:, :2] + cells[:, 2:]) / 2).T
    squared = (x - x[:, None]) ** 2 + (y - y[:, None]) ** 2
    # All images but the first are far enough to count as points.
    images = _mean_inverse_distance(cells, 2)
    images += sum(k ** (n - 1) / np.sqrt(squared + 4 * n**2) for n in range(2, 40))
    potential = (_mean_inverse_distance(cells, 0) - (1 - k) * images) / (2 * np.pi * (1 + er))
    return float(np.linalg.solve(potential, np.ones(len(cells))).sum())


def inductance(mesh: Mesh, source: NDArray[np.bool_], sink: NDArray[np.bool_]) -> float:
    """Inductance between two groups of cells, each given as flags over `mesh.cells()`."""
    cells = mesh.cells()
    number = np.cumsum(mesh.metal).reshape(mesh.metal.shape) - 1
    reluctance = np.zeros((len(cells), len(cells)))
    for axis in (0, 1):
        metal, index = np.moveaxis(mesh.metal, axis, 0), np.moveaxis(number, axis, 0)
        joined = metal[:-1] & metal[1:]
        tail, head = index[:-1][joined], index[1:][joined]
        bars = cells[tail].copy()
        bars[:, axis] = (cells[tail, axis] + cells[tail, axis + 2]) / 2
        bars[:, axis + 2] = (cells[head, axis] + cells[head, axis + 2]) / 2
        length = bars[:, axis + 2] - bars[:, axis]
        kernel = _mean_inverse_distance(bars, 0) - _mean_inverse_distance(bars, 2)
        incidence = np.eye(len(cells))[tail] - np.eye(len(cells))[head]
        partial = kernel * np.outer(length, length) / (4 * np.pi)
        reluctance += incidence.T @ np.linalg.solve(partial, incidence)
    flux = source.astype(float)
    free = ~(source | sink)
    flux[free] = np.linalg.solve(reluctance[np.ix_(free, free)], -(reluctance @ flux)[free])
    return float(1 / (reluctance @ flux)[source].sum())


def _mean_inverse_distance(rectangles: Floats, depth: float) -> Floats:
    """Mean of 1/r over each rectangle (columns), lowered by `depth`, from each centre (rows)."""
    x0, y0, x1, y1 = rectangles.T
    cx, cy = ((x0 + x1) / 2)[:, None], ((y0 + y1) / 2)[:, None]
    z = max(depth, 1e-12)

    def primitive(x: Floats, y: Floats) -> Floats:
        r = np.sqrt(x**2 + y**2 + z**2)
        along = x * np.arcsinh(y / np.hypot(x, z)) + y * np.arcsinh(x / np.hypot(y, z))
        return np.asarray(along - z * np.arctan2(x * y, z * r))

    upper = primitive(x1 - cx, y1 - cy) - primitive(x0 - cx, y1 - cy)
    lower = primitive(x1 - cx, y0 - cy) - primitive(x0 - cx, y0 - cy)
    return np.asarray((upper - lower) / ((x1 - x0) * (y1 - y0)))
