"""A field solver for any metal on a grounded slab, by the method of moments.

Describe the metal as a `Structure` and call `solve`. Lengths are millimetres; all else is SI.
docs/field-solver.md has an example, the method and its limits.
"""

from synth.planar.solution import Solution, SurfaceCurrent
from synth.planar.solver import solve
from synth.planar.structure import Chip, Device, Film, Port, Structure, Via, Wire

__all__ = [
    "Chip",
    "Device",
    "Film",
    "Port",
    "Solution",
    "Structure",
    "SurfaceCurrent",
    "Via",
    "Wire",
    "solve",
]
