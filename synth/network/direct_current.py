"""Node voltages of a linear DC circuit, by modified nodal analysis."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

GROUND = "ground"
LEAST_OHMS = 1e-6  # stands for a perfect conductor, so that its current can still be read


class Bipolar(NamedTuple):
    """A transistor in its active region, with its emitter at ground."""

    base: Hashable
    collector: Hashable
    hfe: float
    vbe: float


def solve_dc(
    resistors: Sequence[tuple[Hashable, Hashable, float]],
    sources: Mapping[Hashable, float],
    sinks: Sequence[tuple[Hashable, float]] = (),
    bipolars: Sequence[Bipolar] = (),
) -> tuple[dict[Hashable, float], list[float]]:
    """The voltage of each node, and the current into each base.

    `sources` hold nodes at voltages, and `sinks` take amperes from nodes to ground. Every node
    needs a path to a source or to ground. A base whose current would be negative is cut off.
    """
    ends = (node for a, b, _ in resistors for node in (a, b))
    row = {node: n for n, node in enumerate(dict.fromkeys([GROUND, *sources, *ends]))}
    size = len(row) + len(bipolars)
    matrix, known = np.zeros((size, size)), np.zeros(size)
    for a, b, ohms in resistors:
        for own, other in ((row[a], row[b]), (row[b], row[a])):
            matrix[own, own] += 1 / max(ohms, LEAST_OHMS)
            matrix[own, other] -= 1 / max(ohms, LEAST_OHMS)
    for node, amperes in sinks:
        known[row[node]] -= amperes
    for n, each in enumerate(bipolars, len(row)):
        matrix[row[each.base], n] += 1
        matrix[row[each.collector], n] += each.hfe
        matrix[n, row[each.base]], known[n] = 1, each.vbe
    for node, volts in {**sources, GROUND: 0.0}.items():
        matrix[row[node]], known[row[node]] = np.eye(1, size, row[node]), volts
    solved = np.linalg.solve(matrix, known)
    if (cut_off := len(row) + np.flatnonzero(solved[len(row) :] < 0)).size:
        matrix[cut_off], known[cut_off] = np.eye(size)[cut_off], 0
        solved = np.linalg.solve(matrix, known)
    return dict(zip(row, solved.tolist(), strict=False)), solved[len(row) :].tolist()
