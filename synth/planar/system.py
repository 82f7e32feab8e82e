"""The moment matrix over a sweep, as fixed real matrices with a weight for each frequency.

The matrix is jωε0·Z. Statics, losses and the terminations of the ports are one term each; the
dynamic kernels are a few terms each. It is never formed: it is only applied to vectors.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from synth.constants import FREE_SPACE_IMPEDANCE, REFERENCE_IMPEDANCE, Complexes, Floats
from synth.planar.basis import Basis
from synth.planar.green import Dynamic, Green
from synth.planar.integrals import triangle_means, wall_means
from synth.planar.metal import sheet_impedances

_ROWS = 128  # of a dense matrix, worked on at once
_LOOKUPS = 2**13  # of a table, made at once


class System:
    """`ports` [unknown, port] end in 50 Ω. `films` is each triangle's sheet resistance, or zero."""

    def __init__(self, basis: Basis, green: Green, ports: Floats, films: Floats) -> None:
        self.basis, self.green = basis, green
        self._charges = triangle_means(basis.electric, basis.triangles, green.charge, green)
        self._currents = triangle_means(basis.magnetic, basis.triangles, green.current, green)
        self._walls = wall_means(basis.walls, green.substrate.height)
        self._tests = [x.T.tocsr() for x in (basis.divergence, *basis.moments)]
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
        """Each term times real vectors [unknown, vector]: [unknown, term, vector]."""
        green, walls, (count, width) = self.green, len(self._walls), vectors.shape
        charges, upright = self.basis.divergence @ vectors, vectors[:walls]
        currents = np.hstack([moment @ vectors for moment in self.basis.moments])

        def tested(fields: Floats, *tests: sparse.csr_array) -> Floats:
            """[unknown, shape, vector] from [cell, shape, one set of vectors for each test]."""
            parts = np.split(fields, len(tests), axis=2)
            sums = (x @ part.reshape(len(part), -1) for x, part in zip(tests, parts, strict=True))
            return np.asarray(sum(sums)).reshape(count, -1, width)

        on_charge, *on_current = self._tests
        inductive = tested((self._currents @ currents)[:, None], *on_current)
        inductive[:walls, 0] += self._walls @ upright
        uprights = np.zeros((count, green.uprights.shapes.shape[1], width))
        uprights[:walls] = _fields(green.uprights, self._wall_to_wall, upright)
        mixed = tested(_fields(green.mixed, self._wall_to_cell.T, upright), on_charge)
        mixed[:walls] += _fields(green.mixed, self._wall_to_cell, charges)
        level = _fields(green.currents, self._cell_to_cell, currents[:, : 2 * width])
        terms = [
            tested((self._charges @ charges)[:, None], on_charge),
            inductive,
            *((matrix @ vectors)[:, None] for _, matrix in self._impedances),
            tested(_fields(green.charges, self._cell_to_cell, charges), on_charge),
            tested(level, *on_current[:2]),
            uprights,
            mixed,
        ]
        return np.concatenate(terms, axis=1)

    def stiffness(self, row: int) -> Floats:
        """The static matrix at one frequency, with every term counted positive. It is close to
        the true one in size but is positive definite, so it is cheap to factorise."""
        basis, k = self.basis, self.green.wavenumbers[row]
        matrix, walls = np.empty((basis.count, basis.count)), len(self._walls)
        sources = [self._tests[0], *(k * x for x in self._tests[1:])]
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

    def _entries(self, points: Complexes, sources: Complexes) -> NDArray[np.uint16]:
        blocks = np.split(points, range(_ROWS, len(points), _ROWS))
        return np.vstack([self.green.entry(np.abs(x[:, None] - sources)) for x in blocks])


def _fields(kernel: Dynamic, entries: NDArray[np.uint16], sources: Floats) -> Floats:
    """[point, shape, vector] from sources [point, vector]. The kernel is looked up afresh each
    time, because keeping it would take a matrix for each shape."""
    single, step = sources.astype(np.float32), max(1, _LOOKUPS // entries.shape[1])
    fields = np.empty((len(entries), kernel.shapes.shape[1], sources.shape[1]))
    for start in range(0, len(entries), step):
        rows = slice(start, start + step)
        fields[rows] = kernel.shapes.take(entries[rows], axis=0).mT @ single
    return fields
