"""Linear equations that are stamped entry by entry, with one matrix for each frequency."""

import copy
from collections.abc import Callable, Hashable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from synth.constants import Complexes, Indices

_LARGEST_DENSE = 200  # unknowns; above this a sparse solver repays its import
_BATCH = 200_000  # entries of the dense matrices that are solved together


class Equations:
    def __init__(self, frequencies: int) -> None:
        self._frequencies = frequencies
        self._index: dict[Hashable, int] = {}
        self._entries: list[tuple[Indices, Indices, Complexes]] = []
        self._blocks: list[tuple[Indices, Callable[[int], Complexes]]] = []

    @property
    def size(self) -> int:
        return len(self._index)

    def unknowns(self, names: Sequence[Hashable]) -> Indices:
        """The number of each unknown. One that is new gets the next."""
        return np.array([self._index.setdefault(name, len(self._index)) for name in names], np.intp)

    def add(self, rows: Indices, columns: Indices, values: ArrayLike) -> None:
        spread = np.empty((self._frequencies, len(rows)), complex)
        spread[:] = values
        self._entries.append((rows, columns, spread))

    def add_block(self, unknowns: Indices, block: Callable[[int], Complexes]) -> None:
        """Add a full matrix among distinct unknowns, which is made for one frequency at a time."""
        self._blocks.append((unknowns, block))

    def plus(self, rows: Indices, columns: Indices, values: ArrayLike) -> "Equations":
        other = copy.copy(self)
        other._entries = list(self._entries)
        other.add(rows, columns, values)
        return other

    def solve(self, drive: Complexes, transposed: bool = False) -> Complexes:
        """The unknowns for each column of `drive`: [frequency, unknown, column]."""
        rows, columns, values = (np.concatenate(e, -1) for e in zip(*self._entries, strict=True))
        if self.size <= _LARGEST_DENSE or self._blocks:
            return self._solve_dense(rows * self.size + columns, values, drive, transposed)

        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        shape, way = (self.size, self.size), "T" if transposed else "N"
        sparse = (csc_array((each, (rows, columns)), shape=shape) for each in values)
        return np.stack([splu(matrix).solve(drive, way) for matrix in sparse])

    def _solve_dense(
        self, places: Indices, values: Complexes, drive: Complexes, transposed: bool
    ) -> Complexes:
        order = np.argsort(places, kind="stable")
        places, starts = np.unique(places[order], return_index=True)
        step = max(_BATCH // self.size**2, 1)
        blocks = [(np.add.outer(each * self.size, each).ravel(), b) for each, b in self._blocks]

        def solved(first: int) -> Complexes:
            sums = np.add.reduceat(values[first : first + step, order], starts, axis=1)
            flat = np.zeros((len(sums), self.size**2), complex)
            flat[:, places] = sums
            matrices = flat.reshape(-1, self.size, self.size)
            for where, block in blocks:
                for number, matrix in enumerate(flat, first):
                    matrix[where] += block(number).ravel()
            return np.asarray(np.linalg.solve(matrices.mT if transposed else matrices, drive))

        batches = range(0, self._frequencies, step)
        if self.size <= _LARGEST_DENSE or len(batches) == 1:
            return np.concatenate(list(map(solved, batches)))

        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(2) as threads:
            return np.concatenate(list(threads.map(solved, batches)))
