"""The widths of metal and of gaps, found by scanning the drawn shapes along parallel lines."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from synth.constants import Floats, Indices
from synth.records import record


@record
class Chords:
    """Every stretch of a scan line from one edge to the next. Each array has an entry a chord."""

    line: Indices  # the number of its scan line
    level: Floats  # where that line lies on the other axis
    start: Floats
    end: Floats
    in_metal: NDArray[np.bool_]
    slants: Floats  # [end, chord]: degrees by which the edge there is off square to the chord
    pitch: float  # of the scan lines

    @property
    def length(self) -> Floats:
        return self.end - self.start


def chords(shape: BaseGeometry, axis: int, lines: int) -> Chords:
    """The chords of a shape that is not empty, on this many lines along x (axis 0) or y."""
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(shape)), return_index=True
    )
    along, across = points[:, axis], points[:, 1 - axis]
    low, pitch = across.min(), np.ptp(across) / lines
    # The first scan line at or beyond each vertex. An edge meets those between its two ends.
    first = np.ceil((across - low) / pitch - 0.5).astype(int)
    counts = np.abs(np.diff(first)) * (np.diff(ring) == 0)
    edge = np.repeat(np.arange(len(counts)), counts)
    line = np.minimum(first[edge], first[edge + 1])
    line += np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
    level = low + (line + 0.5) * pitch
    slope = np.diff(along)[edge] / np.diff(across)[edge]
    at = along[edge] + slope * (level - across[edge])

    order = np.lexsort((at, line))
    # Each line meets an even number of edges, so metal starts at every other one.
    [kept] = np.nonzero(np.diff(line[order]) == 0)
    a, b = order[kept], order[kept + 1]
    slants = np.degrees(np.arctan(np.abs([slope[a], slope[b]])))
    return Chords(line[a], level[a], at[a], at[b], kept % 2 == 0, slants, float(pitch))
