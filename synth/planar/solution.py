"""What the field solver finds."""

from synth.constants import Complexes, Floats
from synth.records import public_record


@public_record
class SurfaceCurrent:
    """The current on the metal at one frequency, with 1 W sent into each port in turn."""

    frequency: float
    triangles: Floats  # [triangle, corner, x or y]
    density: Complexes  # [port, triangle, x or y], rms, in A/mm


@public_record
class Solution:
    frequencies: Floats
    s: Complexes  # [frequency, port, port], at 50 Ω
    lossless: Complexes  # the same with no loss in the metal or the slab
    # [frequency, port]: the share of the power sent into a port that leaves as space and surface
    # waves, with no loss in the metal or the slab. With gain, it is a share of all that leaves.
    radiated: Floats
    error: Floats | None  # the estimated |ΔS| at each frequency, if a tolerance was given
    current: SurfaceCurrent
    unknowns: int
