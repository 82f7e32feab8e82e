"""The impedance of bond wires between two strips on a grounded substrate."""

import math

import numpy as np

from synth.constants import MU_0, Complexes
from synth.medium import Medium

_GOLD = 2.44e-5  # Ω·mm


def mutual_inductance(length: float, apart: float) -> float:
    """Of two equal, straight wires side by side, from Neumann's integral. With a wire's radius as
    `apart`, it is that wire's own."""
    shared = length * math.asinh(length / apart) - math.hypot(length, apart) + apart
    return MU_0 / (2 * math.pi) * shared


def inductance(
    span: float, gap: float, height: float, diameter: float, count: int, land: float, medium: Medium
) -> float:
    """Of `count` flat-topped wires that are spread evenly across lands of this width.

    Each has a top over its image in the ground plane, and two feet whose currents are opposed.
    They share as much flux with the lands as the piece of strip would that the `gap` leaves out.
    benchmarks/grounds_and_wires.py holds it to the field solver.
    """
    slab, line = medium.substrate.height, medium.line(land)
    of_strip = (line.z0**2 * line.capacitance)[0] * gap
    with_lands = of_strip - mutual_inductance(gap, land / 4) + mutual_inductance(gap, 2 * slab)

    def shared(apart: float) -> float:
        image = mutual_inductance(span, math.hypot(apart, 2 * (slab + height)))
        feet = mutual_inductance(height, apart) - mutual_inductance(height, math.hypot(apart, span))
        return mutual_inductance(span, apart) - image + 2 * feet

    row = [shared(max(n * land / count, diameter / 2)) for n in range(count)]
    matrix = np.array(row)[np.abs(np.subtract.outer(range(count), range(count)))]
    return float(with_lands + 1 / np.linalg.inv(matrix).sum())


def resistance(length: float, diameter: float, medium: Medium) -> Complexes:
    """Of one gold wire, with its skin effect. It is zero where the metal is taken as perfect."""
    at_dc = 4 * _GOLD * length / (math.pi * diameter**2)
    skin = np.sqrt(math.pi * medium.frequency * MU_0 * _GOLD) * length / (math.pi * diameter)
    return np.asarray(np.hypot(at_dc, skin) * (not medium.lossless), complex)
