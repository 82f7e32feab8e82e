"""Mirrors and half turns that leave a structure as it is. Each saves runs."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.affinity import scale
from shapely.geometry.base import BaseGeometry

from artwork.fullwave.structure import Structure, chip_body

_SAME = 1e-3  # mm


def port_images(structure: Structure) -> Iterator[list[int]]:
    """For each symmetry, the port that each port turns into. The identity is the first."""
    places = np.array([port.at for port in structure.ports])
    yield list(range(len(places)))
    if structure.spans or structure.ported:
        return
    centre = (places.min(axis=0) + places.max(axis=0)) / 2
    for x, y in ((-1, 1), (1, -1), (-1, -1)):
        moved = centre + (places - centre) * (x, y)
        apart = np.linalg.norm(moved[:, None] - places, axis=2)
        if apart.min(axis=1).max() < _SAME and all(
            (shape ^ scale(shape, x, y, origin=tuple(centre))).buffer(-_SAME / 2).is_empty
            for shape in _kinds(structure)
            if not shape.is_empty
        ):
            yield apart.argmin(axis=1).tolist()


def _kinds(structure: Structure) -> Iterator[BaseGeometry]:
    yield structure.metal
    yield structure.film
    yield shapely.union_all([shapely.Point(at).buffer(size / 2) for at, size in structure.vias])
    yield shapely.union_all([shapely.MultiPoint([w[:2], w[2:]]).buffer(1) for w in structure.walls])
    for kind in {(chip.part, chip.value) for chip in structure.chips}:
        alike = (chip for chip in structure.chips if (chip.part, chip.value) == kind)
        yield shapely.union_all([chip_body(chip) for chip in alike])
