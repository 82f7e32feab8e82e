"""How far apart the placer keeps things, and how it measures that."""

import math
from collections.abc import Iterable, Sequence

from artwork.core.circuit import Circuit
from artwork.core.geometry import Bounds

# The mm of bare feed: on a plate sized to its circuit, to take a connector's pin, and at the least.
AMPLE_FEED, ROOMY_FEED, SHORTEST_FEED = 3.0, 2.0, 0.5
BORDER = 2.0  # mm around the metal of a plate that is sized to its circuit


def spacings(circuit: Circuit) -> list[float]:
    """Gaps between folds to try, widest first. Half of each may be left to other metal."""
    etchable = 2.5 * circuit.process.narrowest_gap
    heights = (2, 1, 0.5)  # at two heights, lines couple by about -23 dB
    return sorted({max(etchable, n * circuit.substrate.height) for n in heights}, reverse=True)


def ample_spacing(circuit: Circuit) -> float:
    """The spacing in mm beyond which more gains nothing."""
    return max(12 * circuit.substrate.height, 3.0)


def edge_margin(circuit: Circuit, spacing: float) -> float:
    """The least distance in mm from a strip to the plate's edge. It is at least half the spacing,
    because a housing's wall acts as a mirror."""
    process = circuit.process
    return max(spacing / 2, 1.25 * process.edge_clearance + process.etch_compensation / 2)


def via_margin(circuit: Circuit) -> float:
    """The least distance in mm from a via's pad to the plate's edge."""
    return 1.25 * circuit.process.via_edge_clearance - circuit.process.via_ring


def clearance(boxes: Iterable[Bounds], others: Sequence[Bounds]) -> float:
    return min(
        (
            math.hypot(max(a[0] - b[2], b[0] - a[2], 0), max(a[1] - b[3], b[1] - a[3], 0))
            for a in boxes
            for b in others
        ),
        default=math.inf,
    )


def border(circuit: Circuit) -> float:
    """The margin round a circuit that is centred on a plate of its own size."""
    return max(BORDER, 3 * circuit.substrate.height, 2 * circuit.process.via_edge_clearance)


def mark_unit(circuit: Circuit) -> float:
    """The width of the strokes of an alignment mark. One mark takes 7 by 5 of these."""
    process = circuit.process
    return max(0.1, process.min_width, process.narrowest_gap, process.min_resistor_width)


def room_for_marks(circuit: Circuit) -> float:
    """The mm that alignment marks need between a feed and an edge; zero if there are none."""
    return (1.1 + 5 * mark_unit(circuit)) * any(cell.levels for cell in circuit.cells)


def round_up(value: float, step: float) -> float:
    return round(math.ceil(value / step - 1e-9) * step, 9)
