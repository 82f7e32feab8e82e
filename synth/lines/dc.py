"""A strip at DC: its resistance, and the width that a current needs."""

import math

from synth.substrate import Substrate


def ohms_per_square(substrate: Substrate) -> float:
    """The conductor's sheet resistance. Metal of no thickness is perfect."""
    thickness = substrate.metal_thickness * 1e-3
    return substrate.resistivity / thickness if thickness else 0.0


def width_for_density(current: float, substrate: Substrate, density: float) -> float:
    """The width in mm, in whole micrometres, at which `current` stays a tenth under a density in
    A/mm²."""
    if not substrate.metal_thickness:
        return 0.0
    return math.ceil(1.1e3 * current / (density * substrate.metal_thickness)) / 1e3
