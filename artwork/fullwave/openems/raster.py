"""Shapes as the nodes and links of a mesh."""

from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from artwork.core.geometry import Bounds, grown, polygons
from artwork.fullwave.openems.mesh import Mesh
from synth.constants import Floats

_ON_THE_EDGE = 2e-4  # mm; a node this near counts as metal, as at the centre of a mitre
# The current's detour around each step would add a tenth to a narrow strip's inductance.
_DETOUR = 1.2  # the logarithm of the factor that is taken off µ there


class Raster:
    """A shape on the mesh. A link conducts when both its nodes and its middle lie in the shape."""

    def __init__(self, shape: BaseGeometry, mesh: Mesh) -> None:
        self._shape, self._mesh = grown(shape, _ON_THE_EDGE), mesh
        shapely.prepare(self._shape)
        x, y = mesh.x[:, None], mesh.y[None, :]
        self.nodes = nodes = self._inside(x, y)
        self.links = (
            nodes[:-1] & nodes[1:] & self._inside((x[:-1] + x[1:]) / 2, y),
            nodes[:, :-1] & nodes[:, 1:] & self._inside(x, (y[:, :-1] + y[:, 1:]) / 2),
        )

    def wires(self) -> Iterator[Bounds]:
        """The bounds of each unbroken row of links that conduct."""
        x, y = self._mesh.x, self._mesh.y
        for row, first, last in _runs(self.links[0].T):
            yield x[first], y[row], x[last], y[row]
        for row, first, last in _runs(self.links[1]):
            yield x[row], y[first], x[row], y[last]

    def is_faithful(self) -> bool:
        """Whether the mesh neither breaks a conductor nor joins two."""
        from scipy.ndimage import label

        lattice = np.zeros([2 * size - 1 for size in self.nodes.shape], bool)
        lattice[::2, ::2], lattice[1::2, ::2], lattice[::2, 1::2] = self.nodes, *self.links
        labels = label(lattice)[0][::2, ::2]
        i, j = np.nonzero(self.nodes)
        points = np.asarray(shapely.points(self._mesh.x[i], self._mesh.y[j]))
        owner, node = shapely.STRtree(points).query(polygons(self._shape), "intersects")
        pairs, sizes = np.unique([owner, labels[i[node], j[node]]], axis=1, return_counts=True)
        owners = pairs[0, sizes > 2]  # the tip of a sharp corner may come loose
        return len(set(pairs[1])) == pairs.shape[1] and len(set(owners)) == len(owners)

    def rim(self) -> Iterator[tuple[Bounds, float, float]]:
        """Cells that an edge crosses, each with factors on its ε and its µ.

        On a mesh a sheet acts as if it reached about 0.3 of a cell's diagonal past its last
        line. The factors move that reach to the true edge, and keep the speed of waves. Their
        constants are from static solves of straight and slanted strips on such a mesh.
        """
        x, y = self._mesh.x, self._mesh.y
        (log_x, weight_x), (log_y, weight_y) = self._rim_links(0), self._rim_links(1)
        total = log_x[:, :-1] + log_x[:, 1:] + log_y[:-1] + log_y[1:]
        weight = weight_x[:, :-1] + weight_x[:, 1:] + weight_y[:-1] + weight_y[1:]
        logs = np.round(total / np.maximum(weight, 1e-12), 2)
        steps = self._steps()
        for value, step in np.unique(np.stack([logs, steps])[:, (logs != 0) | steps], axis=1).T:
            alike = (logs == value) & (steps == step)
            along_x, along_y = list(_runs(alike.T)), list(_runs(alike))
            if len(along_x) < len(along_y):
                boxes = [(x[first], y[j], x[last], y[j + 1]) for j, first, last in along_x]
            else:
                boxes = [(x[i], y[first], x[i + 1], y[last]) for i, first, last in along_y]
            epsilon, mu = np.exp([value, -value - _DETOUR * step])
            yield from ((box, epsilon, mu) for box in boxes)

    def _steps(self) -> NDArray[np.bool_]:
        """The cells in the inner corners of a staircase that stands for a slanted edge."""
        x, y, nodes = self._mesh.x, self._mesh.y, self.nodes.astype(int)
        i, j = np.nonzero(nodes[:-1, :-1] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[1:, 1:] == 3)
        rings = shapely.get_rings(polygons(self._shape))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        slanted = (ring[:-1] == ring[1:]) & (np.abs(np.diff(points, axis=0)).min(axis=1) > 1e-4)
        edges = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)[slanted])
        cells = shapely.STRtree(np.asarray(shapely.box(x[i], y[j], x[i + 1], y[j + 1])))
        _, crossed = cells.query(np.asarray(edges), "intersects")
        steps = np.zeros((len(x) - 1, len(y) - 1), bool)
        steps[i[crossed], j[crossed]] = True
        return steps

    def _rim_links(self, axis: int) -> tuple[Floats, Floats]:
        """For links that leave the metal, the weighted logarithm of the factor, and the weight."""
        mesh = self._mesh
        i, j = np.nonzero(leaving := np.diff(self.nodes, axis=axis))
        near = np.stack([mesh.x[i], mesh.y[j]])
        far = np.stack([mesh.x[i + 1 - axis], mesh.y[j + axis]])
        inner, outer = (np.where(self.nodes[i, j], *pair) for pair in ((near, far), (far, near)))
        covered = np.full(len(i), 0.5)
        for halving in range(2, 12):
            inside = self._inside(*(inner + covered * (outer - inner)))
            covered += np.where(inside, 1, -1) / 2**halving
        cell = (far - near)[axis]
        aspect = (mesh.z[mesh.surface + 1] - mesh.z[mesh.surface - 1]) / 2 / cell
        lacking = covered - _ON_THE_EDGE / cell - (0.28 + 0.075 * mesh.growth) * np.hypot(1, aspect)
        # The two links that leave a lone line hinder each other.
        lone = ~self._inside(*(2 * inner - outer))
        factor = 1 + lacking / (1 - lacking) / (np.where(lone, 0.43, 0.51) * np.arctan(aspect))
        logs, weights = np.zeros(leaving.shape), np.zeros(leaving.shape)
        weights[i, j] = cell**-2  # the shorter link is the one across a slanted edge
        logs[i, j] = np.log(np.clip(factor, 0.25, 6)) * weights[i, j]
        return logs, weights

    def _inside(self, x: Floats, y: Floats) -> NDArray[np.bool_]:
        return np.asarray(shapely.contains_xy(self._shape, x, y))


def _runs(rows: NDArray[np.bool_]) -> Iterator[tuple[int, int, int]]:
    """The row, the first column and the column after the last, of each run of true values."""
    change = np.diff(np.pad(rows, ((0, 0), (1, 1))).astype(np.int8))
    (row, first), (_, last) = np.nonzero(change > 0), np.nonzero(change < 0)
    return zip(row.tolist(), first.tolist(), last.tolist(), strict=True)
