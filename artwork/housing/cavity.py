"""The lowest resonance of a closed box with a dielectric slab on its floor."""

import math

from artwork.housing.solid import Size
from synth.constants import LIGHT_SPEED
from synth.substrate import Substrate


def lowest_resonance(size: Size, substrate: Substrate) -> float:
    """In hertz, by transverse resonance through the slab and the air above it."""
    length, width, height = size
    er, slab = substrate.er, substrate.height
    across = math.pi * math.hypot(1 / length, 1 / width)

    def too_high(k: float) -> bool:
        inside, decay = math.sqrt(er * k**2 - across**2), math.sqrt(across**2 - k**2)
        return inside / er * math.tan(inside * slab) > decay * math.tanh(decay * (height - slab))

    low = across / math.sqrt(er)
    high = min(across, math.hypot(across, math.pi / (2 * slab)) / math.sqrt(er))
    while high - low > 1e-9 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if too_high(middle) else (middle, high)
    # In a box that is higher than wide the field turns level, and then hardly enters the slab.
    level = math.pi * math.hypot(1 / max(length, width), 1 / height)
    return min(low, level) * LIGHT_SPEED / (2 * math.pi)
