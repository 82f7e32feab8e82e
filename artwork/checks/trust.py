"""Whether the fast models are known to be within 0.02 of the field solver for a plate.

The evidence is in docs/models.md, under "Whole plates", and benchmarks/auto_rule.py tries the rule
on random plates.
"""

import math
from collections.abc import Iterator

import numpy as np

from artwork.checks.models import outside_fast_models
from artwork.core.layout import Layout, Placed
from artwork.mask.metal import Drawing
from artwork.simulate.outcomes import band_that_matters
from artwork.simulate.prediction import sweep
from synth.constants import LIGHT_SPEED
from synth.substrate import STOCK_HEIGHTS, Substrate

# Radians of a plane wave through the slab. This is 6.2 GHz on the default alumina.
THIN_SLAB = 0.26
_THIN_WITH_GAIN = 0.05  # feedback around a transistor magnifies errors; see docs/devices.md
# The errors of several chips and their lands add up: to 0.038 on lna-touchstone, at 0.24 radians.
_THIN_WITH_CHIPS, _FEW_CHIPS = 0.15, 2
_THIN_WITH_PRINTED = 0.12  # for a lone printed inductor or capacitor
# Errors of phase add up along the strips. This is a rat-race's 540° on a slab of 0.16 radians.
_MOST_LENGTH = 85  # degrees of strip, times radians of slab
_STEEPEST, _STEP = 14, 1e-3  # an error of 0.15 % in the speed of its lines is then 0.02
_WOULD_DO = 0.41  # the field solver finds that a filter then radiates under a tenth
_APART = 3.0  # slab heights, within which two tees disturb each other


def electrical_height(substrate: Substrate, frequency: float) -> float:
    return 2 * math.pi * frequency * substrate.height * math.sqrt(substrate.er) / LIGHT_SPEED


def thinner_slab(substrate: Substrate, frequency: float) -> float | None:
    """A stock height that would do at this frequency; None if the slab is thin already."""
    if (own := electrical_height(substrate, frequency)) <= THIN_SLAB:
        return None
    most = substrate.height * min(_WOULD_DO / own, 0.7)
    return max((height for height in STOCK_HEIGHTS if height <= most), default=None)


def fast_models_serve(drawing: Drawing) -> bool:
    layout, circuit = drawing.layout, drawing.layout.circuit
    if not _has_junctions(layout):
        return not any(outside_fast_models(drawing))
    height = electrical_height(circuit.substrate, band_that_matters(circuit)[-1])
    return not (
        height > min(_thickest_slabs(layout))
        or any(part.body and part.body.coupled for part in circuit.parts)
        or sum(part.kind == "gap" for part in circuit.parts) > 1  # a resonator lies between them
        or any(promise.spec.exacting for promise in circuit.promises)
        or _has_tees_across_a_part(layout)
        or any(map(_grounds_a_tee, layout.parts))
        or any(outside_fast_models(drawing))
        or (len(circuit.branches) > 1 and _steepness(layout) > _STEEPEST)
    )


def _steepness(layout: Layout) -> float:
    """f·|dS/df| at the design frequency, as a share of any gain. Stubs that resonate with each
    other make it large, and magnify each small error of length as much."""
    frequencies = layout.circuit.frequency * np.array([1, 1 + _STEP])
    if len(frequencies := layout.circuit.within_data(frequencies)) < 2:
        return 0.0
    below, above = sweep(layout, frequencies)
    return float(np.max(np.abs(above - below) / np.maximum(np.abs(below), 1))) / _STEP


def _thickest_slabs(layout: Layout) -> Iterator[float]:
    """The electrical height up to which each of the plate's features is served."""
    circuit = layout.circuit
    yield THIN_SLAB
    if circuit.active:
        yield _THIN_WITH_GAIN
    if sum(len(placed.mounted) for placed in layout.parts) > _FEW_CHIPS:
        yield _THIN_WITH_CHIPS
    if printed := [part for part in circuit.parts if part.body and part.body.printed_reactance]:
        # It resonates with any other reactance, which magnifies its error at every frequency.
        alone = len(printed) == 1 and all(p is printed[0] or not p.branch for p in circuit.parts)
        yield _THIN_WITH_PRINTED if alone else 0.0
    radians = (
        placed.path.length * circuit.medium().line(part.strip.width).phase_constant.item()
        for placed in layout.parts
        if (part := placed.part).strip and not part.feed
    )
    if degrees := math.degrees(sum(radians)):
        yield _MOST_LENGTH / degrees


def _has_junctions(layout: Layout) -> bool:
    """Whether it is anything but one straight line."""
    circuit = layout.circuit
    widths = {round(circuit.width(index), 3) for index in range(len(circuit.parts))}
    bent = any(placed.path.bends or placed.part.body for placed in layout.parts)
    return bent or len(widths) > 1 or len(circuit.ports) != 2


def _grounds_a_tee(placed: Placed) -> bool:
    """Whether it is a via or a single-layer capacitor, whose ground lies within its junction."""
    standing = any(span.stands_on for span in placed.cell.crossovers)
    return placed.part.kind == "via" or (placed.part.branch and standing)


def _has_tees_across_a_part(layout: Layout) -> bool:
    """As at a Wilkinson's resistor. The models take each tee as if it stood alone."""
    circuit = layout.circuit
    for placed, wiring in zip(layout.parts, circuit.wiring, strict=True):
        others = [
            [i for i, _ in circuit.meetings[n] if not circuit.parts[i].branch] for n in wiring.nodes
        ]
        tees = placed.part.lumped and len(others) == 2 and min(map(len, others)) > 2
        if tees and math.dist(*placed.terminals) < _APART * circuit.substrate.height + 1:
            return True
    return False
