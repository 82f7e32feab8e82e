"""The moment matrix over a sweep, as fixed real matrices with a weight for each frequency.

The matrix is jωε0·Z. Statics, losses and the terminations of the ports are one term each; the
dynamic kernels are a few terms each. It is never formed: it is only applied to vectors.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from synth.constants import FREE_SPACE_IMPEDANCE, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.planar.basis import Basis
from synth.planar.green import Dynamic, Green
from synth.planar.integrals import triangle_means, wall_means
from synth.planar.metal import sheet_impedances

_ROWS = 128  # of a dense matrix, worked on at once


class System:
    """`ports` [unknown, port] end in 50 Ω. `films` is each triangle's sheet resistance, or zero."""

    def __init__(self, basis: Basis, green: Green, ports: Floats, films: Floats) -> None:
        self.basis, self.green = basis, green
        self._charges = triangle_means(basis.electric, basis.triangles, green.charge, green)
        self._currents = triangle_means(basis.magnetic, basis.triangles, green.current, green)
        self._walls = wall_means(basis.walls, green.substrate.height)
        feet = basis.walls.mean(axis=1)
        self._cell_to_cell = self._entries(basis.centres, basis.centres)
        self._wall_to_wall = self._entries(feet, feet)
        self._wall_to_cell = self._entries(feet, basis.centres)

        self.film_resistance, ends = basis.squared_current(films), sparse.csr_array(ports)
        sheet, edge = sheet_impedances(green.substrate, green.frequencies)
        self._impedances = [
            (np.ones(len(sheet)), self.film_resistance + REFERENCE_IMPEDANCE * ends @ ends.T),
            (sheet * green.lossy, basis.squared_current(1.0 * (films == 0))),
            (edge * green.lossy, basis.squared_current(basis.mesh.edge_loss * (films == 0))),
        ]
        k = green.wavenumbers[:, None]
        self.per_ohm = 1j * green.wavenumbers / FREE_SPACE_IMPEDANCE
        magnetic = (green.currents, green.uprights, green.mixed)
        # [frequency, term], in the order of `apply`.
        self.weights: Complexes = np.column_stack(
            [
                green.charge_scale,
                -(k**2),
                *(self.per_ohm * ohms for ohms, _ in self._impedances),
                green.charges.weights,
                *(-(k**2) * kernel.weights for kernel in magnetic),
            ]
        )

    def apply(self, vectors: Floats) -> Floats:
        """Each term times real vectors [unknown, vector]: [term, unknown, vector]."""
        return np.array(list(self._terms(vectors)))

    def stiffness(self, row: int) -> Floats:
        """The static matrix at one frequency, with every term counted positive. It is close to
        the true one in size but is positive definite, so it is cheap to factorise."""
        basis, k = self.basis, self.green.wavenumbers[row]
        matrix, walls = np.empty((basis.count, basis.count)), len(self._walls)
        sources = [basis.divergence.T.tocsr(), *(k * x.T.tocsr() for x in basis.moments)]
        kernels, together = [self._charges, *[self._currents] * 3], sparse.hstack(sources, "csr")
        for start in range(0, basis.count, _ROWS):
            rows = slice(start, start + _ROWS)
            fields = np.vstack([(x[rows] @ g).T for x, g in zip(sources, kernels, strict=True)])
            matrix[rows] = (together @ fields).T
        matrix[:walls, :walls] += k**2 * self._walls
        for ohms, term in self._impedances:
            entries = term.tocoo()
            matrix[entries.row, entries.col] += abs(self.per_ohm[row] * ohms[row]) * entries.data
        return matrix

    def _terms(self, vectors: Floats) -> Iterator[Floats]:
        basis, green, walls = self.basis, self.green, len(self._walls)
        charges, upright = basis.divergence @ vectors, vectors[:walls]
        currents = np.hstack([moment @ vectors for moment in basis.moments])

        def tested(fields: Floats) -> Floats:
            parts = np.hsplit(fields, fields.shape[1] // vectors.shape[1])
            return np.asarray(
                sum(x.T @ part for x, part in zip(basis.moments, parts, strict=False))
            )

        def on_walls(fields: Floats) -> Floats:
            return np.pad(fields, [(0, basis.count - walls), (0, 0)])

        yield basis.divergence.T @ (self._charges @ charges)
        yield tested(self._currents @ currents) + on_walls(self._walls @ upright)
        yield from (matrix @ vectors for _, matrix in self._impedances)
        for fields in _fields(green.charges, self._cell_to_cell, charges):
            yield basis.divergence.T @ fields
        level = currents[:, : 2 * vectors.shape[1]]
        yield from map(tested, _fields(green.currents, self._cell_to_cell, level))
        yield from map(on_walls, _fields(green.uprights, self._wall_to_wall, upright))
        from_cells = _fields(green.mixed, self._wall_to_cell, charges)
        from_walls = _fields(green.mixed, self._wall_to_cell.T, upright)
        for at_walls, at_cells in zip(from_cells, from_walls, strict=True):
            yield on_walls(at_walls) + basis.divergence.T @ at_cells

    def _entries(self, points: Complexes, sources: Complexes) -> NDArray[np.uint16]:
        blocks = np.split(points, range(_ROWS, len(points), _ROWS))
        return np.vstack([self.green.entry(np.abs(x[:, None] - sources)) for x in blocks])


def _fields(kernel: Dynamic, entries: NDArray[np.uint16], sources: Floats) -> Floats:
    """[shape, point, vector] from sources [point, vector]. The kernel is looked up afresh each
    time, because keeping it would take a matrix for each shape."""
    single = np.ascontiguousarray(sources.T, np.float32)
    blocks = np.split(entries, range(8, len(entries), 8))
    fields = np.concatenate([single @ kernel.shapes.take(block, axis=0) for block in blocks])
    return np.ascontiguousarray(fields.transpose(2, 0, 1), float)
