"""What to tell the user when a circuit does not fit its plate. A size that it names was tried."""

import math
from dataclasses import replace
from typing import Protocol

from artwork.core.circuit import Circuit
from artwork.core.geometry import GRID, Point
from artwork.core.layout import Layout
from artwork.place.soundness import obstructed
from artwork.place.spacing import round_up, spacings

# A plate that grows only one way stays crowded. With more branches, trying it takes a minute.
_FEW_BRANCHES = 4


class Placer(Protocol):
    def __call__(self, nominal: Circuit, squeeze: bool = True) -> Layout | None: ...


def size_advice(circuit: Circuit, try_place: Placer) -> str:
    if (unbounded := try_place(circuit.without_plate())) is None:
        names = ", ".join(circuit.parts[index].name for index in circuit.branches[:8])
        return (
            f"on a plate of any size, a branch ({names}) is too close to another or to an end of "
            'the chain. Put a feed or a longer line beside it, or change its "side".'
        )
    assert circuit.size
    (width, height), natural = circuit.size, unbounded.size
    stretches = any(part.free for part in circuit.parts)
    if circuit.row and not stretches and natural[0] < width - GRID:
        return (
            f"the chain is {natural[0]:.3f} mm long, and does not span a plate of {width:g} mm. "
            'Add { part = "feed" }, or leave out "size".'
        )
    if circuit.row:
        problem = f"the circuit does not fit a plate of {width:g} × {height:g} mm."
        advice = _for_row(circuit, natural, stretches, try_place)
    else:
        problem = f"the circuit does not fit its plate of {width:g} × {height:g} mm."
        advice = _for_folding(circuit, natural, try_place)
    if advice is None:
        return (
            f"{problem} Move its keep-out areas, extra metal or ports, or end each port in a feed; "
            f"without them it fits {natural[0]:g} × {natural[1]:g} mm."
        )
    return f'{problem} It fits with size = ["{advice[0]:.12g} mm", "{advice[1]:.12g} mm"].'


def _for_row(circuit: Circuit, natural: Point, stretches: bool, try_place: Placer) -> Point | None:
    """Bisect for a size that holds the row at a comfortable spacing."""
    assert circuit.size
    width, height = small = circuit.size
    growth = max(1, natural[0] / width, natural[1] / height)
    longest = round_up(width * growth, 0.1) if stretches else natural[0]
    advice = (longest, round_up(height * growth, 0.1))
    if not try_place(replace(circuit, size=advice)):
        return None
    for _ in range(4):
        x, y = (round_up((a + b) / 2, 0.1) for a, b in zip(small, advice, strict=True))
        if try_place(replace(circuit, size=(x, y)), squeeze=False):
            advice = (x, y)
        else:
            small = (x, y)
    if len(circuit.branches) > _FEW_BRANCHES:
        return advice
    one_way = sorted([(advice[0], height), (width, advice[1])], key=math.prod)
    return next((s for s in one_way if try_place(replace(circuit, size=s), squeeze=False)), advice)


def _for_folding(circuit: Circuit, natural: Point, try_place: Placer) -> Point | None:
    """Try the room that its strips take when folded, then more, and last its unfolded size."""
    assert circuit.size
    (width, height), spacing = circuit.size, max(spacings(circuit))
    strips = (part.strip for part in circuit.parts if part.strip)
    area = 2.5 * sum(strip.length * (strip.width + spacing) for strip in strips)
    side = max(math.sqrt(area), 1.2 * min(width, height))
    sizes = [
        (min(growth * side, natural[0]), min(growth * side, natural[1])) for growth in (1, 1.5)
    ]
    tried = {circuit.size}
    for x, y in (*sizes, natural):
        size = round_up(max(x, width), 0.1), round_up(max(y, height), 0.1)
        layout = size not in tried and try_place(replace(circuit, size=size), squeeze=False)
        if layout and not obstructed(layout):
            return size
        tried.add(size)
    return None
