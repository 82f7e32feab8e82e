"""Mitred corners of any angle, and arcs."""

import math

import numpy as np

from synth.constants import Complexes
from synth.junctions.discontinuities import electrical_height
from synth.junctions.elements import capacitor, charge_per_volt, inductor, line_of, relative_size
from synth.medium import Medium
from synth.network.twoport import cascade


def mitre(turn: float) -> float:
    """How far a mitre reaches along each outer edge from its corner, in widths of the strip.

    Up to a right angle it reaches to opposite the inner corner. A sharper corner keeps the throat
    of a right-angled one.
    """
    half = math.radians(abs(turn)) / 2
    if abs(turn) >= 90:
        return 1.0 if abs(turn) == 90 else (1 / math.cos(half) - math.sqrt(0.5)) / math.sin(half)
    return math.tan(half)


def bend(medium: Medium, width: float, turn: float = 90.0) -> Complexes:
    """Either arm of a mitred corner that turns by `turn` degrees, up to a right angle.

    The capacitance joins two exact limits: a thin wire, whose arms come closer to each other by
    bending, and a wide plate, which loses the corner. The inductance hardly depends on the width.
    The corner's short cut is worth less as the wave gets shorter.

    The constants are those of a right angle. Neumann's integral over two half-lines carries them
    to an angle θ: the wire's capacitance goes with θ/sin θ - 1, its inductance with 1 - θ·cot θ.
    """
    er, u, angle = medium.substrate.er, width / medium.substrate.height, math.radians(abs(turn))
    wire, lost = (angle / math.sin(angle) - 1) / np.pi, mitre(turn) ** 2 * math.sin(angle) / 2
    sharpness = 1 - angle / math.tan(angle)
    capacitance = -wire * charge_per_volt(medium, width) ** 2 / er - (lost - wire) * er * u**2
    k, g = electrical_height(medium, width), relative_size(medium, width)
    longer = k**1.7 * (0.33 + 0.526 * g**3) - 0.2 * k * g**2.5
    return cascade(
        capacitor(medium, (capacitance + sharpness * 0.244 * er * k**0.48 * g**2.7) / 2),
        inductor(medium, -0.3 * sharpness / 2),
        line_of(medium, width, sharpness * longer / 2),
    )


def short_leg(medium: Medium, length: float, turn: float = 90.0) -> Complexes:
    """What each end of a leg between two corners gets back. Their models assume an endless leg.

    It is the inductance that they take off too much, from the Neumann integral over ground.
    """
    x = length / medium.substrate.height
    slant, share = np.hypot(x, 2), 1 - 2 * math.cos(math.radians(turn))
    return inductor(medium, share * (slant - x - x * np.log((x + slant) / (2 * x))) / (4 * np.pi))


def crowding(width: float, radius: float) -> float:
    """The share of its inductance that an arc loses as its current crowds to the inner edge.

    A curved parallel-plate guide keeps (w/r)/ln(r₂/r₁), which is 1 - (w/r)²/12 for a gentle arc.
    A strip's fringe goes on round a tight one, so the loss levels off; benchmarks/bends.py checks
    that constant.
    """
    tightness = (width / radius) ** 2
    return tightness / 12 / (1 + 0.15 * tightness)


def sharp_corner(medium: Medium, width: float, turn: float) -> Complexes:
    """What each end of an arc about the inner corner lacks, to be a mitred corner beyond 90°.

    The arms of such a corner lie side by side and couple along their length, which no lumped
    model can follow, so it is predicted as that arc. Their currents then crowd towards each other.
    The constants are fitted to the planar solver on 0.635 mm alumina, for 100° to 150° and widths
    of 0.24 to 2.4 h; benchmarks/bends.py checks them on others.
    """
    u, beside = width / medium.substrate.height, math.tan(math.radians(abs(turn)) / 2) - 1
    inductance = -beside * (0.054 + 0.012 * u)
    capacitance = medium.substrate.er * (beside * (0.751 * u - 0.091) - 0.194 * u)
    return cascade(capacitor(medium, capacitance / 2), inductor(medium, inductance / 2))


def too_sharp(medium: Medium, width: float, turn: float) -> bool:
    """Whether a corner's model may be more than 0.02 off, by the residuals of that fit."""
    u, beside = width / medium.substrate.height, math.tan(math.radians(abs(turn)) / 2) - 1
    return beside > 0 and bool(np.any(beside * u * electrical_height(medium, width) > 0.12))
