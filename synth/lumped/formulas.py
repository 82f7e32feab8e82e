"""Handbook formulas for printed parts, in mm, henries and farads. They leave out the ground plane
and the frequency, and serve as first guesses and for comparison.

Equation numbers are those of Siqueira 1982.
"""

import math

from synth.constants import EPSILON_0, MU_0

_MIL = 0.0254
_CURRENT_SHEET = {"round": (1.0, 2.46, 0.0, 0.2), "square": (1.27, 2.07, 0.18, 0.13)}


def single_turn(length: float, width: float, thickness: float) -> float:
    """The inductance of a single turn of flat strip (eq. 6.17). The formula falls to zero for a
    short, wide loop, so its logarithm is given a floor."""
    return 5.08e-12 * length / _MIL * max(math.log(length / (width + thickness)) - 1.76, 0.1)


def wheeler(outer: float, inner: float, turns: float) -> float:
    """The inductance of a round spiral from its two diameters, by Wheeler's formula (eq. 6.16)."""
    a, c = (outer + inner) / 4, (outer - inner) / 2
    return 1e-9 / _MIL * a**2 * turns**2 / (8 * a + 11 * c)


def square_spiral(side: float, turns: float) -> float:
    """The inductance of a square spiral from its outer side (eq. 6.19)."""
    return float(8.5e-9 * side / 10 * turns ** (5 / 3))


def mohan(outer: float, inner: float, turns: float, shape: str) -> float:
    """The inductance of a spiral from its two diameters, by the current-sheet formula of Mohan,
    Hershenson, Boyd and Lee 1999."""
    c1, c2, c3, c4 = _CURRENT_SHEET[shape]
    mean, fill = (outer + inner) / 2, (outer - inner) / (outer + inner)
    return MU_0 * turns**2 * mean * c1 / 2 * (math.log(c2 / fill) + c3 * fill + c4 * fill**2)


def alley(fingers: int, length: float, width: float, gap: float, er: float) -> float:
    """The capacitance of an interdigital capacitor by Alley's formula (eq. 6.20, with its constants
    corrected). A conformal map scales it where width and gap differ."""
    per_inch = (fingers - 3) * 0.112 + 0.252
    angle = math.pi / 2 * width / (width + gap)
    scale = _agm(math.sin(angle)) / _agm(math.cos(angle))
    return 1e-12 * (er + 1) * length / 25.4 * per_inch * scale


def parallel_plates(width: float, length: float, spacing: float, er: float) -> float:
    """The capacitance of two parallel plates, with no fringe."""
    return EPSILON_0 * er * width * length / spacing


def fringed_plates(width: float, length: float, spacing: float, er: float) -> float:
    """The capacitance of a plate over a larger one, with its fringe. Each edge acts as if it lay
    2·ln 2/π spacings further out."""
    rim = 4 * math.log(2) / math.pi * spacing
    return parallel_plates(width + rim, length + rim, spacing, er)


def _agm(x: float) -> float:
    """The arithmetic-geometric mean of 1 and x. It is π/2 over the complete elliptic integral whose
    complementary modulus is x."""
    a = 1.0
    for _ in range(8):
        a, x = (a + x) / 2, math.sqrt(a * x)
    return a
